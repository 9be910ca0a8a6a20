package classify

import (
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
)

// Ratios of power, to the nearest decibel. The thresholds were fitted to real files in these round figures.
const (
	plus6dB, plus10dB, plus12dB, plus15dB, plus20dB, plus30dB = 4, 10, 16, 30, 100, 1000
	minus30dB, minus40dB, minus60dB, minus70dB, minus90dB     = 1e-3, 1e-4, 1e-6, 1e-7, 1e-9
)

// part returns x from one sample to another, as far as it goes.
func part[T float32 | float64](x []T, from, to int) []T {
	from = min(max(from, 0), len(x))
	return x[from:min(max(to, from), len(x))]
}

func withoutSilentEnds(channels [][]float32) [][]float32 {
	first, last := math.MaxInt, 0
	for _, x := range channels {
		if from, to := spectrum.Sounding(x); to > from {
			first = min(first, from)
			last = max(last, to)
		}
	}
	cut := make([][]float32, len(channels))
	for c, x := range channels {
		cut[c] = part(x, first, last)
	}
	return cut
}

// quantile returns the value that a share of x lies below, or 0 if x is empty.
func quantile(x []float64, share float64) float64 {
	if len(x) == 0 {
		return 0
	}
	sorted := slices.Clone(x)
	slices.Sort(sorted)
	return sorted[int(share*float64(len(x)-1)+0.5)]
}

func highest(x []float64) float64 {
	_, peak := spectrum.Peak(x)
	return peak
}

// between returns x between two frequencies.
func between(x []float32, lowHz, highHz float64, rate int) []float32 {
	high, low := dsp.Highpass(lowHz, rate), dsp.Lowpass(min(highHz, 0.45*float64(rate)), rate)
	return spectrum.Filtered(x, high, high, low, low)
}

func dot(a, b []float32) (sum float64) {
	for n := range min(len(a), len(b)) {
		sum += float64(a[n]) * float64(b[n])
	}
	return sum
}

// correlation is 0 if either signal is silent.
func correlation(a, b []float32) float64 {
	return dot(a, b) / (math.Sqrt(spectrum.Energy(a)*spectrum.Energy(b)) + math.SmallestNonzeroFloat64)
}
