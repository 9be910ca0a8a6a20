package control_test

import (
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
	hub.Seek(now(hub).Sources[1].ID, 9)
	want("one moved", false)
	must(t, hub.SeekTransport(5.01))
	want("after a seek", true)
	must(t, hub.SetPaused(true))
	stoppedAt := hub.Desk().Seconds
	edit(t, hub, setting("room.gain", 0, scene.Number(-1)))
	run(hub, 0.3)
	if hub.Desk().Seconds != stoppedAt || math.Abs(stoppedAt-5.41) > 0.05 {
		t.Errorf("it stops at %g s, and is then at %g s", stoppedAt, hub.Desk().Seconds)
	}
	must(t, hub.SetPaused(false))
	want("after a pause", true)
	edit(t, hub, setting("source.independent", 1, scene.Bool(true)))
	must(t, hub.SeekTransport(1))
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
	must(t, hub.SeekTransport(102))
	wantLevel(t, hub, 0.06)
	hub.Rewind()
	wantLevel(t, hub, 0.1)
	must(t, hub.Recall(2))
	wantLevel(t, hub, 0.05)
	if seconds := hub.Desk().Seconds; math.Abs(seconds-100.5) > 0.05 {
		t.Errorf("a timed cue that starts a file leaves the transport at %g s", seconds)
	}
}

func TestANewEngineGoesOnWhereTheOldOneStood(t *testing.T) {
	hub, dir := playTimed(t)
	must(t, hub.Record("take"))
	hub.Recorder.Add([][]float32{run(hub, 1.5)}, true)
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
	must(t, hub.StopRecording())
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
	added, err := hub.AddFile("duo.wav")
	must(t, err)
	if len(added.SourceIDs) != 2 || now(hub).GroupIndex(added.GroupID) != 0 {
		t.Fatalf("it adds %+v", added)
	}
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
	must(t, hub.Patch(now(hub).Sources[1].ID, "system:capture_3"))
	must(t, hub.Save(""))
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
	must(t, hub.SeekTransport(300))
	must(t, hub.SetPaused(false))
	wantLevel(t, hub, 0)
	must(t, hub.Go())
	wantLevel(t, hub, 0.1)
	must(t, hub.SeekTransport(303))
	wantLevel(t, hub, 0.2)
	_, err := hub.Start(engine.Options{Rate: 2 * rate})
	must(t, err)
	wantLevel(t, hub, 0.2)
	must(t, hub.SeekTransport(305))
	wantLevel(t, hub, 0.3)
	hub.Rewind()
	wantLevel(t, hub, 0.1)
}
