// Package aligntest simulates loudspeakers in a room, with faults. Only tests use it.
package aligntest

import (
	"math"
	"math/rand/v2"

	"github.com/nave/nave/spatial"
)

// Fault is what is wrong with a loudspeaker.
type Fault struct {
	DelaySamples, GainDB float64
	Inverted             bool
}

// Response returns what a microphone hears of a loudspeaker in a room of 9 × 11 × 4 m
// with the ears 1.3 m above the floor: the direct sound, six reflections and a
// tail, through a first-order high-pass and low-pass.
func Response(speaker, microphone spatial.Vec, fault Fault, rate int) []float32 {
	const reflection, tailSeconds = 0.8, 0.12
	x := make([]float64, int(1.5*tailSeconds*float64(rate)))
	samplesPerM := float64(rate) / spatial.SpeedOfSound
	add := func(image spatial.Vec, gain float64) {
		const half = 24
		distanceM := image.Sub(microphone).Len()
		at := 2*half + distanceM*samplesPerM + fault.DelaySamples
		for n := int(at) - half + 1; n <= int(at)+half; n++ {
			u := math.Pi*(float64(n)-at) + 1e-12
			x[n] += gain / distanceM * math.Sin(u) / u * (1 + math.Cos(u/half)) / 2
		}
	}
	add(speaker, 1)
	for _, wall := range []spatial.Vec{{X: 4.2}, {X: -4.8}, {Y: 5.2}, {Y: -5.8}, {Z: 2.7}, {Z: -1.3}} {
		add(speaker.Add(wall.Unit().Scale(2*(wall.Len()-speaker.Dot(wall.Unit())))), reflection)
	}
	random := rand.New(rand.NewPCG(math.Float64bits(speaker.X), math.Float64bits(speaker.Y)))
	start := int(8*samplesPerM + max(fault.DelaySamples, 0))
	for n := start; n < len(x); n++ {
		x[n] += 0.02 * random.NormFloat64() * math.Exp(-3*float64(n-start)/(tailSeconds*float64(rate)))
	}
	gain := math.Pow(10, fault.GainDB/20)
	if fault.Inverted {
		gain = -gain
	}
	response := make([]float32, len(x))
	var bass, low float64
	for n, v := range x {
		bass += (1 - math.Exp(-2*math.Pi*100/float64(rate))) * (v - bass)
		low += (1 - math.Exp(-2*math.Pi*9000/float64(rate))) * (v - bass - low)
		response[n] = float32(gain * low)
	}
	return response
}
