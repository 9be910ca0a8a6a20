package walls

import (
	"slices"
	"testing"

	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/rir"
)

func placesFrom(firstDeg float64) (places []facetPlace) {
	for i := range rir.MaxFacets {
		places = append(places, facetPlace{azimuthDeg: firstDeg + float64(i), host: noHost})
	}
	return places
}

func TestAHeldSlotKeepsItsFacetHoweverLongAgoItWasGiven(t *testing.T) {
	newState := func() *facetState { return new(facetState) }
	table, held := facetTable{}.with(placesFrom(0), nil, 0, -1, newState)
	for round := range int64(4) {
		var slots []int
		table, slots = table.with(placesFrom(100*float64(round+1)), held, 100*round, 100*round-1, newState)
		if slices.ContainsFunc(slots, func(slot int) bool { return slices.Contains(held, slot) }) {
			t.Fatalf("round %d takes a held slot", round)
		}
	}
	if _, slots := table.with(placesFrom(0), held, 999, 0, newState); !slices.Equal(slots, held) {
		t.Errorf("the held room comes back to the slots %v", slots)
	}
	if len(table) > rooms.FacetSlots {
		t.Errorf("the table has grown to %d slots", len(table))
	}
}
