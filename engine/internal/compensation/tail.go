package compensation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/tools/acoustics"
)

const (
	// marginDB above the noise, a measured decay is within half a decibel of the true one.
	marginDB = 10
	// matchedSteps is the stretch whose level a continuation takes up: 50 ms.
	matchedSteps = stepsPerSecond / 20
	// A decay is continued by continuedDB, which takes it below what any figure depends on,
	// and for no more than continuedSteps.
	continuedDB    = 40
	continuedSteps = 10 * stepsPerSecond
)

// tail is where an energy curve stops being the hall's, because of noise or a cut, and how the hall goes on from there.
type tail struct {
	from      int
	dbPerStep float64 // 0 if nothing decays
}

func findTail(energies []float64) tail {
	envelope := make([]float32, len(energies))
	highest := max(floats.Max(energies), math.SmallestNonzeroFloat64)
	for i, energy := range energies {
		envelope[i] = float32(math.Sqrt(math.Abs(energy) / highest))
	}
	floor := acoustics.Lundeby(envelope, stepsPerSecond)
	if floor.SlopeDBPerSecond == 0 {
		return tail{}
	}
	dbPerStep := floor.SlopeDBPerSecond / stepsPerSecond
	// The early reflections follow no line, so they stay as they were measured.
	return tail{max(floor.Crossing+int(marginDB/dbPerStep), floor.Crossing/2, matchedSteps), dbPerStep}
}

// continued returns an energy curve with an exponential decay in place of its noise.
func (t tail) continued(energies []float64) []float64 {
	if t.dbPerStep == 0 {
		noise := energies[len(energies)*9/10:]
		clean := slices.Clone(energies)
		floats.AddConst(-floats.Sum(noise)/float64(len(noise)), clean)
		return clean
	}
	clean := slices.Clone(energies[:min(t.from, len(energies))])
	factor := spectrum.PowerRatio(t.dbPerStep)
	var measured, onLine float64
	for back := 1; back <= min(matchedSteps, len(clean)/2); back++ {
		measured += clean[len(clean)-back]
		onLine += math.Pow(factor, -float64(back))
	}
	if !(measured > 0) {
		return clean
	}
	energy := measured / onLine
	for range int(min(continuedDB/-t.dbPerStep, continuedSteps)) {
		clean = append(clean, energy)
		energy *= factor
	}
	return clean
}
