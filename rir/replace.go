package rir

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/nave/nave/internal/sys/freename"
)

// Replace is Save that loses no earlier room. It keeps the files that it replaces in a
// new folder within dir, which it returns. That is empty if there were none, or if the
// new files are the same.
func (r *Room) Replace(dir string) (kept string, err error) {
	earlier := slices.DeleteFunc(Files(dir), func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || !info.Mode().IsRegular()
	})
	if len(earlier) == 0 {
		return "", r.Save(dir)
	}
	kept, err = freename.Folder(filepath.Join(dir, "previous"))
	if err != nil {
		return "", fmt.Errorf("cannot keep the room that is in %s: %w", dir, err)
	}
	keptAs := func(path string) string { return filepath.Join(kept, filepath.Base(path)) }
	for _, path := range earlier {
		if err := duplicate(path, keptAs(path)); err != nil {
			_ = os.RemoveAll(kept)
			return "", fmt.Errorf("cannot keep the room that is in %s: %w", dir, err)
		}
	}
	err = r.Save(dir)
	if !slices.ContainsFunc(earlier, func(path string) bool { return !sameContent(path, keptAs(path)) }) {
		_ = os.RemoveAll(kept)
		return "", err
	}
	return kept, err
}

// duplicate copies a file. A link would save space, but a file that Save leaves in place
// could then be changed in both folders at once.
func duplicate(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = target.ReadFrom(source)
	return errors.Join(err, target.Sync(), target.Close())
}

func sameContent(a, b string) bool {
	first, errA := os.ReadFile(a)
	second, errB := os.ReadFile(b)
	return errA == nil && errB == nil && bytes.Equal(first, second)
}
