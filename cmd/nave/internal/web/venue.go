package web

import (
	"bytes"
	"net/http"

	"github.com/nave/nave/cmd/nave/internal/venuereport"
	"github.com/nave/nave/internal/format/chart"
)

type venueVerdict struct {
	*venuereport.Report
	Plot []byte `json:"plot"` // a PNG
}

func (s *Server) judgeVenue(r *http.Request) (venueVerdict, error) {
	current, _ := s.hub.Scene()
	report, err := venuereport.Judge(r.Context(), current)
	if err != nil {
		return venueVerdict{}, err
	}
	report.Warnings = pageAdvice.AddAll(report.Warnings)
	var plot bytes.Buffer
	err = report.Plot(chart.OnDark(&plot))
	return venueVerdict{report, plot.Bytes()}, err
}
