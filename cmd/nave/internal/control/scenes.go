package control

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial/layouts"
)

// Scenes makes the changes that need another engine: other loudspeakers, or another scene.
// The sound fades out for a moment, and a recording goes on in a new file.
type Scenes struct{ hub *Hub }

// SetOutput changes parameters of the output that are fixed while one engine plays. It is no step to undo.
func (sc Scenes) SetOutput(settings ...scene.Setting) error {
	if err := sc.hub.Editor.CheckUnlocked(); err != nil {
		return err
	}
	return sc.setOutput(settings)
}

func (sc Scenes) setOutput(settings []scene.Setting) error {
	h := sc.hub
	draft := h.Editor.now().piece.Copy()
	for i, setting := range settings {
		if err := draft.Set(setting.Key, 0, setting.Value); err != nil {
			return err
		}
		settings[i].Value, _ = draft.Lookup(setting)
	}
	if err := cmp.Or(draft.Validate(), checkLayout(draft, h.Editor.now().piece)); err != nil {
		return err
	}
	old, err := h.Editor.start(h.engineOptions(), h.Changeover, func(s show) show {
		s.piece, s.entered, s.state = s.piece.Copy(), s.entered.Copy(), s.state.Copy()
		for _, each := range []*scene.Scene{s.piece, s.entered, s.state} {
			each.Restore(settings...)
		}
		return s
	})
	if err == nil {
		h.retire(old)
	}
	return err
}

// checkLayout opens a new layout, which an engine that renders for headphones would not.
func checkLayout(s, before *scene.Scene) error {
	if s.Output.Layout == before.Output.Layout {
		return nil
	}
	for _, path := range layouts.Files(s.Output.Layout, s.Dir) {
		if !Within(s.Dir, path) {
			return fmt.Errorf("%q is outside the scene's folder", s.Output.Layout)
		}
	}
	_, _, err := layouts.Open(s.Output.Layout, s.Dir)
	return err
}

// New makes an empty scene in the folder of the present one, with the same loudspeakers, and plays that.
func (sc Scenes) New(name string) error {
	present := sc.hub.Editor.now().piece
	if name == "" {
		return errors.New("a new scene needs a name")
	}
	path, err := unusedPath(present, name, ".toml")
	if err := cmp.Or(sc.hub.Editor.CheckUnlocked(), err); err != nil {
		return err
	}
	s := scene.Default()
	s.Dir, s.Rate, s.Output = present.Dir, present.Rate, present.Output
	s.Output.Mute = false
	if err := s.Save(path); err != nil {
		return err
	}
	return sc.open(path)
}

// Open plays another scene of the folder. What is not saved of the present one is offered when that is opened again.
func (sc Scenes) Open(name string) error {
	present := sc.hub.Editor.now().piece
	if err := sc.hub.Editor.CheckUnlocked(); err != nil {
		return err
	}
	if path := present.Resolve(name); Within(present.Dir, path) && filepath.Ext(path) != "" {
		return sc.open(path)
	}
	return fmt.Errorf("%q is no scene in the scene's folder", name)
}

func (sc Scenes) open(path string) error {
	h, f := sc.hub, sc.hub.File
	d, warnings, err := scene.Open(path)
	if err != nil {
		return err
	}
	s := d.Scene()
	e, err := h.Editor.build(s, h.engineOptions())
	if err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	old := h.Engine()
	err = h.Changeover(func() error {
		return h.Comeback.turnTo(path, func() error {
			f.leave()
			err := h.Editor.replace(old, e, s)
			if err == nil {
				f.turnTo(d)
			}
			return err
		})
	})
	if err != nil {
		e.Close()
		return err
	}
	h.retire(old)
	h.Tell("opened %s", path)
	for _, warning := range append(warnings, e.Warnings()...) {
		h.Report(errors.New(warning))
	}
	return nil
}
