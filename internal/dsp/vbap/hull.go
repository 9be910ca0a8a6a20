package vbap

import (
	"cmp"
	"math"
	"slices"

	"github.com/nave/nave/spatial"
)

// grid is the length of a unit vector in a hull's whole numbers. It is the
// largest for which the test of a point against a face is exact in 64 bits.
// Layouts are full of points in one plane, and rounding would tear their hull.
const grid = 1 << 19

// seeds is the number of points that a hull starts with.
const seeds = 6

type point struct{ x, y, z int64 }

func onGrid(v spatial.Vec) point {
	return point{int64(math.Round(grid * v.X)), int64(math.Round(grid * v.Y)), int64(math.Round(grid * v.Z))}
}

func (p point) sub(q point) point { return point{p.x - q.x, p.y - q.y, p.z - q.z} }
func (p point) dot(q point) int64 { return p.x*q.x + p.y*q.y + p.z*q.z }

func (p point) cross(q point) point {
	return point{p.y*q.z - p.z*q.y, p.z*q.x - p.x*q.z, p.x*q.y - p.y*q.x}
}

func (p point) vec() spatial.Vec {
	return spatial.Vec{X: float64(p.x), Y: float64(p.y), Z: float64(p.z)}.Scale(1.0 / grid)
}

// face has its corners anticlockwise, seen from outside.
type face struct {
	corners [3]int
	normal  point // outward, of any length
}

type edge struct{ from, to int }

func (f face) edges() [3]edge {
	a, b, c := f.corners[0], f.corners[1], f.corners[2]
	return [3]edge{{a, b}, {b, c}, {c, a}}
}

func (f face) outward() spatial.Vec { return f.normal.vec().Unit() }

// hull is a convex hull that grows point by point. It starts as a tiny octahedron
// round the origin, so it has a volume and holds the listener whatever is added.
type hull struct {
	points []point
	faces  []face
}

func newHull() *hull {
	const size = 32
	h := &hull{points: []point{{x: size}, {y: size}, {x: -size}, {y: -size}, {z: size}, {z: -size}}}
	for i := range 4 {
		h.addFace(i, (i+1)%4, 4)
		h.addFace((i+1)%4, i, 5)
	}
	return h
}

func (h *hull) addFace(a, b, c int) {
	normal := h.points[b].sub(h.points[a]).cross(h.points[c].sub(h.points[a]))
	h.faces = append(h.faces, face{[3]int{a, b, c}, normal})
}

// add replaces the faces that see a point by a fan from their rim to it.
func (h *hull) add(v spatial.Vec) {
	p := onGrid(v)
	h.points = append(h.points, p)
	var seen []face
	kept := h.faces[:0]
	for _, f := range h.faces {
		if f.normal.dot(p.sub(h.points[f.corners[0]])) > 0 {
			seen = append(seen, f)
		} else {
			kept = append(kept, f)
		}
	}
	h.faces = kept
	for _, e := range rim(seen) {
		h.addFace(e.from, e.to, len(h.points)-1)
	}
}

// distance returns how far a face's plane is from the origin.
func (h *hull) distance(f face) float64 { return f.outward().Dot(h.points[f.corners[0]].vec()) }

// faceAt returns the face through which a ray from the origin leaves.
func (h *hull) faceAt(towards spatial.Vec) face {
	nearness := func(f face) float64 { return f.outward().Dot(towards) / h.distance(f) }
	return slices.MaxFunc(h.faces, func(a, b face) int { return cmp.Compare(nearness(a), nearness(b)) })
}

// polygons groups the faces that lie in one plane.
func (h *hull) polygons() (polygons [][]face) {
	const samePlane = 5e-4 // radians; covers the grid, and files written in single precision
	faceOf := map[edge]int{}
	for i, f := range h.faces {
		for _, e := range f.edges() {
			faceOf[e] = i
		}
	}
	taken := make([]bool, len(h.faces))
	for i, first := range h.faces {
		if taken[i] {
			continue
		}
		taken[i] = true
		polygon := []face{first}
		for next := 0; next < len(polygon); next++ {
			for _, e := range polygon[next].edges() {
				beyond := faceOf[edge{e.to, e.from}]
				if f := h.faces[beyond]; !taken[beyond] && f.outward().Sub(first.outward()).Len() < samePlane {
					taken[beyond] = true
					polygon = append(polygon, f)
				}
			}
		}
		polygons = append(polygons, polygon)
	}
	return polygons
}

// rim returns the edges that only one of the faces has.
func rim(faces []face) (edges []edge) {
	has := map[edge]bool{}
	for _, f := range faces {
		for _, e := range f.edges() {
			has[e] = true
		}
	}
	for _, f := range faces {
		for _, e := range f.edges() {
			if !has[edge{e.to, e.from}] {
				edges = append(edges, e)
			}
		}
	}
	return edges
}

func cross(v, w spatial.Vec) spatial.Vec {
	return spatial.Vec{X: v.Y*w.Z - v.Z*w.Y, Y: v.Z*w.X - v.X*w.Z, Z: v.X*w.Y - v.Y*w.X}
}
