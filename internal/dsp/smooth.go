package dsp

import (
	"math"

	"github.com/nave/nave/spatial"
)

// Pace is the speed of a Smoother.
type Pace float64

// NewPace returns the pace at which a step is half done after about lagSeconds.
func NewPace(lagSeconds float64, rate int) Pace {
	return Pace(1 - math.Exp(-3*spatial.Block/(lagSeconds*float64(rate))))
}

// Smoother follows a target once a block, without overshoot. Three poles make
// its value, speed and acceleration continuous, which is what keeps a gliding
// delay free of ticks. The zero value starts at its first target.
type Smoother struct {
	stages  [3]float64
	started bool
}

// Reset puts the smoother at rest at value.
func (s *Smoother) Reset(value float64) { *s = Smoother{[3]float64{value, value, value}, true} }

// Value returns the latest value.
func (s *Smoother) Value() float64 { return s.stages[2] }

// Next advances by one block and returns the values at its start and its end.
// It arrives exactly, so that what is at rest takes the cheap paths again.
func (s *Smoother) Next(target float64, pace Pace) (from, to float64) {
	const arrived = 1e-6
	if !s.started {
		s.Reset(target)
	}
	from = s.stages[2]
	if math.Abs(from-target) < arrived && math.Abs(s.stages[0]-target) < arrived {
		s.Reset(target)
		return from, target
	}
	for i := range s.stages {
		s.stages[i] += float64(pace) * (target - s.stages[i])
		target = s.stages[i]
	}
	return from, target
}

// CrossfadeBlocks is the length of a Crossfade: 64 ms at 48 kHz. It is a count
// of blocks because the ticks of a fade made of straight pieces depend on that.
const CrossfadeBlocks = 24

// Crossfade is a weight that rises from 0 to 1. The zero value has ended.
type Crossfade struct{ left int }

// Start begins the fade.
func (c *Crossfade) Start() { c.left = CrossfadeBlocks }

// Running reports whether blocks of the fade remain.
func (c *Crossfade) Running() bool { return c.left > 0 }

// Next advances by one block and returns the weights at its start and its end.
func (c *Crossfade) Next() (from, to float64) {
	from = Smoothstep(1 - float64(c.left)/CrossfadeBlocks)
	c.left = max(c.left-1, 0)
	return from, Smoothstep(1 - float64(c.left)/CrossfadeBlocks)
}
