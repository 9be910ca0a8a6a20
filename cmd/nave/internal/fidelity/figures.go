package fidelity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/gonum"

	"github.com/nave/nave/cmd/nave/internal/analysis"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/tools/acoustics"
)

var octavesHz = [...]float64{125, 250, 500, 1000, 2000, 4000}

// The early part ends 80 ms after the direct sound, and late IACC after 750 ms.
const earlySamples, lateIACCSamples = 80 * rate / 1000, 750 * rate / 1000

// Figure is a measured value, or NaN if it cannot be had.
type Figure = analysis.Figure

// Octave is the figures of one octave.
type Octave struct {
	Hz  float64 `json:"hz"`
	T30 Figure  `json:"t30"`
	EDT Figure  `json:"edt"`
	C80 Figure  `json:"c80"`
	// The energy of the reflections before and after 80 ms, beside the direct sound at 1 m.
	EarlyDB Figure `json:"early_db"`
	LateDB  Figure `json:"late_db"`
	// Lateral is the share of the early reflections' energy on a figure of eight.
	Lateral   Figure `json:"lateral"`
	EarlyIACC Figure `json:"early_iacc"`
	LateIACC  Figure `json:"late_iacc"`
}

// Figures describe the room as it is heard in one place.
type Figures struct {
	Octaves [len(octavesHz)]Octave `json:"octaves"`
	RatioDB Figure                 `json:"direct_to_reverberant_db"`
}

// heard is the responses in one place.
type heard struct {
	zero                         int // the sample at which the direct sound arrives
	direct, reverberant, lateral []float32
	ears                         [2][]float32 // with the direct sound
}

func (h heard) whole() []float32 {
	x := slices.Clone(h.reverberant)
	for n, v := range h.direct[:min(len(h.direct), len(x))] {
		x[n] += v
	}
	return x
}

func (h heard) figures() Figures {
	whole := h.whole()
	f := Figures{RatioDB: Figure(directRatioDB(whole))}
	bands := acoustics.Analyze(whole, rate)
	split := min(h.zero+earlySamples, len(h.reverberant))
	early := octaveEnergies(h.reverberant[:split])
	late := octaveEnergies(h.reverberant[split:])
	lateral := octaveEnergies(h.lateral[:min(split, len(h.lateral))])
	for i, hz := range octavesHz {
		band := bands[slices.IndexFunc(bands, func(b acoustics.Band) bool { return b.Hz == hz })]
		o := Octave{Hz: hz, T30: Figure(band.T30), EDT: Figure(band.EDT), C80: Figure(band.C80)}
		o.EarlyDB = Figure(spectrum.Decibels(early[i]))
		o.LateDB = Figure(spectrum.Decibels(late[i]))
		o.Lateral = Figure(lateral[i] / early[i])
		o.EarlyIACC, o.LateIACC = iacc(h.ears, hz)
		f.Octaves[i] = o
	}
	return f
}

// octaveEnergies returns the mean power of x's spectrum in each octave, in which
// an impulse of 1 has 1. It is NaN for no signal.
func octaveEnergies(x []float32) (energies [len(octavesHz)]float64) {
	size := spectrum.Size(max(len(x), rate/2))
	bins := spectrum.Forward(spectrum.Float64(x), size)
	for i, hz := range octavesHz {
		octave := bins[int(hz/math.Sqrt2*float64(size)/rate):int(hz*math.Sqrt2*float64(size)/rate)]
		for _, bin := range octave {
			energies[i] += spectrum.Power(bin) / float64(len(octave))
		}
		if len(x) == 0 {
			energies[i] = math.NaN()
		}
	}
	return energies
}

// iacc returns ISO 3382's interaural cross-correlation coefficient in an octave,
// before and after 80 ms: the highest within 1 ms of lag.
func iacc(ears [2][]float32, hz float64) (early, late Figure) {
	const mostLag = rate / 1000
	if ears[0] == nil {
		return Figure(math.NaN()), Figure(math.NaN())
	}
	zero := min(acoustics.Onset(ears[0]), acoustics.Onset(ears[1]))
	var bands [2][]float32
	for ear, x := range ears {
		padded := make([]float32, mostLag+zero+lateIACCSamples+mostLag)
		copy(padded[mostLag:], x)
		bands[ear] = acoustics.Octave(padded, rate, hz)
	}
	between := func(from, to int) Figure {
		left, right := bands[0][mostLag+from:mostLag+to], bands[1][from:]
		highest := 0.0
		for lag := range 2*mostLag + 1 {
			highest = max(highest, math.Abs(dot(left, right[lag:])))
		}
		return Figure(highest / math.Sqrt(spectrum.Energy(left)*spectrum.Energy(right[mostLag:][:len(left)])))
	}
	return between(zero, zero+earlySamples), between(zero+earlySamples, zero+lateIACCSamples)
}

func dot(a, b []float32) float64 {
	return float64(gonum.Implementation{}.Sdot(min(len(a), len(b)), a, 1, b, 1))
}

func filtered(x []float32, responses ...dsp.Response) []float32 {
	x = slices.Clone(x)
	for _, response := range responses {
		var band dsp.LinkwitzRiley
		for part := range slices.Chunk(x, 1024) {
			band.Process(part, response)
		}
	}
	return x
}

// directRatioDB takes the direct sound to end 2.5 ms after its peak.
func directRatioDB(x []float32) float64 {
	onset := acoustics.Onset(x)
	peak, _ := spectrum.Peak(x[onset:min(onset+rate/1000, len(x))])
	split := min(onset+peak+rate/400, len(x))
	x = filtered(x, dsp.Highpass(177, rate), dsp.Lowpass(5657, rate))
	return spectrum.Decibels(spectrum.Energy(x[:split]) / spectrum.Energy(x[split:]))
}

func (f *Figures) all() []*Figure {
	all := []*Figure{&f.RatioDB}
	for i := range f.Octaves {
		o := &f.Octaves[i]
		all = append(all, &o.T30, &o.EDT, &o.C80, &o.EarlyDB, &o.LateDB, &o.Lateral, &o.EarlyIACC, &o.LateIACC)
	}
	return all
}

// meanOf averages each figure over the seats, in its own unit.
func meanOf(seats []Figures) Figures {
	result := seats[0]
	for i, figure := range result.all() {
		var values []float64
		for s := range seats {
			values = append(values, float64(*seats[s].all()[i]))
		}
		*figure = Figure(analysis.Mean(values))
	}
	return result
}
