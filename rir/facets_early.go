package rir

import (
	"math"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/spatial"
)

// The early part follows Merimaa and Pulkki's spatial impulse response rendering:
// in each octave, each sample goes to the facet that it comes from.

// earlyField is what a recording knows of the directions of its early reflections.
type earlyField struct {
	// signals add up to the pressure.
	signals [][]float32
	// channels are those in which the directions show.
	channels [][]float32
	// locate takes one octave of the channels, and returns where a signal comes from
	// at a sample. It may average over a Gaussian of sigma samples.
	locate func(channels [][]float64, sigma float64) func(signal, n int) spatial.Vec
	// From fromMs to toMs the directions give way to a diffuse tail.
	fromMs, toMs float64
}

const diffuseFromMs, diffuseToMs = 100, 150

// earlyOfBFormat finds directions by the intensity: pressure times velocity.
func earlyOfBFormat(field [][]float32) earlyField {
	locate := func(channels [][]float64, sigma float64) func(int, int) spatial.Vec {
		front := smoothProduct(channels[0], channels[1], sigma)
		left := smoothProduct(channels[0], channels[2], sigma)
		up := smoothProduct(channels[0], channels[3], sigma)
		return func(_, n int) spatial.Vec {
			// However quiet it is, it has a direction.
			size := math.Abs(front[n]) + math.Abs(left[n]) + math.Abs(up[n]) + math.SmallestNonzeroFloat32
			return spatial.Vec{X: -left[n], Y: front[n], Z: up[n]}.Scale(1 / size)
		}
	}
	return earlyField{field[:1], field, locate, diffuseFromMs, diffuseToMs}
}

// earlyOfStereo places a reflection by the levels of left and right, and keeps
// the two channels as far apart as they are unlike.
func earlyOfStereo(left, right []float32) earlyField {
	const widestPanDeg, widestSpreadDeg = 67.5, 45
	locate := func(channels [][]float64, sigma float64) func(int, int) spatial.Vec {
		lefts := smoothProduct(channels[0], channels[0], sigma)
		rights := smoothProduct(channels[1], channels[1], sigma)
		shared := smoothProduct(channels[0], channels[1], sigma)
		return func(signal, n int) spatial.Vec {
			l, r := max(lefts[n], 1e-60), max(rights[n], 1e-60)
			coherence := min(max(shared[n]/math.Sqrt(l*r), 0), 1)
			side := float64(1 - 2*signal)
			deg := widestPanDeg*(l-r)/(l+r) + side*widestSpreadDeg*(1-coherence)
			return spatial.Direction(min(max(deg, -90), 90), 0)
		}
	}
	channels := [][]float32{left, right}
	signals := [][]float32{mix(channels, 0.5), mix(channels, 0, 0.5)}
	return earlyField{signals, channels, locate, diffuseFromMs, diffuseToMs}
}

// earlyOfLoudspeakers plays each signal from the direction that it was recorded for.
func earlyOfLoudspeakers(signals [][]float32, directions ...spatial.Vec) earlyField {
	locate := func([][]float64, float64) func(int, int) spatial.Vec {
		return func(signal, _ int) spatial.Vec { return directions[signal] }
	}
	return earlyField{signals, nil, locate, diffuseFromMs, diffuseToMs}
}

// addDirectional adds to each facet the reflections that come from it.
func addDirectional(responses [][]float32, in facetInput, grid facetGrid, directional weights) {
	early, rate := in.early, in.rate
	o := newOctaves(len(directional), rate)
	var channelSpectra, signalSpectra [][]complex128
	for _, x := range early.channels {
		channelSpectra = append(channelSpectra, o.transform(x))
	}
	for _, x := range early.signals {
		signalSpectra = append(signalSpectra, o.transform(weighted(x[:len(directional)], directional.at)))
	}
	for _, hz := range o.centresHz {
		sigma := max(0.0004, 0.7/hz) * float64(rate)
		var channels [][]float64
		for _, bins := range channelSpectra {
			channels = append(channels, o.band(bins, hz, false))
		}
		locate := early.locate(channels, sigma)
		for signal, bins := range signalSpectra {
			direction := func(n int) spatial.Vec { return locate(signal, n) }
			var recorded earlyOctave
			if in.lateralAxesDeg != nil && hz <= highestLateralHz {
				recorded = newEarlyOctave(channels, in.lateralAxesDeg, rate)
				if hz <= highestStandingHz {
					direction = recorded.bend(direction)
				}
			}
			// Above the top octave a microphone's directions fail, so all of that goes with it.
			x := o.band(bins, hz, true)
			gains := facetGains(len(x), len(responses), hz, sigma/2, func(n int) int {
				return grid.nearest(direction(n))
			})
			recorded.balance(gains, direction, grid)
			for facet, response := range responses {
				for n := range min(len(gains[facet]), len(response)) {
					response[n] += float32(gains[facet][n] * x[n])
				}
			}
		}
	}
}

// facetGains turns the choice of a facet at each sample into smooth gains. A
// facet that is never chosen gets nil.
func facetGains(frames, facets int, hz, sigma float64, chosen func(n int) int) [][]float64 {
	gains := make([][]float64, facets)
	for n := range frames {
		facet := chosen(n)
		if gains[facet] == nil {
			gains[facet] = make([]float64, frames)
		}
		gains[facet][n] = 1
	}
	amplitudes, powers := make([]float64, frames), make([]float64, frames)
	for _, gain := range gains {
		smooth(gain, sigma)
		for n, g := range gain {
			amplitudes[n] += g
			powers[n] += g * g
		}
	}
	// In the seats, facets add in amplitude up to 125 Hz and in power from 1 kHz.
	byPower := min(max(math.Log2(hz/125)/3, 0), 1)
	for n := range frames {
		total := (1-byPower)*amplitudes[n] + byPower*math.Sqrt(powers[n])
		for _, gain := range gains {
			if gain != nil {
				gain[n] /= total
			}
		}
	}
	return gains
}

// octaves splits the start of a signal into zero-phase bands that add up to it.
type octaves struct {
	centresHz          []float64
	frames, size, rate int
}

func newOctaves(frames, rate int) octaves {
	const ringingMs = 50
	ringing := samplesIn(ringingMs, rate)
	o := octaves{frames: frames + ringing, size: spectrum.Size(frames + 3*ringing), rate: rate}
	for hz := 62.5; hz <= min(4000, float64(rate)/4); hz *= 2 {
		o.centresHz = append(o.centresHz, hz)
	}
	return o
}

func (o octaves) transform(x []float32) []complex128 {
	return spectrum.Forward(spectrum.Float64(x[:min(len(x), o.frames)]), o.size)
}

// band returns one octave. With toEnds the outer ones reach to 0 Hz and to half the rate.
func (o octaves) band(bins []complex128, centreHz float64, toEnds bool) []float64 {
	lowest, highest := o.centresHz[0], o.centresHz[len(o.centresHz)-1]
	kept := make([]complex128, len(bins))
	for k, bin := range bins {
		hz := float64(k) * float64(o.rate) / float64(o.size)
		if toEnds {
			hz = min(max(hz, lowest), highest)
		}
		if hz > centreHz/2 && hz < 2*centreHz {
			kept[k] = bin * complex(spectrum.Rise(1-math.Abs(math.Log2(hz/centreHz))), 0)
		}
	}
	return spectrum.Inverse(kept)[:o.frames]
}
