package walls

import (
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/spatial"
)

const (
	sideWalls = spatial.Walls - 1
	// wallSlots is the renderer's slots for the walls: four for the sides, and
	// one for the ceiling or four for its folded copies.
	wallSlots = 2 * sideWalls
	// Slots is those and the facets' slots. The sources have the ones after them.
	Slots = wallSlots + rooms.FacetSlots
)

// planes gives the walls to the renderer as plane waves.
//
// Where nothing plays from above, the ceiling comes from the four diagonals.
// Each gets a quarter of the signal and of three delayed copies, with the signs
// of a row of a Hadamard matrix. The four are then uncorrelated, their energies
// add up to the ceiling's at every frequency, and at the listener the copies
// cancel, which leaves the ceiling's signal as it was.
type planes struct {
	overhead   bool
	lags       [3]int
	history    []float32 // the ceiling's signal, newest last
	quietFor   int       // samples
	folded     [sideWalls][block]float32
	deg        float64
	directions [wallSlots]spatial.Vec
}

func newPlanes(rate int, overhead bool) planes {
	p := planes{overhead: overhead}
	// No difference between two lags comes twice, so no echo lines up with another.
	for i, ms := range [3]float64{2.9, 7.3, 12.7} {
		p.lags[i] = int(ms / 1000 * float64(rate))
	}
	p.history = make([]float32, p.lags[2]+block)
	p.quietFor = len(p.history)
	p.turn(0)
	return p
}

func (p *planes) turn(deg float64) {
	p.deg = deg
	for w := range spatial.Wall(sideWalls) {
		p.directions[w] = w.Direction().Turn(deg)
		p.directions[sideWalls+w] = w.Direction().Turn(deg + 45)
	}
	if p.overhead {
		p.directions[sideWalls] = spatial.CeilingWall.Direction()
	}
}

func (p *planes) place(slots *[wallSlots]spatial.Source, signals *[spatial.Walls][]float32, rotationDeg float64) {
	if rotationDeg != p.deg {
		p.turn(rotationDeg)
	}
	for i := range slots {
		slots[i] = spatial.Source{Position: p.directions[i], Plane: true}
	}
	for w, signal := range signals {
		if simd.Peak(signal) >= dsp.Quiet {
			slots[w].Signal = signal
		}
	}
	if !p.overhead {
		p.fold(slots[sideWalls:])
	}
}

// fold replaces the ceiling's signal in the first of four slots by its copies.
func (p *planes) fold(slots []spatial.Source) {
	ceiling := slots[0].Signal
	if ceiling != nil {
		p.quietFor = 0
	} else {
		p.quietFor += block
	}
	if p.quietFor >= len(p.history)+block {
		return
	}
	kept := copy(p.history, p.history[block:])
	now := p.history[kept:]
	clear(now[copy(now, ceiling):])
	for k, signs := range [sideWalls][3]float32{{1, 1, 1}, {-1, 1, -1}, {1, -1, -1}, {-1, -1, 1}} {
		folded := p.folded[k][:]
		simd.Ramp(folded, now, 0.25, 0.25)
		for i, lag := range p.lags {
			simd.AddRamp(folded, p.history[p.lags[2]-lag:], signs[i]/4, signs[i]/4)
		}
		slots[k].Signal = folded
	}
}
