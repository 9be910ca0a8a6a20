package engine_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/internal/testenv/halltest"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// quickRate holds the octave at 4 kHz.
const quickRate = 16000

func simulatedChurch(t testing.TB, t60S float64) *rir.Room {
	size := spatial.Vec{X: 11, Y: 19, Z: 8}
	room, err := rir.Simulate(rir.Simulation{Size: size, T60S: t60S, DistanceM: 7, Rate: quickRate})
	if err != nil {
		t.Fatal(err)
	}
	return room
}

func TestTheVenueIsTakenOutOfEveryKindOfScene(t *testing.T) {
	room := simulatedChurch(t, 1.8)
	for name, edit := range map[string]func(*scene.Scene){
		"wfs":        func(*scene.Scene) {},
		"five walls": func(s *scene.Scene) { s.Room.Facets = false },
		"panning":    func(s *scene.Scene) { s.Output.Renderer = scene.Panning },
		"ambisonics": func(s *scene.Scene) {
			s.Output.Renderer, s.Output.Decode, s.Output.Order = scene.Ambisonics, true, 3
		},
		"ceiling": func(s *scene.Scene) { s.Output.Layout = "rect:5x4:0.5+ceiling:4:2" },
		"mirror":  func(s *scene.Scene) { s.Room.Timing, s.Room.RotationDeg = scene.Mirror, 20 },
		"shaped": func(s *scene.Scene) {
			s.Room.Decay, s.Room.Stretch, s.Room.PredelayMs, s.Room.Balance = 0.8, 1.3, 15, 0.4
		},
		"quiet":        func(s *scene.Scene) { s.Room.GainDB = -7 },
		"dull":         func(s *scene.Scene) { s.Room.High = scene.Filter{Type: scene.Shelf, Hz: 200, DB: -7} },
		"both reverbs": func(s *scene.Scene) { s.Room.Reverb = scene.BothReverbs },
	} {
		t.Run(name, func(t *testing.T) {
			s := churchScene("ring:24:2", room)
			edit(s)
			without, with := errorsIn(t, s, room, halltest.Diffuse(quickRate, 0.8, 0.25))
			t.Logf("without: %v; with: %v", without, with)
			if !(without.levelDB > 1.5) {
				t.Error("the hall does too little to test anything")
			}
			if !(with.c80DB < 1 && with.levelDB < 1 && with.t30Percent < 5 && with.edtPercent < 7) {
				t.Fail()
			}
		})
	}
}

func TestTheAlgorithmicRoomGetsItsLevelInAVenue(t *testing.T) {
	room := simulatedChurch(t, 1)
	for _, gainDB := range []float64{0, -5} {
		s := churchScene("ring:24:2", room)
		s.Room.Reverb, s.Room.Algorithmic.GainDB = scene.AlgorithmicReverb, gainDB
		without, with := errorsIn(t, s, room, halltest.Diffuse(quickRate, 0.5, 0.2))
		t.Logf("at %g dB: %.2f dB without, %.2f dB with", gainDB, without.levelDB, with.levelDB)
		if !(without.levelDB > 1.5 && with.levelDB < 1) {
			t.Fail()
		}
	}
}

func TestAHallThatOutlastsTheChurchDoesNotSpoilItsLevel(t *testing.T) {
	room := simulatedChurch(t, 0.8)
	without, with := errorsIn(t, churchScene("ring:16:2", room), room, halltest.Diffuse(quickRate, 1.6, 0.1))
	t.Logf("without: %v; with: %v", without, with)
	if !(with.levelDB < 1 && with.levelDB < without.levelDB && with.c80DB <= without.c80DB) {
		t.Fail()
	}
}

// impulseFeeds returns the outputs for an impulse on input 1.
func impulseFeeds(t testing.TB, s *scene.Scene, o engine.Options) [][]float32 {
	t.Helper()
	o.Rate = o.Room.Rate
	e := start(t, s, o)
	feeds := testenv.Planar(len(e.Channels()), int(e.Frames()))
	e.Process([][]float32{{1}}, feeds)
	return feeds
}

