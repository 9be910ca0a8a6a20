package control

import (
	"context"
	"fmt"
	"maps"
	"os"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/filewatch"
	"github.com/nave/nave/scene"
)

// cueCheck reports what the cues name and is there, as opening the scene has made sure, but cannot be played.
type cueCheck struct {
	editor *Editor
	piece  *scene.Scene // that was checked last
	engine *engine.Engine
	opened int64 // the editor's count
	good   map[scene.Value]bool
	faulty map[string]*filewatch.Watcher // by path
}

// keepUp checks at the start, and again whenever a fault may have been mended.
func (c *cueCheck) keepUp(running context.Context) {
	now, e := c.editor.now(), c.editor.engine.Load()
	if opened := c.editor.opened.Load(); opened != c.opened {
		*c = cueCheck{editor: c.editor, opened: opened}
	}
	due := c.piece == nil
	for path, watcher := range c.faulty {
		changed, settled := watcher.Look(path)
		due = due || changed && settled || e != c.engine || !now.piece.SameCues(c.piece)
	}
	if !due {
		return
	}
	if c.piece == nil {
		c.good = map[scene.Value]bool{scene.Text(""): true}
	}
	c.piece, c.engine, c.faulty = now.piece, e, map[string]*filewatch.Watcher{}
	var faults []string
	seen := maps.Clone(c.good)
	for i, cue := range now.piece.Cues {
		for _, setting := range cue.Set {
			if seen[setting.Value] || !setting.Has(scene.NamesAudio|scene.NamesRoom) {
				continue
			}
			seen[setting.Value] = true
			if err := c.check(now.cues.At(i+1), setting); err != nil {
				faults = append(faults, fmt.Sprintf("%s: %v", now.piece.CueLabel(i+1), err))
			} else {
				c.good[setting.Value] = true
			}
		}
	}
	if running.Err() == nil && e == c.editor.engine.Load() { // a closed engine refuses every file
		c.editor.notices.setProblem(ofCues, shortList(faults, "; "))
	}
}

func (c *cueCheck) check(state *scene.Scene, setting scene.Setting) error {
	watcher := new(filewatch.Watcher)
	if setting.Has(scene.NamesAudio) {
		path := state.Resolve(setting.Value.Text())
		watcher.Note(path)
		release, err := c.engine.Preload(state, state.SourceIndex(setting.Target))
		if err != nil {
			c.faulty[path] = watcher
			return err
		}
		release()
		return nil
	}
	for _, path := range (&scene.Scene{Dir: state.Dir, Room: state.Room}).Files() {
		if _, err := os.Stat(path); err != nil {
			c.faulty[path] = watcher
			return fmt.Errorf("its room has no file %s", path)
		}
	}
	return nil
}
