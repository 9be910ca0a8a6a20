package control_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// changed returns the concert with pairs of old and new text replaced.
func changed(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(concert) }

func TestOnlyWhatWasChangedAtTheDeskIsSaved(t *testing.T) {
	path := writeScene(t, concert)
	hub := playFile(t, path, setting("room.gain", 0, scene.Number(-7)), gain(1, -8))
	edit(t, hub, setting("output.mute", 0, scene.Bool(true)))
	edit(t, hub, setting("source.solo", 0, scene.Bool(true)))
	edit(t, hub, setting("source.paused", 0, scene.Bool(true)))
	must(t, hub.Controls.SetPaused(true))
	if _, unsaved := hub.File.State(); unsaved {
		t.Error("flags, mute-all, solo or pause count as unsaved")
	}
	edit(t, hub, gain(0, -3))
	must(t, hub.Controls.Recall(3))
	must(t, hub.File.Save(""))
	wantText(t, path, changed("gain = 0", "gain = -3"))
}

func TestAFileThatMutesIsObeyedAndItIsSaid(t *testing.T) {
	path := writeScene(t, changed("[output]\n", "[output]\nmute = true\n"))
	hub := playFile(t, path)
	wantLevel(t, hub, 0)
	if !hasProblem(hub, "muted") || !strings.Contains(hub.Recent()[0].Text, "muted") {
		t.Errorf("it says %v", hub.Recent())
	}
	edit(t, hub, setting("output.mute", 0, scene.Bool(false)))
	must(t, hub.File.Save(""))
	if hasProblem(hub, "muted") || strings.Contains(readText(t, path), "mute = true") {
		t.Error("it is still muted")
	}
}

func TestAnotherRoomHasItsOwnSize(t *testing.T) {
	hub := playFile(t, writeScene(t, concert))
	edit(t, hub, setting("room.size", 0, scene.Vector(spatial.Vec{X: 9, Y: 9, Z: 9})))
	edit(t, hub, setting("room.use", 0, scene.Text("room")))
	if now(hub).Room.Size.Set {
		t.Error("it has the size of the one before")
	}
}

func TestAnEditOfTheFileIsReloadedAndABrokenOneIsNotSavedOver(t *testing.T) {
	path := writeScene(t, concert)
	hub := playFile(t, path)
	must(t, hub.Controls.Go())
	edit(t, hub, setting("source.position", 1, scene.Vector(spatial.Vec{Y: 8})))
	for words, broken := range map[string]string{
		"show.toml:":  changed("gain = 0", "gain = "),
		"missing.wav": changed("input = 1", "file = 'missing.wav'"),
		"nowhere":     changed("./room", "./nowhere"),
	} {
		must(t, os.WriteFile(path, []byte(broken), 0o666))
		if hub.File.Save("") == nil || !hasProblem(hub, words) {
			t.Errorf("it is saved, or says %q and not %q", hub.Desk().Problems, words)
		}
		wantText(t, path, broken)
		wantLevel(t, hub, 0.05)
	}
	edits := []string{`gain" = -6,`, `gain" = -20,`, "rate = 16000", "rate = 8000 # for the web"}
	must(t, os.WriteFile(path, []byte(changed(edits...)), 0o666))
	testenv.Eventually(t, "the edit", func() bool {
		return now(hub).Sources[0].GainDB == -20 && !hasProblem(hub, "toml")
	})
	wantLevel(t, hub, 0.01)
	must(t, hub.File.Save(""))
	wantText(t, path, changed(append(edits, "[0, 9]", "[0, 8]")...))
	must(t, hub.Editor.Undo())
	wantLevel(t, hub, 0.05)
}

func TestUnsavedWorkIsOfferedAndOutlivesARunThatIgnoresIt(t *testing.T) {
	path := writeScene(t, concert)
	autosave := filepath.Join(filepath.Dir(path), "show.autosave.toml")
	hub := playFile(t, path)
	edit(t, hub, gain(0, -20))
	testenv.Eventually(t, "the autosave", func() bool { _, err := os.Stat(autosave); return err == nil })
	wantText(t, autosave, changed("gain = 0", "gain = -20"))
	must(t, hub.Close())

	hub = playFile(t, path)
	wantLevel(t, hub, 0.1)
	edit(t, hub, gain(1, -1))
	must(t, hub.Close())

	hub = playFile(t, path)
	offers := hub.Desk().Offers
	if len(offers) != 2 || offers[0].Path != autosave {
		t.Fatalf("it offers %+v", offers)
	}
	must(t, hub.File.Accept(offers[1].ID))
	wantLevel(t, hub, 0.01)
	wantText(t, path, concert)
	must(t, hub.File.Dismiss(offers[0].ID))
	must(t, hub.File.Save(""))
	must(t, hub.Close())
	wantText(t, path, changed("gain = 0", "gain = -20"))
	if offers := playFile(t, path).Desk().Offers; len(offers) > 0 {
		t.Errorf("it still offers %+v", offers)
	}
}

func TestARecordingThatWasCutOffIsOffered(t *testing.T) {
	path := writeScene(t, concert)
	take := filepath.Join(filepath.Dir(path), "take.wav")
	w, err := audiofile.CreateAs(take, "take.unfinished.wav", audiofile.Format{Rate: rate, Channels: 3})
	must(t, err)
	defer w.Discard()
	signal := [][]float32{{1, 2}, {3, 4}, {5, 6}}
	must(t, w.Write(signal))
	hub := playFile(t, path)
	if offers := hub.Desk().Offers; len(offers) != 1 || offers[0].Kind != control.RecordingOffer {
		t.Fatalf("it offers %+v", offers)
	}
	must(t, hub.File.Recover())
	whole := filepath.Join(t.TempDir(), "whole.wav")
	must(t, audiofile.WriteAll(whole, rate, signal))
	wantText(t, take, readText(t, whole))
}

func TestChangesThatNoCueHoldsYetAreRecoveredAtTheirCue(t *testing.T) {
	path := writeScene(t, concert)
	hub := playFile(t, path)
	must(t, hub.Controls.Go())
	edit(t, hub, gain(0, -20))
	must(t, hub.Close())
	hub = playFile(t, path)
	must(t, hub.File.Recover())
	wantLevel(t, hub, 0.01)
	if desk := hub.Desk(); desk.Cue != 1 || len(now(hub).Cues) != 3 || len(desk.Changed) != 1 {
		t.Errorf("with %d cues, the desk is %+v", len(now(hub).Cues), desk)
	}
	must(t, hub.Controls.Recall(1))
	wantLevel(t, hub, 0.05)
}
