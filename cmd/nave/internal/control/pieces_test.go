package control_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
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

func TestAnEditOfTheCuesStartsAndStopsNothing(t *testing.T) {
	hub := playFile(t, writePieces(t, pieces+cues("start = ['Kyrie', 'Gloria']", "name = 'empty'")))
	list, third := now(hub).Cues, sourceID(hub, 2)
	wantLevel(t, hub, credo)
	must(t, hub.CueList.Change(list[1].ID, func(c *scene.Cue) { c.PutPieces([]int{third}, nil) }))
	must(t, hub.CueList.Change(list[1].ID, func(c *scene.Cue) { c.AfterS = scene.Some(0.1) }))
	must(t, hub.CueList.Delete(list[0].ID))
	wantLevel(t, hub, credo)
	if cue := hub.Desk().Cue; cue != 0 {
		t.Errorf("it has gone to cue %d", cue)
	}
}

func TestStoreTakesWhatAHandHasStartedAndStopped(t *testing.T) {
	path := writePieces(t, omni)
	level := slices.Repeat([]float32{0.25}, 4*rate)
	must(t, audiofile.WriteAll(filepath.Join(filepath.Dir(path), "duo.wav"), rate, [][]float32{level, level}))
	hub := playFile(t, path)
	var added []control.Added
	for _, name := range []string{"kyrie.wav", "gloria.wav", "credo.wav", "duo.wav"} {
		one, err := hub.Editor.AddFile(name)
		must(t, err)
		added = append(added, one)
	}
	for i, src := range now(hub).Sources {
		near := func(other scene.Source) bool { return other.Position.Sub(src.Position).Len() < 1 }
		if src.Loop || slices.ContainsFunc(now(hub).Sources[:i], near) {
			t.Errorf("%s loops, or stands on another", src.Name)
		}
	}
	wantLevel(t, hub, 0)
	must(t, hub.Controls.Start(added[2].SourceIDs[0]))
	wantLevel(t, hub, credo/5)
	must(t, hub.Controls.Stop(added[2].SourceIDs[0]))
	must(t, hub.Controls.Start(added[0].SourceIDs[0]))
	must(t, hub.CueList.Store(""))
	must(t, hub.Controls.Stop(added[0].SourceIDs[0]))
	must(t, hub.Controls.Start(added[3].GroupID))
	edit(t, hub, setting("group.gain", 0, scene.Number(-6)))
	if words := fmt.Sprint(hub.Desk().ChangedWords); words != "[start duo stop kyrie duo to −6 dB]" {
		t.Errorf("it would store %s", words)
	}
	must(t, hub.CueList.Store(""))
	must(t, hub.File.Save(""))
	must(t, hub.Close())

	tomorrow := playFile(t, path)
	wantLevel(t, tomorrow, 0)
	must(t, tomorrow.Controls.Go())
	wantLevel(t, tomorrow, kyrie/5)
	must(t, tomorrow.Controls.Go())
	wantLevel(t, tomorrow, 0.25/now(tomorrow).Sources[3].Position.Len())
}

func TestPanicFadesAllOutAndGoGoesOnWithTheMicrophoneShut(t *testing.T) {
	hub := playFile(t, writePieces(t, pieces+"[[source]]\nname = 'mic'\ninput = 1\nposition = [0, 1]\n"+
		cues("start = 'Kyrie'", "after = 1; start = 'Gloria'", "at = 900; set = { 'source.mic.mute' = false }")))
	must(t, hub.Controls.Go())
	const all = kyrie + credo + microphone
	wantLevel(t, hub, all)
	must(t, hub.Controls.Panic())
	if share := levelAfter(hub, 0.55) / all; math.Abs(share-0.5) > 0.04 {
		t.Errorf("half way it is at %.2f of its level", share)
	}
	run(hub, 0.65)
	if out := run(hub, 3); slices.Max(out) > 1e-5 || hub.Desk().Cue != 1 {
		t.Errorf("after the fade it gives %g, at cue %d", slices.Max(out), hub.Desk().Cue)
	}
	must(t, hub.Controls.Go())
	wantLevel(t, hub, gloria)
	must(t, hub.Controls.Go())
	wantLevel(t, hub, gloria+microphone)

	must(t, hub.Controls.Panic())
	run(hub, 0.05)
	must(t, hub.Controls.Panic())
	if level := levelAfter(hub, 0.2); level > 1e-4 {
		t.Errorf("a second panic leaves %g", level)
	}
	must(t, hub.Controls.SetPaused(false)) // what no cue starts follows the transport again
	if _, stopped := hub.Desk().StopsLeftS[sourceID(hub, 2)]; stopped {
		t.Error("Play leaves the third piece stopped")
	}
}

