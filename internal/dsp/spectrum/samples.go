package spectrum

import (
	"cmp"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp"
)

// Sample is either precision of audio.
type Sample interface{ float32 | float64 }

// Float64 returns a copy of x in double precision.
func Float64(x []float32) []float64 { return convert[float64](x) }

// Float32 returns a copy of x in single precision.
func Float32(x []float64) []float32 { return convert[float32](x) }

func convert[To, From Sample](x []From) []To {
	y := make([]To, len(x))
	for i, v := range x {
		y[i] = To(v)
	}
	return y
}

// Longest returns the length of the longest channel.
func Longest(channels [][]float32) (frames int) {
	for _, x := range channels {
		frames = max(frames, len(x))
	}
	return frames
}

// Loudest returns the first channel that has the most energy, or nil if all are silent.
func Loudest(channels [][]float32) (loudest []float32) {
	most := 0.0
	for _, x := range channels {
		if energy := Energy(x); energy > most {
			loudest = x
			most = energy
		}
	}
	return loudest
}

// Energy returns the sum of the squares of x.
func Energy[S Sample](x []S) float64 {
	sum := 0.0
	for _, v := range x {
		sum += float64(v) * float64(v)
	}
	return sum
}

// MeanSquare returns the mean power of x, and 0 if x is empty.
func MeanSquare[S Sample](x []S) float64 { return Energy(x) / float64(max(len(x), 1)) }

// Peak returns the first place where x is largest in magnitude, and that magnitude.
func Peak[S Sample](x []S) (index int, magnitude float64) {
	for i, v := range x {
		if m := math.Abs(float64(v)); m > magnitude {
			index, magnitude = i, m
		}
	}
	return index, magnitude
}

// Medians returns the two middle values of x, which are the same one if its length is odd. It panics if x is empty.
func Medians[T cmp.Ordered](x []T) (low, high T) {
	sorted := slices.Sorted(slices.Values(x))
	return sorted[(len(x)-1)/2], sorted[len(x)/2]
}

// Median returns the higher of the Medians.
func Median[T cmp.Ordered](x []T) T {
	_, high := Medians(x)
	return high
}

// Sounding returns the bounds of x without the digital silence at its ends.
func Sounding[S Sample](x []S) (from, to int) {
	to = len(x)
	for to > 0 && x[to-1] == 0 {
		to--
	}
	for from < to && x[from] == 0 {
		from++
	}
	return from, to
}

// Decibels returns a ratio of powers or energies in dB.
func Decibels(powerRatio float64) float64 { return 10 * math.Log10(powerRatio) }

// PowerRatio undoes Decibels.
func PowerRatio(db float64) float64 { return math.Pow(10, db/10) }

// Rise is a raised cosine that goes from 0 to 1 as u does, and holds outside.
func Rise(u float64) float64 { return 0.5 - 0.5*math.Cos(math.Pi*min(max(u, 0), 1)) }

// Fade gives x raised-cosine ends, of in and out samples.
func Fade[S Sample](x []S, in, out int) {
	for i := range min(in, len(x)) {
		x[i] *= S(Rise(float64(i) / float64(in)))
	}
	for i := range min(out, len(x)) {
		x[len(x)-1-i] *= S(Rise(float64(i) / float64(out)))
	}
}

// Filtered returns a copy of x through second-order filters.
func Filtered(x []float32, responses ...dsp.Response) []float32 {
	x = slices.Clone(x)
	for _, response := range responses {
		var filter dsp.Filter
		for block := range slices.Chunk(x, 1024) {
			filter.Process(block, response, response)
		}
	}
	return x
}
