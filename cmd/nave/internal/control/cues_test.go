package control_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

func TestAnyGoBackAndRecallGivesTheStateOfTheCueThatItEndsOn(t *testing.T) {
	hub := playFile(t, writeScene(t, strings.Replace(concert, "fade = 2", "fade = 0.2", 1)))
	type state struct{ altoDB, choirDB, rotationDeg, organX float64 }
	states := []state{{0, 0, 0, 0}, {-6, 0, 170, 0}, {-26, 0, -170, 0}, {-26, 6, -170, 3}}
	cue := 0
	rapid.Check(t, func(t *rapid.T) {
		for _, move := range rapid.SliceOfN(rapid.IntRange(-2, 3), 1, 8).Draw(t, "moves") {
			next, err := move, error(nil)
			switch move {
			case -2:
				next, err = cue-1, hub.Controls.Back()
			case -1:
				next, err = cue+1, hub.Controls.Go()
			default:
				err = hub.Controls.Recall(move)
			}
			if exists := next >= 0 && next <= 3; exists != (err == nil) {
				t.Fatalf("going to cue %d: %v", next, err)
			}
			cue = min(max(next, 0), 3)
			run(hub, 0.02)
		}
		out := run(hub, 0.5)
		s, want := now(hub), states[cue]
		got := state{s.Sources[0].GainDB, s.Groups[0].GainDB, s.Room.RotationDeg, s.Sources[1].Position.X}
		heardDB := dsp.Decibels(float64(out[len(out)-1]) / 0.1)
		if hub.Desk().Cue != cue || got != want || math.Abs(heardDB-want.altoDB-want.choirDB) > 0.1 {
			t.Fatalf("at cue %d the state is %v, heard at %.2f dB; want cue %d, %v",
				hub.Desk().Cue, got, heardDB, cue, want)
		}
	})
	if _, unsaved := hub.File.State(); unsaved || hub.Desk().Undo != "" {
		t.Error("firing cues counts as an edit")
	}
}

func TestAHandTakesItsControlOutOfAFadeAndLeavesTheOthers(t *testing.T) {
	hub := playFile(t, writeScene(t, concert))
	must(t, hub.Controls.Go())
	must(t, hub.Controls.Go())
	run(hub, 0.5)
	if s := now(hub); math.Abs(s.Sources[0].GainDB+11) > 0.2 || math.Abs(s.Room.RotationDeg-175) > 0.2 {
		t.Fatalf("a quarter through the fade: %g dB and %g°", s.Sources[0].GainDB, s.Room.RotationDeg)
	}
	edit(t, hub, gain(0, -20))
	wantLevel(t, hub, 0.01)
	if deg := math.Abs(now(hub).Room.RotationDeg); math.Abs(deg-180) > 0.2 {
		t.Errorf("halfway the rotation is %g°", deg)
	}
	run(hub, 1.5)
	wantLevel(t, hub, 0.01)
	if deg := now(hub).Room.RotationDeg; deg != -170 {
		t.Errorf("the rotation ends at %g°", deg)
	}
}

func TestWhatNoCueSetsHoldsThroughTheCuesAndSoDoesMuteAll(t *testing.T) {
	hub := playFile(t, writeScene(t, concert))
	must(t, hub.Controls.Go())
	edit(t, hub, setting("output.gain", 0, scene.Number(-14)))
	edit(t, hub, gain(0, -3))
	edit(t, hub, setting("output.mute", 0, scene.Bool(true)))
	must(t, hub.Controls.Recall(1))
	wantLevel(t, hub, 0)
	edit(t, hub, setting("output.mute", 0, scene.Bool(false)))
	wantLevel(t, hub, 0.01)
}

func TestStoringTakesWhatHasChangedAndLeavesTheCuesBefore(t *testing.T) {
	path := writeScene(t, concert)
	hub := playFile(t, path)
	must(t, hub.Controls.Go())
	edit(t, hub, gain(0, -9))
	edit(t, hub, gain(1, -4))
	edit(t, hub, setting("source.solo", 1, scene.Bool(true)))
	if changed := hub.Desk().Changed; !slices.Equal(changed, []string{"source.alto.gain", "source.organ.gain"}) {
		t.Errorf("it lists %q as changed", changed)
	}
	must(t, hub.CueList.Store("Sanctus"))
	edit(t, hub, gain(1, -5))
	must(t, hub.CueList.Update())
	must(t, hub.File.Save(""))
	saved, _, err := scene.Load(path)
	must(t, err)
	for cue, want := range [][2]float64{{0, 0}, {-6, 0}, {-9, -5}, {-26, -5}} {
		s, err := saved.AtCue(cue)
		must(t, err)
		if got := [2]float64{s.Sources[0].GainDB, s.Sources[1].GainDB}; got != want || s.Sources[1].Solo {
			t.Errorf("cue %d has the gains %v, want %v", cue, got, want)
		}
	}
	if desk := hub.Desk(); desk.Cue != 2 || len(desk.Changed) > 0 || saved.Cues[1].Name != "Sanctus" {
		t.Errorf("the desk is %+v", desk)
	}
}

