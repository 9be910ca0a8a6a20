package control

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nave/nave/scene"
)

const autosaveInterval = time.Second

// autosave is the file that holds what is not saved. h.fileMu guards it.
type autosave struct {
	path     string       // empty unless this run has made the file or taken it up
	holds    *scene.Scene // what it has now
	compared comparison   // when that was last looked at
	at       time.Time
}

// autosavePath returns NAME.autosave.toml for NAME.toml.
func autosavePath(path string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + ".autosave.toml"
}

func (h *Hub) autosaveIfDue() {
	if time.Since(h.autosave.at) >= autosaveInterval {
		h.writeAutosave()
	}
}

func (h *Hub) autosaveAtEnd() {
	h.fileMu.Lock()
	defer h.fileMu.Unlock()
	h.writeAutosave()
	if h.autosave.holds != nil {
		h.Tell("the changes that are not saved are in %s, and are offered at the next start", h.autosave.path)
	}
}

// writeAutosave brings the autosave up to date. With nothing unsaved there is none.
func (h *Hub) writeAutosave() {
	stored, now, unsaved := h.compare()
	a := &h.autosave
	compared := comparison{stored.document, now.piece, now.state, unsaved}
	if compared == a.compared {
		return
	}
	a.at = time.Now()
	path := autosavePath(stored.document.Path())
	var err error
	if unstored := now.unstored(); unsaved || len(unstored) > 0 {
		s := stored.wanted(now)
		if len(unstored) > 0 {
			s.InsertCue(now.cueIn(s), scene.Cue{Name: "unstored changes", Set: unstored})
		}
		err = h.replaceAutosave(stored.document, s, path)
	} else {
		a.remove()
	}
	if err != nil {
		h.setProblem(&h.problems.autosave, fmt.Sprintf("changes are not being autosaved: %v", err))
		return
	}
	a.compared = compared
	h.setProblem(&h.problems.autosave, "")
}

func (h *Hub) replaceAutosave(d *scene.Document, s *scene.Scene, path string) error {
	a := &h.autosave
	if a.path == path && a.holds != nil && a.compared.document == d && a.holds.Equal(s) {
		return nil
	}
	if a.path != path {
		if err := h.setAside(path); err != nil {
			return err
		}
	}
	if _, _, err := d.Save(s, path); err != nil {
		return err
	}
	if a.path != path {
		a.remove() // that of the scene's old name
	}
	a.path, a.holds = path, s
	return nil
}

func (a *autosave) remove() {
	if a.path != "" {
		_ = os.Remove(a.path) // one that stays is offered, and can be dismissed
	}
	a.path, a.holds = "", nil
}

// setAside gives the autosave of an earlier run another name, under which it is still offered.
func (h *Hub) setAside(path string) error {
	aside := freePath(path)
	if aside == path {
		return nil
	}
	if err := os.Rename(path, aside); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	for i := range h.offers {
		if offer := &h.offers[i]; offer.Path == path {
			offer.Text = strings.Replace(offer.Text, path, aside, 1)
			offer.Path = aside
		}
	}
	return nil
}
