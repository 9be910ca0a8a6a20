package align

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/dsp/spectrum"
)

// band rises from lowHz to twice that, and falls from half of highHz to it.
type band struct{ lowHz, highHz float64 }

var (
	// Short enough a pulse to part the direct sound from the floor's reflection.
	mainBand      = band{300, 12000}
	subwooferBand = band{25, 200}
)

func (b band) gain(hz, rate float64) float64 {
	highHz := min(b.highHz, 0.4*rate)
	edge := func(u float64) float64 { return math.Pow(math.Sin(math.Pi/2*min(max(u, 0), 1)), 2) }
	return edge(hz/b.lowHz-1) * edge(2-2*hz/highHz)
}

// Arrival is a loudspeaker's direct sound at the microphone.
type Arrival struct {
	// Heard is false if only noise came back. The other fields then mean nothing.
	Heard   bool
	Seconds float64 // after it was played, with the interface's latency
	LevelDB float64 // against an arbitrary reference that all loudspeakers share
	// Phase is that of the pulse at its peak, in radians: 0 for a wire, and π for an inverted one.
	Phase float64
	SNRDB float64
}

// findArrival deconvolves a recording, and returns the first strong pulse in it.
func findArrival(sweeper *measure.Sweeper, recorded []float32, b band) Arrival {
	const (
		// The peak of noise alone is about 4 times its median.
		aboveNoise = 10
		// A reflection can be louder than the direct sound of a loudspeaker that points elsewhere.
		firstShare = 0.35
	)
	rate := float64(sweeper.Config.Rate)
	bins := sweeper.Transfer(recorded, func(hz float64) float64 { return b.gain(hz, rate) })
	response := spectrum.Inverse(bins)
	for k := range bins {
		bins[k] *= -1i
	}
	envelope := spectrum.Inverse(bins)
	for n, quadrature := range envelope {
		envelope[n] = math.Hypot(response[n], quadrature)
	}
	// Before time zero, at the end of the circle, is noise with none of the room's reverberation.
	early := envelope[len(envelope)-sweeper.SweepSamples()/4:]
	envelope = envelope[:len(recorded)]
	peak := slices.Max(envelope)
	noise := max(median(early), 1e-7*peak)
	if !(peak > aboveNoise*noise) || peak < 1e-9 {
		return Arrival{}
	}
	at := slices.IndexFunc(envelope, func(x float64) bool { return x >= firstShare*peak })
	// A loudspeaker's drivers may arrive a little apart; the strongest counts.
	const driversSeconds = 0.0005
	ahead, _ := spectrum.Peak(envelope[at:min(at+1+int(driversSeconds*rate), len(envelope))])
	at += ahead
	for at+1 < len(envelope) && envelope[at+1] > envelope[at] {
		at++
	}
	a := measurePulse(response, at, rate)
	a.SNRDB = 20 * math.Log10(envelope[at]/noise)
	return a
}

// measurePulse takes the time, phase and level of the millisecond on either side of a sample.
func measurePulse(response []float64, at int, rate float64) Arrival {
	const halfSeconds, steps = 0.001, 64
	half := int(halfSeconds * rate)
	pulse := make([]float64, 2*half+1)
	for n := range pulse {
		pulse[n] = response[(at-half+n+len(response))%len(response)]
	}
	spectrum.Fade(pulse, half/2, half/2)
	size := spectrum.Size(4 * len(pulse))
	bins := spectrum.Forward(pulse, size)

	// The analytic signal between the samples, whose magnitude peaks at the arrival.
	var best complex128
	offset := 0.0
	for step := -steps; step <= steps; step++ {
		samples := float64(step) / steps
		var sum complex128
		for k, bin := range bins {
			sum += bin * cmplx.Rect(1, 2*math.Pi*float64(k)*(float64(half)+samples)/float64(size))
		}
		if cmplx.Abs(sum) > cmplx.Abs(best) {
			best = sum
			offset = samples
		}
	}
	// Each octave counts alike, from where the window resolves them.
	const lowestHz = 700
	energy := 0.0
	for k, bin := range bins {
		energy += spectrum.Power(bin) / max(float64(k)*rate/float64(size), lowestHz)
	}
	return Arrival{
		Heard:   true,
		Seconds: (float64(at) + offset) / rate,
		LevelDB: spectrum.Decibels(energy),
		Phase:   cmplx.Phase(best),
	}
}

// median returns the middle value, or the mean of the two middle ones.
func median(values []float64) float64 {
	low, high := spectrum.Medians(values)
	return (low + high) / 2
}
