package web

import (
	"math"
	"os"
	"testing"

	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/measurements"
)

func TestTheCatalogueGivesTheTimeThatEachRoomHasOnceImported(t *testing.T) {
	entries := measurements.Catalogue()
	if os.Getenv("NAVE_TEST_FULL_SIZE") == "" {
		entries = entries[:2]
	}
	for _, entry := range entries {
		room, _, err := entry.Fetch(t.Context(), measurements.FetchOptions{From: testenv.Data(t, "rooms")})
		if err != nil {
			t.Fatal(err)
		}
		if got := decayS(room); math.Abs(got-entry.DecayS) > 0.06 {
			t.Errorf("%s rings for %.2f s, and the catalogue says %g", entry.Name, got, entry.DecayS)
		}
	}
}
