package web

import (
	"path/filepath"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/mixer"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// meters is what changes without an edit.
type meters struct {
	control.Status
	Desk        control.Desk     `json:"desk"`
	OutputsDB   []float64        `json:"outputs_db"`
	LimiterDB   float64          `json:"limiter_db"`
	RotationDeg float64          `json:"rotation_deg"`
	Walls       []point          `json:"walls"`  // where they sound from
	Facets      []facetMeter     `json:"facets"` // empty while the five walls play
	Sources     []sourceMeter    `json:"sources"`
	File        string           `json:"file"`
	Unsaved     bool             `json:"unsaved"`
	Recording   bool             `json:"recording"`
	RecordedS   float64          `json:"recorded_s"`
	Notices     []control.Notice `json:"notices"`
}

// facetMeter has the facet's direction before the rotation.
type facetMeter struct {
	AzimuthDeg   float64 `json:"azimuth_deg"`
	ElevationDeg float64 `json:"elevation_deg"`
	PeakDB       float64 `json:"peak_db"`
}

type sourceMeter struct {
	ID       int     `json:"id"`
	PeakDB   float64 `json:"peak_db"`
	Position point   `json:"position"`
	Seconds  float64 `json:"seconds"`
	LengthS  float64 `json:"length_s"`
}

func (s *Server) meters() meters {
	e := s.hub.Engine()
	reading := e.Meters()
	current, _ := s.hub.Scene()
	file, unsaved := s.hub.File.State()
	recording, seconds := s.hub.Recording.Recorder.State()
	m := meters{
		Status:      s.hub.Status.Get(),
		Desk:        s.hub.Desk(),
		LimiterDB:   round(max(reading.LimiterDB, scene.SilentDB), 10),
		RotationDeg: round(reading.RotationDeg, 100),
		Facets:      []facetMeter{},
		Sources:     []sourceMeter{},
		File:        filepath.Base(file),
		Unsaved:     unsaved,
		Recording:   recording != "",
		RecordedS:   round(seconds, 10),
		Notices:     s.hub.Recent(),
	}
	m.Desk.Problems = pageAdvice.AddAll(m.Desk.Problems)
	for i := range m.Notices {
		m.Notices[i].Text = pageAdvice.Add(m.Notices[i].Text)
	}
	for _, peak := range reading.Outputs {
		m.OutputsDB = append(m.OutputsDB, levelDB(peak))
	}
	box := boxOf(current, e.Room())
	for w := range spatial.CeilingWall {
		m.Walls = append(m.Walls, roundedPoint(mixer.WallPoint(box, w, reading.RotationDeg)))
	}
	for _, facet := range reading.Facets {
		m.Facets = append(m.Facets, facetMeter{facet.AzimuthDeg, facet.ElevationDeg, levelDB(facet.Peak)})
	}
	for _, src := range reading.Sources {
		m.Sources = append(m.Sources, sourceMeter{
			ID:       src.ID,
			PeakDB:   levelDB(src.Peak),
			Position: roundedPoint(src.Position),
			Seconds:  round(src.Seconds, 100),
			LengthS:  round(src.LengthSeconds, 100),
		})
	}
	return m
}

func levelDB(peak float32) float64 {
	if !(peak > 0) {
		return scene.SilentDB
	}
	return round(min(max(dsp.Decibels(float64(peak)), scene.SilentDB), -scene.SilentDB), 10)
}
