package control

import (
	"fmt"

	"github.com/nave/nave/scene"
)

// storedScene is the scene's file, and what the desk has changed since it was read or saved.
type storedScene struct {
	document *scene.Document
	// baseline is the piece that the document stands for. What it has besides, from
	// flags, is not saved.
	baseline *scene.Scene
	takenUp  int // how many edits of the file have been

	compared comparison // the latest
}

// comparison says whether a show differs from its file.
type comparison struct {
	document     *scene.Document
	piece, state *scene.Scene
	unsaved      bool
}

// wanted returns what the file should hold for a show.
func (f storedScene) wanted(now show) *scene.Scene {
	written := f.document.Scene()
	s := written.Merge(f.baseline, now.piece)
	s.Output.Microphones = written.Output.Microphones
	// Mute-all, solo and pause are saved only where the file has them, and they still hold.
	s.Output.Mute = written.Output.Mute && now.state.Output.Mute
	for i := range s.Sources {
		src := &s.Sources[i]
		old, sounding := written.SourceIndex(src.ID), now.state.SourceIndex(src.ID)
		known := old >= 0 && sounding >= 0
		src.Solo = known && written.Sources[old].Solo && now.state.Sources[sounding].Solo
		if !pausedByCues(s, src) {
			src.Paused = known && written.Sources[old].Paused && now.state.Sources[sounding].Paused
		}
	}
	return s
}

// File returns the scene's file, and whether saving would change it.
func (h *Hub) File() (path string, unsaved bool) {
	stored, _, unsaved := h.compare()
	return stored.document.Path(), unsaved
}

// compare returns the file and the show as they are now, and whether they differ.
func (h *Hub) compare() (stored storedScene, now show, unsaved bool) {
	h.mu.Lock()
	stored, now = h.stored, h.show
	h.mu.Unlock()
	c := comparison{stored.document, now.piece, now.state, stored.compared.unsaved}
	if c != stored.compared {
		c.unsaved = !stored.wanted(now).Equal(stored.document.Scene())
		h.mu.Lock()
		h.stored.compared = c
		h.mu.Unlock()
	}
	return stored, now, c.unsaved
}

// Save writes what was changed at the desk into the scene's file, or under a new
// name that the scene then keeps.
func (h *Hub) Save(name string) error { return h.PrepareSave(name)() }

// PrepareSave is Save in two steps. It takes the scene as it is now, and returns
// the writing, which may be left to a goroutine that is free to wait for the disk.
func (h *Hub) PrepareSave(name string) (write func() error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.locked {
		return func() error { return fmt.Errorf("not saved: %w", ErrLocked) }
	}
	h.catchUp()
	prepared, takenUp := h.show, h.stored.takenUp
	return func() error {
		h.fileMu.Lock()
		defer h.fileMu.Unlock()
		h.takeUpIfEdited()
		stored, now, _ := h.compare()
		if stored.takenUp == takenUp {
			now = prepared
		}
		return h.save(stored, now, name)
	}
}

// save is called with h.fileMu held.
func (h *Hub) save(stored storedScene, now show, name string) (err error) {
	path := stored.document.Path()
	switch {
	case name != "" && physical(now.piece.Resolve(name)) != physical(path):
		path, err = unusedPath(now.piece, name, ".toml")
		if err != nil {
			return err
		}
	case h.watcher.refused != nil:
		return fmt.Errorf("not saved over an edit that could not be taken up; mend it, or save under another name: %w",
			h.watcher.refused)
	}
	saved, backup, err := stored.document.Save(stored.wanted(now), path)
	if err != nil {
		return err
	}
	h.mu.Lock()
	h.stored.document = saved
	h.stored.baseline = now.piece
	h.history.open = false
	h.mu.Unlock()
	h.watcher = watcher{}
	h.setProblem(&h.problems.file, "")
	h.writeAutosave()
	h.Tell("saved %s", path)
	if backup != "" {
		h.Tell("its comments could not be kept; the text that it had is in %s", backup)
	}
	if unstored := now.unstored(); len(unstored) > 0 {
		h.Tell("a cue sets %s, so its change is saved only once a cue is updated or stored",
			now.state.SettingName(unstored[0]))
	}
	return nil
}
