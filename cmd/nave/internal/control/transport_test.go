package control_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Two stems of noise cancel only while they are in step to the sample.
func TestStemsStayInStepUnlessOneLeavesTheTransport(t *testing.T) {
	path := writeScene(t, omni+"[[source]]\nfile = 'a.wav'\nchannel = 1\n[[source]]\nfile = 'a.wav'\nchannel = 2\n")
	random := rand.New(rand.NewPCG(1, 2))
	stems := [][]float32{nil, nil}
	for range 20 * rate {
		x := random.Float32() - 0.5
		stems[0], stems[1] = append(stems[0], x), append(stems[1], -x)
	}
	must(t, audiofile.WriteAll(filepath.Join(filepath.Dir(path), "a.wav"), rate, stems))
	hub := playFile(t, path)
	want := func(what string, inStep bool) {
		t.Helper()
		run(hub, 0.3)
		peak, playing := simd.Peak(run(hub, 0.1)), hub.Engine().Meters().Sources[0].Peak > 0.4
		if (peak < 1e-5) != inStep || !playing {
			t.Errorf("%s: the sum has the peak %g; playing: %v", what, peak, playing)
		}
	}
	want("at first", true)
	edit(t, hub, setting("source.paused", 1, scene.Bool(true)))
	want("one paused", false)
	edit(t, hub, setting("source.paused", 1, scene.Bool(false)))
	want("after its pause", true)
	hub.Controls.SeekSource(now(hub).Sources[1].ID, 9)
	want("one moved", false)
	must(t, hub.Controls.SeekTransport(5.01))
	want("after a seek", true)
	must(t, hub.Controls.SetPaused(true))
	stoppedAt := hub.Desk().Seconds
	edit(t, hub, setting("room.gain", 0, scene.Number(-1)))
	run(hub, 0.3)
	if hub.Desk().Seconds != stoppedAt || math.Abs(stoppedAt-5.41) > 0.05 {
		t.Errorf("it stops at %g s, and is then at %g s", stoppedAt, hub.Desk().Seconds)
	}
	must(t, hub.Controls.SetPaused(false))
	want("after a pause", true)
	edit(t, hub, setting("source.independent", 1, scene.Bool(true)))
	must(t, hub.Controls.SeekTransport(1))
	want("one independent", false)
	edit(t, hub, setting("source.independent", 1, scene.Bool(false)))
	want("back on the transport", true)
}

const timed = omni + `[[source]]
file = "steps.wav"
position = [0, 1]
[[cue]]
at = 1
set = { "output.gain" = -20 }
[[cue]]
at = 100
set = { "source.1.file" = "next.wav" }
`

func playTimed(t *testing.T) (hub *control.Hub, dir string) {
	path := writeScene(t, timed)
	dir = filepath.Dir(path)
	writeSteps(t, filepath.Join(dir, "steps.wav"), 0.1, 0.2, 0.3)
	writeSteps(t, filepath.Join(dir, "next.wav"), 0.5, 0.6)
	return playFile(t, path), dir
}

func TestTimedCuesFollowTheTransport(t *testing.T) {
	hub, _ := playTimed(t)
	wantLevel(t, hub, 0.1)
	run(hub, 0.6)
	edit(t, hub, setting("room.gain", 0, scene.Number(-1)))
	wantLevel(t, hub, 0.01)
	must(t, hub.Controls.SeekTransport(102))
	wantLevel(t, hub, 0.06)
	must(t, hub.Controls.Rewind())
	wantLevel(t, hub, 0.1)
	must(t, hub.Controls.Recall(2))
	wantLevel(t, hub, 0.05)
	if seconds := hub.Desk().Seconds; math.Abs(seconds-100.5) > 0.05 {
		t.Errorf("a timed cue that starts a file leaves the transport at %g s", seconds)
	}
}

func TestANewEngineGoesOnWhereTheOldOneStood(t *testing.T) {
	hub, dir := playTimed(t)
	must(t, hub.Recording.Start("take"))
	hub.Recording.Recorder.Add([][]float32{run(hub, 1.5)}, true)
	edit(t, hub, setting("output.gain", 0, scene.Number(0)))
	run(hub, 0.6)
	_, err := hub.Start(engine.Options{Rate: 2 * rate})
	must(t, err)
	hub.Engine().SetFreewheel(true)
	out := run(hub, 0.5)
	for n := 1; n < len(out); n++ {
		if math.Abs(float64(out[n]-out[n-1])) > 0.005 {
			t.Fatalf("it starts with a step, from %g to %g", out[n-1], out[n])
		}
	}
	wantLevel(t, hub, 0.2)
	must(t, hub.Recording.Stop())
	first, err := audiofile.ReadAll(filepath.Join(dir, "take.wav"))
	must(t, err)
	_, err = os.Stat(filepath.Join(dir, "take-2.wav"))
	if err != nil || len(first.Channels[0]) != 1.5*rate || hub.Desk().Cue != 1 {
		t.Errorf("%v; the first file has %d frames; it is at cue %d", err, len(first.Channels[0]), hub.Desk().Cue)
	}
}

