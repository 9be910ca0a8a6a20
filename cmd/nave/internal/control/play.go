package control

import (
	"errors"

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

	action      engine.Action
	start, stop []int // the IDs of sources
	resume      *engine.Place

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
			Action: how.action, Start: how.start, Stop: how.stop, StandbyID: next.standbyID, Resume: how.resume,
		}, err
	})
	if err != nil {
		return err
	}
	ed.entered, ed.byHand, ed.enteredAt = next.entered, next.byHand, next.firings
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
