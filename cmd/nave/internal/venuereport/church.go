package venuereport

import (
	"context"
	"math"

	"github.com/nave/nave/cmd/nave/internal/analysis"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/acoustics"
	"github.com/nave/nave/venue"
)

// mostFits bounds the time: with more seats than this, each fit leaves out several.
const mostFits = 5

// Church is a room as the venue's seats hear it.
type Church struct {
	Name     string         `json:"name"`
	Renderer scene.Renderer `json:"renderer"`
	Timing   scene.Timing   `json:"timing"`
	// HeldOut says that no seat was judged by a compensation that was made from it.
	HeldOut bool `json:"held_out"`
	// Octaves are means over the seats.
	Octaves churchOctaves `json:"octaves"`
	Without Errors        `json:"without"`
	With    Errors        `json:"with"`
	Seats   []SeatErrors  `json:"seats"`
	// UnreachableHz lists the octaves in which the hall rings longer than the church.
	UnreachableHz []float64 `json:"unreachable_hz"`
}

// SeatErrors are those of a single seat, which scatter about the mean.
type SeatErrors struct {
	Name    string `json:"name"`
	Without Errors `json:"without"`
	With    Errors `json:"with"`
}

type churchOctaves = [len(octavesHz)]ChurchOctave

// ChurchOctave is one octave in a free field, and in the hall without and with compensation.
type ChurchOctave struct {
	Hz        float64 `json:"hz"`
	FreeField Figures `json:"free_field"`
	Without   Figures `json:"without"`
	With      Figures `json:"with"`
}

// Figures are those of ISO 3382.
type Figures struct {
	T30 Figure `json:"t30"`
	EDT Figure `json:"edt"`
	C80 Figure `json:"c80"`
	// LevelDB is that of the whole sound, beside the same in a free field.
	LevelDB Figure `json:"level_db"`
}

// Errors are differences from the free field. C80, T30 and EDT are the worse of 500 Hz and
// 1 kHz, with their signs. The level is the mean size of the error from 250 Hz to 4 kHz.
type Errors struct {
	C80DB      Figure `json:"c80_db"`
	LevelDB    Figure `json:"level_db"`
	T30Percent Figure `json:"t30_percent"`
	EDTPercent Figure `json:"edt_percent"`
}

func playChurch(
	ctx context.Context, s *scene.Scene, folder venue.Folder, layout spatial.Layout, hall [len(octavesHz)]HallOctave,
) (*Church, error) {
	room, err := measurements.Open(s.Room.Use, s.Dir, rate)
	if err != nil {
		return nil, err
	}
	s = impulseScene(s, room.Source)
	c := &Church{Name: room.Name, Renderer: s.Output.Renderer, Timing: s.Room.Timing, HeldOut: len(folder.Seats) > 1}
	var seats []churchOctaves
	fits := min(len(folder.Seats), mostFits)
	for fit := range fits {
		var judged []string
		for i := fit; i < len(folder.Seats); i += fits {
			judged = append(judged, folder.Seats[i])
		}
		options := engine.Options{Room: room, Layout: &layout}
		if c.HeldOut {
			options.SkipSeats = judged
		}
		heard, err := listenIn(ctx, s, options, judged)
		if err != nil {
			return nil, err
		}
		seats = append(seats, heard...)
		for i, name := range baseNames(judged) {
			c.Seats = append(c.Seats, SeatErrors{name, errorsOf(heard[i], without), errorsOf(heard[i], with)})
		}
	}
	c.UnreachableHz = []float64{}
	for i, hz := range octavesHz {
		c.Octaves[i] = ChurchOctave{
			Hz:        hz,
			FreeField: meanOf(seats, i, inFreeField),
			Without:   meanOf(seats, i, without),
			With:      meanOf(seats, i, with),
		}
		free := c.Octaves[i].FreeField
		if hall[i].DecayS > firstKnown(float64(free.T30), float64(free.EDT)) {
			c.UnreachableHz = append(c.UnreachableHz, hz)
		}
	}
	c.Without, c.With = errorsOf(c.Octaves, without), errorsOf(c.Octaves, with)
	return c, nil
}

// condition picks one of the three ways in which a church is heard.
type condition func(ChurchOctave) Figures

