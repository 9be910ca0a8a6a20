package control

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/scene"
)

// Controls run the show: its cues, its pieces and its transport. None of this is an edit.
type Controls struct{ editor *Editor }

const (
	panicFadeS = 1
	// backFadeS is the longest fade of Back, which mends a mistake.
	backFadeS = 1
)

// Go fires the cue on standby, and changes only what that names.
func (c Controls) Go() error { return c.fire(firing{action: engine.Go}, standbyCue) }

// GoAndPlay is Go that starts the transport, even if the cue starts nothing.
func (c Controls) GoAndPlay() error {
	return c.fire(firing{action: engine.Go, plays: true}, standbyCue)
}

func standbyCue(s show) (int, error) {
	if s.standby() > len(s.piece.Cues) {
		return 0, errors.New("there is no next cue")
	}
	return s.standby(), nil
}

// Back recalls the cue before.
func (c Controls) Back() error {
	return c.fire(firing{action: engine.Recall, brief: true}, func(s show) (int, error) {
		if s.cue == 0 {
			return 0, errors.New("there is no cue to go back from")
		}
		number := s.cue - 1
		for number > 0 && s.piece.Cues[number].AfterS == scene.Some(0.0) { // or it would come straight back
			number--
		}
		return number, nil
	})
}

// Recall jumps to the cue at a place. 0 is the scene before its first cue.
func (c Controls) Recall(number int) error {
	return c.fire(firing{action: engine.Recall}, func(s show) (int, error) { return number, checkCue(s, number) })
}

func checkCue(s show, number int) error {
	if number < 0 || number > len(s.piece.Cues) {
		return fmt.Errorf("there is no cue %d: the scene has %d", number, len(s.piece.Cues))
	}
	return nil
}

// firing is a way to fire a cue.
type firing struct {
	action       engine.Action
	brief, plays bool
}

func (c Controls) fire(f firing, choose func(show) (number int, err error)) error {
	ed := c.editor
	panics := ed.panics.Load()
	return ed.playReady(false, func(now show) (next show, how transition, err error) {
		number, err := choose(now)
		switch {
		case err != nil:
			return next, how, err
		case ed.panics.Load() != panics:
			return next, how, fmt.Errorf("%s was not fired: a panic came while its files were opened",
				now.piece.CueLabel(number))
		}
		how = transition{action: f.action, done: func() { ed.handFired = true }}
		next = now.recalled(number)
		if f.action == engine.Go {
			next = now.fired(number-1, number)
		}
		next.standbyID = 0
		if number == 0 {
			return next, how, nil
		}
		cue := &now.piece.Cues[number-1]
		how.fadeS = cue.FadeS
		if f.brief {
			how.fadeS = min(cue.FadeS, backFadeS)
		}
		startsBySetting := slices.ContainsFunc(cue.Set, scene.Setting.Starts)
		if startsBySetting || len(cue.Start) > 0 {
			how.seekS = cue.At // or the timed cues after it would miss its pieces
		}
		followed := number < len(now.piece.Cues) && now.piece.Cues[number].Follows()
		if f.plays || len(cue.Start) > 0 || followed || startsBySetting && f.action == engine.Go {
			next.stopped = false
		}
		return next, how, nil
	})
}

// Standby makes the cue at a place the one that Go fires. The place after the present cue always exists.
func (c Controls) Standby(number int) error {
	return c.editor.play(func(next show) (show, transition, error) {
		next.standbyID = 0
		if number == next.cue+1 {
			return next, transition{}, nil
		}
		if number == 0 {
			return next, transition{}, errors.New("the scene before its first cue cannot stand by; recall it")
		}
		if err := checkCue(next, number); err != nil {
			return next, transition{}, err
		}
		next.standbyID = next.piece.Cues[number-1].ID
		return next, transition{}, nil
	})
}

// Start plays the source or the group that has an ID from its top. Store takes that.
func (c Controls) Start(id int) error {
	return c.editor.play(func(next show) (show, transition, error) {
		start, _ := next.state.Pieces(&scene.Cue{Start: []int{id}})
		next.byHand = next.byHand.started(start, next.progress)
		next.stopped = next.stopped && len(start) == 0
		return next, transition{start: start}, checkPiece(next, id)
	})
}

// Stop stops the source or the group that has an ID. Store takes that.
func (c Controls) Stop(id int) error {
	return c.editor.play(func(next show) (show, transition, error) {
		_, stop := next.state.Pieces(&scene.Cue{Stop: []int{id}})
		next.byHand = next.byHand.stopped(stop, next.progress)
		return next, transition{stop: stop}, checkPiece(next, id)
	})
}

func checkPiece(s show, id int) error {
	if s.state.SourceIndex(id) < 0 && s.state.GroupIndex(id) < 0 {
		return fmt.Errorf("there is no source or group with the ID %d", id)
	}
	return nil
}

// Panic fades everything out in a second, stops the pieces and the transport, and mutes the live
// inputs. During that fade it cuts at once. A cue that still waits for its files is not fired.
func (c Controls) Panic() error { return c.panic(panicFadeS) }

func (c Controls) panic(fadeS float64) error {
	c.editor.panics.Add(1)
	return c.editor.play(func(next show) (show, transition, error) {
		next.byHand = nil
		return next, transition{action: engine.Panic, fadeS: fadeS}, nil
	})
}

// SetPaused stops or starts the transport. Starting it also plays its sources that
// are paused one by one, but for those that wait for a cue.
func (c Controls) SetPaused(paused bool) error {
	if ed := c.editor; ed.engine.Load() == nil {
		ed.mu.Lock()
		defer ed.mu.Unlock()
		ed.unstarted.Stopped = paused
		return nil
	}
	return c.editor.play(func(next show) (show, transition, error) {
		next.stopped = paused
		if paused {
			return next, transition{}, nil
		}
		next.state = next.state.Copy()
		cued := next.cues.At(next.cue)
		for i := range next.state.Sources {
			if src := &next.state.Sources[i]; src.Paused && !src.Independent {
				src.Paused = next.pausedByCues(src) && cued.Sources[cued.SourceIndex(src.ID)].Paused
			}
		}
		return next, transition{action: engine.Play}, nil
	})
}

// SeekTransport moves the transport, with its files, paths and timed cues.
func (c Controls) SeekTransport(seconds float64) error {
	if math.IsNaN(seconds) {
		return errors.New("the time is not a number")
	}
	seconds = min(max(seconds, 0), scene.MaxTimeS)
	return c.editor.playReady(false, func(next show) (show, transition, error) {
		if cue := next.progress.CueAt(seconds); cue != next.cue {
			next = next.recalled(cue)
		}
		return next, transition{seekS: scene.Some(seconds)}, nil
	})
}

// SeekSource moves one source's file and path to a time. Unless it is independent, the next
// move of the transport takes it along again.
// A file that is still being opened will start there.
func (c Controls) SeekSource(id int, seconds float64) { c.editor.engine.Load().Seek(id, seconds) }

// Rewind moves the transport and the independent sources to their start.
func (c Controls) Rewind() error {
	err := c.SeekTransport(0)
	for _, src := range c.editor.now().state.Sources {
		if src.Independent {
			c.SeekSource(src.ID, 0)
		}
	}
	return err
}
