package control

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/scene"
)

// ErrLocked is the cause of what the lock refuses.
var ErrLocked = errors.New("the show is locked")

// Editor is the scene with its history. It keeps no copy of the show: each change is made of the engine's.
type Editor struct {
	notices *Notices
	engine  atomic.Pointer[engine.Engine] // replaced under mu
	locked  atomic.Bool
	// So many panics have come, and so many other scenes have been opened.
	panics, opened atomic.Int64

	// mu guards what follows, and is taken before the engine's lock. It is never held
	// while a file is opened, decoded or written, or while an engine is built.
	mu        sync.Mutex
	unstarted engine.Progress // stands in until there is an engine
	history   history
	// entered is the piece as it was after so many firings, before the operator changed it.
	entered   *scene.Scene
	byHand    *handPieces // since then
	handFired bool        // a cue, ever
	enteredAt int
	view      view
	changed   changedNames
}

// view is a show as controls display it and edits get it.
type view struct {
	of       show
	fading   []scene.Setting
	scene    *scene.Scene
	revision int
}

func newEditor(s *scene.Scene, cue int, notices *Notices) *Editor {
	piece := show{}.pieceOf(s)
	unstarted := engine.Progress{Piece: piece, Cue: cue, State: piece.Move(piece.At(0), 0, cue)}
	return &Editor{notices: notices, entered: s, unstarted: unstarted}
}

// Scene is the hub's Scene.
func (ed *Editor) Scene() (s *scene.Scene, revision int) {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	ed.see(ed.progress())
	return ed.view.scene, ed.view.revision
}

func (ed *Editor) now() show {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	return ed.see(ed.progress())
}

// progress is called with ed.mu held, as see is.
func (ed *Editor) progress() engine.Progress {
	if e := ed.engine.Load(); e != nil {
		return e.Advance()
	}
	return ed.unstarted
}

// see returns the show that the engine reports, and brings the view up to date.
func (ed *Editor) see(p engine.Progress) show {
	piece := p.Piece.Scene()
	now := show{
		piece: piece, entered: piece, cue: p.Cue, state: p.State, stopped: p.Stopped, firings: p.Firings,
		standbyID: p.StandbyID, cues: p.Piece,
	}
	if p.Firings == ed.enteredAt {
		now.entered, now.byHand = ed.entered, ed.byHand
	}
	if now != ed.view.of || !slices.Equal(p.Fading, ed.view.fading) {
		ed.view = view{now, p.Fading, now.view(now.stopped, p.Fading), ed.view.revision + 1}
	}
	now.progress = &p
	return now
}

// Submit changes a copy of the scene and plays that, as one step of the history.
// After an error nothing has changed.
//
// It never waits for a file. A source whose file is new is in the scene at once, so
// that later edits find it, and plays what it did before until the file is open. If
// the file cannot be played, the source gets its old one back, or is removed if it is
// new, and failed is called from another goroutine.
func (ed *Editor) Submit(edit func(*scene.Scene) error, failed func(error)) error {
	return ed.submit("", edit, func(err error) {
		if err != nil {
			failed(err)
		}
	})
}

// Edit is Submit, but waits for the files that this edit names and returns their
// error. Other edits go on meanwhile.
func (ed *Editor) Edit(edit func(*scene.Scene) error) error { return ed.EditIn("", edit) }

// EditIn is Edit as a part of a gesture, such as a drag. The edits of one gesture
// are one step of the history.
func (ed *Editor) EditIn(gesture string, edit func(*scene.Scene) error) error {
	done := make(chan error, 1)
	if err := ed.submit(gesture, edit, func(err error) { done <- err }); err != nil {
		return err
	}
	return <-done
}

func (ed *Editor) submit(gesture string, edit func(*scene.Scene) error, loaded func(error)) error {
	return ed.play(func(now show) (next show, how transition, err error) {
		view := ed.view.scene
		draft := view.Copy()
		draft.Cues = slices.Clone(view.Cues) // so that an edit may write to a cue, though not into its lists
		if err := workers.Catch("changing the scene", func() error { return edit(draft) }); err != nil {
			return next, how, err
		}
		if draft.SameCues(view) {
			draft.Cues = view.Cues
		}
		if listChange(view, draft) != "" {
			draft.DropStraySettings()
		}
		if err := cmp.Or(ed.checkLock(view, draft), checkNewFiles(view, draft)); err != nil {
			return next, how, err
		}
		how = transition{edit: changeBetween(view, draft), loaded: loaded}
		how.edit.gesture = gesture
		next, how.held = now.editedView(view, draft)
		return next, how, nil
	})
}

// Undo takes back the latest edit. Cues that have been fired since stay fired.
func (ed *Editor) Undo() error {
	return ed.takeStep(&ed.history.done, &ed.history.undone, "undo", (*step).undoneWords)
}

// Redo makes the edit again that Undo has taken back last.
func (ed *Editor) Redo() error {
	return ed.takeStep(&ed.history.undone, &ed.history.done, "redo", (*step).redoneWords)
}

// takeStep walks the last step of one list backwards, and puts it on the other, turned round.
// Like Submit it does not wait for files, or an edit that came meanwhile would be the one undone.
func (ed *Editor) takeStep(from, to *[]step, verb string, describe func(*step) string) error {
	var words string
	err := ed.play(func(now show) (next show, how transition, err error) {
		if len(*from) == 0 {
			return next, how, errors.New("there is nothing to " + verb)
		}
		last := (*from)[len(*from)-1]
		next, words = now.revisited(last.after, last.before), describe(&last)
		how.done = func() {
			last.before, last.after = last.after, last.before
			*from, *to = (*from)[:len(*from)-1], append(*to, last)
			ed.history.open = false
		}
		return next, how, ed.checkLock(now.piece, next.piece)
	})
	if err == nil {
		ed.notices.Tell("%s", words)
	}
	return err
}

// endDrag makes the next edit a step of its own.
func (ed *Editor) endDrag() {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	ed.history.open = false
}

// SetLocked sets the lock. It refuses adding, removing, importing, saving and changes of
// the cue list, and holds back edits of the scene's file. Cues, levels and positions still work.
func (ed *Editor) SetLocked(locked bool) { ed.locked.Store(locked) }

// CheckUnlocked returns ErrLocked while the lock is set.
func (ed *Editor) CheckUnlocked() error {
	if ed.locked.Load() {
		return ErrLocked
	}
	return nil
}

// checkLock refuses what the lock guards against.
func (ed *Editor) checkLock(before, after *scene.Scene) error {
	if what := listChange(before, after); what != "" && ed.locked.Load() {
		return fmt.Errorf("%s: %w", what, ErrLocked)
	}
	return nil
}
