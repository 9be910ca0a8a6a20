package control_test

import (
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// anyEdit makes an edit, which the hub may refuse.
func anyEdit(t *rapid.T, hub *control.Hub) {
	s := now(hub)
	source := rapid.IntRange(0, max(len(s.Sources)-1, 0)).Draw(t, "source")
	x := float64(rapid.IntRange(-9, 9).Draw(t, "x"))
	cue := 0
	if len(s.Cues) > 0 {
		cue = rapid.SampledFrom(s.Cues).Draw(t, "cue").ID
	}
	changing := func(edit func(*scene.Scene) error) func() error {
		return func() error { return hub.Editor.Edit(edit) }
	}
	edits := []func() error{
		changing(gain(source, x)),
		changing(setting("source.position", source, scene.Vector(spatial.Vec{X: x, Y: 2}))),
		changing(setting("source.solo", source, scene.Bool(x > 0))),
		changing(setting("source.name", source, scene.Text("tenor"))),
		changing(setting("source.group", source, scene.Text("brass"))),
		changing(setting("group.rotation", 0, scene.Number(x))),
		changing(setting("room.rotation", 0, scene.Number(x))),
		changing(adding("")),
		changing(adding("one.wav")),
		changing(func(s *scene.Scene) error { s.RemoveSource(source); return nil }),
		changing(func(s *scene.Scene) error { s.RemoveGroup(0); return nil }),
		func() error { return hub.CueList.Store("") },
		func() error { return hub.CueList.Store("Credo") },
		hub.CueList.Update,
		func() error { return hub.CueList.Delete(cue) },
		func() error { return hub.CueList.Move(cue, int(x)) },
		func() error { return hub.CueList.Change(cue, fade(x)) },
	}
	_ = edits[rapid.IntRange(0, len(edits)-1).Draw(t, "edit")]()
}

func TestAnyEditsAndAsManyUndosGiveTheFirstScene(t *testing.T) {
	path := writeScene(t, concert)
	writeSteps(t, filepath.Join(filepath.Dir(path), "one.wav"), 0.1)
	hub := playFile(t, path)
	must(t, hub.Controls.Go())
	first := now(hub)
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(1, 10).Draw(t, "count")
		repeat := func(step func() error) {
			for range count {
				_ = step() // some edits were refused, or were one drag
			}
		}
		repeat(func() error { anyEdit(t, hub); return nil })
		edited, steps := now(hub), hub.Desk().Undo != ""
		repeat(hub.Editor.Undo)
		if _, unsaved := hub.File.State(); unsaved || !now(hub).Equal(first) || hub.Desk().Cue != 1 {
			t.Fatalf("after the undos it is %+v", now(hub))
		}
		if steps {
			repeat(hub.Editor.Redo)
			if !now(hub).Equal(edited) {
				t.Fatalf("after the redos it is %+v, want %+v", now(hub), edited)
			}
			repeat(hub.Editor.Undo)
		}
		run(hub, 0.5) // removed sources ring out
	})
	wantLevel(t, hub, 0.05)
}

func TestADragIsOneStep(t *testing.T) {
	hub := playFile(t, writeScene(t, concert))
	edit(t, hub, setting("source.air", 0, scene.Bool(true)))
	for _, gesture := range []string{"first", "second"} {
		for range 10 {
			must(t, hub.Editor.EditIn(gesture, gain(0, now(hub).Sources[0].GainDB-1)))
		}
	}
	for _, want := range []float64{-10, 0} {
		if desk := hub.Desk(); desk.UndoRiseDB != 10 || desk.RedoRiseDB != 0 {
			t.Errorf("undo would raise a level by %g dB, and redo by %g dB", desk.UndoRiseDB, desk.RedoRiseDB)
		}
		must(t, hub.Editor.Undo())
		if src := now(hub).Sources[0]; src.GainDB != want || !src.Air {
			t.Errorf("undo gives %g dB and air %v, want %g and true", src.GainDB, src.Air, want)
		}
	}
}

func TestUndoBringsASourceBackAndLeavesTheCuesFired(t *testing.T) {
	hub := playFile(t, writeScene(t, concert))
	edit(t, hub, func(s *scene.Scene) error { s.RemoveSource(0); return nil })
	if number := now(hub).SourceNumber(0); number != 2 {
		t.Errorf("the organ has the number %d", number)
	}
	must(t, hub.Controls.Go())
	must(t, hub.Editor.Undo())
	wantLevel(t, hub, 0.05)
	if cue := hub.Desk().Cue; cue != 1 {
		t.Errorf("it is at cue %d", cue)
	}
}
