package record

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/nave/nave/internal/sys/freename"
)

// unfinishedPattern matches the name that a recording has until it is stopped.
var unfinishedPattern = regexp.MustCompile(`(?i)^(.*)\.unfinished(?:-\d+)?(\.wav)$`)

// unfinishedName returns take.unfinished.wav for take.wav, with a number if a crash has left one.
func unfinishedName(path string) string {
	extension := filepath.Ext(path)
	return filepath.Base(freename.File(strings.TrimSuffix(path, extension) + ".unfinished" + extension))
}

// Unfinished is a recording that was cut off. It can be played as it is.
type Unfinished struct {
	Path     string
	Intended string // the path that it was to get
}

// FindUnfinished returns the recordings in a folder, and in the folders in it,
// that were never stopped and that no other program is still writing.
func FindUnfinished(dir string) (found []Unfinished) {
	const depth = 1
	for _, u := range findIn(filepath.Clean(dir), depth) {
		if !u.growing() {
			found = append(found, u)
		}
	}
	return found
}

func findIn(dir string, depth int) (found []Unfinished) {
	entries, _ := os.ReadDir(dir) // a folder that cannot be read has none to offer
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if entry.IsDir() && depth > 0 && !strings.HasPrefix(entry.Name(), ".") {
			found = append(found, findIn(path, depth-1)...)
		}
		if parts := unfinishedPattern.FindStringSubmatch(entry.Name()); parts != nil && entry.Type().IsRegular() {
			found = append(found, Unfinished{Path: path, Intended: filepath.Join(dir, parts[1]+parts[2])})
		}
	}
	return found
}

func (u Unfinished) growing() bool {
	const pause = 6 * writeInterval
	before, err := os.Stat(u.Path)
	if err != nil || time.Since(before.ModTime()) > 2*time.Second {
		return false
	}
	time.Sleep(pause)
	after, err := os.Stat(u.Path)
	return err != nil || after.Size() != before.Size()
}
