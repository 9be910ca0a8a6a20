package sweep

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// advance moves a signal earlier by any number of samples, through its spectrum.
func advance(bins []complex128, samples float64) {
	step := math.Pi * samples / float64(len(bins)-1)
	for k := range bins {
		bins[k] *= cmplx.Rect(1, step*float64(k))
	}
}

// excerpt returns n samples of x from a place that may lie outside it.
func excerpt(x []float64, from, n int) []float64 {
	y := make([]float64, n)
	if from < len(x) && from+n > 0 {
		copy(y[max(-from, 0):], x[max(from, 0):])
	}
	return y
}

// withoutOffset returns x less its mean, which would otherwise make a step at
// each end of the recording.
func withoutOffset(x []float32, n int) []float64 {
	y := spectrum.Float64(x)
	floats.AddConst(-floats.Sum(y)/float64(max(len(y), 1)), y)
	return append(y, make([]float64, n-len(y))...)
}

// addShares adds to an envelope each sample's share of the energy of x. A channel
// then counts by its clarity and not its gain: a dead input may be the loudest.
func addShares(envelope, x []float64) {
	if energy := spectrum.Energy(x); energy > 0 {
		for i, y := range x {
			envelope[i] += y * y / energy
		}
	}
}

// blockPowers returns the mean square of each block of x.
func blockPowers(x []float64, blockSamples int) (powers []float64) {
	for block := range slices.Chunk(x, blockSamples) {
		powers = append(powers, spectrum.MeanSquare(block))
	}
	return powers
}

// highpassed returns x through a zero-phase filter that opens between two frequencies.
func highpassed(x []float64, stopHz, passHz float64, rate int) []float64 {
	size := spectrum.Size(len(x) + rate/10)
	bins := spectrum.Forward(x, size)
	for k := range bins {
		hz := float64(k) * float64(rate) / float64(size)
		bins[k] *= complex(spectrum.Rise((hz-stopHz)/(passHz-stopHz)), 0)
	}
	return spectrum.Inverse(bins)[:len(x)]
}

// lagBetween returns how many samples later the channels b are than a, and their
// correlation at that lag.
func lagBetween(a, b [][]float64) (lag, correlation float64) {
	size := spectrum.Size(2 * len(a[0]))
	cross := make([]complex128, size/2+1)
	sounding := 0.0
	for c := range a {
		if energies := spectrum.Energy(a[c]) * spectrum.Energy(b[c]); energies > 0 {
			addCrossSpectrum(cross, a[c], b[c], 1/math.Sqrt(energies))
			sounding++
		}
	}
	lag, height := correlationPeak(cross)
	return lag, height / sounding
}

func addCrossSpectrum(cross []complex128, a, b []float64, weight float64) {
	size := 2 * (len(cross) - 1)
	bins := spectrum.Forward(b, size)
	for k, bin := range spectrum.Forward(a, size) {
		cross[k] += bins[k] * cmplx.Conj(bin) * complex(weight, 0)
	}
}

// correlationPeak returns the lag, with its fraction, at which the correlation with a
// cross spectrum is highest, and its height there.
func correlationPeak(cross []complex128) (lag, height float64) {
	size := 2 * (len(cross) - 1)
	whole := floats.MaxIdx(spectrum.Inverse(cross))
	lag = float64((whole+size/2)%size - size/2)
	// Newton's method finds the top between the samples.
	for range 4 {
		var sum, slope, curvature float64
		for k, bin := range cross {
			omega := 2 * math.Pi * float64(k) / float64(size)
			shifted := bin * cmplx.Rect(1, omega*lag)
			sum += real(shifted)
			slope -= omega * imag(shifted)
			curvature += omega * omega * real(shifted)
		}
		height = 2 * sum / float64(size)
		if curvature > 0 {
			lag += min(max(slope/curvature, -0.5), 0.5)
		}
	}
	return lag, height
}
