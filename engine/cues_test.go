package engine_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// omniScene has the pressure at the listener as its output, and a source a metre away.
func omniScene(t *testing.T) *scene.Scene {
	s := dryScene("quad", spatial.Vec{Y: 1})
	s.Output.Renderer = scene.Microphones
	s.Output.Microphones = []scene.Microphone{{Pattern: scene.Omni}}
	useRoom(t, s, func(spatial.Wall) []float32 { return []float32{0, 0.01} })
	s.Room.Reverb = scene.NoReverb
	return s
}

func addCue(s *scene.Scene, at scene.Optional[float64], fadeS float64, settings ...scene.Setting) {
	s.InsertCue(len(s.Cues), scene.Cue{At: at, FadeS: fadeS, Set: settings})
}

func ofSource(s *scene.Scene, key string, v scene.Value) scene.Setting {
	return scene.Setting{Key: "source." + key, Target: s.Sources[0].ID, Value: v}
}

// otherRoom stores a room, and returns the setting that changes to it.
func otherRoom(t *testing.T, response func(spatial.Wall) []float32) scene.Setting {
	s := scene.Default()
	useRoom(t, s, response)
	return scene.Setting{Key: "room.use", Value: scene.Text(s.Room.Use)}
}

func process(e *engine.Engine, in []float32, frames int) [][]float32 {
	out := testenv.Planar(len(e.Channels()), frames)
	e.Process([][]float32{in}, out)
	return out
}

func TestATimedCueFadesEvenlyInDecibels(t *testing.T) {
	s := omniScene(t)
	useFile(t, &s.Sources[0], slices.Repeat([]float32{0.5}, 4*rate))
	addCue(s, scene.Some(1.0), 2, ofSource(s, "gain", scene.Number(-20)))
	out := process(start(t, s, engine.Options{}), nil, 4*rate)[0]
	for seconds, want := range map[float64]float64{0.99: 0, 1.5: -5, 2: -10, 2.5: -15, 3.5: -20} {
		if got := dsp.Decibels(float64(out[int(seconds*rate)]) / 0.5); !(math.Abs(got-want) < 0.5) {
			t.Errorf("at %g s the level is %.2f dB, want %g", seconds, got, want)
		}
	}
}

func TestAFileThatACueStartsIsOnItsSample(t *testing.T) {
	const at = 0.51237
	s := omniScene(t)
	useFile(t, &s.Sources[0], impulseAt(500, 1000))
	s.Sources[0].Paused = true
	addCue(s, scene.Some(at), 0, ofSource(s, "paused", scene.Bool(false)))
	e := start(t, s, engine.Options{})
	gain, delay := pulse(process(e, nil, int(e.Frames()))[0])
	want := math.Round(at*rate) + 500 + samplesPerM + float64(e.LatencySamples())
	if !(math.Abs(delay-want) < 0.01 && math.Abs(gain-1) < 0.01) {
		t.Errorf("it comes at sample %.2f with the gain %.3f, want %.2f and 1", delay, gain, want)
	}
}

// timedPiece has cues for a level, a group, a file and a room, some in the middle of others' fades.
func timedPiece(t *testing.T) *scene.Scene {
	s := omniScene(t)
	useRoom(t, s, decayingNoise)
	useFile(t, &s.Sources[0], noise(1, 2*rate, 0.05, math.Inf(1)))
	group := s.Groups[s.AddGroup("all")]
	s.Sources[0].Group = group.Name
	var other scene.Source
	useFile(t, &other, noise(2, rate, 0.05, math.Inf(1)))
	addCue(s, scene.Some(0.2), 0.5, ofSource(s, "gain", scene.Number(-12)),
		scene.Setting{Key: "group.offset", Target: group.ID, Value: scene.Vector(spatial.Vec{X: 3})})
	addCue(s, scene.Some(0.5), 0.3, ofSource(s, "gain", scene.Number(3)),
		otherRoom(t, func(w spatial.Wall) []float32 { return decayingNoise(w + 7) }))
	addCue(s, scene.Some(1.1), 0, ofSource(s, "file", scene.Text(other.File)))
	return s
}

