package analysis

import (
	"math"

	"gonum.org/v1/plot/plotter"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// silenceDB stands in for a level of −∞, which cannot be drawn.
const silenceDB = -300

// envelopes returns the peak and the RMS level of x, in dB against seconds,
// in about the given number of blocks.
func envelopes(x []float32, rate, blocks int) (peak, rms plotter.XYs) {
	block := len(x)/blocks + 1
	for from := 0; from < len(x); from += block {
		part := x[from:min(from+block, len(x))]
		_, highest := spectrum.Peak(part)
		seconds := float64(from) / float64(rate)
		peak = append(peak, plotter.XY{X: seconds, Y: max(spectrum.Decibels(highest*highest), silenceDB)})
		rms = append(rms, plotter.XY{X: seconds, Y: max(spectrum.Decibels(spectrum.MeanSquare(part)), silenceDB)})
	}
	return peak, rms
}

// smoothSpectrum returns the gain of x in dB against Hz, from 20 Hz up, as the
// mean power over a width in octaves.
func smoothSpectrum(x []float32, rate int, octaves float64) (curve plotter.XYs) {
	size := spectrum.Size(max(len(x), rate))
	bins := spectrum.Forward(spectrum.Float64(x), size)
	bin := func(hz float64) int { return min(int(hz*float64(size)/float64(rate)), len(bins)-1) }
	for hz := 20.0; hz <= min(20000, float64(rate)/2); hz *= math.Exp2(octaves / 4) {
		near := bins[bin(hz*math.Exp2(-octaves/2)) : bin(hz*math.Exp2(octaves/2))+1]
		power := 0.0
		for _, v := range near {
			power += spectrum.Power(v) / float64(len(near))
		}
		curve = append(curve, plotter.XY{X: hz, Y: max(spectrum.Decibels(power), silenceDB)})
	}
	return curve
}
