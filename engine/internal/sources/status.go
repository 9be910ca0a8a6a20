package sources

import (
	"fmt"

	"github.com/nave/nave/scene"
)

// IsOpen reports whether a source of a state has an entry that plays its signal.
func (set *Set) IsOpen(s *scene.Scene, index int) bool { return !set.find(s)[index].lacksFile() }

// Playing returns a source as it plays now, which is with its old signal while a new file is not open, or nil.
func (set *Set) Playing(id int) *scene.Source {
	e := set.present(id)
	if e == nil {
		return nil
	}
	src := e.Source
	src.File, src.Channel, src.Input = e.signal.file, e.signal.channel, e.signal.input
	return &src
}

// Err returns the first failure to read a file that plays.
func (set *Set) Err() error {
	for _, e := range set.entries {
		if err := e.readErr(); err != nil {
			return err
		}
	}
	return nil
}

// NewFailures returns each failure to read a file, or to open that of a cue, once.
func (set *Set) NewFailures() (failures []error) {
	for _, e := range set.entries {
		if err := e.readErr(); err != nil && !e.errReported {
			e.errReported = true
			failures = append(failures, err)
		}
	}
	for _, f := range set.files.list {
		if f.Err != nil && f.IsCued() && !f.reported {
			f.reported = true
			failures = append(failures, fmt.Errorf("%s: %w; until mended, its source is silent", f.cueLabel, f.Err))
		}
	}
	return failures
}
