package rir

import (
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
)

func silence(channels, frames int) [][]float32 {
	all := make([][]float32, channels)
	for c := range all {
		all[c] = make([]float32, frames)
	}
	return all
}

func scale(x []float32, gain float64) {
	for n := range x {
		x[n] *= float32(gain)
	}
}

// mix returns a weighted sum of channels.
func mix(channels [][]float32, weights ...float64) []float32 {
	sum := make([]float32, len(channels[0]))
	for c, weight := range weights {
		addScaled(sum, channels[c], weight)
	}
	return sum
}

func addScaled(sum, x []float32, gain float64) {
	for n, v := range x {
		sum[n] += float32(gain) * v
	}
}

// weighted returns x with a gain on each sample.
func weighted(x []float32, gain func(n int) float64) []float32 {
	y := make([]float32, len(x))
	for n, v := range x {
		y[n] = v * float32(gain(n))
	}
	return y
}

func checkFinite(channels [][]float32) error {
	const largest = 1e10
	for c, x := range channels {
		n := slices.IndexFunc(x, func(v float32) bool { return !(math.Abs(float64(v)) <= largest) })
		if n >= 0 {
			return fmt.Errorf("channel %d has the value %g at frame %d", c+1, x[n], n)
		}
	}
	return nil
}

// smooth replaces x by its mean under a Gaussian of sigma samples, made of three
// running means. Beyond its ends x counts as zero.
func smooth(x []float64, sigma float64) {
	reach := max(int(sigma), 1)
	sums := make([]float64, len(x)+1)
	for range 3 {
		// Summing from the quiet end keeps the loud start out of its rounding.
		for n := len(x) - 1; n >= 0; n-- {
			sums[n] = sums[n+1] + x[n]
		}
		for n := range x {
			x[n] = (sums[max(n-reach, 0)] - sums[min(n+reach+1, len(x))]) / float64(2*reach+1)
		}
	}
}

// smoothProduct returns the short-time mean of a·b.
func smoothProduct(a, b []float64, sigma float64) []float64 {
	product := make([]float64, len(a))
	for n, v := range a {
		product[n] = v * b[n]
	}
	smooth(product, sigma)
	return product
}

// bandLevel returns the size of the impulse that is as loud as x over the octaves
// from 250 Hz to 4 kHz, where a measuring loudspeaker can be trusted.
func bandLevel(x []float32, rate int) float64 {
	size := spectrum.Size(max(len(x), rate/20))
	bins := spectrum.Forward(spectrum.Float64(x), size)
	var power, weights float64
	for k := 177 * size / rate; k <= min(5657*size/rate, len(bins)*4/5); k++ {
		power += spectrum.Power(bins[k]) / float64(k)
		weights += 1 / float64(k)
	}
	return math.Sqrt(power / weights)
}

// midBand returns x between 300 Hz and 3 kHz.
func midBand(x []float32, rate int) []float32 {
	x = slices.Clone(x)
	new(dsp.LinkwitzRiley).Process(x, dsp.Highpass(300, rate))
	new(dsp.LinkwitzRiley).Process(x, dsp.Lowpass(3000, rate))
	return x
}

// slopeOf returns the fall of x's remaining energy from −5 to −25 dB, in dB a
// second, or 0 if it has none.
func slopeOf(x []float32, rate int) float64 {
	total := spectrum.Energy(x)
	top, bottom := total*spectrum.PowerRatio(-5), total*spectrum.PowerRatio(-25)
	left := total
	var from, to int
	for n, v := range x {
		if left > top {
			from = n
		}
		if left > bottom {
			to = n
		}
		left -= float64(v) * float64(v)
	}
	if to == from {
		return 0
	}
	return -20 * float64(rate) / float64(to-from)
}
