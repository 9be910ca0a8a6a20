// Package glide is how the parts of the engine move to new settings.
package glide

import (
	"math"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/scene"
)

// Paces are the speeds at which settings glide to new values.
type Paces struct {
	Level, Position dsp.Pace
	Shape           dsp.Pace // of angles and laws, whose effect is steep or has corners
}

// NewPaces returns the paces at a sample rate.
func NewPaces(rate int) Paces {
	return Paces{Level: dsp.NewPace(0.04, rate), Position: dsp.NewPace(0.075, rate), Shape: dsp.NewPace(0.2, rate)}
}

// Level converts a scene's gain to a factor.
func Level(db float64) float64 {
	switch {
	case db == 0:
		return 1
	case db <= scene.SilentDB:
		return 0
	}
	return dsp.Gain(db)
}

// Switch converts a switch to a factor.
func Switch(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

// NearestTurn returns deg plus the whole turns that bring it closest to near,
// so that a glide turns by half a turn at most.
func NearestTurn(deg, near float64) float64 { return deg + 360*math.Round((near-deg)/360) }
