package walls

import (
	"math"
	"slices"

	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/internal/dsp/delay"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
)

// facetRestS is how long a facet may still sound after its room has been replaced.
const facetRestS = 10

// facetTable gives each facet an output of the convolver and a slot of the renderer.
// A facet that the next room has too keeps them, so that only its response changes.
// A table never changes once the audio thread has it.
type facetTable []facetSlot

type facetSlot struct {
	facetPlace
	state      *facetState
	larger     *delay.Line // a longer line for its state to move into, or nil
	inUse      bool
	releasedAt int64
}

// facetPlace is where a facet sounds.
type facetPlace struct {
	wall                     spatial.Wall
	azimuthDeg, elevationDeg float64
	direction                spatial.Vec // as it is played, before the rotation
	host                     int         // the slot that plays it too, or noHost
}

const noHost = -1

// placeFacets returns where facets are played, with each host as an index of
// facets. Where nothing plays from above, a raised or lowered facet comes down to
// the horizon, and joins a facet there if one is near.
func placeFacets(facets []rir.FacetParts, overhead bool) []facetPlace {
	const nearDeg = 12
	places := make([]facetPlace, len(facets))
	for i, parts := range facets {
		f := parts.Facet
		place := facetPlace{parts.Wall, f.AzimuthDeg, f.ElevationDeg, f.Direction(), noHost}
		if !overhead && f.ElevationDeg != 0 {
			place.direction = f.OnHorizon()
			closest := math.Cos(nearDeg * math.Pi / 180)
			for j, other := range facets {
				cos := other.Facet.Direction().Dot(place.direction)
				if other.Facet.ElevationDeg == 0 && cos > closest {
					place.host = j
					closest = cos
				}
			}
		}
		places[i] = place
	}
	return places
}

// with returns the table for another room's facets, and the slot of each. A held
// slot is given only to a facet at its place. One that was released before a time is silent.
func (t facetTable) with(
	places []facetPlace, held []int, now, silentBefore int64, newState func() *facetState,
) (next facetTable, slots []int) {
	next = slices.Clone(t)
	for i := range next {
		if next[i].inUse {
			next[i].releasedAt = now
		}
		next[i].inUse = slices.Contains(held, i)
	}
	slots = make([]int, len(places))
	// Hosts go first, so that the others can name their slots.
	for _, hosted := range []bool{false, true} {
		for i, place := range places {
			if (place.host != noHost) != hosted {
				continue
			}
			if hosted {
				place.host = slots[place.host]
			}
			slots[i] = next.take(place, silentBefore, newState)
		}
	}
	return next, slots
}

// take returns the slot that a place has, or else one that is silent, a new one,
// or the one that has been out of use for longest.
func (t *facetTable) take(place facetPlace, silentBefore int64, newState func() *facetState) int {
	chosen := slices.IndexFunc(*t, func(s facetSlot) bool { return s.facetPlace == place })
	if chosen < 0 {
		for i, s := range *t {
			if !s.inUse && (chosen < 0 || s.releasedAt < (*t)[chosen].releasedAt) {
				chosen = i
			}
		}
		silent := chosen >= 0 && (*t)[chosen].releasedAt < silentBefore
		if chosen < 0 || !silent && len(*t) < rooms.FacetSlots {
			chosen = len(*t)
			*t = append(*t, facetSlot{state: newState()})
		}
	}
	(*t)[chosen].facetPlace = place
	(*t)[chosen].inUse = true
	return chosen
}
