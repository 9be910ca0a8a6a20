package walls

import (
	"slices"
	"sync/atomic"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/delay"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
)

// facets plays a room's facets. Each gets all that its wall gets after the
// convolver: the wall's delay, the filters, the gain and the rotation.
type facets struct {
	overhead     bool         // the renderer can play from above
	delaySamples int          // the longest from a wall
	clock        func() int64 // or nil
	restSamples  int64
	routed       int64 // rooms so far
	table        atomic.Pointer[facetTable]

	// The audio thread's.
	playing     *facetTable
	rotationDeg float64
}

// facetState is the audio thread's state of one facet.
type facetState struct {
	path      wallPath
	signal    [block]float32
	sounding  bool // signal holds this block's
	direction spatial.Vec
	peak      output.Peak
}

// facetOutput returns the convolver's output for a slot.
func facetOutput(slot int) int { return spatial.Walls + slot }

// route gives a room's facets their slots, and returns those and the paths through the
// convolver. The held slots are those of rooms that play or are on standby.
func (f *facets) route(parts []rir.FacetParts, held []int) (slots []int, paths []convolver.Path) {
	f.routed++
	now := f.routed // without a clock this orders the slots, and none has rested for long enough
	if f.clock != nil {
		now += f.clock()
	}
	places := placeFacets(parts, f.overhead)
	table, slots := f.table.Load().with(places, held, now, now-f.restSamples, func() *facetState {
		return &facetState{path: wallPath{line: delay.NewLine(f.delaySamples)}}
	})
	f.table.Store(&table)
	for i, p := range parts {
		paths = append(paths,
			convolver.Path{Input: int(p.Wall), Output: facetOutput(slots[i]), Response: p.Early},
			convolver.Path{Input: rooms.LateBus, Output: facetOutput(slots[i]), Response: p.Late})
	}
	return slots, paths
}

// lengthen gives the facets longer delay lines, if a room needs them. It belongs to the room loader.
func (f *facets) lengthen(delaySamples int) {
	if delaySamples <= f.delaySamples {
		return
	}
	f.delaySamples = delaySamples + delaySamples/2 // a knob makes a room larger step by step
	table := slices.Clone(*f.table.Load())
	for i := range table {
		table[i].larger = delay.NewLine(f.delaySamples)
	}
	f.table.Store(&table)
}

// play takes the convolver's outputs to the facets' signals. It must follow the
// convolver, so that the table is at least as new as the responses.
func (f *facets) play(wet [][]float32, b *wallBlock) {
	table := f.table.Load()
	turned := table != f.playing || b.rotationDeg != f.rotationDeg
	f.playing = table
	f.rotationDeg = b.rotationDeg
	for i := range *table {
		slot := &(*table)[i]
		s := slot.state
		if i+1 < len(*table) {
			next := (*table)[i+1].state
			simd.PrefetchValue(next)
			simd.PrefetchValue(next.path.line)
		}
		if turned {
			if slot.larger != nil {
				s.path.line.Grow(slot.larger)
			}
			s.direction = slot.direction.Turn(b.rotationDeg)
		}
		clear(s.signal[:])
		s.path.addDelayed(s.signal[:], wet[facetOutput(i)], slot.wall, b)
		s.path.filter(s.signal[:], b)
		peak := simd.Peak(s.signal[:])
		s.sounding = peak >= dsp.Quiet
		s.peak.Held = max(s.peak.Held, peak)
	}
}

// addToWalls adds each facet to its wall's signal.
func (f *facets) addToWalls(walls *[spatial.Walls][block]float32) {
	for i := range *f.playing {
		if slot := &(*f.playing)[i]; slot.state.sounding {
			simd.AddRamp(walls[slot.wall][:], slot.state.signal[:], 1, 1)
		}
	}
}

// place gives the facets to the renderer as plane waves.
func (f *facets) place(sources []spatial.Source) {
	table := *f.playing
	for i := range table {
		if slot := &table[i]; slot.host != noHost && slot.state.sounding {
			host := table[slot.host].state
			simd.AddRamp(host.signal[:], slot.state.signal[:], 1, 1)
			host.sounding = true
		}
	}
	for i := range table {
		s := table[i].state
		sources[i] = spatial.Source{Position: s.direction, Plane: true, Diffuse: true}
		if s.sounding && table[i].host == noHost {
			sources[i].Signal = s.signal[:]
		}
	}
}
