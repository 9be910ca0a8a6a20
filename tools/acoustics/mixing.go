package acoustics

import (
	"math"

	"github.com/nave/nave/internal/spectrum"
)

// MixingTimeMs returns how long after the sample zero the reflections become
// as dense as noise: when the echo density of Abel and Huang first reaches 1.
// It is NaN if that does not happen before the noise floor, or within 2 s.
func MixingTimeMs(x []float32, rate, zero int) float64 {
	const windowMs, longestMs = 20, 2000
	window := make([]float64, windowMs*rate/1000)
	for i := range window {
		window[i] = 2 * spectrum.Rise(1-math.Abs(float64(2*i+1)/float64(len(window))-1)) / float64(len(window))
	}
	end := Lundeby(x, rate).Crossing
	for ms := windowMs / 2; ms <= longestMs; ms++ {
		from := max(zero, 0) + (ms-windowMs/2)*rate/1000
		if from+len(window) > end {
			break
		}
		if echoDensity(x[from:], window) >= 1 {
			return float64(ms)
		}
	}
	return math.NaN()
}

// echoDensity returns the share of samples beyond one standard deviation,
// over the share that Gaussian noise has there. The window sums to 1.
func echoDensity(x []float32, window []float64) float64 {
	variance, beyond := 0.0, 0.0
	for i, w := range window {
		variance += w * float64(x[i]) * float64(x[i])
	}
	for i, w := range window {
		if float64(x[i])*float64(x[i]) > variance {
			beyond += w
		}
	}
	return beyond / math.Erfc(1/math.Sqrt2)
}
