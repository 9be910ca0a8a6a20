package measure

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/dsp/spectrum"
)

// PinkBurst returns pink noise from 40 Hz up, at an RMS level, with soft ends and
// a short silence after it.
func PinkBurst(rate int, seconds, levelDB float64) []float32 {
	frames := int(seconds * float64(rate))
	size := spectrum.Size(frames)
	random := rand.New(rand.NewPCG(1, 1))
	bins := make([]complex128, size/2+1)
	for k := 40*size/rate + 1; k < len(bins); k++ {
		bins[k] = cmplx.Rect(1/math.Sqrt(float64(k)), 2*math.Pi*random.Float64())
	}
	x := spectrum.Inverse(bins)[:frames]
	sounding := x[:frames*4/5]
	gain := dsp.Gain(levelDB) / math.Sqrt(spectrum.MeanSquare(sounding))
	for n := range sounding {
		x[n] *= gain
	}
	clear(x[len(sounding):])
	spectrum.Fade(sounding, rate/100, rate/100)
	return spectrum.Float32(x)
}

// Trimmed returns a copy of a signal at a loudspeaker's gain.
func Trimmed(signal []float32, gainDB float64) []float32 {
	trimmed, gain := make([]float32, len(signal)), float32(dsp.Gain(gainDB))
	simd.Ramp(trimmed, signal, gain, gain)
	return trimmed
}
