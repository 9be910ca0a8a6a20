// Package octaves splits a signal into octave bands that have no delay and add up to it again.
// It allocates, so it is not for the audio thread.
package octaves

import (
	"math"

	"github.com/nave/nave/internal/dsp/fft"
	"github.com/nave/nave/internal/dsp/spectrum"
)

const (
	lowestHz = 62.5
	// MostBands reaches the octave at 16 kHz.
	MostBands = 9
	// A crossover's filter reaches so many of its periods to either side, which makes it about half an octave wide.
	reachPeriods = 5
	// longestReachS is enough to part the two lowest octaves.
	longestReachS = 0.02
)

// CentreHz returns the middle of a band. The first band reaches down to 0 Hz, and a bank's last up to half the rate.
func CentreHz(band int) float64 { return math.Ldexp(lowestHz, band) }

// Bank is the filters for one rate. It never changes, so goroutines may share it.
type Bank struct {
	rate    int
	plan    *fft.Plan
	spectra []float32 // of each band's filter in turn
	passed  []float64 // the energy of an impulse in each band
}

// New returns the bank of the octaves from 63 Hz whose middles lie below half the rate.
func New(rate int) *Bank {
	taps := spectrum.Size(int(2 * longestReachS * float64(rate)))
	b := &Bank{rate: rate, plan: fft.New(taps)}
	count := 1
	for count < MostBands && CentreHz(count) < float64(rate)/2 {
		count++
	}
	b.spectra = fft.Alloc(count * 2 * taps)
	below := make([]float64, taps)
	for band := range count {
		upTo := make([]float64, taps)
		upTo[taps/2] = 1
		if band < count-1 {
			upTo = lowpass(taps, CentreHz(band)*math.Sqrt2/float64(rate))
		}
		filter := make([]float32, taps)
		for n := range filter {
			filter[n] = float32(upTo[n]-below[n]) / float32(taps) // which the inverse transform gives back
		}
		b.plan.Forward(b.spectra[band*2*taps:][:2*taps], filter, make([]float32, taps))
		b.passed = append(b.passed, spectrum.Energy(filter)*float64(taps*taps))
		below = upTo
	}
	return b
}

// lowpass returns a windowed sinc, centred on the tap taps/2. Its corner is in cycles a sample.
func lowpass(taps int, corner float64) []float64 {
	reach := min(reachPeriods/corner, float64(taps/2))
	x := make([]float64, taps)
	for n := range x {
		t := float64(n - taps/2)
		x[n] = math.Sin(2*math.Pi*corner*t) / (math.Pi * t) * spectrum.Rise(1-math.Abs(t)/reach)
	}
	x[taps/2] = 2 * corner
	return x
}

// Bands returns the number of bands.
func (b *Bank) Bands() int { return len(b.passed) }

// ReachSamples returns how far a band rings before and after a sample.
func (b *Bank) ReachSamples() int { return b.plan.Bins() / 2 }

// Split gives visit each band of x, a block at a time, with the place of the block's first sample.
// The blocks begin ReachSamples before x and cover its ringing. A block is valid during the call.
func (b *Bank) Split(x []float32, visit func(band, start int, block []float32)) {
	n := b.plan.Bins()
	older, newer, block := fft.Alloc(n), fft.Alloc(n), fft.Alloc(n)
	window, product := fft.Alloc(2*n), fft.Alloc(2*n)
	for start := 0; start < len(x)+n; start += n {
		older, newer = newer, older
		count := copy(newer, x[min(start, len(x)):])
		clear(newer[count:])
		fft.Sanitize(newer, newer)
		b.plan.Forward(window, older, newer)
		for band := range b.Bands() {
			b.plan.Sum(product, window, b.spectra, []fft.Term{{Filter: band * 2 * n}}, 2*b.plan.TileBins())
			b.plan.Inverse(block, product)
			visit(band, start-b.ReachSamples(), block)
		}
	}
}

// Energies returns, for each band, the energy of x in each step of time. An impulse of 1 has
// an energy of 1 in every band. What rings before or after x counts to the first or the last step.
func (b *Bank) Energies(x []float32, stepsPerSecond int) [][]float64 {
	last := len(x) * stepsPerSecond / b.rate
	energies := make([][]float64, b.Bands())
	for band := range energies {
		energies[band] = make([]float64, last+1)
	}
	b.Split(x, func(band, start int, block []float32) {
		for len(block) > 0 {
			step := max(start, 0) * stepsPerSecond / b.rate
			nextStart := ((step+1)*b.rate + stepsPerSecond - 1) / stepsPerSecond
			count := min(nextStart-start, len(block))
			energies[band][min(step, last)] += spectrum.Energy(block[:count]) / b.passed[band]
			start, block = start+count, block[count:]
		}
	})
	return energies
}
