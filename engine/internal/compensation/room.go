package compensation

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/octaves"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/workers"
)

// Part is a response as it is heard from a source at the measuring position.
type Part struct {
	Response     []float32
	DelaySamples int // after the direct sound; it may be negative
	Gain         float64
}

// Room is what a source at the measuring position would sound like in a free field.
type Room struct {
	Rate int
	// Waves has the early and the late part of each wall or facet. The waves add in power.
	Waves [][2]Part
	// Simulated is the energy of the algorithmic room, where that of an impulse of 1 is 1.
	Simulated float64
	// Gain and Filters act on both.
	Gain    float64
	Filters []dsp.Response
}

// Compensate changes the responses of a room's waves in place. None of them begins sooner or ends later than
// it did, so they cost what they did. It returns their energy in the middle octaves, as it was.
func (h *Hall) Compensate(room Room) (convolved float64) {
	bank := octaves.New(room.Rate)
	lead := room.leadSamples()
	energies := room.energies(bank, lead)
	for _, inSteps := range energies[firstMidOctave:][:midOctaves] {
		convolved += floats.Sum(inSteps) / midOctaves
	}
	colour := room.colour(bank)
	gains := make([][]float64, bank.Bands())
	workers.Each(len(gains), func(octave int) {
		energy := floats.Sum(energies[octave])
		share := energy / (energy + room.Simulated)
		floats.Scale(room.Gain*room.Gain*colour[octave], energies[octave])
		gains[octave] = gainsFor(energies[octave], lead*stepsPerSecond/room.Rate, h.band(octave), share)
		for step, power := range gains[octave] {
			gains[octave][step] = math.Sqrt(power)
		}
	})
	workers.Each(2*len(room.Waves), func(i int) {
		part := room.Waves[i/2][i%2]
		apply(bank, part.Response, gains, float64(stepsPerSecond)/float64(room.Rate), lead+part.DelaySamples)
	})
	return convolved
}

// leadSamples returns how long before the direct sound the first part begins.
func (r Room) leadSamples() (lead int) {
	for _, wave := range r.Waves {
		lead = max(lead, -wave[0].DelaySamples, -wave[1].DelaySamples)
	}
	return lead
}

// energies returns the energy of all waves, by octave and by step, from lead samples before the direct sound.
func (r Room) energies(bank *octaves.Bank, lead int) [][]float64 {
	ofWaves := make([][][]float64, len(r.Waves))
	workers.Each(len(r.Waves), func(w int) {
		frames := 0
		for _, part := range r.Waves[w] {
			frames = max(frames, lead+part.DelaySamples+len(part.Response))
		}
		heard := make([]float32, frames)
		for _, part := range r.Waves[w] {
			into := heard[lead+part.DelaySamples:]
			for n, v := range part.Response {
				into[n] += float32(part.Gain) * v
			}
		}
		ofWaves[w] = bank.Energies(heard, stepsPerSecond)
	})
	sums := make([][]float64, bank.Bands())
	for _, ofWave := range ofWaves {
		for octave, energies := range ofWave {
			sums[octave] = addScaled(sums[octave], energies, 1)
		}
	}
	return sums
}

// colour returns the power gain of the room's filters in each octave.
func (r Room) colour(bank *octaves.Bank) (powers []float64) {
	const ringingS = 0.2 // of a filter at 20 Hz
	impulse := make([]float32, int(ringingS*float64(r.Rate)))
	impulse[0] = 1
	for _, energies := range bank.Energies(spectrum.Filtered(impulse, r.Filters...), 1) {
		powers = append(powers, floats.Sum(energies))
	}
	return powers
}

// apply gives each octave of x its gains, which glide from step to step. x begins delay samples into them.
func apply(bank *octaves.Bank, x []float32, gains [][]float64, stepsPerSample float64, delay int) {
	from, to := spectrum.Sounding(x)
	x, delay = x[from:to], delay+from
	y := make([]float32, len(x))
	// A gain is taken at the ends of each stretch of so many samples, which is under a step at any rate.
	stretch := max(int(0.5/stepsPerSample), 1)
	bank.Split(x, func(octave, start int, block []float32) {
		gainAt := func(n int) float32 {
			g := gains[octave]
			place := min(max(float64(n+delay)*stepsPerSample-0.5, 0), float64(len(g)-1))
			step := int(place)
			return float32(g[step] + (place-float64(step))*(g[min(step+1, len(g)-1)]-g[step]))
		}
		end := min(start+len(block), len(y))
		for n := max(start, 0); n < end; n += stretch {
			into := y[n:min(n+stretch, end)]
			gain := gainAt(n)
			slope := (gainAt(n+len(into)) - gain) / float32(len(into))
			for i, v := range block[n-start:][:len(into)] {
				into[i] += (gain + slope*float32(i)) * v
			}
		}
	})
	copy(x, y)
}
