// Package measurements finds rooms by name: the catalogue of measured churches,
// their download, and the user's own folder of rooms.
package measurements

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/format/textfile"
	"github.com/nave/nave/rir"
)

// Simulated is the name of the built-in church.
const Simulated = "simulated"

// Dir returns the user's folder of rooms, which may not exist yet.
func Dir() (string, error) {
	data := os.Getenv("XDG_DATA_HOME")
	if runtime.GOOS == "windows" {
		data = cmp.Or(data, os.Getenv("LocalAppData"))
	}
	if data == "" {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", fmt.Errorf("cannot find the folder for rooms: %w; set XDG_DATA_HOME", err)
		}
		data = filepath.Join(home, ".local", "share")
		if runtime.GOOS == "darwin" {
			data = filepath.Join(home, "Library", "Application Support")
		}
	}
	return filepath.Join(data, "nave", "rooms"), nil
}

// Installed returns the names of the rooms in Dir.
func Installed() (names []string) {
	dir, err := Dir()
	if err != nil {
		return nil
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if isRoom(filepath.Join(dir, entry.Name())) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// Outdated reports whether a catalogue room in Dir was imported before there were
// facets. Fetching it again renews it.
func (e Entry) Outdated() bool {
	dir, err := Dir()
	if err != nil {
		return false
	}
	hasFacets, err := rir.HasFacets(filepath.Join(dir, e.Name))
	return err == nil && !hasFacets
}

func isRoom(dir string) bool {
	_, err := os.Stat(textfile.Resolve(dir, "room.toml"))
	return err == nil
}

// Locate returns the path of the room that use names: a folder from baseDir, or
// else one in Dir. It is empty for the built-in church.
func Locate(use, baseDir string) (string, error) {
	local := textfile.Resolve(baseDir, use)
	if use == "" || isRoom(local) {
		return local, nil
	}
	if strings.EqualFold(use, Simulated) {
		return "", nil
	}
	if dir, err := Dir(); err == nil && !strings.ContainsAny(use, `/\`) && isRoom(textfile.Resolve(dir, use)) {
		return textfile.Resolve(dir, use), nil
	}
	if entry, err := Lookup(use); err == nil {
		return "", finding.NotFetched.Err(entry.Name)
	}
	if _, err := os.Stat(local); err != nil {
		return "", finding.NoSuchRoom.Err(local)
	}
	return local, nil
}

// Open returns the room that use names, at a rate from 8000 to 384000 Hz. A rate
// of 0 keeps its own, and any other is an error.
func Open(use, baseDir string, rate int) (*rir.Room, error) {
	if rate != 0 && (rate < 8000 || rate > 384000) {
		return nil, fmt.Errorf("cannot open a room at %d Hz; want 8000 to 384000", rate)
	}
	path, err := Locate(use, baseDir)
	if err != nil {
		return nil, err
	}
	if path == "" {
		return rir.Church(rate), nil
	}
	room, err := rir.Load(path)
	if err != nil {
		return nil, err
	}
	return room.Resample(cmp.Or(rate, room.Rate)), nil
}
