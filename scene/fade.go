package scene

import (
	"math"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/spatial"
)

// Fade takes one parameter from a value to that of its Setting.
type Fade struct {
	Setting
	From Value

	curve curve
}

// curve is the line along which a fade goes.
type curve uint8

const (
	straight curve = iota // and so in dB for a level
	byRatio
	shortWay   // an angle
	aroundTurn // a plane wave's position, which must not pass through the listener
	alongS     // a level
)

// NewFade returns the fade from a value to a setting of a state. It reports false
// for what has nothing in between, such as a switch, a text or an unset value.
func (s *Scene) NewFade(from Value, to Setting) (Fade, bool) {
	p, index := s.locate(to)
	if p == nil || !from.IsSet() || !to.Value.IsSet() {
		return Fade{}, false
	}
	f := Fade{Setting: to, From: from}
	switch {
	case p.Kind != NumberKind && p.Kind != PositionKind:
		return Fade{}, false
	case p.Has(wrapsAround):
		f.curve = shortWay
	case p.Log:
		f.curve = byRatio
	case p.Has(aimsPlaneWave) && s.Sources[index].Type == Plane:
		f.curve = aroundTurn
	}
	return f, true
}

// Along returns the fade with a cue's curve, if it is that of a level.
func (f Fade) Along(c Curve) Fade {
	if c == RaisedCosine && f.Has(silentBelow) {
		f.curve = alongS
	}
	return f
}

// Falling returns the factor on a piece when a share of the fade that stops it has passed.
func (c Curve) Falling(share float64) float64 {
	const inaudibleDB = -60 // a fade all the way to SilentDB would be heard for only half its time
	switch {
	case share >= 1:
		return 0
	case c == RaisedCosine:
		return 1 - raisedCosine(share)
	}
	return dsp.Gain(inaudibleDB * share)
}

func raisedCosine(share float64) float64 { return (1 - math.Cos(math.Pi*share)) / 2 }

func amplitude(db float64) float64 {
	if db <= SilentDB {
		return 0
	}
	return dsp.Gain(db)
}

// At returns the setting when a share of the fade has passed. Levels go evenly in dB or
// along an S, frequencies and the like by equal ratios, angles the short way, and points
// along a straight line. It does not allocate.
func (f *Fade) At(share float64) Setting {
	now := f.Setting
	switch {
	case share >= 1:
	case !(share > 0):
		now.Value = f.From
	case f.curve == aroundTurn:
		now.Value = Vector(turnTowards(f.From.Vec(), f.Value.Vec(), share))
	case f.curve == alongS:
		from, to := amplitude(f.From.Number()), amplitude(f.Value.Number())
		now.Value = Number(max(dsp.Decibels(from+raisedCosine(share)*(to-from)), SilentDB))
	case f.curve == shortWay:
		now.Value = Number(math.Remainder(angleBetween(f.From.Number(), f.Value.Number(), share), 360))
	default:
		for i, to := range f.Value.numbers[:f.Value.numberCount()] {
			from := f.From.numbers[i]
			x := from + share*(to-from)
			if f.curve == byRatio {
				x = from * math.Pow(to/from, share)
			}
			now.Value.numbers[i] = min(max(x, min(from, to)), max(from, to))
		}
	}
	return now
}

func angleBetween(fromDeg, toDeg, share float64) float64 {
	return fromDeg + share*math.Remainder(toDeg-fromDeg, 360)
}

func turnTowards(from, to spatial.Vec, share float64) spatial.Vec {
	azimuth := angleBetween(from.AzimuthDeg(), to.AzimuthDeg(), share)
	elevation := angleBetween(from.ElevationDeg(), to.ElevationDeg(), share)
	return spatial.Direction(azimuth, elevation).Scale(from.Len() + share*(to.Len()-from.Len()))
}
