package control_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

// The pieces stay at one level for two seconds, and at another for two more. No two sums of them are alike.
const (
	kyrie, kyrieLater   = 0.01, 0.015
	gloria, gloriaLater = 0.04, 0.06
	credo               = 0.2
	microphone          = 0.1
)

const pieces = omni + `
[[source]]
name = "Kyrie"
file = "kyrie.wav"
position = [0, 1]
[[source]]
name = "Gloria"
file = "gloria.wav"
position = [0, 1]
[[source]]
name = "Credo"
file = "credo.wav"
position = [0, 1]
`

const mutedMicrophone = "[[source]]\nname = 'mic'\ninput = 1\nposition = [0, 1]\nmute = true\n"

// cues returns a [[cue]] for each list of keys, which semicolons part.
func cues(each ...string) string {
	return "[[cue]]\n" + strings.ReplaceAll(strings.Join(each, "\n[[cue]]\n"), "; ", "\n") + "\n"
}

var threePieces = cues("start = 'Kyrie'", "start = 'Gloria'", "start = 'Credo'")

func writePieces(t *testing.T, text string) (path string) {
	path = writeScene(t, text)
	dir := filepath.Dir(path)
	writeSteps(t, filepath.Join(dir, "kyrie.wav"), kyrie, kyrieLater)
	writeSteps(t, filepath.Join(dir, "gloria.wav"), gloria, gloriaLater)
	writeSteps(t, filepath.Join(dir, "credo.wav"), credo, 0.3)
	return path
}

// waiting is the pieces as the page adds them. Otherwise those that no cue starts play from the beginning.
var waiting = strings.ReplaceAll(pieces, "position", "wait = true\nposition")

func playPieces(t *testing.T, more string) *control.Hub {
	return playFile(t, writePieces(t, waiting+more))
}

func sourceID(hub *control.Hub, index int) int { return now(hub).Sources[index].ID }

// levelAfter plays on, and returns where the output then is.
func levelAfter(hub *control.Hub, seconds float64) float64 {
	out := run(hub, seconds)
	return float64(out[len(out)-1])
}

func TestARecallPlaysThatPieceAloneFromItsTop(t *testing.T) {
	hub := playFile(t, writePieces(t, pieces+threePieces))
	wantLevel(t, hub, 0)
	must(t, hub.Controls.Go())
	wantLevel(t, hub, kyrie)
	must(t, hub.Controls.Go())
	wantLevel(t, hub, kyrie+gloria)
	for range 2 {
		must(t, hub.Controls.Recall(3))
		wantLevel(t, hub, credo)
		run(hub, 1.5)
		wantLevel(t, hub, 0.3)
	}
	must(t, hub.CueList.Move(now(hub).Cues[2].ID, 1))
	wantLevel(t, hub, 0.3)
	must(t, hub.Controls.Recall(3))
	wantLevel(t, hub, gloria)
	must(t, hub.Controls.Back())
	wantLevel(t, hub, kyrie)
	must(t, hub.Controls.Back())
	must(t, hub.Controls.Back())
	wantLevel(t, hub, 0)
}

// Nothing waits for the disk here, and the file's reader is given no time at all.
func TestAPieceThatIsPlayingStartsAgainInTheNextBlock(t *testing.T) {
	path := writeScene(t, omni+"[[source]]\nfile = 'a.wav'\nposition = [0, 1]\n"+cues("start = 1"))
	// It has one click at its top, and is silent for the second in which it is started again.
	x := make([]float32, 20*rate)
	x[0] = 0.5
	must(t, audiofile.WriteAll(filepath.Join(filepath.Dir(path), "a.wav"), rate, [][]float32{x}))
	hub := playFile(t, path)
	must(t, hub.Controls.Go())
	first := run(hub, 10.24)[:rate/20]
	hub.Engine().SetFreewheel(false)
	must(t, hub.Controls.Recall(1))
	if again := run(hub, 0.05); !slices.Equal(again, first) || slices.Max(first) < 0.2 {
		t.Errorf("within 50 ms its click is %g at first, and %g when recalled", slices.Max(first), slices.Max(again))
	}
}

