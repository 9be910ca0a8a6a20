package control_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

// crash returns a scene's path in a copy of its folder, once the files beside it hold some words.
func crash(t *testing.T, path string, words map[string]string) string {
	dir := filepath.Dir(path)
	for name, part := range words {
		testenv.Eventually(t, part+" in "+name, func() bool {
			text, _ := os.ReadFile(filepath.Join(dir, name))
			return strings.Contains(string(text), part)
		})
	}
	var left string
	testenv.Eventually(t, "a copy", func() bool { // a temporary file may go meanwhile
		left = filepath.Join(t.TempDir(), "left")
		return os.CopyFS(left, os.DirFS(dir)) == nil
	})
	earlier := time.Now().Add(-time.Minute)
	_ = os.Chtimes(filepath.Join(left, "show.place.json"), earlier, earlier)
	return filepath.Join(left, "show.toml")
}

// crashInGloria leaves a locked show 2.2 s into its second piece, with a trim that is not stored.
func crashInGloria(t *testing.T) string {
	path := writePieces(t, pieces+"[[source]]\nname = 'mic'\ninput = 1\nposition = [0, 1]\n"+cues(
		"start = 'Kyrie'", "name = 'two'; start = 'Gloria'; stop = 'Kyrie'; set = { 'source.mic.gain' = -6 }",
		"after = 'end'; start = 'Credo'"))
	hub := playFile(t, path)
	must(t, hub.Controls.Go())
	run(hub, 1)
	must(t, hub.Controls.Go())
	edit(t, hub, gain(3, -20))
	hub.Editor.SetLocked(true)
	run(hub, 2.2)
	return crash(t, path, map[string]string{"show.place.json": "0:02 into", "show.autosave.toml": "-20"})
}

func TestAfterACrashItIsSilentAndLockedAndResumesWhereItWas(t *testing.T) {
	path := crashInGloria(t)
	for _, recovers := range []bool{false, true} {
		hub := playFile(t, path)
		if recovers {
			must(t, hub.File.Recover())
		}
		wantLevel(t, hub, 0)
		const offer = `the show was cut off in cue 2 ("two") at 0:03, 0:02 into Gloria`
		if desk := hub.Desk(); !desk.Locked || desk.Place != offer || len(now(hub).Cues) != 3 {
			t.Errorf("with %d cues, the desk is %+v", len(now(hub).Cues), desk)
		}
		if !recovers {
			must(t, hub.Close()) // which leaves the offer
			continue
		}
		must(t, hub.Comeback.Resume())
		wantLevel(t, hub, gloriaLater+microphone/10)
		run(hub, 1.2)
		wantLevel(t, hub, credo+microphone/10)
		must(t, hub.Close())
	}
	if hub := playFile(t, path); hub.Desk().Place != "" || hub.Desk().Locked {
		t.Errorf("after a proper end it offers %q", hub.Desk().Place)
	}
}

func TestThePlaceGoesWhenTheShowGoesOnAnotherWay(t *testing.T) {
	for name, act := range map[string]func(*control.Hub) error{
		"recalled":  func(h *control.Hub) error { return h.Controls.Recall(1) },
		"dismissed": func(h *control.Hub) error { _ = h.Comeback.Dismiss(); return h.Controls.Go() },
	} {
		hub := playFile(t, crashInGloria(t))
		must(t, act(hub))
		wantLevel(t, hub, kyrie+microphone)
		testenv.Eventually(t, "the offer to go, "+name, func() bool { return hub.Desk().Place == "" })
	}
}

func TestASecondNaveOnTheSameSceneIsNoCrash(t *testing.T) {
	path := writePieces(t, pieces+cues("start = 'Kyrie'"))
	playFile(t, path)
	crash(t, path, map[string]string{"show.place.json": "cue"})
	wantLevel(t, playFile(t, path), gloria+credo)
}

func TestABrokenPlaceIsReportedAndAnEditedSceneIsNotGuessedAt(t *testing.T) {
	path := crashInGloria(t)
	must(t, os.WriteFile(path, []byte(pieces+cues("name = 'other'", "name = 'another'")), 0o666))
	must(t, os.Remove(strings.TrimSuffix(path, "toml")+"autosave.toml"))
	hub := playFile(t, path)
	if err := hub.Comeback.Resume(); err == nil || !strings.Contains(err.Error(), "no longer has that cue") {
		t.Errorf("resuming gives %v", err)
	}
	must(t, hub.Close())
	must(t, os.WriteFile(strings.TrimSuffix(path, "toml")+"place.json", []byte(`{"cue": `), 0o666))
	d, _, err := scene.Open(path)
	must(t, err)
	if said := control.Open(d, d.Scene(), 0).Recent(); len(said) != 1 || !strings.Contains(said[0].Text, "place.json") {
		t.Errorf("it says %v", said)
	}
}