func inFreeField(o ChurchOctave) Figures { return o.FreeField }
func without(o ChurchOctave) Figures     { return o.Without }
func with(o ChurchOctave) Figures        { return o.With }

// listenIn returns the figures of some seats.
func listenIn(
	ctx context.Context, s *scene.Scene, o engine.Options, seats []string,
) ([]churchOctaves, error) {
	var inHall, free []microphone
	var rates []int
	for _, path := range seats {
		seat, err := venue.ReadSeat(path, *o.Layout)
		if err != nil {
			return nil, err
		}
		hallMicrophone, freeMicrophone := microphonesIn(seat)
		inHall, free, rates = append(inHall, hallMicrophone), append(free, freeMicrophone), append(rates, seat.Rate)
	}
	s.Output.Compensate = false
	plain, err := record(ctx, s, o, append(free, inHall...))
	if err != nil {
		return nil, err
	}
	s.Output.Compensate = true
	compensated, err := record(ctx, s, o, inHall)
	if err != nil {
		return nil, err
	}
	octaves := make([]churchOctaves, len(seats))
	for seat := range seats {
		signals := [3][]float32{plain[seat], plain[len(seats)+seat], compensated[seat]}
		octaves[seat] = compare(signals, rates[seat])
	}
	return octaves, nil
}

// compare analyses what one seat hears in a free field, without and with compensation.
func compare(signals [3][]float32, seatRate int) (octaves churchOctaves) {
	zero := acoustics.Onset(signals[0])
	var figures [len(signals)][len(octavesHz)]Figures
	workers.Each(len(signals), func(k int) {
		bands := acoustics.AnalyzeFrom(signals[k], rate, zero)
		for i, hz := range octavesHz {
			figures[k][i] = Figures{unknown(), unknown(), unknown(), unknown()}
			if b, _ := bandAt(bands, hz); hz*math.Sqrt2 < float64(seatRate)/2 {
				figures[k][i] = Figures{Figure(b.T30), Figure(b.EDT), Figure(b.C80), levelDB(signals[k], rate, hz)}
			}
		}
	})
	for i, hz := range octavesHz {
		freeDB := figures[0][i].LevelDB
		for k := range figures {
			figures[k][i].LevelDB -= freeDB
		}
		octaves[i] = ChurchOctave{hz, figures[0][i], figures[1][i], figures[2][i]}
	}
	return octaves
}

func meanOf(seats []churchOctaves, octave int, heard condition) Figures {
	var t30, edt, c80, level []Figure
	for _, seat := range seats {
		f := heard(seat[octave])
		t30, edt, c80, level = append(t30, f.T30), append(edt, f.EDT), append(c80, f.C80), append(level, f.LevelDB)
	}
	return Figures{analysis.Mean(t30), analysis.Mean(edt), analysis.Mean(c80), analysis.Mean(level)}
}

// off returns an octave's differences from the free field.
func (o ChurchOctave) off(heard condition) Errors {
	got, want := heard(o), o.FreeField
	return Errors{
		C80DB: got.C80 - want.C80, LevelDB: got.LevelDB,
		T30Percent: 100 * (got.T30/want.T30 - 1), EDTPercent: 100 * (got.EDT/want.EDT - 1),
	}
}

func errorsOf(octaves churchOctaves, heard condition) Errors {
	e := Errors{C80DB: unknown(), T30Percent: unknown(), EDTPercent: unknown()}
	var levels []Figure
	for _, o := range octaves {
		off := o.off(heard)
		if o.Hz >= 250 && o.Hz <= 4000 {
			levels = append(levels, size(off.LevelDB))
		}
		if o.Hz == 500 || o.Hz == 1000 {
			e.C80DB = worse(e.C80DB, off.C80DB)
			e.T30Percent = worse(e.T30Percent, off.T30Percent)
			e.EDTPercent = worse(e.EDTPercent, off.EDTPercent)
		}
	}
	e.LevelDB = analysis.Mean(levels)
	return e
}

func size(f Figure) Figure { return Figure(math.Abs(float64(f))) }

func worse(a, b Figure) Figure {
	if !a.Known() || size(b) > size(a) {
		return b
	}
	return a
}
