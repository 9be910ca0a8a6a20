package web

import (
	"math"
	"net/http"

	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

const (
	earlyMs    = 80 // as in clarity and the lateral fraction
	earlySteps = 16
)

// reflections is where the stored room's early sound comes from, before any rotation or shaping.
type reflections struct {
	LengthMs   float64     `json:"length_ms"`
	Facets     bool        `json:"facets"` // false if the directions are the five walls
	Directions []direction `json:"directions"`
}

type direction struct {
	AzimuthDeg   float64 `json:"azimuth_deg"`
	ElevationDeg float64 `json:"elevation_deg"`
	// Shares is the part of all the early energy that arrives from here in each step of time.
	Shares [earlySteps]float64 `json:"shares"`
}

func (s *Server) reflections(*http.Request) (reflections, error) {
	current, _ := s.hub.Scene()
	e := s.hub.Engine()
	room := *e.Room()
	room.Facets = e.EarlyFacets()
	return reflectionsOf(&room, current), nil
}

func reflectionsOf(room *rir.Room, s *scene.Scene) reflections {
	found := reflections{LengthMs: earlyMs, Facets: s.Room.Facets && len(room.Facets) > 0}
	facets := room.Facets
	if !found.Facets {
		facets = wallsAsFacets(room)
	}
	frames := room.Rate * earlyMs / 1000
	total := 0.0
	for _, facet := range facets {
		d := direction{AzimuthDeg: facet.AzimuthDeg, ElevationDeg: facet.ElevationDeg}
		for n, x := range facet.Response[:min(frames, len(facet.Response))] {
			energy := float64(x) * float64(x)
			d.Shares[n*earlySteps/frames] += energy
			total += energy
		}
		found.Directions = append(found.Directions, d)
	}
	if total == 0 {
		return found
	}
	for i := range found.Directions {
		shares := &found.Directions[i].Shares
		for step := range shares {
			shares[step] = round(shares[step]/total, 1e6)
		}
	}
	return found
}

func wallsAsFacets(room *rir.Room) (facets []rir.Facet) {
	const degrees = 180 / math.Pi
	for w, response := range room.Walls {
		to := spatial.Wall(w).Direction()
		facets = append(facets, rir.Facet{
			AzimuthDeg:   degrees * math.Atan2(-to.X, to.Y),
			ElevationDeg: degrees * math.Asin(to.Z),
			Response:     response,
		})
	}
	return facets
}
