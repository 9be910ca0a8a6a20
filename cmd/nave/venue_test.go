package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/venuereport"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv/halltest"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
	"github.com/nave/nave/tools/modes"
)

const venueRing = "ring:8:2"

func venueLayout(t *testing.T) spatial.Layout {
	layout, _, err := layouts.Open(venueRing, "")
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

// storeChurch stores a simulated church in the folder "church", and its recording in church.wav.
func storeChurch(t *testing.T, t60S float64) {
	size := spatial.Vec{X: 11, Y: 19, Z: 8}
	room, err := rir.Simulate(rir.Simulation{Size: size, T60S: t60S, DistanceM: 8, Rate: 24000})
	if err != nil {
		t.Fatal(err)
	}
	recording := slices.Concat(make([]float32, 100), room.Walls[0])
	recording[100] = 1.0 / 8
	err = errors.Join(room.Save("church"), audiofile.WriteAll("church.wav", room.Rate, [][]float32{recording}))
	if err != nil {
		t.Fatal(err)
	}
}

// writeShow stores show.toml, with a venue and a line of the room's.
func writeShow(t *testing.T, venue, room string) {
	writeText(t, ".", "show.toml", fmt.Sprintf("[output]\nlayout = %q\nvenue = %q\n[room]\n%s", venueRing, venue, room))
}

func TestVenueSaysWhatAHallDoes(t *testing.T) {
	t.Chdir(t.TempDir())
	storeChurch(t, 1.2)
	// As much reverberation as there is direct sound from 2 m.
	hall := halltest.Diffuse(24000, 0.5, 0.25).Store(t, venueLayout(t), 3)
	alone := decode[venuereport.Report](t, succeed(t, "venue", hall, "--json", "--plot", "hall.png").stdout)
	for _, o := range alone.Octaves[1:] {
		if !(math.Abs(float64(o.DecayS)-0.5) < 0.03 && math.Abs(float64(o.LevelDB)) < 1) || alone.Church != nil {
			t.Errorf("got %+v", o)
		}
	}
	report := decode[venuereport.Report](t,
		succeed(t, "venue", hall, "--room", "church", "--layout", venueRing, "--json", "--plot", "church.png").stdout)
	c := report.Church
	if !(math.Abs(float64(c.Without.LevelDB)-3) < 0.6 && c.With.LevelDB < 0.7 && c.Without.C80DB < -1) ||
		!c.HeldOut || len(c.UnreachableHz) > 0 {
		t.Errorf("got %+v", c)
	}
	if picture, _ := os.ReadFile("church.png"); !strings.HasPrefix(string(picture), "\x89PNG") {
		t.Error("the plot is no PNG")
	}

	long := halltest.Diffuse(24000, 1.15, 0.1).Store(t, venueLayout(t), 1)
	writeShow(t, long, `use = "church"`)
	text := succeed(t, "venue", "show.toml").stdout
	for _, want := range []string{"rings for 1.1", "4 kHz and 8 kHz the hall rings longer", "only one seat"} {
		if !strings.Contains(text, want) || strings.Contains(text, "At 125 Hz") {
			t.Errorf("want %q in:\n%s", want, text)
		}
	}
}

// A dead room in one seat and a live one in the other: each is wrong by the other's compensation, in opposite
// ways. A compensation made from both, or from the seat itself, would leave other errors.
func TestVerifyJudgesNoSeatByItsOwnCompensation(t *testing.T) {
	t.Chdir(t.TempDir())
	storeChurch(t, 0.8)
	hall := halltest.Diffuse(24000, 0.2, 0.75).Store(t, venueLayout(t), 1)
	verify := []string{"room", "verify", "church", "church.wav", "--layout", venueRing, "--venue", hall, "--json"}
	fail(t, exitFailure, "has one seat", verify...)
	free := halltest.Hall{Rate: 24000}.Responses(venueLayout(t), 2)
	if err := audiofile.WriteAll(filepath.Join(hall, "seat-2.wav"), 24000, free); err != nil {
		t.Fatal(err)
	}
	result := decode[verifyResult](t, succeed(t, verify...).stdout)
	seats := result.Venue.Church.Seats
	if live := seats[0]; math.Abs(float64(live.With.LevelDB-live.Without.LevelDB)) > 0.01 || !(live.With.LevelDB > 4) {
		t.Errorf("the live seat, compensated for a free field, has %+v", live)
	}
	if dead := seats[1]; !(dead.Without.LevelDB < 0.01 && dead.With.LevelDB > 3) {
		t.Errorf("the free field, compensated for the live seat, has %+v", dead)
	}
	if len(result.Runs) == 0 || !strings.Contains(result.Verdict, "With compensation") {
		t.Errorf("the verdict is %q", result.Verdict)
	}
}

func TestRotateTakesAVenue(t *testing.T) {
	t.Chdir(t.TempDir())
	hall := halltest.Diffuse(8000, 0.4, 0.25).Store(t, venueLayout(t), 3)
	if err := os.Rename(filepath.Join(hall, "seat-3.wav"), filepath.Join(hall, "input-1.wav")); err != nil {
		t.Fatal(err)
	}
	writeShow(t, hall, "facets = false")
	want := succeed(t, "rotate", "show.toml", "--json",
		filepath.Join(hall, "seat-1.wav"), filepath.Join(hall, "seat-2.wav"))
	for _, args := range [][]string{{"rotate", "show.toml", "--json", hall}, {"rotate", "show.toml", "--json"}} {
		if got := succeed(t, args...).stdout; got != want.stdout || len(decode[modes.Advice](t, got).Angles) == 0 {
			t.Errorf("%q gives other advice than its seats", args)
		}
	}
}

func TestABadVenueIsRefusedAndNoneIsOverwritten(t *testing.T) {
	t.Chdir(t.TempDir())
	hall := halltest.Diffuse(8000, 0.2, 0.25).Store(t, venueLayout(t), 2)
	seat := filepath.Join(hall, "seat-1.wav")
	if err := audiofile.WriteAll("voice.wav", 8000, [][]float32{{1}}); err != nil {
		t.Fatal(err)
	}
	render := []string{"render", "voice.wav", "--set", "output.venue=" + hall}
	fail(t, exitFailure, seat+": it has 8 channels and the layout quad has 4",
		append(render, "--layout", "quad", "-o", "out.wav")...)
	fail(t, exitFailure, seat, append(render, "--layout", venueRing, "-o", seat)...)
	fail(t, exitFailure, seat, "venue", hall, "--plot", seat)
	fail(t, exitFailure, "no such folder", "venue", "absent")
	fail(t, exitFailure, "nave venue measure", "venue", t.TempDir())
	fail(t, exitFailure, "does not play on loudspeakers", "venue", hall, "--renderer", "binaural")
	fail(t, exitFailure, "it has 8 channels", "venue", "measure", "quad", "-o", hall)
	fail(t, exitUsage, "-o DIR", "venue", "measure", "quad")
	fail(t, exitUsage, "--input 0", "venue", "measure", "quad", "-o", "new", "--input", "0")
	fail(t, exitUsage, "after --record", "venue", "measure", "quad", "port", "-o", "new")
}
