package control

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/scene"
)

const autosaveInterval = time.Second

// unstoredCue is the name of the cue in which an autosave has a hand's changes to what cues set.
const unstoredCue = "unstored changes"

// autosave is the file that holds what is not saved.
type autosave struct {
	path     string          // empty unless this run has made the file or recovered it
	holds    *scene.Scene    // what it has now
	origin   *scene.Document // that this stems from
	compared comparison      // when that was last looked at
	at       time.Time
}

// autosavePath returns NAME.autosave.toml for NAME.toml.
func autosavePath(path string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + ".autosave.toml"
}

// originPath returns where the text lies that an autosave came from.
func originPath(autosave string) string { return autosave + ".origin" }

// write stores a scene that stems from a document. The autosave of an earlier run stays on offer.
func (a *autosave) write(d *scene.Document, s *scene.Scene, offers *Latest[[]Offer]) error {
	path := autosavePath(d.Path())
	sameOrigin := a.path == path && a.origin == d
	if sameOrigin && a.holds.Equal(s) {
		return nil
	}
	if a.path != path {
		if err := setAside(path, offers); err != nil {
			return err
		}
	}
	if !sameOrigin {
		_ = os.Remove(originPath(path)) // a crash may leave an autosave with no origin, but never with a wrong one
	}
	if _, _, err := d.Save(s, path); err != nil {
		return err
	}
	if a.path != path {
		a.remove() // that of the scene's old name
	}
	a.path, a.holds, a.origin = path, s, nil
	if !sameOrigin {
		if _, _, err := d.Save(d.Scene(), originPath(path)); err != nil {
			return err
		}
	}
	a.origin = d
	return nil
}

func (a *autosave) remove() {
	if a.path != "" {
		_ = os.Remove(a.path) // one that stays is offered, and can be dismissed
		_ = os.Remove(originPath(a.path))
	}
	a.path, a.holds = "", nil
}

// setAside gives the autosave of an earlier run another name, under which it is still offered.
func setAside(path string, offers *Latest[[]Offer]) error {
	aside := freename.File(path)
	if aside == path {
		return nil
	}
	_ = os.Remove(originPath(aside)) // of one that somebody has deleted
	if err := os.Rename(path, aside); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	_ = os.Rename(originPath(path), originPath(aside)) // it may have none
	list := slices.Clone(offers.Get())
	for i := range list {
		if offer := &list[i]; offer.Path == path {
			offer.Text = strings.Replace(offer.Text, path, aside, 1)
			offer.Path = aside
		}
	}
	offers.Set(list)
	return nil
}

// retireAutosave gives an autosave the ending .bak, so that it is not offered again.
func retireAutosave(path string) error {
	err := os.Rename(path, freename.File(path+".bak"))
	if err == nil {
		_ = os.Remove(originPath(path))
	}
	return err
}

// findAutosaves returns a scene's autosave and those that were set aside, newest first.
func findAutosaves(scenePath string) (found []os.FileInfo) {
	stem := strings.TrimSuffix(filepath.Base(autosavePath(scenePath)), ".toml")
	pattern, err := regexp.Compile("^" + regexp.QuoteMeta(stem) + `(-\d+)?\.toml$`)
	if err != nil { // the name is not UTF-8
		return nil
	}
	entries, _ := os.ReadDir(filepath.Dir(scenePath)) // a folder that cannot be read has none to offer
	for _, entry := range entries {
		if !entry.Type().IsRegular() || !pattern.MatchString(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil {
			found = append(found, info)
		}
	}
	slices.SortFunc(found, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	return found
}

func isNewer(path, than string) bool {
	a, errA := os.Stat(path)
	b, errB := os.Stat(than)
	return errA == nil && errB == nil && a.ModTime().After(b.ModTime())
}
