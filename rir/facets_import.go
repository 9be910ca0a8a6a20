package rir

import (
	"math"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/spatial"
)

// facetInput is a recording without its direct sound, ready to be divided.
type facetInput struct {
	rate     int
	pressure []float32
	// velocities point to the front, the left and up. In the tail they are as
	// strong as the pressure, and uncorrelated with it and with each other.
	velocities [][]float32
	// early says where the first reflections come from.
	early earlyField
	// lateralAxesDeg are the azimuths along which the early reflections are to keep
	// their share of the energy. With any, the early field's channels are B-format.
	lateralAxesDeg []float64
	// direct is what was taken out. It has no pressure if there was no direct sound.
	direct directSound
}

// makeFacets divides a recording among the facets of a room. Each early
// reflection comes from one direction and the tail from all, so that the facets
// do not interfere. Their sum is the pressure, sample for sample.
func makeFacets(in facetInput, box spatial.Shoebox, done func(share float64)) []Facet {
	grid := newFacetGrid(box)
	directional := directionalWeights(in.pressure, in.rate, in.early.fromMs, in.early.toMs)
	responses := diffuseFacets(in, grid, directional)
	done(0.64)
	addDirectional(responses, in, grid, directional)
	done(0.72)
	return grid.with(equaliseFacets(responses, in, grid))
}

// weights is a gain for each of a response's first samples. Later ones have 0.
type weights []float64

func (w weights) at(n int) float64 {
	if n < len(w) {
		return w[n]
	}
	return 0
}

// directionalWeights returns how much of each sample keeps its direction: all at
// first, less from fromMs to toMs, and after that only echoes that stand out.
// Spreading those would blur them, and put noise ahead of them.
func directionalWeights(pressure []float32, rate int, fromMs, toMs float64) weights {
	const latestEchoMs = 1000
	w := echoWeights(pressure[:min(len(pressure), samplesIn(latestEchoMs, rate))], rate)
	from, to := samplesIn(fromMs, rate), samplesIn(toMs, rate)
	for n := range min(to, len(w)) {
		w[n] = max(w[n], 1-spectrum.Rise(float64(n-from)/float64(to-from)))
	}
	_, end := spectrum.Sounding([]float64(w))
	return w[:end]
}

// echoWeights is 1 round each echo that stands clear of the decay, and 0 elsewhere.
func echoWeights(pressure []float32, rate int) weights {
	const (
		echoMs, decayMs = 1, 25
		// Noise does not rise so far above its own level.
		aboveDB = 8
		// An echo is kept whole for holdMs to either side, and fades over as long again.
		holdMs = 3
	)
	x := spectrum.Float64(midBand(pressure, rate))
	power := smoothProduct(x, x, float64(samplesIn(echoMs, rate)))
	_, loudest := spectrum.Peak(power)
	// The mean of the decibels, which the echoes themselves hardly raise.
	levelsDB, coverage := make([]float64, len(x)), make([]float64, len(x))
	levelDB := func(n int) float64 { return spectrum.Decibels(max(power[n], 0) + 1e-9*loudest + 1e-60) }
	for n := range levelsDB {
		levelsDB[n] = levelDB(n)
		coverage[n] = 1
	}
	smooth(levelsDB, float64(samplesIn(decayMs, rate)))
	smooth(coverage, float64(samplesIn(decayMs, rate)))

	hold := float64(samplesIn(holdMs, rate))
	distances := make([]float64, len(x)) // to the nearest echo, in samples
	distance := math.Inf(1)
	for n := range distances {
		distance++
		if levelDB(n) > levelsDB[n]/coverage[n]+aboveDB {
			distance = 0
		}
		distances[n] = distance
	}
	w := make(weights, len(x))
	distance = math.Inf(1)
	for n := len(w) - 1; n >= 0; n-- {
		distance = min(distance+1, distances[n])
		w[n] = spectrum.Rise(2 - distance/hold)
	}
	return w
}