// storeEdited stores a hall's seats after a change to each one's responses, which may also give them another rate.
func storeEdited(t *testing.T, hall halltest.Hall, layout string, edit func([][]float32) int) string {
	dir := t.TempDir()
	for seat := 1; seat <= givenSeats; seat++ {
		responses := hall.Responses(openLayout(t, layout), seat)
		rate := edit(responses)
		if err := audiofile.WriteAll(filepath.Join(dir, string(rune('a'+seat))+".wav"), rate, responses); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestGainDelayRateNoiseAndCutsOfTheSeatsHardlyMatter(t *testing.T) {
	const layout = "ring:8:2"
	room, hall := simulatedChurch(t, 1.5), halltest.Diffuse(quickRate, 0.8, 0.25)
	s := churchScene(layout, room)
	s.Sources[0].Direct = false
	plain := impulseFeeds(t, s, engine.Options{Room: room})
	s.Output.Venue = hall.Store(t, openLayout(t, layout), givenSeats)
	want := impulseFeeds(t, s, engine.Options{Room: room})
	if db := errorDB(plain, want); !(db > -6) {
		t.Fatalf("the compensation changes the feeds by only %.1f dB", db)
	}
	random := rand.New(rand.NewPCG(1, 2))
	each := func(change func([]float32) []float32) func([][]float32) int {
		return func(responses [][]float32) int {
			for c, x := range responses {
				responses[c] = change(x)
			}
			return quickRate
		}
	}
	for _, c := range []struct {
		name    string
		limitDB float64 // −25 dB is an error of 0.5 dB in the gain
		edit    func([][]float32) int
	}{
		{"gain and delay", -60, func(responses [][]float32) int {
			gain, delay := float32(math.Pow(-10, float64(random.IntN(8)-5))), random.IntN(2*quickRate)
			return each(func(x []float32) []float32 {
				simd.Ramp(x, x, gain, gain)
				return slices.Concat(make([]float32, delay), x)
			})(responses)
		}},
		{"noise 25 dB down", -25, each(func(x []float32) []float32 {
			x = slices.Concat(x, make([]float32, 2*quickRate))
			for n := range x {
				x[n] += float32(0.0009 * random.NormFloat64())
			}
			return x
		})},
		{"cut 20 dB down", -25, each(func(x []float32) []float32 { return x[:quickRate*3/10] })},
		{"another rate", -25, func(responses [][]float32) int {
			each(func(x []float32) []float32 { return resample.Response(x, quickRate, 44100) })(responses)
			return 44100
		}},
	} {
		s.Output.Venue = storeEdited(t, hall, layout, c.edit)
		db := errorDB(impulseFeeds(t, s, engine.Options{Room: room}), want)
		t.Logf("%s: %.1f dB", c.name, db)
		if !(db < c.limitDB) {
			t.Fail()
		}
	}
}

func TestWhatLeavesTheRoomAsItIs(t *testing.T) {
	const layout = "ring:8:2"
	room, hall := simulatedChurch(t, 0.6), halltest.Diffuse(quickRate, 0.3, 0.25)
	o := engine.Options{Room: room}
	s := churchScene(layout, room)
	plain := impulseFeeds(t, s, o)

	s.Output.Venue = halltest.Hall{Rate: quickRate}.Store(t, openLayout(t, layout), 2)
	if db := errorDB(impulseFeeds(t, s, o), plain); !(db < -60) {
		t.Errorf("a free field changes the feeds by %.1f dB", db)
	}
	s.Output.Venue, s.Output.Compensate = hall.Store(t, openLayout(t, layout), 2), false
	if !slices.EqualFunc(impulseFeeds(t, s, o), plain, slices.Equal) {
		t.Error("a venue that is not compensated changes the feeds")
	}
	s.Output.Compensate = true
	whole := impulseFeeds(t, s, o)
	if db := errorDB(impulseFeeds(t, s, engine.Options{Room: room, Outputs: []int{3, 4}}), whole[2:4]); !(db < -100) {
		t.Errorf("a part of the array is compensated otherwise than the whole, by %.1f dB", db)
	}
	o.Renderer = scene.Binaural
	warnings := start(t, s, o).Warnings()
	onHeadphones := impulseFeeds(t, s, o)
	s.Output.Venue = ""
	if !slices.EqualFunc(onHeadphones, impulseFeeds(t, s, o), slices.Equal) {
		t.Error("headphones are compensated")
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "no effect") {
		t.Errorf("on headphones the warnings are %q", warnings)
	}
}

func TestSkippedSeatsHaveNoPartInTheCompensation(t *testing.T) {
	room, hall := simulatedChurch(t, 0.6), halltest.Diffuse(quickRate, 0.3, 0.25)
	s := churchScene("quad", room)
	s.Output.Venue = hall.Store(t, openLayout(t, "quad"), 2)
	want := impulseFeeds(t, s, engine.Options{Room: room})
	s.Output.Venue = hall.Store(t, openLayout(t, "quad"), 3)
	skipped := []string{filepath.Join(s.Output.Venue, "seat-3.wav")}
	if !slices.EqualFunc(impulseFeeds(t, s, engine.Options{Room: room, SkipSeats: skipped}), want, slices.Equal) {
		t.Error("the third seat has had a part")
	}
	if slices.EqualFunc(impulseFeeds(t, s, engine.Options{Room: room}), want, slices.Equal) {
		t.Error("the third seat has no part even if it is not skipped")
	}
}

func TestCompensationIsSwitchedWhilePlaying(t *testing.T) {
	const layout = "ring:8:2"
	s := dryScene(layout, measured)
	useRoom(t, s, decayingNoise)
	s.Sources[0].Direct = false
	folder := halltest.Diffuse(quickRate, 0.3, 0.25).Store(t, openLayout(t, layout), 2)
	c := startLive(t, s)
	level := func(feeds [][]float32) (energy float64) {
		for _, feed := range feeds {
			energy += spectrum.Energy(feed)
		}
		return spectrum.Decibels(energy)
	}
	// change makes a change, and waits until the tone is as loud as from an engine that starts so.
	change := func(what string, edit func(*scene.Scene), like *scene.Scene) float64 {
		since := c.now()
		c.change(edit)
		fresh := startLive(t, like.Clone())
		want := level(fresh.play(0.1))
		testenv.Eventually(t, what, func() bool { return math.Abs(level(c.play(0.1))-want) < 0.01 })
		c.wantNoTick(what, since)
		return want
	}
	plain := s.Clone()
	compensated := change("naming the venue", func(s *scene.Scene) { s.Output.Venue = folder }, s)
	off := change("switching off", func(s *scene.Scene) { s.Output.Compensate = false }, plain)
	if off < compensated+1 {
		t.Errorf("the level is %.1f dB with compensation and %.1f dB without", compensated, off)
	}
	change("switching on", func(s *scene.Scene) { s.Output.Compensate = true }, s)
	change("the room's fader", func(s *scene.Scene) { s.Room.GainDB = -3 }, s)

	broken := filepath.Join(t.TempDir(), "seat.wav")
	if err := os.WriteFile(broken, []byte("not audio"), 0o644); err != nil {
		t.Fatal(err)
	}
	plain.Room.GainDB = -3
	change("a bad venue", func(s *scene.Scene) { s.Output.Venue = filepath.Dir(broken) }, plain)
	if err := <-c.failures; !strings.Contains(err.Error(), "without compensation: "+broken) {
		t.Errorf("got %v", err)
	}
	if _, err := engine.New(s, engine.Options{}); err == nil || !strings.Contains(err.Error(), broken) {
		t.Errorf("an engine that starts with a bad venue gives %v", err)
	}
	plain.Room.Decay = 0.5
	change("shaping beside a bad venue", func(s *scene.Scene) { s.Room.Decay = 0.5 }, plain)
	if len(c.failures) > 0 {
		t.Errorf("the bad venue is reported again: %v", <-c.failures)
	}
}

func TestACueFadesTheCompensation(t *testing.T) {
	s := dryScene("quad", measured)
	useRoom(t, s, decayingNoise)
	s.Sources[0].Direct = false
	signal := tone(500, 0, 3*rate)
	plain := play(t, s, signal, len(signal)).feeds
	s.Output.Venue = halltest.Diffuse(quickRate, 0.3, 0.25).Store(t, openLayout(t, "quad"), 2)
	s.Cues = []scene.Cue{{
		Name: "off", At: scene.Some(1.0), FadeS: 1,
		Set: []scene.Setting{{Key: "output.compensate", Value: scene.Bool(false)}},
	}}
	faded := play(t, s, signal, len(signal)).feeds
	at := func(seconds float64) float64 {
		from := int(seconds * rate)
		return errorDB(testenv.Window(faded, from, from+rate/50), testenv.Window(plain, from, from+rate/50))
	}
	// Half way, half of the difference is left.
	if before, halfWay, after := at(0.9), at(1.5), at(2.5); !(math.Abs(before-halfWay-6) < 1 && after < -80) {
		t.Errorf("the difference from the plain room is %.1f, then %.1f and %.1f dB", before, halfWay, after)
	}
}