func TestStartsStopsAndPanicsLeaveNoClick(t *testing.T) {
	path := writeScene(t, omni+"[[source]]\nfile = 'a.wav'\nposition = [0, 1]\n"+
		cues("start = 1", "stop = 1", "start = 1", "stop = 1; fade = 0.3", "stop = 1; fade = 0.2; curve = 's'"))
	x := make([]float32, 20*rate)
	for n := range x {
		x[n] = float32(0.4 * dsp.Smoothstep(float64(n)/320) * math.Sin(2*math.Pi*500*float64(n)/rate))
	}
	must(t, audiofile.WriteAll(filepath.Join(filepath.Dir(path), "a.wav"), rate, [][]float32{x}))
	hub := playFile(t, path)
	random := rand.New(rand.NewPCG(21, 1))
	var out []float32
	for range 150 {
		switch number := random.IntN(8); number {
		case 6:
			must(t, hub.Controls.Panic())
		case 7:
			must(t, hub.Controls.Start(sourceID(hub, 0)))
		default:
			must(t, hub.Controls.Recall(number))
		}
		out = append(out, run(hub, 0.002+0.4*math.Pow(random.Float64(), 3))...)
	}
	if db := testenv.TickDB(out, rate); !(db-dsp.Decibels(0.4) < -70) || slices.Max(out) < 0.39 {
		t.Errorf("%.1f dB beyond 4 kHz, under a peak of %g", db, slices.Max(out))
	}
}

func TestGoLeavesAMicrophoneThatAHandHasMuted(t *testing.T) {
	for name, second := range map[string]string{"by Go": "", "by the clock": "after = 1.2; "} {
		t.Run(name, func(t *testing.T) {
			hub := playPieces(t, mutedMicrophone+cues("set = { 'source.mic.mute' = false }", second+"start = 'Kyrie'"))
			edit(t, hub, setting("room.gain", 0, scene.Number(-1)))
			must(t, hub.Controls.Go())
			wantLevel(t, hub, microphone)
			edit(t, hub, setting("source.mute", 3, scene.Bool(true)))
			edit(t, hub, setting("room.gain", 0, scene.Number(-2)))
			wantLevel(t, hub, 0)
			if second == "" {
				must(t, hub.Controls.Go())
			}
			wantLevel(t, hub, kyrie)
			must(t, hub.Editor.Undo())
			wantLevel(t, hub, kyrie)
			must(t, hub.Controls.Recall(2))
			wantLevel(t, hub, kyrie+microphone)
		})
	}
}

func TestOnlyAHandOrGoChangesASafeSource(t *testing.T) {
	text := strings.Replace(waiting, "kyrie.wav\"", "kyrie.wav\"\nsafe = true", 1) + mutedMicrophone + "safe = true\n" +
		cues("start = 'Kyrie'; set = { 'source.mic.mute' = false }", "start = 'Gloria'")
	path := writePieces(t, text)
	hub := playFile(t, path)
	must(t, hub.Controls.Recall(2))
	wantLevel(t, hub, gloria)
	must(t, hub.Controls.Recall(0))
	must(t, hub.Controls.Go())
	must(t, hub.Controls.Recall(2))
	wantLevel(t, hub, kyrie+gloria+microphone)
	must(t, hub.Controls.Recall(0))
	wantLevel(t, hub, kyrie+microphone)

	d, _, err := scene.Open(writePieces(t, text))
	must(t, err)
	atCue := control.Open(d, d.Scene(), 2)
	defer atCue.Close()
	_, err = atCue.Start(engine.Options{})
	must(t, err)
	wantLevel(t, atCue, gloria)
}

