package freename_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/nave/nave/internal/sys/freename"
)

func TestEachFileGetsTheNextNumber(t *testing.T) {
	dir := t.TempDir()
	for _, want := range []string{"take.wav", "take-2.wav", "take-3.wav"} {
		got := freename.File(filepath.Join(dir, "take.wav"))
		if got != filepath.Join(dir, want) {
			t.Fatalf("got %s, want %s", got, want)
		}
		if err := os.WriteFile(got, nil, 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestEachFolderIsNew(t *testing.T) {
	path := filepath.Join(t.TempDir(), "st.albans")
	for _, want := range []string{path, path + "-2"} {
		if got, err := freename.Folder(path); got != want || err != nil {
			t.Fatalf("got %s, %v; want %s", got, err, want)
		}
	}
	if _, err := freename.Folder(filepath.Join(path, "no", "parent")); !os.IsNotExist(err) {
		t.Errorf("without a parent: %v", err)
	}
}
