package wfs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/spatial"
)

// element is a loudspeaker of the array, in its horizontal plane.
type element struct {
	x, y, nx, ny float64 // position and inward normal
	radiusM      float64
	perM         float64 // 1 / radiusM
	lengthM      float64 // Δ, its share of the array
	angle        float64 // radians to the left of the array's middle
	endTaper     float64 // falls towards the ends of an open array
	speaker      *spatial.Speaker
}

// array is the horizontal loudspeakers in their order around the listener.
type array struct {
	elements []element
	spacingM float64
	middle   float64 // azimuth in radians
	// open is set for a line or an arc, which cannot make every direction.
	open bool
	// taperShare is the part of a source's aperture that fades at each end.
	taperShare float64
}

// AliasingHz returns c / 2Δ for the layout's median spacing Δ: below that
// frequency the wave field is right for every direction and seat. It is 0 for a
// layout with fewer than two loudspeakers in its array.
func AliasingHz(layout spatial.Layout) float64 {
	a := arrange(layout.WithRole(spatial.Array))
	if len(a.elements) < 2 {
		return 0
	}
	return a.aliasingHz()
}

func (a *array) aliasingHz() float64 { return spatial.SpeedOfSound / (2 * a.spacingM) }

func newArray(layout spatial.Layout) (*array, error) {
	const nearestM = 0.05
	a := arrange(layout.WithRole(spatial.Array))
	if len(a.elements) == 0 {
		return nil, errors.New("the layout has no loudspeakers at ear height")
	}
	for i := range a.elements {
		e := &a.elements[i]
		if !(e.radiusM >= nearestM) {
			return nil, fmt.Errorf("loudspeaker %d stands on the origin, where the listener is; move the array", e.speaker.Channel)
		}
		// One that faces away cannot take part as it is, and is mostly a slip
		// of the pen. Treating it as facing the listener leaves no hole.
		normal := spatial.Vec{X: e.speaker.Normal.X, Y: e.speaker.Normal.Y}
		inward := spatial.Vec{X: -e.x, Y: -e.y}
		if normal.Dot(inward) <= 1e-9 {
			normal = inward
		}
		e.nx, e.ny, e.perM = normal.Unit().X, normal.Unit().Y, 1/e.radiusM
	}
	a.shareLength()
	a.chooseTaper()
	return a, nil
}

// arrange orders loudspeakers by azimuth, starting after the widest gap.
func arrange(speakers []spatial.Speaker) *array {
	a := &array{spacingM: 1}
	for i := range speakers {
		s := &speakers[i]
		p := s.Position
		a.elements = append(a.elements, element{
			x: p.X, y: p.Y, radiusM: math.Hypot(p.X, p.Y), angle: math.Atan2(-p.X, p.Y), speaker: s,
		})
	}
	n := len(a.elements)
	if n == 0 {
		return a
	}
	slices.SortStableFunc(a.elements, func(e, f element) int { return cmp.Compare(e.angle, f.angle) })
	first, widest, second := 0, a.elements[0].angle-a.elements[n-1].angle+2*math.Pi, 0.0
	for i := 1; i < n; i++ {
		gap := a.elements[i].angle - a.elements[i-1].angle
		second = max(second, min(gap, widest))
		if gap > widest {
			first, widest = i, gap
		}
	}
	a.open = widest > 0.45*math.Pi && widest > 2*second
	a.middle = a.elements[first].angle + math.Pi - widest/2
	a.elements = slices.Concat(a.elements[first:], a.elements[:first])
	var gaps []float64
	for i := range a.elements {
		a.elements[i].angle = math.Remainder(a.elements[i].angle-a.middle, 2*math.Pi)
		// Stacked or doubled loudspeakers say nothing about the spacing.
		if gap, ok := a.gapAfter(i); ok && gap > 1e-3 {
			gaps = append(gaps, gap)
		}
	}
	if slices.Sort(gaps); len(gaps) > 0 {
		a.spacingM = gaps[len(gaps)/2]
	}
	return a
}

// gapAfter returns the distance from element i to the next, if there is one.
func (a *array) gapAfter(i int) (metres float64, ok bool) {
	n := len(a.elements)
	if a.open && (i < 0 || i == n-1) {
		return 0, false
	}
	e, next := a.elements[(i+n)%n], a.elements[(i+1)%n]
	return math.Hypot(next.x-e.x, next.y-e.y), true
}