func TestPanicTakesTheTailAlongAndItStaysAway(t *testing.T) {
	text := strings.Replace(pieces, `reverb = "off"`, "reverb = 'algorithmic'\nalgorithmic = { t60 = 20 }", 1)
	hub := playFile(t, writePieces(t, text+cues("start = [1, 2, 3]", "set = { 'room.rotation' = 5 }")))
	must(t, hub.Controls.Go())
	run(hub, 4.2)
	ringing := simd.Peak(run(hub, 0.2))
	must(t, hub.Controls.Panic())
	run(hub, 1.2)
	must(t, hub.Controls.GoAndPlay())
	if left := simd.Peak(run(hub, 1)); ringing < 1e-3 || left > ringing/1e3 {
		t.Errorf("of a tail of %g, %g is left", ringing, left)
	}
}

func TestUndoSaysWhatItBringsBack(t *testing.T) {
	hub := playFile(t, writeScene(t, concert))
	want := func(words string) {
		t.Helper()
		must(t, hub.Editor.Undo())
		if said := hub.Recent(); said[len(said)-1].Text != words {
			t.Errorf("it says %q", said[len(said)-1].Text)
		}
	}
	must(t, hub.Controls.Go())
	edit(t, hub, gain(0, -12))
	must(t, hub.CueList.StoreAt(1))
	want(`undid storing cue 1 ("Kyrie"), and cue 1 is again “alto to −6 dB; room: rotation to 170°”`)
	want("undid “alto to −12 dB”, and brought back “alto to −6 dB”")
}

func TestANumberedListKeepsItsNumbers(t *testing.T) {
	hub := playPieces(t, threePieces)
	numbers := func() (all []float64) {
		for i := range now(hub).Cues {
			all = append(all, now(hub).CallNumber(i+1))
		}
		return all
	}
	must(t, hub.Controls.Go())
	must(t, hub.CueList.StoreAs(scene.Cue{Number: scene.Some(hub.Desk().FreeNumber)}))
	must(t, hub.CueList.Store(""))
	must(t, hub.CueList.Delete(now(hub).Cues[0].ID))
	must(t, hub.CueList.Move(now(hub).Cues[3].ID, 1))
	if hub.CueList.Renumber(now(hub).Cues[0].ID, 2) == nil || !slices.Equal(numbers(), []float64{3, 1.5, 1.6, 2}) {
		t.Errorf("the numbers are %v", numbers())
	}
}

func TestOtherLoudspeakersAndAnotherSceneNeedNoRestart(t *testing.T) {
	path := writePieces(t, waiting+cues("start = 'Kyrie'", "after = 3.2; start = 'Credo'"))
	hub := playFile(t, path)
	edit(t, hub, setting("room.gain", 0, scene.Number(-1)))
	must(t, hub.Controls.Go())
	run(hub, 1.8)
	output := func(renderer, layout string) error {
		return hub.Scenes.SetOutput(scene.Setting{Key: "output.renderer", Value: scene.Text(renderer)},
			scene.Setting{Key: "output.layout", Value: scene.Text(layout)})
	}
	for _, layout := range []string{"ring:0:1", "missing.csv", "../../outside.csv"} {
		if output("panning", layout) == nil || len(hub.Engine().Channels()) != 1 {
			t.Errorf("it takes %s", layout)
		}
	}
	must(t, output("panning", "quad"))
	channels := len(hub.Engine().Channels())
	must(t, hub.Editor.Undo())
	must(t, output("microphones", "quad"))
	wantLevel(t, hub, kyrieLater)
	run(hub, 0.6)
	wantLevel(t, hub, kyrieLater+credo)

	must(t, hub.Scenes.New("tomorrow"))
	wantLevel(t, hub, 0)
	if s := now(hub); channels != 4 || len(s.Sources) > 0 || s.Output.Layout != "quad" || hub.Desk().Undo != "" {
		t.Errorf("it has had %d channels, and the new scene is %+v", channels, s)
	}
	before := readText(t, path)
	if hub.Scenes.New("show") == nil || hub.Scenes.Open("../show.toml") == nil || readText(t, path) != before {
		t.Error("it makes a scene over another, or opens one outside the folder")
	}
	must(t, hub.Scenes.Open("show.toml"))
	must(t, hub.File.Recover())
	must(t, hub.File.Save(""))
	must(t, hub.Controls.Go())
	wantLevel(t, hub, kyrie)
	_, err := os.Stat(filepath.Join(filepath.Dir(path), "tomorrow.toml"))
	if err != nil || now(hub).Output.Layout != "quad" {
		t.Errorf("%v; the layout that was not saved has become %s", err, now(hub).Output.Layout)
	}
}
