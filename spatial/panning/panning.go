// Package panning renders virtual sources by constant-power panning between
// neighbouring loudspeakers, on stereo, quad or any other flat layout, and by
// vector-base amplitude panning on domes and spheres.
package panning

import (
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/rendercheck"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/internal/gainmatrix"
)

// Config describes a renderer.
type Config struct {
	Layout      spatial.Layout
	Rate, Slots int
	// CrossoverHz is where subwoofers take over. 0 stands for 100 Hz.
	CrossoverHz float64
}

// New returns a renderer. The powers that it gives a source's loudspeakers add
// up to the source's own.
//
// It returns an error if the rate is below 1, the number of slots is negative, the
// crossover is negative or NaN, or the layout fails [spatial.Layout.Validate], has
// no loudspeakers at ear height or has a delay of over 1 s.
func New(c Config) (spatial.Renderer, error) {
	if err := rendercheck.Config(c.Rate, c.Slots, c.CrossoverHz); err != nil {
		return nil, err
	}
	if err := c.Layout.Validate(); err != nil {
		return nil, err
	}
	law, err := gainmatrix.Pan(c.Layout)
	if err != nil {
		return nil, err
	}
	trims, err := gainmatrix.NewTrims(c.Layout, c.Rate, c.CrossoverHz)
	if err != nil {
		return nil, err
	}
	layout := c.Layout.SplitByHeight()
	matrix := gainmatrix.New(layout.Channels(), c.Slots, law)
	if gainmatrix.IsDome(layout) {
		const lagSeconds = 0.02
		matrix.Smooth(dsp.NewPace(lagSeconds, c.Rate))
	}
	return gainmatrix.NewRenderer("panning", matrix, trims, layout.WithRole(spatial.Ceiling) != nil), nil
}
