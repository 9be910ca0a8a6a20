package fidelity

import (
	"errors"
	"math"
	"slices"

	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/spatial"
)

// seatGrid is seats out to half the array's size.
type seatGrid struct {
	grid      chart.Grid
	positions []spatial.Vec
	cells     []int // of each seat in the grid
}

// newSeatGrid leaves out the corners of five rows of five, which lie farther out,
// and the centre, where import makes the room right by construction.
func newSeatGrid(layout spatial.Layout) (seatGrid, error) {
	const (
		side     = 5
		nearestM = 0.25 // to a loudspeaker
	)
	var reach spatial.Vec
	for _, s := range layout.WithRole(spatial.Array) {
		reach.X = max(reach.X, math.Abs(s.Position.X))
		reach.Y = max(reach.Y, math.Abs(s.Position.Y))
	}
	// The farthest seats are two steps one way and one step the other.
	step := reach.Scale(0.5 / math.Hypot(2, 1))
	corner := step.Scale(side / 2.0)
	g := seatGrid{grid: chart.Grid{Low: corner.Scale(-1), High: corner, Columns: side, Rows: side}}
	for cell, p := range g.grid.Points() {
		column, row := cell%side-side/2, cell/side-side/2
		tooNear := slices.ContainsFunc(layout.Speakers, func(s spatial.Speaker) bool {
			return s.Position.Sub(p).Len() < nearestM
		})
		if square := column*column + row*row; square > 0 && square <= 5 && !tooNear {
			g.positions = append(g.positions, spatial.Vec{X: math.Round(1e3*p.X) / 1e3, Y: math.Round(1e3*p.Y) / 1e3})
			g.cells = append(g.cells, cell)
		}
	}
	if min(step.X, step.Y) == 0 || g.positions == nil {
		return g, errors.New("the layout leaves no room for seats between its loudspeakers and its origin")
	}
	return g, nil
}
