package control

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/nave/nave/measurements"
	"github.com/nave/nave/scene"
)

// What comes over the network may name files in the scene's folder and in the
// folder of rooms, and no others. The scene file itself may name any.

// physical returns an absolute path without links, as far as it exists.
func physical(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		// The current folder may itself be reached through a link.
		target, _ = filepath.Abs(target)
		target, _ = filepath.EvalSymlinks(target)
		return target
	}
	parent := filepath.Dir(path)
	if parent == path {
		return path
	}
	return filepath.Join(physical(parent), filepath.Base(path))
}

// Within reports whether path lies in dir, wherever its links lead.
func Within(dir, path string) bool {
	relative, err := filepath.Rel(physical(filepath.Clean(dir)), physical(path))
	return err == nil && filepath.IsLocal(relative)
}

func checkNewFiles(old, s *scene.Scene) error {
	for _, names := range [][2]string{{old.Room.Use, s.Room.Use}, {old.Output.Venue, s.Output.Venue}} {
		if names[0] == names[1] {
			continue
		}
		if err := checkAllowed(s, names[1]); err != nil {
			return err
		}
	}
	for i := range s.Sources {
		name := s.Sources[i].File
		if name == "" || slices.ContainsFunc(old.Sources, func(src scene.Source) bool { return src.File == name }) {
			continue
		}
		if err := checkAllowed(s, name); err != nil {
			return err
		}
	}
	return nil
}

func checkAllowed(s *scene.Scene, name string) error {
	path := s.Resolve(name)
	if name == "" || Within(s.Dir, path) {
		return nil
	}
	if rooms, err := measurements.Dir(); err == nil && Within(rooms, path) {
		return nil
	}
	return fmt.Errorf("%q is outside the scene's folder and the folder of rooms", name)
}

var besideScene = regexp.MustCompile(`\.(autosave(-\d+)?\.toml|place\.json)$`)

// IsKeptBesideScene reports whether a file's name is that of an autosave or of a place.
func IsKeptBesideScene(name string) bool { return besideScene.MatchString(name) }

// unusedPath returns the path for a file of the scene's folder that is not there yet.
func unusedPath(s *scene.Scene, name, extension string) (string, error) {
	if !strings.EqualFold(filepath.Ext(name), extension) {
		name += extension
	}
	path := s.Resolve(name)
	if !Within(s.Dir, path) {
		return "", fmt.Errorf("%q is outside the scene's folder", name)
	}
	if _, err := os.Lstat(path); err == nil {
		return "", fmt.Errorf("%s is there already; choose another name", path)
	}
	return path, nil
}