func TestStoringAPlaceKeepsThePathBeforeThatCue(t *testing.T) {
	hub := playFile(t, writeScene(t, omni+"[[source]]\npath = { shape = 'circle', radius = 3, seconds = 9 }\n"))
	edit(t, hub, setting("source.position", 0, scene.Vector(spatial.Vec{Y: 5})))
	must(t, hub.CueList.Store(""))
	must(t, hub.Controls.Back())
	onPath := len(now(hub).Sources[0].Path.Nodes) > 0
	must(t, hub.Controls.Go())
	if !onPath || len(now(hub).Sources[0].Path.Nodes) > 0 {
		t.Errorf("before the cue it is on its path: %v", onPath)
	}
}

func TestThePresentCueStaysWhenTheListChanges(t *testing.T) {
	hub := playFile(t, writeScene(t, concert))
	cues := now(hub).Cues
	must(t, hub.Controls.Go())
	must(t, hub.CueList.Move(cues[2].ID, 1))
	must(t, hub.CueList.Delete(cues[1].ID))
	if hub.CueList.Delete(cues[1].ID) == nil || hub.CueList.Change(cues[0].ID, fade(-1)) == nil {
		t.Error("it takes a second deletion, or a negative fade")
	}
	must(t, hub.CueList.Change(cues[0].ID, func(c *scene.Cue) { c.Name = "Introit" }))
	if s, cue := now(hub), hub.Desk().Cue; cue != 2 || len(s.Cues) != 2 || s.Cues[1].Name != "Introit" {
		t.Errorf("it is at cue %d of %+v", cue, s.Cues)
	}
	wantLevel(t, hub, 0.05)
}

func TestTheLockGuardsTheShowButLetsItRun(t *testing.T) {
	path := writeScene(t, concert)
	hub := playFile(t, path)
	edit(t, hub, adding(""))
	hub.Editor.SetLocked(true)
	_, addFileErr := hub.Editor.AddFile("voice.wav")
	for what, err := range map[string]error{
		"adding":   hub.Editor.Edit(adding("")),
		"removing": hub.Editor.Edit(func(s *scene.Scene) error { s.RemoveSource(0); return nil }),
		"a file":   addFileErr,
		"saving":   hub.File.Save(""),
		"storing":  hub.CueList.Store(""),
		"deleting": hub.CueList.Delete(now(hub).Cues[0].ID),
		"undoing":  hub.Editor.Undo(),
	} {
		if !errors.Is(err, control.ErrLocked) {
			t.Errorf("%s: %v", what, err)
		}
	}
	must(t, hub.Controls.Go())
	edit(t, hub, gain(0, -20))
	wantLevel(t, hub, 0.01)
	must(t, os.WriteFile(path, []byte(strings.Replace(concert, "[0, 9]", "[0, 7]", 1)), 0o666))
	testenv.Eventually(t, "word of the edit", func() bool { return hasProblem(hub, "when the lock is off") })
	hub.Editor.SetLocked(false)
	testenv.Eventually(t, "the edit", func() bool { return now(hub).Sources[1].Position.Y == 7 })
}

func TestACueWhoseFileCannotBePlayedIsReportedAtTheStart(t *testing.T) {
	path := writeScene(t, concert+"[[cue]]\nname = 'Encore'\n"+
		"set = { 'source.organ.file' = 'cut.wav', 'output.gain' = 6 }")
	must(t, os.WriteFile(filepath.Join(filepath.Dir(path), "cut.wav"), []byte("RIFF\x04\x00\x00\x00WAVE"), 0o666))
	hub := playFile(t, path)
	testenv.Eventually(t, "the problem", func() bool { return hasProblem(hub, `cue 4 ("Encore")`) })
	must(t, hub.Controls.Recall(4))
	wantLevel(t, hub, 0.02)
}

func TestBackFadesForASecondAtMost(t *testing.T) {
	hub := playFile(t, writeScene(t, concert))
	must(t, hub.Controls.Recall(3))
	must(t, hub.Controls.Back())
	if fadeS := hub.Desk().FadeS; fadeS != 1 {
		t.Errorf("going back to a cue with a fade of 2 s takes %g s", fadeS)
	}
}

func TestEveryCueSoundsAsBeforeOnceAGroupIsRemoved(t *testing.T) {
	levelsDB := []float64{-30, -36, -56, -20}
	for present := range levelsDB {
		hub := playFile(t, writeScene(t, changed("name = \"choir\"\n", "name = \"choir\"\ngain = -30\n")))
		must(t, hub.Controls.Recall(present))
		edit(t, hub, func(s *scene.Scene) error { s.RemoveGroup(0); return nil })
		if changed := hub.Desk().Changed; len(changed) > 0 {
			t.Errorf("removed at cue %d: Store would take %q", present, changed)
		}
		for cue, want := range levelsDB {
			must(t, hub.Controls.Recall(cue))
			out := run(hub, 2.5)
			if got := dsp.Decibels(float64(out[len(out)-1]) / 0.1); math.Abs(got-want) > 0.1 {
				t.Errorf("removed at cue %d: cue %d is at %.1f dB, want %g", present, cue, got, want)
			}
		}
	}
}
