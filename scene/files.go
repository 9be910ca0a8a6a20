package scene

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/textfile"
	"github.com/nave/nave/internal/format/tomlfile"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/spatial/layouts"
	"github.com/nave/nave/venue"
)

// roomFile is the file that makes a folder a room.
const roomFile = "room.toml"

// Resolve returns where to find a file that the scene names.
func (s *Scene) Resolve(path string) string { return textfile.Resolve(s.Dir, path) }

// Files returns the input files that the scene and its cues name, resolved, so
// that an output can be kept from overwriting one.
func (s *Scene) Files() []string {
	files := append(layouts.Files(s.Output.Layout, s.Dir), s.Resolve(s.Output.HRIR))
	rooms := map[string]bool{s.Room.Use: true}
	venues := map[string]bool{s.Output.Venue: true}
	for i := range s.Sources {
		files = append(files, s.Resolve(s.Sources[i].File))
	}
	for _, cue := range s.Cues {
		for _, setting := range cue.Set {
			switch {
			case setting.Has(NamesRoom):
				rooms[setting.Value.Text()] = true
			case setting.Has(NamesVenue):
				venues[setting.Value.Text()] = true
			case setting.Has(NamesAudio):
				files = append(files, s.Resolve(setting.Value.Text()))
			}
		}
	}
	for use := range rooms {
		place, _ := measurements.Locate(use, s.Dir) // a room that is not found has no files
		if description := roomDescription(place); description != "" {
			files = append(files, description)
			files = append(files, responseFiles(description)...)
		}
	}
	delete(venues, "")
	for name := range venues {
		folder, _ := venue.List(s.Resolve(name)) // what is wrong with a venue is reported when it is opened
		files = slices.Concat(files, folder.Seats, folder.Inputs)
	}
	slices.Sort(files)
	return slices.DeleteFunc(slices.Compact(files), func(file string) bool { return file == "" })
}

// responseFiles returns the audio files that a room.toml names or implies.
func responseFiles(description string) []string {
	top, _, err := tomlfile.Read(description)
	if err != nil {
		return nil // what is wrong with a room is reported when it is opened
	}
	resolve := func(key, name string) string {
		if v := top.Get(key); v != nil {
			name, _ = v.Path()
		}
		return textfile.Resolve(filepath.Dir(description), name)
	}
	defaultFacets := ""
	if top.Get("directions") != nil {
		defaultFacets = "facets.wav"
	}
	return []string{resolve("rir", "walls.wav"), resolve("facets", defaultFacets)}
}

// roomDescription returns the room.toml of the room at a path, or "" if there is none.
func roomDescription(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	if info.IsDir() {
		path = textfile.Resolve(path, roomFile)
	}
	if _, err := os.Stat(path); err != nil {
		return ""
	}
	return path
}

// mapLayout returns the layout with each file name in it passed through f.
func (s *Scene) mapLayout(f func(name string) string) string {
	spec := s.Output.Layout
	if len(layouts.Files(spec, s.Dir)) == 0 {
		return spec
	}
	ceiling := ceilingSuffix.FindString(spec)
	names := []string{strings.TrimSuffix(spec, ceiling)}
	if _, err := os.Stat(s.Resolve(names[0])); err != nil {
		names = strings.Split(names[0], ",")
	}
	for i, name := range names {
		names[i] = f(strings.TrimSpace(name))
	}
	return strings.Join(names, ",") + ceiling
}

var ceilingSuffix = regexp.MustCompile(`(?i)\+ceiling:[^/\\]*$`)

// relativeTo returns the scene with its relative paths starting from another folder.
func (s *Scene) relativeTo(dir string) *Scene {
	if dir == s.Dir {
		return s
	}
	from, to := realPath(s.Dir), realPath(dir)
	if from == to {
		return s
	}
	rebase := func(name string) string {
		if name == "" || filepath.IsAbs(name) || strings.HasPrefix(name, "~/") {
			return name
		}
		name = textfile.Resolve(from, name)
		if relative, err := filepath.Rel(to, name); err == nil {
			name = relative
		}
		return filepath.ToSlash(name)
	}
	moved := s.Clone()
	moved.Dir = dir
	moved.Output.HRIR = rebase(s.Output.HRIR)
	moved.Output.Venue = rebase(s.Output.Venue)
	moved.Output.Layout = s.mapLayout(rebase)
	rebaseRoom := func(use string) string {
		if roomDescription(s.Resolve(use)) != "" || strings.ContainsAny(use, `/\`) {
			return rebase(use)
		}
		return use
	}
	moved.Room.Use = rebaseRoom(s.Room.Use)
	for _, cue := range moved.Cues {
		for i, setting := range cue.Set {
			switch {
			case setting.Has(NamesRoom):
				cue.Set[i].Value = Text(rebaseRoom(setting.Value.Text()))
			case setting.Has(NamesAudio | NamesVenue):
				cue.Set[i].Value = Text(rebase(setting.Value.Text()))
			}
		}
	}
	for i := range moved.Sources {
		moved.Sources[i].File = rebase(s.Sources[i].File)
	}
	return moved
}

// realPath returns a folder's absolute path without links, as far as it can be found.
func realPath(dir string) string {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	if target, err := filepath.EvalSymlinks(dir); err == nil {
		return target
	}
	return dir
}
