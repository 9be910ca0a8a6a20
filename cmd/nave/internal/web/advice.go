package web

import (
	"bytes"
	"net/http"

	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/tools/modes"
)

// playbackRoom is the real room that the array stands in.
type playbackRoom struct {
	Size   point   `json:"size"`
	T60S   float64 `json:"t60_s"`
	Offset point   `json:"offset"`
}

type advice struct {
	BestDeg  float64  `json:"best_deg"`
	Helps    bool     `json:"helps"`
	Summary  string   `json:"summary"`
	Warnings []string `json:"warnings"`
	Plot     []byte   `json:"plot"` // a PNG
}

func (s *Server) advise(r *http.Request) (advice, error) {
	room, err := readJSON[playbackRoom](r)
	if err != nil {
		return advice{}, err
	}
	current, _ := s.hub.Scene()
	found, err := modes.Advise(r.Context(), current, modes.Options{
		Size:       room.Size.vec(),
		T60Seconds: room.T60S,
		Offset:     room.Offset.vec(),
	})
	if err != nil {
		return advice{}, err
	}
	var plot bytes.Buffer
	err = found.Plot(chart.OnDark(&plot))
	return advice{found.BestDeg, found.Helps, found.Summary(), found.Warnings, plot.Bytes()}, err
}
