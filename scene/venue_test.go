package scene_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nave/nave/scene"
)

func TestVenuesAreInputsAndSurviveSavingElsewhere(t *testing.T) {
	dir := t.TempDir()
	var files []string
	for _, name := range []string{"hall/seat-1.wav", "hall/input-1.wav", "full/row-3.flac"} {
		path := filepath.Join(dir, name)
		files = append(files, path)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, nil, 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	s := scene.Default()
	s.Dir, s.Output.Venue = dir, "hall"
	s.Cues = []scene.Cue{{Name: "audience", Set: []scene.Setting{{Key: "output.venue", Value: scene.Text("full")}}}}
	elsewhere := filepath.Join(t.TempDir(), "copy.toml")
	if err := s.Save(elsewhere); err != nil {
		t.Fatal(err)
	}
	moved, _, err := scene.Load(elsewhere)
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(files)
	for _, s := range []*scene.Scene{s, moved} {
		if got := s.Files(); !slices.Equal(got, files) {
			t.Errorf("the inputs are %q, want %q", got, files)
		}
	}
}