func TestTimedCuesPlayLiveAsTheyDoInAFile(t *testing.T) {
	s := timedPiece(t)
	file := process(start(t, s, engine.Options{}), nil, 2*rate)
	e := start(t, s, engine.Options{Live: true})
	e.SetFreewheel(true)
	if db := errorDB(process(e, nil, 2*rate), file); !(db < -100) {
		t.Errorf("they differ by %.1f dB", db)
	}
}

func TestAfterAChangeTimedCuesFireWithoutAdvance(t *testing.T) {
	s := omniScene(t)
	for n := 1; n <= 10; n++ { // more than the engine plans at once
		addCue(s, scene.Some(float64(n)/5), 0, ofSource(s, "gain", scene.Number(float64(-2*n))))
	}
	e := start(t, s, engine.Options{Live: true, Desk: true})
	_, err := e.Change(func(now engine.Progress) (engine.Show, error) {
		return engine.Show{Scene: now.Piece.Scene(), State: now.State}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	in := slices.Repeat([]float32{0.5}, rate/50)
	testenv.Eventually(t, "the last cue", func() bool {
		return math.Abs(float64(process(e, in, len(in))[0][len(in)-1])-0.05) < 1e-3
	})
}

func TestARenderFromTheMiddleOfAFadeIsThatPartOfTheWhole(t *testing.T) {
	s := timedPiece(t)
	whole := process(start(t, s, engine.Options{}), nil, 2*rate)
	for _, tenths := range []int{6, 15} {
		from := tenths * rate / 10
		e := start(t, s, engine.Options{From: time.Duration(tenths) * time.Second / 10})
		if db := errorDB(process(e, nil, 2*rate-from), testenv.Window(whole, from, 2*rate)); !(db < -80) {
			t.Errorf("from sample %d they differ by %.1f dB", from, db)
		}
	}
}

func perform(t *testing.T, e *engine.Engine, s *scene.Scene, cue int, fadeS float64) {
	t.Helper()
	state, err := s.AtCue(cue)
	if err == nil {
		err = e.Perform(engine.Show{Scene: s, Cue: cue, State: state, FadeS: fadeS})
	}
	if err != nil {
		t.Fatal(err)
	}
}

// The first room is silent and the second is one echo after 5 s, so the output is
// the weight of the second, under the tail of what came before Go.
func TestAChangeOfRoomStartsWithin50MsOfGo(t *testing.T) {
	s := omniScene(t)
	s.Sources[0].Direct = false
	useRoom(t, s, func(spatial.Wall) []float32 { return []float32{0, 1e-6} })
	addCue(s, scene.Optional[float64]{}, 0, otherRoom(t, func(w spatial.Wall) []float32 {
		x := noise(uint64(w), 6*rate, 1e-7, math.Inf(1))
		x[5*rate] = 0.2
		return x
	}))
	e := start(t, s, engine.Options{Live: true, Desk: true})
	testenv.Eventually(t, "the next room", func() bool { return e.Advance().NextReady })
	before := process(e, slices.Repeat([]float32{0.1}, 2*rate), 6*rate)[0]
	perform(t, e, s, 1, 0)
	after := process(e, nil, rate/2)[0]
	full := after[len(after)-1]
	if quiet := simd.Peak(before); quiet > 1e-3 || full < 0.05 {
		t.Fatalf("the level is %g before Go and %g after it", quiet, full)
	}
	msAt := func(share float32) float64 {
		return 1000 * float64(slices.IndexFunc(after, func(x float32) bool { return x > share*full })) / rate
	}
	t.Logf("the new room is at -40 dB after %.1f ms, and at -6 dB after %.1f ms", msAt(0.01), msAt(0.5))
	if msAt(0.01) > 50 {
		t.Errorf("the new room starts after %.1f ms", msAt(0.01))
	}
}

func TestStartsStopsAndAPanicDoNotAllocateOnTheAudioThread(t *testing.T) {
	s := timedPiece(t)
	ids := []int{s.Sources[0].ID}
	s.Cues = nil
	s.InsertCue(0, scene.Cue{At: scene.Some(0.1), Start: ids})
	s.InsertCue(1, scene.Cue{AfterS: scene.Some(0.2), Start: ids})
	s.InsertCue(2, scene.Cue{AfterS: scene.Some(0.2), Stop: ids, FadeS: 0.5, Curve: scene.RaisedCosine})
	e := start(t, s, engine.Options{Live: true, Desk: true})
	out := testenv.Planar(1, rate/10)
	count := testenv.AllocationsIn("Process", func() {
		for n := range 13 {
			e.Process(nil, out)
			if now := e.Advance(); n == 7 {
				show := engine.Show{Scene: now.Piece.Scene(), Cue: now.Cue, State: now.State}
				show.Action, show.FadeS = engine.Panic, 0.2
				if err := e.Perform(show); err != nil {
					t.Error(err)
				}
			}
		}
	})
	if now := e.Advance(); count != 0 || now.Cue != 3 || !now.Panicked() {
		t.Errorf("%d allocations up to cue %d", count, now.Cue)
	}
}

func TestCuesAndFadesDoNotAllocateOnTheAudioThread(t *testing.T) {
	e := start(t, timedPiece(t), engine.Options{Live: true, Desk: true})
	testenv.Eventually(t, "the next room", e.RoomSettled)
	out := testenv.Planar(1, rate/10)
	count := testenv.AllocationsIn("Process", func() {
		for range 13 {
			e.Process(nil, out)
			e.Advance()
		}
	})
	if cue := e.Advance().Cue; count != 0 || cue < 2 {
		t.Errorf("%d allocations up to cue %d", count, cue)
	}
}

func heapMB() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}

func TestMemoryFollowsTheRoomInUse(t *testing.T) {
	s := omniScene(t)
	useRoom(t, s, decayingNoise)
	large := scene.Default()
	facets := noiseFacets(16, 0)
	for i := range facets {
		facets[i] = rir.Facet{AzimuthDeg: facets[i].AzimuthDeg, Response: noise(uint64(i), 9*rate, 1e-3, rate)}
	}
	useFacets(t, large, facets)
	small := s.Room.Use
	e := start(t, s, engine.Options{Live: true})
	heapIn := func(use string, decay float64) float64 {
		s.Room.Use, s.Room.Decay = use, decay
		if err := e.Update(s); err != nil {
			t.Fatal(err)
		}
		testenv.Eventually(t, "the room", func() bool {
			process(e, nil, 4096)
			return e.RoomSettled()
		})
		process(e, nil, rate)
		return heapMB()
	}
	first := heapIn(small, 1)
	inLarge := heapIn(large.Room.Use, 1)
	reshaped := heapIn(large.Room.Use, 0.9)
	if held := len(e.Room().Facets[0].Response); held > 0 {
		t.Errorf("beside their spectra, it holds responses of %d samples", held)
	}
	last := heapIn(small, 1)
	t.Logf("%.0f, %.0f, %.0f and %.0f MB", first, inLarge, reshaped, last)
	if inLarge-first < 50 || reshaped-inLarge > 5 || reshaped-first < 50 || last-first > 8 {
		t.Errorf("the heap holds %.0f MB, %.0f in a large room, %.0f reshaped, and then %.0f",
			first, inLarge, reshaped, last)
	}
}

func TestAQuickFadeThroughTheArrayLeavesNoTick(t *testing.T) {
	for _, fadeS := range []float64{0, 0.05, 0.15, 0.4} {
		s := dryScene("ring:8:1.5", spatial.Vec{X: 4.5, Y: 1.2})
		addCue(s, scene.Optional[float64]{}, 0, ofSource(s, "position", scene.Vector(spatial.Vec{X: -2, Y: 0.3})))
		addCue(s, scene.Optional[float64]{}, 0, ofSource(s, "position", scene.Vector(spatial.Vec{X: -0.2, Y: 0.3})))
		useRoom(t, s, decayingNoise)
		c := startLive(t, s)
		since := c.now()
		for cue := 1; cue <= 2; cue++ {
			perform(t, c.Engine, s, cue, fadeS)
			c.play(fadeS + 0.2)
		}
		c.wantNoTick(fmt.Sprint("a fade of ", fadeS), since)
	}
}
