// Package ambisonics encodes virtual sources up to the third order, as AmbiX or
// Furse-Malham, and can decode them to a layout.
package ambisonics

import (
	"cmp"
	"fmt"

	"github.com/nave/nave/internal/dsp/rendercheck"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/internal/gainmatrix"
)

// Config describes a renderer.
type Config struct {
	Order int
	// FuMa chooses WXYZ RSTUV KLMNOPQ with its weights, and not ACN with SN3D.
	FuMa bool
	// Decode, if set, makes the outputs that layout's loudspeakers.
	Decode      *spatial.Layout
	CrossoverHz float64 // for its subwoofers; 0 stands for 100 Hz
	Rate, Slots int
}

// New returns a renderer. It returns an error if the order is not 1 to 3. With
// Decode it also refuses a rate below 1, a negative or NaN crossover, and a layout
// that fails [spatial.Layout.Validate] or has no loudspeakers at ear height. A
// negative number of slots is an error either way.
func New(c Config) (spatial.Renderer, error) {
	if c.Order < 1 || c.Order > 3 {
		return nil, fmt.Errorf("the Ambisonic order is %d; want 1 to 3", c.Order)
	}
	if c.Decode != nil {
		return newDecoding(c)
	}
	// Encoding does not depend on the rate, so it may be left out.
	if err := rendercheck.Config(cmp.Or(c.Rate, 1), c.Slots, 0); err != nil {
		return nil, err
	}
	law := ambiXGains
	if c.FuMa {
		law = fuMaGains
	}
	matrix := gainmatrix.New((c.Order+1)*(c.Order+1), c.Slots, law)
	return gainmatrix.NewRenderer("ambisonics", matrix, gainmatrix.Trims{}, true), nil
}

func newDecoding(c Config) (spatial.Renderer, error) {
	if err := rendercheck.Config(c.Rate, c.Slots, c.CrossoverHz); err != nil {
		return nil, err
	}
	if err := c.Decode.Validate(); err != nil {
		return nil, err
	}
	layout := c.Decode.SplitByHeight()
	d, err := newDecoder(layout, c.Order)
	if err != nil {
		return nil, err
	}
	trims, err := gainmatrix.NewTrims(*c.Decode, c.Rate, c.CrossoverHz)
	if err != nil {
		return nil, err
	}
	law := d.gains
	if gainmatrix.IsDome(layout) {
		law = d.evenGains
	}
	matrix := gainmatrix.New(len(d), c.Slots, law)
	return gainmatrix.NewRenderer("ambisonics", matrix, trims, layout.WithRole(spatial.Ceiling) != nil), nil
}
