package engine_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/internal/testenv/halltest"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
	"github.com/nave/nave/tools/acoustics"
)

// The compensation is given the first seats of a hall, and is measured in some others.
const givenSeats, otherSeats = 3, 6

func openLayout(t testing.TB, spec string) spatial.Layout {
	t.Helper()
	layout, _, err := layouts.Open(spec, "")
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

// churchScene plays an impulse on input 1 from a room's measuring position.
func churchScene(layout string, room *rir.Room) *scene.Scene {
	s := dryScene(layout, room.Source)
	s.Room.Reverb, s.Room.Timing = scene.ConvolutionReverb, scene.Anchored
	return s
}

// hear convolves the engine's outputs with the responses of the other seats in each hall.
func hear(t testing.TB, s *scene.Scene, room *rir.Room, halls ...halltest.Hall) (byHall [][][]float32) {
	t.Helper()
	const chunk = 4096
	e := start(t, s, engine.Options{Room: room, Rate: halls[0].Rate})
	var paths []convolver.Path
	frames := int(e.Frames())
	for h, hall := range halls {
		for seat := range otherSeats {
			for c, x := range hall.Responses(e.Layout(), givenSeats+1+seat) {
				paths = append(paths, convolver.Path{Input: c, Output: h*otherSeats + seat, Response: x})
				frames = max(frames, int(e.Frames())+len(x))
			}
		}
	}
	config := convolver.Config{Inputs: len(e.Channels()), Outputs: len(halls) * otherSeats, Block: chunk}
	air, err := convolver.New(config, paths)
	if err != nil {
		t.Fatal(err)
	}
	heard, feeds := testenv.Planar(config.Outputs, frames+chunk), testenv.Planar(config.Inputs, chunk)
	for in, at := [][]float32{{1}}, 0; at < frames; in, at = nil, at+chunk {
		e.Process(in, feeds)
		air.Process(feeds, testenv.Window(heard, at, at+chunk))
	}
	for h := range halls {
		byHall = append(byHall, heard[h*otherSeats:][:otherSeats])
	}
	return byHall
}

// seatFigures are means over seats, in the octaves from 250 Hz to 4 kHz.
type seatFigures [5]struct{ levelDB, c80DB, t30S, edtS float64 }

func figuresOf(seats, inFreeField [][]float32, rate int) (mean seatFigures) {
	for seat, x := range seats {
		bands := acoustics.AnalyzeFrom(x, rate, acoustics.Onset(inFreeField[seat]))[2:]
		for i := range mean {
			mean[i].levelDB += spectrum.Decibels(spectrum.Energy(acoustics.Octave(x, rate, bands[i].Hz))) / otherSeats
			mean[i].c80DB += bands[i].C80 / otherSeats
			mean[i].t30S += bands[i].T30 / otherSeats
			mean[i].edtS += bands[i].EDT / otherSeats
		}
	}
	return mean
}

// venueErrors has the mean size of the level's error, and for the rest the worse of 500 Hz and 1 kHz.
type venueErrors struct{ levelDB, c80DB, t30Percent, edtPercent float64 }

func (e venueErrors) String() string {
	return fmt.Sprintf("C80 %.2f dB, level %.2f dB, T30 %.1f%%, EDT %.1f%%",
		e.c80DB, e.levelDB, e.t30Percent, e.edtPercent)
}

func (got seatFigures) errors(want seatFigures) (e venueErrors) {
	for i := range got {
		e.levelDB += math.Abs(got[i].levelDB-want[i].levelDB) / float64(len(got))
	}
	for i := 1; i <= 2; i++ {
		e.c80DB = max(e.c80DB, math.Abs(got[i].c80DB-want[i].c80DB))
		e.t30Percent = max(e.t30Percent, 100*math.Abs(got[i].t30S/want[i].t30S-1))
		e.edtPercent = max(e.edtPercent, 100*math.Abs(got[i].edtS/want[i].edtS-1))
	}
	return e
}

// errorsIn plays a scene in a hall without and with compensation, and holds both against a free field.
func errorsIn(t testing.TB, s *scene.Scene, room *rir.Room, hall halltest.Hall) (without, with venueErrors) {
	t.Helper()
	plain := hear(t, s, room, halltest.Hall{Rate: hall.Rate}, hall)
	s = s.Clone()
	s.Output.Venue = hall.Store(t, openLayout(t, s.Output.Layout), givenSeats)
	signals := [][][]float32{plain[0], plain[1], hear(t, s, room, hall)[0]}
	var figures [3]seatFigures
	workers.Each(len(figures), func(i int) { figures[i] = figuresOf(signals[i], plain[0], hall.Rate) })
	return figures[1].errors(figures[0]), figures[2].errors(figures[0])
}
