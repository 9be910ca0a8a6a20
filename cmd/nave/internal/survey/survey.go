// Package survey measures a venue: it sweeps each loudspeaker to some microphones, and adds their files to a folder.
package survey

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/sweep"
	"github.com/nave/nave/venue"
)

// Survey is one run, in which the microphones stay where they are.
type Survey struct {
	Dir    string
	Layout spatial.Layout
	// Microphones names each one, for messages.
	Microphones []string
	// FirstInput is the input that the first microphone is, and the others follow it. With 0 they are seats.
	FirstInput int
	// Progress hears what is about to happen.
	Progress func(text string)
}

// Result is what a survey has added.
type Result struct {
	Files []string `json:"files"`
	Rate  int      `json:"rate"`
	// Resumed counts the loudspeakers that an earlier run had measured.
	Resumed  int      `json:"resumed"`
	Warnings []string `json:"warnings"`
}

// Check finds what would otherwise fail only after minutes of sweeps. It leaves nothing behind.
func (s *Survey) Check(config sweep.Config) error {
	if config.SilenceSeconds > venue.MaxSeconds {
		return fmt.Errorf("a venue's responses last %d s at most, and the silence is longer", venue.MaxSeconds)
	}
	samples := float64(len(s.Microphones)*s.Layout.Channels()*config.Rate) * config.SilenceSeconds
	if samples > audiofile.MaxSamples {
		return fmt.Errorf("these responses would have more than %d samples; use fewer microphones at a time, "+
			"or a shorter silence", audiofile.MaxSamples)
	}
	var folder venue.Folder
	if _, err := os.Stat(s.Dir); !os.IsNotExist(err) {
		folder, err = venue.List(s.Dir)
		if err != nil {
			return err
		}
	}
	if s.FirstInput == 0 && len(folder.Seats)+len(s.Microphones) > venue.MaxSeats {
		return fmt.Errorf("venue %s has %d seats, and the limit is %d", s.Dir, len(folder.Seats), venue.MaxSeats)
	}
	return folder.Check(s.Layout)
}

// Run measures. Each loudspeaker's responses are stored at once, so a run that fails or is
// cancelled is taken up by the next, if the microphones still hear what they did.
func (s *Survey) Run(ctx context.Context, player measure.Player, config sweep.Config) (Result, error) {
	result := Result{Rate: config.Rate}
	if err := s.Check(config); err != nil {
		return result, err
	}
	sweeper, err := measure.NewSweeper(player, s.Layout.Speakers, len(s.Microphones), config)
	if err != nil {
		return result, err
	}
	r := &run{Survey: s, sweeper: sweeper, kept: unfinished{filepath.Join(s.Dir, unfinishedName), config.Rate}}
	if err := r.kept.create(); err != nil {
		return result, err
	}
	defer r.kept.removeIfEmpty()
	err = r.measureAll(ctx)
	result.Resumed = r.resumed
	if err != nil {
		if count := r.kept.count(s.Layout); count > 0 {
			s.Progress(fmt.Sprintf("%s keeps %d of %d loudspeakers; leave the microphones where they are, "+
				"and the same command goes on from there", r.kept.dir, count, len(s.Layout.Speakers)))
		}
		return result, err
	}
	result.Files, err = r.store()
	result.Warnings = r.warnings
	return result, err
}

// store turns the responses into a file for each microphone. Either all of those appear, or none.
func (r *run) store() (paths []string, err error) {
	var files []*audiofile.Writer
	defer func() {
		for _, file := range files {
			file.Discard()
		}
	}()
	for m, name := range r.Microphones {
		channels := make([][]float32, r.Layout.Channels())
		for channel, responses := range r.responses {
			channels[channel-1] = responses[m]
		}
		if err := r.checkSeat(name, channels); err != nil {
			return nil, err
		}
		paths = append(paths, r.pathOf(m, paths))
		file, err := audiofile.WriteUncommitted(paths[m], r.kept.rate, channels)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	for _, file := range files {
		if err := file.Commit(); err != nil {
			return nil, err
		}
	}
	return paths, r.kept.remove(maps.Keys(r.responses))
}

// checkSeat keeps a seat that would spoil the venue out of it. An input may have no direct sound, and is not checked.
func (r *run) checkSeat(name string, channels [][]float32) error {
	if r.FirstInput > 0 {
		return nil
	}
	seat, fault := venue.NewSeat(name, channels, r.kept.rate, r.Layout)
	if fault == nil {
		r.warnings = append(r.warnings, seat.Warnings...)
		return nil
	}
	return errors.Join(fault, r.setAside("the seat is not added"))
}

// pathOf returns the file for a microphone. An input's replaces the one before.
func (r *run) pathOf(microphone int, taken []string) string {
	if r.FirstInput > 0 {
		return filepath.Join(r.Dir, fmt.Sprintf("input-%d.wav", r.FirstInput+microphone))
	}
	return freename.Numbered(filepath.Join(r.Dir, "seat-"), 1, ".wav", func(path string) bool {
		_, err := os.Lstat(path)
		return err == nil || slices.Contains(taken, path)
	})
}
