package control

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/nave/nave/internal/format/textfile"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/internal/sys/filewatch"
	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/scene"
)

// File is the scene's file: it saves the show, reloads what an editor writes, and keeps the autosave.
type File struct {
	editor   *Editor
	notices  *Notices
	stored   Latest[stored]
	compared Latest[comparison]
	offers   Latest[[]Offer]
	// setOutput rebuilds the engine, for an autosave that has other loudspeakers.
	setOutput func([]scene.Setting) error

	// mu is held while the file or its autosave is read or written. It guards what
	// follows and the setting of stored and offers, and is taken before the editor's.
	mu       sync.Mutex
	watcher  filewatch.Watcher
	refused  error // why the text that the file has does not play
	autosave autosave
}

// stored is the file as it was read or saved last.
type stored struct {
	document *scene.Document
	written  *scene.Scene // its scene
	// baseline is the piece that the document stands for. What it has besides, from
	// flags, is not saved.
	baseline *scene.Scene
	reloads  int // so far, after edits of the file
}

// comparison says whether a show differs from its file.
type comparison struct {
	document     *scene.Document
	piece, state *scene.Scene
	unsaved      bool
}

func newFile(d *scene.Document, editor *Editor) *File {
	f := &File{editor: editor, notices: editor.notices}
	f.turnTo(d)
	return f
}

// turnTo takes the document that the editor's piece stems from.
func (f *File) turnTo(d *scene.Document) {
	piece := f.editor.now().piece
	f.store(d, piece, f.stored.Get().reloads+1)
	f.offers.Set(findOffers(d, piece.Dir))
	f.watcher, f.refused, f.autosave = filewatch.Watcher{}, nil, autosave{}
	f.notices.setProblem(ofFile, "")
}

func (f *File) store(d *scene.Document, baseline *scene.Scene, reloads int) {
	written := d.Scene()
	if written.SameCues(baseline) {
		written.Cues = baseline.Cues // which makes them quick to compare
	}
	f.stored.Set(stored{d, written, baseline, reloads})
}

// wanted returns what the file should hold for a show.
func (f stored) wanted(now show) *scene.Scene {
	written := f.written
	s := written.MergeCopy(f.baseline, now.piece)
	s.Output.Microphones = written.Output.Microphones
	// Mute-all, solo and pause are saved only where the file has them, and they still hold.
	s.Output.Mute = written.Output.Mute && now.state.Output.Mute
	for i := range s.Sources {
		src := &s.Sources[i]
		old, sounding := written.SourceIndex(src.ID), now.state.SourceIndex(src.ID)
		known := old >= 0 && sounding >= 0
		src.Solo = known && written.Sources[old].Solo && now.state.Sources[sounding].Solo
		if !now.pausedByCues(src) {
			src.Paused = known && written.Sources[old].Paused && now.state.Sources[sounding].Paused
		}
	}
	return s
}

// State returns the file's name, and whether saving would change it. It does not wait for the disk.
func (f *File) State() (path string, unsaved bool) {
	file := f.stored.Get()
	return file.document.Path(), f.compare(file, f.editor.now()).unsaved
}

func (f *File) compare(file stored, now show) comparison {
	last := f.compared.Get()
	c := comparison{file.document, now.piece, now.state, last.unsaved}
	if c != last {
		c.unsaved = !file.wanted(now).Equal(file.written)
		f.compared.Set(c)
	}
	return c
}

// Save writes what was changed at the desk into the scene's file, or under a new
// name that the scene then keeps.
func (f *File) Save(name string) error { return f.PrepareSave(name)() }

// PrepareSave is Save in two steps. It takes the scene as it is now, and returns
// the writing, which may be left to a goroutine that is free to wait for the disk.
func (f *File) PrepareSave(name string) (write func() error) {
	if err := f.editor.CheckUnlocked(); err != nil {
		return func() error { return fmt.Errorf("not saved: %w", err) }
	}
	reloads := f.stored.Get().reloads
	now := f.editor.now()
	return func() error {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.reloadIfEdited(true)
		if f.stored.Get().reloads != reloads {
			now = f.editor.now()
		}
		return f.save(now, name)
	}
}

// save is called with f.mu held.
func (f *File) save(now show, name string) (err error) {
	file := f.stored.Get()
	path := file.document.Path()
	switch {
	case name != "" && physical(now.piece.Resolve(name)) != physical(path):
		path, err = unusedPath(now.piece, name, ".toml")
	case f.refused != nil:
		err = fmt.Errorf("not saved over an edit that could not be loaded; mend it, or save under another name: %w",
			f.refused)
	default:
		err = f.keepCopy(file.document.Text(), "was not written by this run")
	}
	if err != nil {
		return err
	}
	saved, backup, err := file.document.Save(file.wanted(now), path)
	if err != nil {
		return err
	}
	f.store(saved, now.piece, file.reloads)
	f.editor.endDrag()
	f.watcher, f.refused = filewatch.Watcher{}, nil
	f.notices.setProblem(ofFile, "")
	f.writeAutosave()
	f.notices.Tell("saved %s", path)
	if backup != "" {
		f.notices.Tell("its comments could not be kept; the text that it had is in %s", backup)
	}
	if unstored := now.unstored(); len(unstored) > 0 {
		f.notices.Tell("“%s” is not saved: a cue sets that, so update the cue or store a new one",
			settingWords(now.state, unstored[0]))
	}
	return nil
}

// keepCopy copies the file to a free name, and says why, unless it has a known text or is not there.
func (f *File) keepCopy(known, why string) error {
	path := f.stored.Get().document.Path()
	if !isFile(path) {
		return nil
	}
	if file, err := textfile.Load(path); err == nil && file.Text == known {
		return nil
	}
	backup := freename.File(path + ".bak")
	data, err := os.ReadFile(path)
	if err == nil {
		err = atomicfile.WriteFile(backup, data)
	}
	if err != nil {
		return fmt.Errorf("%s %s, and no copy of it can be made: %w", path, why, err)
	}
	f.notices.Tell("%s %s; a copy of it is in %s", path, why, backup)
	return nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (f *File) keepUp() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.reloadIfEdited(false)
	if time.Since(f.autosave.at) >= autosaveInterval {
		f.writeAutosave()
	}
}

func (f *File) close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.leave()
}

// leave autosaves for the last time. f.mu is held.
func (f *File) leave() {
	f.writeAutosave()
	if f.autosave.holds != nil {
		f.notices.Tell("the unsaved changes are in %s, and are offered when the scene is next opened", f.autosave.path)
	}
}

// writeAutosave brings the autosave up to date. With nothing unsaved there is none. f.mu is held.
func (f *File) writeAutosave() {
	file, now, a := f.stored.Get(), f.editor.now(), &f.autosave
	compared := f.compare(file, now)
	if compared == a.compared {
		return
	}
	a.at = time.Now()
	var err error
	if unstored := now.unstored(); compared.unsaved || len(unstored) > 0 {
		s := file.wanted(now)
		if len(unstored) > 0 {
			s.InsertCue(now.cueIn(s), scene.Cue{Name: unstoredCue, Set: unstored})
		}
		err = a.write(file.document, s, &f.offers)
	} else {
		a.remove()
	}
	if err != nil {
		f.notices.setProblem(ofAutosave, fmt.Sprintf("changes are not being autosaved: %v", err))
		return
	}
	a.compared = compared
	f.notices.setProblem(ofAutosave, "")
}
