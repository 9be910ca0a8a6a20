package scene

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nave/nave/spatial"
)

// mapLinear returns the path under a linear map of space.
func (p Path) mapLinear(f func(spatial.Vec) spatial.Vec) Path {
	p = p.clone()
	for i := range p.Nodes {
		n := &p.Nodes[i]
		n.Position, n.Bend = f(n.Position), [2]spatial.Vec{f(n.Bend[0]), f(n.Bend[1])}
	}
	return p
}

// Scale returns the path stretched about the listener by a factor on each axis.
func (p Path) Scale(by spatial.Vec) Path {
	return p.mapLinear(func(v spatial.Vec) spatial.Vec { return spatial.Vec{X: by.X * v.X, Y: by.Y * v.Y, Z: by.Z * v.Z} })
}

// Rotate returns the path turned to the left about the listener.
func (p Path) Rotate(deg float64) Path {
	return p.mapLinear(func(v spatial.Vec) spatial.Vec { return v.Turn(deg) })
}

// Mirror returns the path's image in the plane through the listener that has
// this normal. The x axis swaps left and right.
func (p Path) Mirror(normal spatial.Vec) Path {
	normal = normal.Unit()
	return p.mapLinear(func(v spatial.Vec) spatial.Vec { return v.Sub(normal.Scale(2 * v.Dot(normal))) })
}

// Shift returns the path moved by an offset.
func (p Path) Shift(by spatial.Vec) Path {
	p = p.clone()
	for i := range p.Nodes {
		p.Nodes[i].Position = p.Nodes[i].Position.Add(by)
	}
	return p
}

// Reverse returns the path run backwards between the same first and last times.
func (p Path) Reverse() Path {
	reversed, last := p.clone(), len(p.Nodes)-1
	for i, old := range p.Nodes {
		n := &reversed.Nodes[last-i]
		*n = Node{T: p.Nodes[0].T + (p.Nodes[last].T - old.T), Position: old.Position}
		if i > 0 {
			before := &p.Nodes[i-1]
			n.Acceleration, n.Bend = before.Acceleration, [2]spatial.Vec{before.Bend[1], before.Bend[0]}
		}
	}
	return reversed
}

// Subdivide returns the path with every segment cut into pieces of equal time.
// The motion stays, though an accelerated segment is only approximated.
func (p Path) Subdivide(pieces int) (Path, error) {
	if pieces < 1 {
		return Path{}, fmt.Errorf("a segment cannot be cut into %d pieces", pieces)
	}
	if len(p.Nodes) < 2 || pieces == 1 {
		return p.clone(), nil
	}
	last := len(p.Nodes) - 1
	if err := checkNodeCount(float64(last)*float64(pieces) + 1); err != nil {
		return Path{}, err
	}
	finer, step := p, 1/float64(pieces)
	finer.Nodes = make([]Node, last*pieces+1)
	finer.Nodes[last*pieces] = p.Nodes[last]
	// Backwards, because a piece is aimed at the node after it.
	for i := last*pieces - 1; i >= 0; i-- {
		s, time := p.segment(i/pieces), float64(i%pieces)*step
		finer.Nodes[i] = Node{T: s.from.T + time*s.duration(), Position: s.point(s.progress(time))}
		if !s.straight() || !s.steady() {
			finer.segment(i).aim(s.velocity(time).Scale(step), s.velocity(time+step).Scale(step))
		}
	}
	return finer, nil
}

// EqualTime returns the path with the same time for every segment.
func (p Path) EqualTime() Path { return p.retime(func(segment) float64 { return 1 }) }

// ConstantSpeed returns the path with times in proportion to the lengths of its
// segments, and with no accelerations or pauses.
func (p Path) ConstantSpeed() Path {
	const stillM = 1e-9
	moving := p
	moving.Nodes = nil
	for i, n := range p.Nodes {
		if n.Acceleration = 0; i == len(p.Nodes)-1 || p.segment(i).lengthM() > stillM {
			moving.Nodes = append(moving.Nodes, n)
		}
	}
	if len(moving.Nodes) < 2 {
		return p.clone()
	}
	moving.Nodes[0].T = p.Nodes[0].T
	return moving.retime(segment.lengthM)
}

