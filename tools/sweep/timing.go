package sweep

import (
	"math"
	"math/cmplx"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// timing says when a sweep reaches each frequency, in samples from its start.
type timing struct {
	lowHz  float64
	times  []float64 // at each of the frequencies hz
	octave int       // how long the sweep takes for an octave in its middle
}

const timesPerOctave = 12

// readTiming is given a sweep, its spectrum and its band.
func readTiming(sweep []float64, bins []complex128, b band) timing {
	const shortestOctave = 16
	groupDelay := groupDelays(sweep, bins, b.binHz(1, len(bins)))
	t := timing{lowHz: max(b.low.passHz, 1)}
	for i := 0; t.hz(i) < b.high.passHz || i < 2; i++ {
		t.times = append(t.times, groupDelay(t.hz(i)))
	}
	octave := float64(len(sweep)) / 2
	if b.middleHz >= 2*b.low.passHz {
		octave = min(math.Abs(groupDelay(b.middleHz)-groupDelay(b.middleHz/2)), octave)
	}
	t.octave = max(int(octave), shortestOctave)
	return t
}

// groupDelays returns the function that gives the sample at which the sweep reaches a
// frequency: the spectrum of t·x(t) over that of x(t), whose bins are given.
func groupDelays(sweep []float64, bins []complex128, binHz float64) func(hz float64) float64 {
	timed := make([]float64, len(sweep))
	for i, x := range sweep {
		timed[i] = float64(i) * x
	}
	timedBins := spectrum.Forward(timed, 2*(len(bins)-1))
	return func(hz float64) float64 {
		k := int(hz / binHz)
		sum := 0.0
		weight := math.SmallestNonzeroFloat64
		for i := k - k/20; i <= min(k+k/20, len(bins)-1); i++ {
			sum += real(timedBins[i] * cmplx.Conj(bins[i]))
			weight += spectrum.Power(bins[i])
		}
		return sum / weight
	}
}

func (t timing) hz(i int) float64 { return t.lowHz * math.Exp2(float64(i)/timesPerOctave) }

// timeAt returns the sample at which the sweep reaches a frequency.
func (t timing) timeAt(hz float64) float64 {
	place := min(timesPerOctave*math.Log2(max(hz/t.lowHz, 1)), float64(len(t.times)))
	below := min(int(place), len(t.times)-2)
	return t.times[below] + (place-float64(below))*(t.times[below+1]-t.times[below])
}

// hzAt returns the frequency of the sweep at a sample.
func (t timing) hzAt(sample int) float64 {
	nearest := 0
	for i, time := range t.times {
		if math.Abs(time-float64(sample)) < math.Abs(t.times[nearest]-float64(sample)) {
			nearest = i
		}
	}
	return t.hz(nearest)
}
