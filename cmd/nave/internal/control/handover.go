package control

import (
	"errors"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/scene"
)

// How the editor gets another engine.

var errOvertaken = errors.New("the engine was rebuilt meanwhile, as for another sample rate; try again")

// build makes an engine that plays for this editor.
func (ed *Editor) build(s *scene.Scene, o engine.Options) (*engine.Engine, error) {
	o.Live, o.Desk, o.OnError = true, true, ed.failed
	return engine.New(s, o)
}

// start builds an engine for the show as change makes it, and hands the show over to it
// inside changeover. It returns the engine before, or nil.
func (ed *Editor) start(
	o engine.Options, changeover func(swap func() error) error, change func(show) show,
) (old *engine.Engine, err error) {
	old = ed.engine.Load()
	first := change(ed.now())
	s := first.piece
	o.Cue = first.cue
	if old != nil { // the sources follow below, so that a file which has gone does not stop the rest
		s = first.state.Copy()
		s.Sources = nil
		o.Cue, o.From = 0, time.Duration(first.progress.Seconds*float64(time.Second))
	}
	e, err := ed.build(s, o)
	if err != nil {
		return nil, err
	}
	release, _ := e.PreloadAll(first.state) // handOver reports what fails
	defer release()
	if err := changeover(func() error { return ed.handOver(old, e, change) }); err != nil {
		e.Close()
		return nil, err
	}
	return old, nil
}

func (ed *Editor) handOver(old, e *engine.Engine, change func(show) show) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	if ed.engine.Load() != old {
		return errOvertaken
	}
	next := change(ed.see(ed.progress()))
	how := transition{keepsFiles: true}
	if old != nil {
		how.resume = new(old.Place())
	}
	if next.progress.Panicked() {
		how.action = engine.Panic
	}
	err := ed.playOn(e, func(built show) (show, transition, error) {
		if old == nil && built.cue != next.cue {
			next = next.fired(next.cue, built.cue) // timed for the very start
		}
		return next, how, nil
	})
	if err == nil {
		ed.engine.Store(e)
	}
	return err
}

// replace turns to another scene, which an engine has been built for. The history ends there.
func (ed *Editor) replace(old, e *engine.Engine, s *scene.Scene) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	if ed.engine.Load() != old {
		return errOvertaken
	}
	err := ed.playOn(e, func(built show) (show, transition, error) {
		built.piece, built.entered, built.byHand = s, s, nil
		built.state = built.pieceOf(s).At(built.cue)
		return built, transition{keepsFiles: true}, nil
	})
	if err == nil {
		ed.history, ed.handFired = history{}, false
		ed.opened.Add(1)
		ed.engine.Store(e)
	}
	return err
}
