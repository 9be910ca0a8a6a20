package rir

import (
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/tools/acoustics"
)

// decayEnd returns the sample at which x sinks into its noise, or its length.
func decayEnd(x []float32, rate int) int {
	if floor := acoustics.Lundeby(x, rate); floor.Reached {
		return min(floor.Crossing, len(x))
	}
	return len(x)
}

// octaveFloor is the noise floor of one octave.
type octaveFloor struct {
	acoustics.NoiseFloor
	centreHz float64
}

func findOctaveFloors(omni []float32, rate int) (floors []octaveFloor) {
	for hz := 62.5; hz*1.2 < float64(rate)/2 && hz < 20000; hz *= 2 {
		floors = append(floors, octaveFloor{centreHz: hz})
	}
	workers.Each(len(floors), func(i int) {
		floor := acoustics.Lundeby(acoustics.Octave(omni, rate, floors[i].centreHz), rate)
		floor.Reached = floor.Reached && floor.SlopeDBPerSecond < 0
		floors[i].NoiseFloor = floor
	})
	return floors
}

// fadeNoise lets each octave go on decaying where it has sunk into noise. High
// octaves get there first, and would hiss under the rest of the tail. All
// channels get the same fade, so the sound field stays as it is.
func fadeNoise(channels [][]float32, omni []float32, rate int, report *Report) [][]float32 {
	const belowNoiseDB = 25 // where the response may end
	floors := findOctaveFloors(omni, rate)
	earliest, latest := len(omni), 0
	end := 0
	for _, floor := range floors {
		if !floor.Reached {
			end = len(omni)
			continue
		}
		earliest, latest = min(earliest, floor.Crossing), max(latest, floor.Crossing)
		end = max(end, floor.Crossing-int(belowNoiseDB/floor.SlopeDBPerSecond*float64(rate)))
	}
	if latest == 0 {
		report.notef("found no noise floor to fade")
		return channels
	}
	end = min(end, len(omni))
	faded := make([][]float32, len(channels))
	workers.Each(len(channels), func(c int) { faded[c] = fadeOctaves(channels[c][:end], floors, rate) })
	report.notef("faded the noise floor, which the octaves reach after %.2f to %.2f s",
		float64(earliest)/float64(rate), float64(latest)/float64(rate))
	return faded
}

func fadeOctaves(x []float32, floors []octaveFloor, rate int) []float32 {
	const fromDB = 30 // above the noise, where its share is too small to take out
	faded, below := slices.Clone(x), make([]float32, len(x))
	for b, floor := range floors {
		upTo := x
		if b < len(floors)-1 {
			upTo = zeroPhaseLowpass(x, floor.centreHz*math.Sqrt2, rate)
		}
		if floor.Reached {
			dbPerSample := -floor.SlopeDBPerSecond / float64(rate)
			from := max(floor.Crossing-int(fromDB/dbPerSample), 0)
			noiseOverDecay := spectrum.PowerRatio(float64(from-floor.Crossing) * dbPerSample)
			step := spectrum.PowerRatio(dbPerSample)
			for n := from; n < len(x); n++ {
				faded[n] -= (upTo[n] - below[n]) * float32(1-1/math.Sqrt(1+noiseOverDecay))
				noiseOverDecay *= step
			}
		}
		below = upTo
	}
	spectrum.Fade(faded, 0, len(x)/20)
	return faded
}

func zeroPhaseLowpass(x []float32, hz float64, rate int) []float32 {
	for range 2 {
		x = spectrum.Filtered(x, dsp.Lowpass(hz, rate))
		slices.Reverse(x)
	}
	return x
}
