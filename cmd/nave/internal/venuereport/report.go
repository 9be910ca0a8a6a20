// Package venuereport says what a venue does: how long it rings, and how far it takes a
// church from what it would be in a free field, with and without compensation.
package venuereport

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"

	"github.com/nave/nave/cmd/nave/internal/analysis"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/venue"
)

var octavesHz = [...]float64{125, 250, 500, 1000, 2000, 4000, 8000}

// Figure is a measured value, or NaN if it cannot be had.
type Figure = analysis.Figure

func unknown() Figure { return Figure(math.NaN()) }

// Report is the figures of a venue, and the verdict on them.
type Report struct {
	Venue string `json:"venue"`
	// Seats and Inputs are the names of the files.
	Seats   []string                   `json:"seats"`
	Inputs  []string                   `json:"inputs"`
	Octaves [len(octavesHz)]HallOctave `json:"octaves"`
	// Church is nil if none was played.
	Church *Church `json:"church"`
	// Verdict is plain sentences.
	Verdict  []string `json:"verdict"`
	Warnings []string `json:"warnings"`
}

// Judge plays a scene's room in its venue, from the measuring position, and compares each seat with the
// same in a free field. It does so with and without compensation, whatever output.compensate is. The
// compensation that is judged in a seat is made from other seats, unless there is only one. With the
// reverb off, Judge describes the hall alone.
func Judge(ctx context.Context, s *scene.Scene) (*Report, error) {
	folder, layout, err := open(s)
	if err != nil {
		return nil, err
	}
	r, err := describe(ctx, folder, layout)
	if err == nil && s.Room.Reverb != scene.NoReverb {
		r.Church, err = playChurch(ctx, s, folder, layout, r.Octaves)
	}
	if err != nil {
		return nil, err
	}
	r.Verdict = r.sentences()
	return r, nil
}

// open returns a scene's venue and its loudspeakers.
func open(s *scene.Scene) (folder venue.Folder, layout spatial.Layout, err error) {
	if s.Output.Venue == "" {
		return folder, layout, errors.New("the scene has no venue; name its folder in output.venue")
	}
	feeds, err := engine.WallFeeds(s)
	if err != nil {
		return folder, layout, err
	}
	layout = feeds.Layout()
	if len(layout.Speakers) == 0 || s.Output.Renderer == scene.Binaural {
		return folder, layout, errors.New("this scene's renderer does not play on loudspeakers, so it has no venue")
	}
	folder, err = venue.Find(s.Resolve(s.Output.Venue))
	if err == nil {
		err = folder.Check(layout)
	}
	return folder, layout, err
}

// StandInLayout returns a ring for a venue whose layout is not known, with as many channels as its first seat.
// Under panning, the places of its loudspeakers hardly matter.
func StandInLayout(dir string) (string, error) {
	folder, err := venue.Find(dir)
	if err != nil {
		return "", err
	}
	file, err := audiofile.Open(folder.Seats[0])
	if err != nil {
		return "", err
	}
	defer file.Close()
	return fmt.Sprintf("ring:%d:2", file.Channels), nil
}

func baseNames(paths []string) []string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = filepath.Base(path)
	}
	return names
}