// shareLength gives each element half the way to its neighbours.
func (a *array) shareLength() {
	const (
		doorSpacings = 3 // a wider gap is a door, which its neighbours cannot fill
		endShare     = 0.15
	)
	n := float64(len(a.elements))
	for i := range a.elements {
		e := &a.elements[i]
		for _, side := range []int{i - 1, i} {
			gap, ok := a.gapAfter(side)
			if !ok {
				gap = a.spacingM
			}
			e.lengthM += min(gap, doorSpacings*a.spacingM) / 2
		}
		e.endTaper = 1
		if u := (float64(i) + 0.5) / n; a.open {
			e.endTaper = dsp.Smoothstep(min(u, 1-u) / endShare)
		}
	}
}

// chooseTaper trades listening area against ripple. Round a curve the weights
// fade by themselves, but at an end or a corner they stop short, and a short
// taper would leave ±2 dB of diffraction.
func (a *array) chooseTaper() {
	const cornerCos = 0.87 // 30°
	a.taperShare = 0.2
	for i, e := range a.elements {
		next := a.elements[(i+1)%len(a.elements)]
		if a.open || e.nx*next.nx+e.ny*next.ny < cornerCos {
			a.taperShare = 0.35
		}
	}
}

// bearing is a direction as the array plays it.
type bearing struct {
	x, y     float64 // unit vector
	edgeM    float64 // from the listener to the array that way
	facedM   float64 // and on to where a loudspeaker has that way behind it: farther in a corner
	opposite int     // the element from which the taper counts
}

// bearingOf returns the direction from which the array plays a source at x, y.
func (a *array) bearingOf(x, y float64) bearing {
	azimuth := 0.0
	if x != 0 || y != 0 {
		azimuth = math.Atan2(-x, y)
	}
	angle := math.Remainder(azimuth-a.middle, 2*math.Pi)
	var b bearing
	if a.open {
		angle = a.fold(angle)
	} else {
		b.opposite = a.following(angle-math.Copysign(math.Pi, angle)) % len(a.elements)
	}
	sin, cos := math.Sincos(angle + a.middle)
	b.x, b.y = -sin, cos

	n, i := len(a.elements), a.following(angle)
	before, after := &a.elements[(i+n-1)%n], &a.elements[i%n]
	b.edgeM = after.radiusM
	if span := forward(after.angle - before.angle); span > 1e-9 {
		b.edgeM += (before.radiusM - after.radiusM) * min(forward(after.angle-angle)/span, 1)
	}
	b.facedM = max(b.edgeM, min(before.frontM(b), after.frontM(b), 1.5*b.edgeM))
	return b
}

// frontM returns how far it is along a bearing to the plane of a loudspeaker's front.
func (e *element) frontM(b bearing) float64 {
	return (e.x*e.nx + e.y*e.ny) / min(b.x*e.nx+b.y*e.ny, -1e-9)
}

// forward returns an angle between −2π and 2π as a turn to the left.
func forward(angle float64) float64 {
	if angle < 0 {
		return angle + 2*math.Pi
	}
	return angle
}

// following returns the index of the first element at or beyond an angle.
func (a *array) following(angle float64) int {
	return sort.Search(len(a.elements), func(i int) bool { return a.elements[i].angle >= angle })
}

// fold brings an angle into the sector that an open array covers: the sides go
// to its ends, and what lies behind is mirrored to the front.
func (a *array) fold(angle float64) float64 {
	limit := 0.9 * a.elements[len(a.elements)-1].angle
	size, rounding := math.Abs(angle), 0.1*limit
	mirrored := (math.Pi - size) * max(1, limit/(math.Pi-limit))
	return math.Copysign(-softMax(-min(size, mirrored), -limit, rounding), angle)
}

// softMax is max(a, b) with its corner rounded where they are within width of
// each other. A corner in a position would be a tick in the sound.
func softMax(a, b, width float64) float64 {
	if overlap := width - math.Abs(a-b); overlap > 0 {
		return max(a, b) + overlap*overlap/(4*width)
	}
	return max(a, b)
}