func TestAStereoFileIsAGroupThatMovesAsOne(t *testing.T) {
	path := writeScene(t, omni)
	level := func(x float32) []float32 { return slices.Repeat([]float32{x}, rate) }
	must(t, audiofile.WriteAll(filepath.Join(filepath.Dir(path), "duo.wav"), rate, [][]float32{level(0.4), level(0.1)}))
	hub := playFile(t, path)
	added, err := hub.Editor.AddFile("duo.wav")
	must(t, err)
	if len(added.SourceIDs) != 2 || now(hub).GroupIndex(added.GroupID) != 0 {
		t.Fatalf("it adds %+v", added)
	}
	for i := range 2 {
		edit(t, hub, setting("source.loop", i, scene.Bool(true)))
	}
	must(t, hub.Controls.Start(added.GroupID))
	wantLevel(t, hub, 0.5/5)
	// Turned to the right, the left channel is in front, and the offset brings it to 1 m.
	edit(t, hub, setting("group.rotation", 0, scene.Number(-30)))
	edit(t, hub, setting("group.offset", 0, scene.Vector(spatial.Vec{Y: -4})))
	run(hub, 0.5)
	wantLevel(t, hub, 0.4+0.1/math.Hypot(4.33, 1.5))
	edit(t, hub, setting("group.mute", 0, scene.Bool(true)))
	wantLevel(t, hub, 0)
}

func TestThePatchIsSaved(t *testing.T) {
	path := writeScene(t, concert)
	hub := playFile(t, path)
	edit(t, hub, func(s *scene.Scene) error { return control.Patch(s, 1, "system:capture_3") })
	must(t, hub.File.Save(""))
	s, _, err := scene.Load(path)
	must(t, err)
	if organ := s.Sources[1]; organ.Input != 2 || organ.Connect != "system:capture_3" {
		t.Errorf("it has input %d from %q", organ.Input, organ.Connect)
	}
}

func TestAFileThatGoStartsKeepsItsPlaceOnTheTransport(t *testing.T) {
	path := writeScene(t, omni+"[[source]]\nfile = 'steps.wav'\nposition = [0, 1]\npaused = true\n"+
		"[[cue]]\nset = { 'source.1.paused' = false }\n")
	writeSteps(t, filepath.Join(filepath.Dir(path), "steps.wav"), 0.1, 0.2, 0.3)
	hub := playFile(t, path)
	must(t, hub.Controls.SeekTransport(300))
	must(t, hub.Controls.SetPaused(false))
	wantLevel(t, hub, 0)
	must(t, hub.Controls.Go())
	wantLevel(t, hub, 0.1)
	must(t, hub.Controls.SeekTransport(303))
	wantLevel(t, hub, 0.2)
	_, err := hub.Start(engine.Options{Rate: 2 * rate})
	must(t, err)
	wantLevel(t, hub, 0.2)
	must(t, hub.Controls.SeekTransport(305))
	wantLevel(t, hub, 0.3)
	must(t, hub.Controls.Rewind())
	wantLevel(t, hub, 0.1)
}

// Nothing here waits for the disk or for a cue, as nothing does on a sound card.
func TestTheLiveTransportWaitsForItsFilesAndFiresItsCuesUnasked(t *testing.T) {
	text := omni + "[[source]]\nfile = 'steps.wav'\nposition = [0, 1]\n"
	for n := 1; n <= 8; n++ { // more than the engine plans at once
		text += fmt.Sprintf("[[cue]]\nat = %g\nset = { 'output.gain' = %d }\n", 40+float64(n)/5, -5*(n/2))
	}
	path := writeScene(t, text)
	writeSteps(t, filepath.Join(filepath.Dir(path), "steps.wav"), append(make([]float32, 20), 0.4, 0.4, 0.4, 0.4)...)
	hub := playFile(t, path)
	e := hub.Engine()
	run(hub, 0.1)
	e.SetFreewheel(false)
	must(t, hub.Controls.SeekTransport(40))
	// The file's reader moves only once the file has faded out, so it cannot be ready yet.
	e.Process(nil, testenv.Planar(1, 2*spatial.Block))
	if seconds := hub.Desk().Seconds; seconds != 40 {
		t.Errorf("the transport has gone on to %g s without its file", seconds)
	}
	for _, level := range []float64{0.4, 0.04} {
		testenv.Eventually(t, fmt.Sprint("a level of ", level), func() bool {
			out := testenv.Planar(1, rate/100)
			e.Process(nil, out)
			return math.Abs(float64(out[0][len(out[0])-1])-level) < 1e-3
		})
	}
	must(t, hub.Controls.SetPaused(true))
	stoppedAt := hub.Desk().Seconds
	out := run(hub, 0.5)
	if desk := hub.Desk(); desk.Cue != 8 || desk.Seconds != stoppedAt || out[len(out)-1] != 0 {
		t.Errorf("paused at %g s, it gives %g at %+v", stoppedAt, out[len(out)-1], desk)
	}
}
