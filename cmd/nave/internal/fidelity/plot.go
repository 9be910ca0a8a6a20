package fidelity

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/analysis"
	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/spatial"
)

// Plot draws maps of the seats' errors under the first timing, as a PNG: a row
// for the facets and one for the five walls.
func (r *Report) Plot(w io.Writer) error {
	var speakers []spatial.Vec
	for _, s := range r.layout.Speakers {
		speakers = append(speakers, s.Position)
	}
	earlyErrorDB := func(got, want Figures) float64 {
		return analysis.Mean(difference(earlyOff).over(500, 4000, got, want))
	}
	edtErrorPercent := func(got, want Figures) float64 {
		return analysis.Mean(difference(edtOff).over(500, 1000, got, want))
	}
	var rows [][]*chart.Panel
	for _, run := range r.Runs {
		if run.Timing != r.Runs[0].Timing {
			continue
		}
		panel := func(title, unit string, limit float64, errorOf func(got, want Figures) float64) *chart.Panel {
			grid, values := r.seats.picture(func(seat int) float64 {
				return errorOf(run.Seats[seat].Figures, r.Recording)
			})
			p := chart.Plan(fmt.Sprintf("%s, %s: %s", run.name(), run.Timing, title))
			p.Map(grid, values, chart.Signed(limit), "beside the recording, "+unit)
			p.Places(speakers)
			return p
		}
		rows = append(rows, []*chart.Panel{
			panel("early level, 0.5 to 4 kHz", "dB", 5, earlyErrorDB),
			panel("C80", "dB", 5, c80ErrorDB),
			panel("EDT", "%", 25, edtErrorPercent),
		})
	}
	return chart.Write(w, 380, 330, rows...)
}

// picture returns a finer grid in which each seat is a square of its value, so
// that the map shows no values between the seats.
func (g seatGrid) picture(value func(seat int) float64) (chart.Grid, []float64) {
	const pixels = 40 // along a seat, of which the outer ones stay empty
	fine := g.grid
	fine.Columns *= pixels
	fine.Rows *= pixels
	values := slices.Repeat([]float64{math.NaN()}, fine.Columns*fine.Rows)
	for seat, cell := range g.cells {
		line := slices.Repeat([]float64{value(seat)}, pixels-4)
		column, row := pixels*(cell%g.grid.Columns), pixels*(cell/g.grid.Columns)
		for y := row + 2; y < row+pixels-2; y++ {
			copy(values[y*fine.Columns+column+2:], line)
		}
	}
	return fine, values
}
