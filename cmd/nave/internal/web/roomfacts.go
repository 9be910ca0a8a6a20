package web

import (
	"fmt"
	"math"
	"net/http"
	"os"
	"sync"
	"time"

	"github.com/nave/nave/measurements"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/tools/acoustics"
)

// roomFacts is a room as it is stored, before any shaping.
type roomFacts struct {
	// DecayS is its reverberation time at 500 Hz and 1 kHz, or 0 if it has none.
	DecayS float64 `json:"decay_s"`
	Size   point   `json:"size"`
}

// roomCache keeps the facts of the rooms that have been read. One is read at a time, to leave the audio its processor.
type roomCache struct {
	mu    sync.Mutex
	known map[roomVersion]roomFacts
}

type roomVersion struct {
	path    string
	changed time.Time
}

// roomFacts answers for the room that plays, and for those of the library.
func (s *Server) roomFacts(r *http.Request) (roomFacts, error) {
	use := r.URL.Query().Get("use")
	current, _ := s.hub.Scene()
	if use != current.Room.Use && !s.offersRoom(use) {
		return roomFacts{}, fmt.Errorf("the library has no room %.60q", use)
	}
	path, err := measurements.Locate(use, current.Dir)
	if entry, notListed := measurements.Lookup(use); err != nil && notListed == nil {
		return roomFacts{entry.DecayS, pointOf(entry.Size)}, nil
	}
	if err != nil {
		return roomFacts{}, err
	}
	return s.rooms.read(path, func() (*rir.Room, error) { return measurements.Open(use, current.Dir, 0) })
}

func (c *roomCache) read(path string, open func() (*rir.Room, error)) (roomFacts, error) {
	version := roomVersion{path: path}
	if info, err := os.Stat(path); err == nil {
		version.changed = info.ModTime()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if facts, known := c.known[version]; known {
		return facts, nil
	}
	room, err := open()
	if err != nil {
		return roomFacts{}, err
	}
	if c.known == nil {
		c.known = map[roomVersion]roomFacts{}
	}
	c.known[version] = roomFacts{round(decayS(room), 100), roundedPoint(room.Box.Size)}
	return c.known[version], nil
}

// decayS returns the mean T30 of the middle octaves of all walls together, or T20 where that has too little range.
func decayS(room *rir.Room) float64 {
	var omni []float32
	for _, wall := range room.Walls {
		omni = append(omni, make([]float32, max(len(wall)-len(omni), 0))...)
		for n, x := range wall {
			omni[n] += x
		}
	}
	var sumS, count float64
	for _, band := range acoustics.AnalyzeFrom(omni, room.Rate, 0) {
		seconds := band.T30
		if math.IsNaN(seconds) {
			seconds = band.T20
		}
		if seconds > 0 && (band.Hz == 500 || band.Hz == 1000) {
			sumS += seconds
			count++
		}
	}
	return sumS / max(count, 1)
}
