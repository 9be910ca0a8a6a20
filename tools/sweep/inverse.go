package sweep

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// inverse is the filter that undoes one sweep.
type inverse struct {
	sweep     []float64 // without the silence round it
	band      band
	timing    timing
	axis      timeAxis             // of the responses that it gives
	noiseGain float64              // for the energy of white noise
	spectra   map[int][]complex128 // by the size of the transform
}

func newInverse(sweep []float64, rate int) (*inverse, error) {
	bins := spectrum.Forward(sweep, spectrum.Size(max(len(sweep), rate)))
	b := findBand(bins, rate)
	if b.low.passHz >= b.high.passHz {
		return nil, fmt.Errorf("the sweep stays near %.0f Hz, so it measures no band; is it a steady tone?", b.middleHz)
	}
	v := &inverse{sweep: sweep, band: b, timing: readTiming(sweep, bins, b), spectra: map[int][]complex128{}}
	v.axis = newTimeAxis(len(sweep), v.timing.octave, b)
	for k, bin := range bins {
		v.noiseGain += spectrum.Power(b.invert(bin, b.binHz(k, len(bins)))) / float64(len(bins))
	}
	return v, nil
}

// apply returns the response in x from the lag −before on. At lag 0 the sweep
// begins with x.
func (v *inverse) apply(x []float64, before int) []float64 {
	size := spectrum.Size(len(x) + max(len(v.sweep), before) + v.axis.lead)
	filter := v.spectra[size]
	if filter == nil {
		filter = spectrum.Forward(v.sweep, size)
		for k, bin := range filter {
			filter[k] = v.band.invert(bin, v.band.binHz(k, len(filter)))
		}
		v.spectra[size] = filter
	}
	bins := spectrum.Forward(x, size)
	cmplxs.Mul(bins, filter)
	y := spectrum.Inverse(bins)
	return slices.Concat(y[size-before:], y[:len(x)])
}
