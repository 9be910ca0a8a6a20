package compensation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// leastGain is a power gain of −20 dB. Less would gain under 0.05 dB beside a hall that is as loud as the room.
	leastGain = 0.01
	// smoothness makes a step of 0.3 between two knots cost as much as a tenth of a noticeable error.
	smoothness = 0.1
	// The gains settle within a few rounds, and each round's equations within some hundred sweeps.
	rounds, sweeps = 12, 400
)

// gainsFor returns the power gain for each step of one octave of a room, with which it is heard in the hall as
// nearly as possible as in a free field. The direct sound arrives at the step zero. Of the hall's
// reverberation of that, this room makes up for a share.
//
// Solving step by step would be exact only where the room has enough to give up. Often the hall's
// reverberation of the direct sound alone is more than the room's early reflections. What is then
// left over has to be shared out among level, clarity and decay, which a fit does.
func gainsFor(room []float64, zero int, hall *band, share float64) []float64 {
	if !(floats.Sum(room) > 0) {
		return slices.Repeat([]float64{1}, len(room))
	}
	m := newModel(room, zero, hall, share)
	steady := steadyGain(floats.Sum(room), floats.Sum(hall.toRoom), share*floats.Sum(hall.toDirect))
	atKnots := slices.Repeat([]float64{steady}, len(m.knots))
	goals := m.goals()
	for range rounds {
		improve(atKnots, goals)
	}
	gains := make([]float64, len(room))
	for k, gain := range atKnots {
		m.knots.eachStep(k, func(step int, weight float64) { gains[step] += weight * gain })
	}
	return gains
}

// improve does one round of Gauss and Newton's method, and keeps the gains within their limits.
func improve(gains []float64, goals []goal) {
	// The normal equations: matrix · gains = right.
	matrix := slices.Collect(slices.Chunk(make([]float64, len(gains)*len(gains)), len(gains)))
	right := make([]float64, len(gains))
	for _, g := range goals {
		off, slopes := g.errorAt(gains)
		if math.IsNaN(off) || math.IsInf(off, 0) {
			continue
		}
		weight := g.weight
		if g.mayFail {
			weight /= 1 + off*off
		}
		target := floats.Dot(slopes, gains) - off
		for k, slope := range slopes {
			floats.AddScaled(matrix[k], weight*slope, slopes)
			right[k] += weight * slope * target
		}
	}
	for k := 1; k < len(gains); k++ {
		matrix[k][k] += smoothness
		matrix[k-1][k-1] += smoothness
		matrix[k][k-1] -= smoothness
		matrix[k-1][k] -= smoothness
	}
	for range sweeps {
		for k, row := range matrix {
			if row[k] > 0 {
				gains[k] = min(max(gains[k]+(right[k]-floats.Dot(row, gains))/row[k], leastGain), 1)
			}
		}
	}
}