func TestARecallKeepsALoopThatNoCueHasStopped(t *testing.T) {
	hub := playFile(t, writePieces(t, strings.Replace(pieces, "kyrie.wav\"", "kyrie.wav\"\nloop = true", 1)+
		cues("start = 'Kyrie'", "start = 'Gloria'", "stop = 'Kyrie'", "start = 'Credo'")))
	must(t, hub.Controls.Recall(2))
	wantLevel(t, hub, kyrie+gloria)
	run(hub, 1.6)
	must(t, hub.Controls.Recall(2))
	wantLevel(t, hub, kyrieLater+gloria)
	must(t, hub.Controls.Recall(4))
	wantLevel(t, hub, credo)
}

func TestAStopIsHeardFadingAndLeavesTheLevelAsSet(t *testing.T) {
	// The gain follows its fade by a glide of 40 ms.
	for curve, halfWayDB := range map[string]float64{"s": -6, "db": -30} {
		hub := playPieces(t, cues("start = 'Credo'", "stop = 'Credo'; fade = 1.6; curve = '"+curve+"'", "start = 3"))
		must(t, hub.Controls.Go())
		run(hub, 0.1)
		must(t, hub.Controls.Go())
		if db := dsp.Decibels(levelAfter(hub, 0.85) / credo); math.Abs(db-halfWayDB) > 0.7 {
			t.Errorf("along %s it is at %.1f dB half way", curve, db)
		}
		if left := hub.Desk().StopsLeftS[sourceID(hub, 2)]; math.Abs(left-0.75) > 0.02 {
			t.Errorf("%g s are left", left)
		}
		if level := levelAfter(hub, 0.85); level != 0 {
			t.Errorf("after the fade it is at %g", level)
		}
		must(t, hub.Controls.Go())
		if level := levelAfter(hub, 0.04); math.Abs(level-credo) > 1e-4 {
			t.Errorf("started again, it is at %g after 40 ms", level)
		}
	}
}

func TestCuesFollowOneAnother(t *testing.T) {
	hub := playPieces(t, cues("start = 'Kyrie'", "after = 'end'; start = 'Gloria'",
		"after = 1; start = 'Credo'", "after = 0; stop = 'Gloria'"))
	must(t, hub.Controls.SetPaused(true))
	run(hub, 0.3)
	must(t, hub.Controls.Go())
	out := run(hub, 3.8)
	if desk := hub.Desk(); desk.Timed != 2 || math.Abs(desk.TimedS-desk.Seconds-0.2) > 0.02 {
		t.Errorf("cue %d is due at %g s, and it is %g s", desk.Timed, desk.TimedS, desk.Seconds)
	}
	out = append(out, run(hub, 0.5)...)
	// From the top of the first piece to that of the second is its length, to the sample.
	top := slices.IndexFunc(out, func(x float32) bool { return x > kyrie/2 })
	next := slices.IndexFunc(out, func(x float32) bool { return x > (kyrieLater+gloria)/2 })
	if next-top != 4*rate {
		t.Errorf("the second piece begins %d samples after the first", next-top)
	}
	must(t, hub.Controls.SetPaused(true))
	run(hub, 2)
	must(t, hub.Controls.SetPaused(false))
	wantLevel(t, hub, gloria)
	wantLevel(t, hub, credo)

	must(t, hub.Controls.SeekTransport(4.2))
	wantLevel(t, hub, gloria)
	wantLevel(t, hub, credo)
	must(t, hub.Controls.SeekTransport(2.5))
	wantLevel(t, hub, kyrieLater)
	must(t, hub.Controls.SeekTransport(7.1))
	wantLevel(t, hub, 0.3)

	must(t, hub.Controls.Back()) // past the cue that would come straight back
	wantLevel(t, hub, gloria)
	must(t, hub.Controls.Recall(1))
	must(t, hub.Controls.Stop(sourceID(hub, 0)))
	run(hub, 5)
	if cue := hub.Desk().Cue; cue != 1 {
		t.Errorf("a piece that a hand has stopped has led on to cue %d", cue)
	}
}

