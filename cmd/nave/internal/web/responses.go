package web

import (
	"math"
	"net/http"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/spatial"
)

const responseColumns = 480

// responses is the peak level of each wall's responses in columns of time. Column
// k starts at LengthMs·(k/columns)², which gives the early part room.
type responses struct {
	LengthMs float64                  `json:"length_ms"`
	StoredMs float64                  `json:"stored_ms"`
	StoredDB [spatial.Walls][]float64 `json:"stored_db"`
	EarlyDB  [spatial.Walls][]float64 `json:"early_db"`
	LateDB   [spatial.Walls][]float64 `json:"late_db"`
}

func (s *Server) responses(*http.Request) (drawing responses, err error) {
	current, _ := s.hub.Scene()
	room := s.hub.Engine().Room()
	parts, err := room.Split(current.Room.Shape(boxOf(current, room)))
	if err != nil {
		return drawing, err
	}
	stored, frames := 1, 1
	for w := range spatial.Walls {
		stored = max(stored, len(room.Walls[w]))
		frames = max(frames, stored, len(parts.Early[w]), len(parts.Late[w]))
	}
	drawing.LengthMs = 1000 * float64(frames) / float64(room.Rate)
	drawing.StoredMs = 1000 * float64(stored) / float64(room.Rate)
	for w := range spatial.Walls {
		drawing.StoredDB[w] = columnsDB(room.Walls[current.Room.Channels[w]], frames)
		drawing.EarlyDB[w] = columnsDB(parts.Early[w], frames)
		drawing.LateDB[w] = columnsDB(parts.Late[w], frames)
	}
	return drawing, nil
}

func columnsDB(x []float32, frames int) []float64 {
	edge := func(k int) int { return int(float64(frames) * math.Pow(float64(k)/responseColumns, 2)) }
	levels := make([]float64, responseColumns)
	for k := range levels {
		end := min(max(edge(k+1), edge(k)+1), len(x))
		_, peak := spectrum.Peak(x[min(edge(k), end):end])
		levels[k] = levelDB(float32(peak))
	}
	return levels
}