// retime shares the time from the first node to the last out by weight.
func (p Path) retime(weight func(segment) float64) Path {
	p = p.clone()
	last := len(p.Nodes) - 1
	reached := make([]float64, len(p.Nodes))
	for i := range last {
		reached[i+1] = reached[i] + weight(p.segment(i))
	}
	for i := 1; i < last; i++ {
		p.Nodes[i].T = p.Nodes[0].T + (p.Nodes[last].T-p.Nodes[0].T)*reached[i]/reached[last]
	}
	return p
}

// Smooth returns a curve through the same nodes at the same times that has no
// corners and no accelerations of its own. A closed path is smooth where it closes.
func (p Path) Smooth() Path {
	p = p.clone()
	segments := len(p.Nodes) - 1
	// The velocity at a node is that of a parabola through it and its neighbours.
	velocity := func(node int) spatial.Vec {
		before, after := p.segment(max(node-1, 0)), p.segment(min(node, segments-1))
		if p.Closed() {
			before, after = p.segment((node+segments-1)%segments), p.segment(node%segments)
		}
		in, out := before.chord().Scale(1/before.duration()), after.chord().Scale(1/after.duration())
		return in.Lerp(out, before.duration()/(before.duration()+after.duration()))
	}
	for i := range segments {
		s := p.segment(i)
		s.from.Acceleration = 0
		s.aim(velocity(i).Scale(s.duration()), velocity(i+1).Scale(s.duration()))
	}
	return p
}

// transform is a transform by name. usage says which amounts it takes.
type transform struct {
	name, usage string
	counts      []int
	apply       func(p Path, amounts Value) (Path, error)
}

func plain(name string, f func(Path) Path) transform {
	return transform{name, "no numbers", []int{0}, func(p Path, _ Value) (Path, error) { return f(p), nil }}
}

var transforms = []transform{
	{"scale", "a factor, [x, y] or [x, y, z]", []int{1, 2, 3}, func(p Path, v Value) (Path, error) {
		by := v.Vec()
		switch v.count {
		case 1:
			by.Y, by.Z = by.X, by.X
		case 2:
			by.Z = 1
		}
		return p.Scale(by), nil
	}},
	{"rotate", "an angle", []int{1}, func(p Path, v Value) (Path, error) { return p.Rotate(v.Number()), nil }},
	{"shift", "[x, y] or [x, y, z]", []int{2, 3}, func(p Path, v Value) (Path, error) { return p.Shift(v.Vec()), nil }},
	{"mirror", "no numbers, or the normal of the mirror", []int{0, 2, 3}, func(p Path, v Value) (Path, error) {
		if v.count == 0 {
			return p.Mirror(spatial.Vec{X: 1}), nil
		}
		if v.Vec() == (spatial.Vec{}) {
			return Path{}, fmt.Errorf("a mirror needs a direction, not %s", v)
		}
		return p.Mirror(v.Vec()), nil
	}},
	plain("reverse", Path.Reverse),
	{"subdivide", "a number of pieces (2 if left out)", []int{0, 1}, func(p Path, v Value) (Path, error) {
		if v.count == 0 {
			return p.Subdivide(2)
		}
		if pieces := v.Number(); pieces != math.Trunc(pieces) || math.Abs(pieces) > math.MaxInt32 {
			return Path{}, fmt.Errorf("a segment cannot be cut into %g pieces", pieces)
		}
		return p.Subdivide(int(v.Number()))
	}},
	plain("equal_time", Path.EqualTime),
	plain("constant_speed", Path.ConstantSpeed),
	plain("smooth", Path.Smooth),
}

// Transform applies a transform by its name in the scene file: scale, rotate,
// shift, mirror, reverse, subdivide, equal_time, constant_speed or smooth.
func (p Path) Transform(name string, amounts ...float64) (Path, error) {
	name = strings.ReplaceAll(strings.ToLower(name), "-", "_")
	var names []string
	for _, t := range transforms {
		if names = append(names, t.name); t.name != name {
			continue
		}
		if !slices.Contains(t.counts, len(amounts)) {
			return Path{}, fmt.Errorf("%s takes %s", name, t.usage)
		}
		return t.apply(p, Numbers(amounts...))
	}
	return Path{}, fmt.Errorf("%.40q is not one of %s", name, strings.Join(names, ", "))
}
