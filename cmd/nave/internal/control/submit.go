package control

import (
	"slices"

	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/scene"
)

// Submit changes a copy of the scene and plays that, as one step of the history.
// After an error nothing has changed.
//
// It never waits for a file. A source whose file is new is in the scene at once, so
// that later edits find it, and plays what it did before until the file is open. If
// the file cannot be played, the source gets its old one back, or is removed if it is
// new, and failed is called from another goroutine. A nil failed stands for Report.
func (h *Hub) Submit(edit func(*scene.Scene) error, failed func(error)) error {
	if failed == nil {
		failed = h.Report
	}
	_, err := h.submit("", edit, func(err error) {
		if err != nil {
			failed(err)
		}
	})
	return err
}

// Edit is Submit, but waits for the files that this edit names and returns their
// error. Other edits go on meanwhile.
func (h *Hub) Edit(edit func(*scene.Scene) error) error { return h.EditIn("", edit) }

// EditIn is Edit as a part of a gesture, such as a drag. The edits of one gesture
// are one step of the history.
func (h *Hub) EditIn(gesture string, edit func(*scene.Scene) error) error {
	done := make(chan error, 1)
	loading, err := h.submit(gesture, edit, func(err error) { done <- err })
	if loading {
		return <-done
	}
	return err
}

// submit reports whether the edit names new files. If so, loaded is called later.
func (h *Hub) submit(gesture string, edit func(*scene.Scene) error, loaded func(error)) (loading bool, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.engine == nil {
		return false, errNotPlaying
	}
	h.catchUp()
	before, view := h.show, h.view
	draft := view.Clone()
	if err := workers.Catch("changing the scene", func() error { return edit(draft) }); err != nil {
		return false, err
	}
	draft.DropStraySettings()
	if err := h.checkLock(view, draft); err != nil {
		return false, err
	}
	if err := checkNewFiles(view, draft); err != nil {
		return false, err
	}
	change := changeBetween(view, draft)
	if err := h.playDraft(draft, change.settings); err != nil {
		return false, err
	}
	h.history.add(before, h.show, change, gesture)

	request := loadRequest{done: loaded}
	for _, file := range newFiles(draft, view) {
		request.files = append(request.files, file)
	}
	if len(request.files) == 0 {
		return false, nil
	}
	h.loader.requests = append(h.loader.requests, request)
	h.startLoading()
	return true, nil
}

// playDraft plays an edited copy of the view, in which a hand has changed some settings. h.mu is held.
func (h *Hub) playDraft(draft *scene.Scene, held []scene.Setting) error {
	wasStopped := h.stopped
	// Playing one source starts the transport, and the others stay paused.
	if slices.ContainsFunc(held, func(s scene.Setting) bool {
		return s.Key == "source.paused" && !s.Value.Bool() && !draft.Sources[draft.SourceIndex(s.Target)].Independent
	}) {
		h.stopped = false
	}
	if wasStopped || len(h.progress.Fading) > 0 {
		// The view has these from a fade or from the transport, and the state must not.
		for _, own := range scene.Changes(h.view, h.show.state) {
			if !slices.ContainsFunc(held, own.SameParam) && (h.stopped || own.Key != "source.paused") {
				draft.Restore(own)
			}
		}
	}
	err := h.play(h.show.edited(draft), transition{held: held})
	if err != nil {
		h.stopped = wasStopped
	}
	return err
}

// retract plays a state in which an edit that has failed is taken back. h.mu is held.
func (h *Hub) retract(state *scene.Scene) {
	draft := *state
	draft.Cues = h.show.piece.Cues
	if h.play(h.show.edited(&draft), transition{}) != nil {
		// The engine has never had what failed, so it needs no update.
		h.show.state = state
		h.view = nil
		h.catchUp()
	}
	h.history.dropIfVoid(h.show)
}

// showChange is a step that is worked out from the show as it is when it is made.
type showChange struct {
	// plan returns the next show. It may be called several times. h.mu is held.
	plan func() (show, transition, error)
	// done, if set, is called once it plays. h.mu is held.
	done func(before show)
	// whole refuses the change if one of its files cannot be played. Otherwise that
	// is reported, and the source keeps the file that it has.
	whole bool
}

// change opens the files that the next show needs, without the lock, and then plays all of it at once.
func (h *Hub) change(c showChange) error {
	var tried, preloaded []sourceFile
	for {
		state, index, err := h.tryChange(c, tried, preloaded)
		if state == nil {
			return err
		}
		file := fileOf(&state.Sources[index])
		tried = append(tried, file)
		release, err := h.Engine().Preload(state, index)
		switch {
		case err == nil:
			defer release()
			preloaded = append(preloaded, file)
		case c.whole:
			return err
		}
	}
}

// tryChange makes the change, or returns a state and its source whose file is needed first.
func (h *Hub) tryChange(c showChange, tried, preloaded []sourceFile) (state *scene.Scene, index int, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.engine == nil {
		return nil, 0, errNotPlaying
	}
	h.catchUp()
	before := h.show
	next, how, err := c.plan()
	if err != nil {
		return nil, 0, err
	}
	for _, file := range h.unopened(next.state, tried) {
		if !hasFile(before.state, file, 0) { // or the loader has it in hand
			return next.state, next.state.SourceIndex(file.sourceID), nil
		}
	}
	how.preloaded = preloaded
	err = h.play(next, how)
	if err == nil && c.done != nil {
		c.done(before)
	}
	return nil, 0, err
}
