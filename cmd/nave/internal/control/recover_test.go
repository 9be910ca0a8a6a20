package control_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

func namesIn(t *testing.T, path string) (names []string) {
	s, _, err := scene.Load(path)
	must(t, err)
	for _, src := range s.Sources {
		names = append(names, src.Name)
	}
	slices.Sort(names)
	return names
}

// editLater changes a scene's file as an editor does after nave has ended.
func editLater(t *testing.T, path, text string) {
	must(t, os.WriteFile(path, []byte(text), 0o666))
	later := time.Now().Add(time.Minute)
	must(t, os.Chtimes(path, later, later))
}

// wantCopy checks that some file beside a scene holds a text.
func wantCopy(t *testing.T, path, text string) {
	t.Helper()
	backups, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*.bak"))
	if !slices.ContainsFunc(backups, func(name string) bool { return readText(t, name) == text }) {
		t.Errorf("none of %q holds\n%s", backups, text)
	}
}

const bells = "\n[[source]]\nname = 'bells' # from the editor\ninput = 2\n"

func TestRecoveryKeepsWhatAnEditorHasChangedSince(t *testing.T) {
	path := writeScene(t, concert)
	hub := playFile(t, path)
	edit(t, hub, gain(0, -20))
	edit(t, hub, adding(""))
	edit(t, hub, setting("source.group", 2, scene.Text("brass")))
	must(t, hub.Close())
	edited := changed("[0, 9]", "[0, 7]") + bells + "[[group]]\nname = 'brass'\ngain = -3\n"
	editLater(t, path, edited)

	// A run that ignores the autosave gives it another name.
	hub = playFile(t, path)
	edit(t, hub, setting("room.gain", 0, scene.Number(-1)))
	must(t, hub.Close())

	hub = playFile(t, path)
	offers := hub.Desk().Offers
	must(t, hub.File.Accept(offers[len(offers)-1].ID))
	must(t, hub.File.Save(""))
	if names := namesIn(t, path); !slices.Equal(names, []string{"alto", "bells", "organ", "source 3"}) {
		t.Errorf("the sources are %q", names)
	}
	for _, kept := range []string{"gain = -20", "[0, 7]", "# from the editor", "gain = -3"} {
		if text := readText(t, path); !strings.Contains(text, kept) {
			t.Errorf("%s is not in\n%s", kept, text)
		}
	}
	wantCopy(t, path, edited)
}

func TestRecoveryRemovesWhatTheDeskRemovedAndBringsNothingBackThatTheEditorDid(t *testing.T) {
	path := writeScene(t, concert+bells)
	hub := playFile(t, path)
	edit(t, hub, func(s *scene.Scene) error { s.RemoveSource(1); return nil })
	must(t, hub.Close())
	editLater(t, path, concert)
	hub = playFile(t, path)
	must(t, hub.File.Recover())
	must(t, hub.File.Save(""))
	if names := namesIn(t, path); !slices.Equal(names, []string{"alto"}) {
		t.Errorf("the sources are %q", names)
	}
}

// Release ec50119 wrote its autosaves so.
func TestAnAutosaveOfUnknownOriginRemovesNothingFromANewerFile(t *testing.T) {
	path := writeScene(t, concert)
	autosave := strings.Replace(path, ".toml", ".autosave.toml", 1)
	must(t, os.WriteFile(autosave, []byte(changed("gain = 0", "gain = -20")), 0o666))
	editLater(t, path, concert+bells)
	hub := playFile(t, path)
	must(t, hub.File.Recover())
	must(t, hub.File.Save(""))
	wantText(t, path, changed("gain = 0", "gain = -20")+bells)
	wantCopy(t, path, concert+bells)
}

func TestAFileThatSomeoneElseHasMadeIsNotSavedOverWithoutACopy(t *testing.T) {
	hub, dir := startHub(t)
	path := filepath.Join(dir, "scene.toml")
	must(t, os.WriteFile(path+".bak", []byte("an older copy"), 0o666))
	must(t, os.WriteFile(path, []byte(concert), 0o666))
	must(t, hub.File.Save(""))
	wantCopy(t, path, concert)
	wantCopy(t, path, "an older copy")
}

func TestTheAutosaveGoesOnceNothingIsUnsaved(t *testing.T) {
	path := writeScene(t, concert)
	hub := playFile(t, path)
	autosaves := func() int {
		found, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*autosave*"))
		return len(found)
	}
	save := func() error { return hub.File.Save("") }
	for what, settle := range map[string]func() error{"undo": hub.Editor.Undo, "save": save} {
		edit(t, hub, setting("source.air", 0, scene.Bool(!now(hub).Sources[0].Air)))
		testenv.Eventually(t, "the autosave", func() bool { return autosaves() > 0 })
		must(t, settle())
		testenv.Eventually(t, "the autosave to go after "+what, func() bool { return autosaves() == 0 })
	}
}
