package web

import (
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
)

// maxListed bounds each kind of file in a library.
const maxListed = 500

var layoutExtensions = []string{".csv", ".tsv", ".txt", ".json", ".asd", ".xml", ".spk", ".yaml", ".yml", ".ambdec"}

// library is what the page may choose from.
type library struct {
	Rooms   []roomEntry  `json:"rooms"`
	Files   []string     `json:"files"` // audio in the scene's folder
	Formats []rir.Format `json:"formats"`
	// Scenes and Layouts are the files of the folder whose names end like one.
	Scenes  []string `json:"scenes"`
	Layouts []string `json:"layouts"`
	// Venues are the folders that have audio files and are no room.
	Venues []string `json:"venues"`
}

type roomEntry struct {
	Use      string `json:"use"`
	Title    string `json:"title"`
	Credit   string `json:"credit"`
	Download int64  `json:"download"` // bytes; 0 if the room is here
}

// commonRooms returns those that any scene can use.
func commonRooms() []roomEntry {
	rooms := []roomEntry{{Title: "Simulated church", Credit: "Built in"}}
	installed := measurements.Installed()
	for _, e := range measurements.Catalogue() {
		entry := roomEntry{e.Name, e.Title, e.Credit + " · " + e.Licence, e.Bytes()}
		if i := slices.Index(installed, e.Name); i >= 0 {
			entry.Download = 0
			installed = slices.Delete(installed, i, i+1)
		}
		rooms = append(rooms, entry)
	}
	for _, name := range installed {
		rooms = append(rooms, roomEntry{Use: name, Title: name, Credit: "In your folder of rooms"})
	}
	return rooms
}

// offersRoom looks through the scene's folder only for a room that is not a common one.
func (s *Server) offersRoom(use string) bool {
	named := func(e roomEntry) bool { return e.Use == use }
	if slices.ContainsFunc(commonRooms(), named) {
		return true
	}
	l, _ := s.library(nil)
	return slices.ContainsFunc(l.Rooms, named)
}

func (s *Server) library(*http.Request) (library, error) {
	l := library{
		Rooms:   commonRooms(),
		Files:   []string{},
		Formats: rir.Formats(),
		Scenes:  []string{},
		Layouts: []string{},
		Venues:  []string{},
	}
	current, _ := s.hub.Scene()
	dir := filepath.Clean(current.Dir)
	for _, name := range listFiles(dir) {
		switch extension := strings.ToLower(filepath.Ext(name)); {
		case !control.Within(dir, filepath.Join(dir, name)) || control.IsKeptBesideScene(name):
		case filepath.Base(name) == "room.toml" && filepath.Dir(name) != ".":
			folder := filepath.Dir(name)
			l.Rooms = append(l.Rooms, roomEntry{Use: folder, Title: folder, Credit: "Beside the scene"})
		case extension == ".toml" && filepath.Dir(name) == "." && len(l.Scenes) < maxListed:
			l.Scenes = append(l.Scenes, name)
		case slices.Contains(layoutExtensions, extension) && len(l.Layouts) < maxListed:
			l.Layouts = append(l.Layouts, filepath.ToSlash(name))
		case audiofile.HasAudioName(name):
			l.addAudio(name)
		}
	}
	l.Venues = slices.DeleteFunc(l.Venues, func(folder string) bool {
		return slices.ContainsFunc(l.Rooms, func(e roomEntry) bool { return e.Use == folder })
	})
	return l, nil
}

func (l *library) addAudio(name string) {
	if len(l.Files) < maxListed {
		l.Files = append(l.Files, filepath.ToSlash(name))
	}
	if folder := filepath.Dir(name); folder != "." && !slices.Contains(l.Venues, folder) && len(l.Venues) < maxListed {
		l.Venues = append(l.Venues, folder)
	}
}

// listFiles returns the visible files of a folder and of the folders in it.
func listFiles(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // what cannot be read cannot be chosen
	for _, entry := range entries {
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			inner, _ := os.ReadDir(filepath.Join(dir, entry.Name()))
			for _, file := range inner {
				names = append(names, filepath.Join(entry.Name(), file.Name()))
			}
		default:
			names = append(names, entry.Name())
		}
	}
	return names
}

// fetchRoom downloads a room of the catalogue and plays it.
func (s *Server) fetchRoom(r *http.Request) (report rir.Report, err error) {
	entry, err := measurements.Lookup(r.PathValue("name"))
	if err != nil {
		return report, err
	}
	rooms, err := measurements.Dir()
	if err != nil {
		return report, err
	}
	if !slices.Contains(measurements.Installed(), entry.Name) {
		var room *rir.Room
		room, report, err = entry.Fetch(r.Context(), measurements.FetchOptions{})
		if err != nil {
			return report, err
		}
		if err := room.Save(filepath.Join(rooms, entry.Name)); err != nil {
			return report, err
		}
	}
	return report, s.useRoom(entry.Name)
}

func (s *Server) useRoom(use string) error {
	return s.hub.Editor.Edit(func(edited *scene.Scene) error { return edited.Apply("room.use", 0, scene.Text(use)) })
}
