package control_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/scene"
)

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
	if words := fmt.Sprint(hub.Desk().ChangedWords); words != "[start kyrie]" {
		t.Errorf("with one piece only tried, it would store %s", words)
	}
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
			all = append(all, now(hub).Numbering().Of(i+1))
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
