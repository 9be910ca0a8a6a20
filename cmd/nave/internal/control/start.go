package control

import (
	"errors"
	"slices"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/scene"
)

var errNotPlaying = errors.New("nothing is playing yet")

// Start makes a live engine for the scene. Edits go on while it is built, and it
// has them before it plays. If there is one already, the new one fades in where
// that one stands, and a recording goes on in a new file.
func (h *Hub) Start(o engine.Options) (*engine.Engine, error) {
	o.Live = true
	o.Desk = true
	o.OnError = h.Report
	h.mu.Lock()
	h.catchUp()
	s, opened := h.show.piece, h.playing
	o.Cue = h.show.cue
	if h.engine != nil {
		s = h.playing
		o.Cue = 0
		o.From = time.Duration(h.engine.Advance().Seconds * float64(time.Second))
	}
	h.mu.Unlock()
	e, err := engine.New(h.adapted(s), o)
	if err != nil {
		return nil, err
	}
	old, err := h.replaceEngine(e, opened)
	switch {
	case err != nil:
		e.Close()
		return nil, err
	case old == nil:
		if h.RecoverAtStart {
			h.Report(h.Recover())
		}
		h.tellAtStart()
		h.keepUp()
	default:
		h.Report(h.continueRecording())
		old.Close()
	}
	return e, nil
}

// replaceEngine changes over to an engine that has the files of a state open.
func (h *Hub) replaceEngine(e *engine.Engine, opened *scene.Scene) (old *engine.Engine, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	old, wasPlaying := h.engine, h.playing
	h.engine, h.playing = e, opened
	next := h.show
	if cue := e.Advance().Cue; old == nil && cue != next.cue {
		next = next.moved(cue) // timed for the very start
	}
	var how transition
	if old != nil {
		how.seekS = scene.Some(old.Advance().Seconds) // so that all files start together
	}
	if err := h.play(next, how); err != nil {
		h.engine, h.playing = old, wasPlaying
		return nil, err
	}
	if old != nil {
		for _, m := range old.Meters().Sources {
			if m.Seconds > 0 && h.show.hasOwnStart(m.ID) {
				e.Seek(m.ID, m.Seconds)
			}
		}
	}
	return old, nil
}

// hasOwnStart reports whether a source's place does not follow from the transport's
// time: it is independent, or Go has started it.
func (s show) hasOwnStart(sourceID int) bool {
	index := s.state.SourceIndex(sourceID)
	if index < 0 || s.state.Sources[index].Independent {
		return index >= 0
	}
	for _, cue := range slices.Backward(s.piece.Cues[:s.cue]) {
		if slices.ContainsFunc(cue.Set, func(x scene.Setting) bool { return x.Target == sourceID && startsFile(x) }) {
			return !cue.At.Set
		}
	}
	return false
}

func (h *Hub) adapted(s *scene.Scene) *scene.Scene {
	if h.Adapt != nil {
		s = s.Clone()
		h.Adapt(s)
	}
	return s
}

// transition is how the engine gets to the next show. The zero value is at once.
type transition struct {
	fadeS     float64
	held      []scene.Setting // these leave their fades
	seekS     scene.Optional[float64]
	preloaded []sourceFile
}

// play makes next the show. The engine gets all of it but the files that are not
// open yet, which follow when they are. After an error nothing has changed. h.mu is held.
func (h *Hub) play(next show, how transition) error {
	if h.engine == nil {
		return errNotPlaying
	}
	unopened := h.unopened(next.state, how.preloaded)
	piece := next.piece
	if len(unopened) > 0 {
		// The engine checks only the part that it gets.
		if err := next.state.Validate(); err != nil {
			return err
		}
		if err := piece.Validate(); err != nil {
			return err
		}
		piece = withoutFiles(piece, h.playing, unopened)
	}
	playable := withoutFiles(next.state, h.playing, unopened)
	err := h.engine.Perform(engine.Show{
		Scene:   h.adapted(piece),
		Cue:     next.cue,
		State:   h.adapted(playable),
		FadeS:   how.fadeS,
		Held:    how.held,
		Stopped: h.stopped,
		SeekS:   how.seekS,
	})
	if err != nil {
		return err
	}
	h.show = next
	h.playing = playable
	h.view = nil
	h.catchUp()
	if len(unopened) > 0 {
		h.startLoading()
	}
	return nil
}

// unopened returns the files of a state that the engine lacks. h.mu is held.
func (h *Hub) unopened(state *scene.Scene, preloaded []sourceFile) (files []sourceFile) {
	for index, file := range newFiles(state, h.playing) {
		if !slices.Contains(preloaded, file) && !h.engine.IsOpen(state, index) {
			files = append(files, file)
		}
	}
	return files
}

// catchUp takes note of the cues that the clock has fired, and of where the fades
// are. h.mu is held.
func (h *Hub) catchUp() {
	if h.engine == nil {
		return
	}
	before := h.progress.Fading
	h.progress = h.engine.Advance()
	if h.progress.Cue != h.show.cue {
		h.show = h.show.moved(h.progress.Cue)
		h.playing = withoutFiles(h.show.state, h.playing, h.unopened(h.show.state, nil))
		h.view = nil
	}
	if h.view == nil || !slices.Equal(before, h.progress.Fading) {
		h.view = h.show.view(h.stopped, h.progress.Fading)
		h.revision++
	}
}