func TestGoOnATimedCueTakesTheTransportAlongAndLeavesTheOtherPieces(t *testing.T) {
	hub := playPieces(t, cues("start = 'Kyrie'", "at = 100; start = 'Gloria'", "at = 101.2; stop = 'Gloria'"))
	edit(t, hub, gain(1, -20)) // so that the ringing of its step is no dip
	must(t, hub.Controls.Go())
	run(hub, 0.1)
	must(t, hub.Controls.Go())
	if lowest := slices.Min(run(hub, 0.5)); lowest < 0.9*kyrie {
		t.Errorf("the first piece dips to %g", lowest)
	}
	wantLevel(t, hub, kyrie+gloria/10)
	wantLevel(t, hub, kyrie)
	must(t, hub.Controls.Rewind())
	wantLevel(t, hub, kyrie)
}

func TestOneSourcePlaysAnotherFileInEachCue(t *testing.T) {
	hub := playPieces(t, cues("start = 1", "after = 'end'; start = 1; set = { 'source.1.file' = 'gloria.wav' }",
		"after = 'end'; start = 1; set = { 'source.1.file' = 'credo.wav' }"))
	for range 2 {
		must(t, hub.Controls.Recall(1))
		for _, level := range []float64{kyrie, gloria, credo} {
			wantLevel(t, hub, level)
			testenv.Eventually(t, "the next file", func() bool { return hub.Desk().NextReady || level == credo })
			run(hub, 3.5)
		}
	}
}

func TestGoFiresTheCueOnStandby(t *testing.T) {
	hub := playPieces(t, cues("start = 'Kyrie'", "set = { 'output.gain' = -20 }", "start = 'Credo'"))
	must(t, hub.Controls.Standby(3))
	wantLevel(t, hub, 0)
	must(t, hub.CueList.Delete(now(hub).Cues[0].ID))
	must(t, hub.Controls.Go())
	wantLevel(t, hub, credo)
	if desk := hub.Desk(); desk.Cue != 2 || desk.Standby != 3 || hub.Controls.Go() == nil {
		t.Errorf("it is at cue %d, and stands by with %d", desk.Cue, desk.Standby)
	}
}

func TestTheClockStopsWhatACueThatItPassesStopsAndStartsNothing(t *testing.T) {
	hub := playPieces(t, cues("start = 'Kyrie'", "start = 'Gloria'; stop = 'Kyrie'", "at = 0.7; start = 'Credo'"))
	must(t, hub.Controls.Go())
	wantLevel(t, hub, kyrie)
	wantLevel(t, hub, credo)
}

func TestAPieceThatIsPausedInItsFileStartsAndItsEndFollowsASeek(t *testing.T) {
	hub := playFile(t, writePieces(t, strings.Replace(waiting, "wait = true", "paused = true", 1)+
		cues("start = 'Kyrie'", "after = 'end'; start = 'Gloria'")))
	must(t, hub.Controls.Go())
	wantLevel(t, hub, kyrie)
	hub.Controls.SeekSource(sourceID(hub, 0), 3.2)
	wantLevel(t, hub, kyrieLater)
	if desk := hub.Desk(); len(desk.Problems) > 0 {
		t.Errorf("it complains %q", desk.Problems)
	}
	wantLevel(t, hub, gloria)
}

func TestAnSFadeFromSilenceIsSixDecibelsDownHalfWay(t *testing.T) {
	hub := playPieces(t, "[[source]]\ninput = 1\nposition = [0, 1]\ngain = -inf\n"+
		cues("fade = 6; curve = 's'; set = { 'source.4.gain' = 0 }"))
	must(t, hub.Controls.Go())
	if db := dsp.Decibels(levelAfter(hub, 3.05) / microphone); math.Abs(db+6) > 0.2 {
		t.Errorf("it is at %.1f dB", db)
	}
}
