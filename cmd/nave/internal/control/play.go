package control

import (
	"errors"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/scene"
)

// How the editor takes a show to the engine.

var errNotPlaying = errors.New("nothing is playing yet")

// plan works out the next show from the present one. It may be called twice, and must not call the engine.
type plan func(now show) (next show, how transition, err error)

// transition is how the engine gets to the next show. The zero value is at once.
type transition struct {
	fadeS float64
	held  []scene.Setting // these leave their fades
	seekS scene.Optional[float64]

	edit   difference  // for the history
	done   func()      // if set, is called under the editor's lock once it plays
	loaded func(error) // is called once its new files play or are taken back; Report by default
	// keepsFiles leaves a file that fails in the scene, since no edit has brought it.
	keepsFiles bool
}

// play makes a change, and waits for no file. After an error nothing has changed.
func (ed *Editor) play(next plan) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	return ed.playOn(ed.engine.Load(), next)
}

func (ed *Editor) playOn(e *engine.Engine, plan plan) error {
	if e == nil {
		return errNotPlaying
	}
	var now, next show
	var how transition
	wait, err := e.Change(func(p engine.Progress) (_ engine.Show, err error) {
		now = ed.see(p)
		next, how, err = plan(now)
		return engine.Show{
			Scene: next.piece, Cue: next.cue, State: next.state, Stopped: next.stopped, Firings: next.firings,
			FadeS: how.fadeS, Held: how.held, SeekS: how.seekS,
		}, err
	})
	if err != nil {
		return err
	}
	ed.entered, ed.enteredAt = next.entered, next.firings
	ed.history.add(now, next, how.edit)
	if how.done != nil {
		how.done()
	}
	if how.loaded == nil {
		how.loaded = ed.notices.Report
	}
	if wait == nil {
		how.loaded(nil)
		return nil
	}
	go func() {
		ed.notices.Report(workers.Catch("starting a file", func() error {
			how.loaded(ed.takeBack(wait(), how.keepsFiles))
			return nil
		}))
	}()
	return nil
}

// playReady opens the files that the next show needs, without the lock, and then plays all of
// it at once. If one fails, whole refuses the change. Otherwise the source keeps the file that it has.
func (ed *Editor) playReady(whole bool, plan plan) error {
	e := ed.engine.Load()
	if e == nil {
		return errNotPlaying
	}
	next, _, err := plan(ed.now())
	if err != nil {
		return err
	}
	release, err := e.PreloadAll(next.state)
	defer release()
	if err != nil && whole {
		return err
	}
	return ed.play(plan)
}

// takeBack gives the sources whose files have failed their old ones, or removes them if they are new.
func (ed *Editor) takeBack(failures []engine.FileFailure, keepFiles bool) error {
	var errs []error
	for _, f := range failures {
		errs = append(errs, f.Err)
		ed.retract(func(s *scene.Scene) {
			i := s.SourceIndex(f.Failed.ID)
			switch {
			case keepFiles || i < 0 || s.Sources[i].File != f.Failed.File || s.Sources[i].Channel != f.Failed.Channel:
			case f.Playing == nil:
				s.RemoveSource(i)
			default:
				src := &s.Sources[i]
				src.File, src.Channel, src.Input = f.Playing.File, f.Playing.Channel, f.Playing.Input
			}
		})
	}
	return errors.Join(errs...)
}

// failed reports a failure of the engine. After a room that has failed, the scene goes back to the one that plays.
func (ed *Editor) failed(err error) {
	if failure, ofRoom := errors.AsType[*engine.RoomError](err); ofRoom {
		ed.retract(func(s *scene.Scene) {
			if s.Room == failure.Failed { // or the engine goes on to the room that has been chosen since
				s.Room = failure.Playing
			}
		})
	}
	ed.notices.Report(err)
}

// retract takes back an edit that has failed, and forgets its step if nothing is left of it.
func (ed *Editor) retract(mend func(*scene.Scene)) {
	_ = ed.play(func(now show) (next show, how transition, _ error) { // only a closed engine refuses what it plays
		draft := now.view(false, nil).Copy()
		mend(draft)
		next = now.edited(draft)
		how.done = func() { ed.history.dropIfVoid(next) }
		return next, how, nil
	})
}

// start builds an engine and hands the show over to it. It returns the one before, or nil.
func (ed *Editor) start(o engine.Options) (old *engine.Engine, err error) {
	o.Live, o.Desk, o.OnError = true, true, ed.failed
	old = ed.engine.Load()
	first := ed.now()
	s := first.piece
	o.Cue = first.cue
	if old != nil { // the sources follow below, so that a file which has gone does not stop the rest
		s = first.state.Copy()
		s.Sources = nil
		o.Cue, o.From = 0, time.Duration(old.Advance().Seconds*float64(time.Second))
	}
	e, err := engine.New(s, o)
	if err != nil {
		return nil, err
	}
	release, _ := e.PreloadAll(first.state) // handOver reports what fails
	defer release()
	if err := ed.handOver(old, e); err != nil {
		e.Close()
		return nil, err
	}
	return old, nil
}

func (ed *Editor) handOver(old, e *engine.Engine) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	progress := ed.progress()
	next := ed.see(progress)
	err := ed.playOn(e, func(built show) (show, transition, error) {
		how := transition{keepsFiles: true}
		if old != nil {
			how.seekS = scene.Some(progress.Seconds) // so that all files start together
		} else if built.cue != next.cue {
			next = next.moved(built.cue) // timed for the very start
		}
		return next, how, nil
	})
	if err != nil {
		return err
	}
	ed.engine.Store(e)
	if old != nil {
		for _, m := range old.Meters().Sources {
			if m.Seconds > 0 && m.OwnStart {
				e.Seek(m.ID, m.Seconds)
			}
		}
	}
	return nil
}
