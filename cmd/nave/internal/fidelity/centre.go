package fidelity

import (
	"math"

	"github.com/nave/nave/cmd/nave/internal/analysis"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/tools/acoustics"
)

// Errors are the mean sizes of the differences at the centre, over the octaves
// from 250 Hz to 4 kHz. Import makes that point right, so they prove little.
type Errors struct {
	Timing     scene.Timing `json:"timing"`
	T30Percent float64      `json:"t30_percent"`
	EDTPercent float64      `json:"edt_percent"`
	C80DB      float64      `json:"c80_db"`
	// RatioDB is the difference of the direct-to-reverberant ratio over that range.
	RatioDB float64 `json:"direct_to_reverberant_db"`
	// Correlation is the highest between two walls, from 250 ms on and above 300 Hz.
	Correlation float64 `json:"wall_correlation"`
}

func centreErrors(timing scene.Timing, rendered, recorded []float32, room *rir.Room) Errors {
	var t30, edt, c80 []float64
	original := acoustics.Analyze(recorded, rate)
	for i, got := range acoustics.Analyze(rendered, rate) {
		if want := original[i]; got.Hz >= 250 && got.Hz <= 4000 {
			t30 = append(t30, math.Abs(percentOff(got.T30, want.T30)))
			edt = append(edt, math.Abs(percentOff(got.EDT, want.EDT)))
			c80 = append(c80, math.Abs(got.C80-want.C80))
		}
	}
	return Errors{
		Timing: timing, T30Percent: analysis.Mean(t30), EDTPercent: analysis.Mean(edt), C80DB: analysis.Mean(c80),
		RatioDB:     math.Abs(directRatioDB(rendered) - directRatioDB(recorded)),
		Correlation: wallCorrelation(room),
	}
}

func wallCorrelation(room *rir.Room) (highest float64) {
	var tails [][]float32
	for _, x := range room.Walls {
		tail := filtered(x, dsp.Highpass(300, rate))[min(rate/4, len(x)):]
		for _, other := range tails {
			size := math.Sqrt(spectrum.Energy(other)*spectrum.Energy(tail) + 1e-60)
			highest = max(highest, math.Abs(dot(tail, other))/size)
		}
		tails = append(tails, tail)
	}
	return highest
}
