package rir

import (
	"fmt"

	"github.com/nave/nave/internal/format/finding"
)

// Report says what an import has found and done.
type Report struct {
	Format  Format  `json:"format"`
	OnsetMs float64 `json:"onset_ms"`
	// SourceAzimuthDeg is where the direct sound came from, before any turn.
	SourceAzimuthDeg float64 `json:"source_azimuth_deg"`
	// NoDirect is true if the response was taken to have no direct sound.
	NoDirect bool `json:"no_direct"`
	// GainDB is the gain that has made the direct sound 1/distance, or without one
	// the reverberation as loud as its volume and decay make it.
	GainDB            float64 `json:"gain_db"`
	SizeEstimated     bool    `json:"size_estimated"`
	DistanceEstimated bool    `json:"distance_estimated"`
	// Notes tells every step in words, with every gain.
	Notes    []string `json:"notes"`
	Warnings []string `json:"warnings"`
}

func (r *Report) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Report) note(kind finding.Kind, values ...any) {
	r.Notes = append(r.Notes, kind.Text(values...))
}

func (r *Report) warn(kind finding.Kind, values ...any) {
	r.Warnings = append(r.Warnings, kind.Text(values...))
}

func (r *Report) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// Progress hears how far an import has come.
type Progress interface {
	// Done is given a share of the work that rises from 0 to 1.
	Done(share float64)
}
