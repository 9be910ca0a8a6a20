package control

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/scene"
)

// Controls run the show: its cues and its transport. None of this is an edit.
type Controls struct{ editor *Editor }

// Go fires the next cue.
func (c Controls) Go() error {
	return c.fire(scene.MaxFadeS, func(s show) (int, error) {
		if s.cue == len(s.piece.Cues) {
			return 0, errors.New("there is no next cue")
		}
		return s.cue + 1, nil
	})
}

// Back returns to the cue before. It mends a mistake, so its fade takes a second at most.
func (c Controls) Back() error {
	return c.fire(1, func(s show) (int, error) {
		if s.cue == 0 {
			return 0, errors.New("there is no cue to go back from")
		}
		return s.cue - 1, nil
	})
}

// Recall fires a cue by its number. 0 is the scene before its first cue.
func (c Controls) Recall(number int) error {
	return c.fire(scene.MaxFadeS, func(s show) (int, error) {
		if number < 0 || number > len(s.piece.Cues) {
			return 0, fmt.Errorf("there is no cue %d: the scene has %d", number, len(s.piece.Cues))
		}
		return number, nil
	})
}

func (c Controls) fire(longestFadeS float64, choose func(show) (number int, err error)) error {
	return c.editor.playReady(false, func(now show) (next show, how transition, err error) {
		number, err := choose(now)
		if err != nil {
			return next, how, err
		}
		if number > 0 {
			cue := &now.piece.Cues[number-1]
			how.fadeS = min(cue.FadeS, longestFadeS)
			if slices.ContainsFunc(cue.Set, startsFile) {
				how.seekS = cue.At // or the file would wait for that time, or be past its start
			}
		}
		return now.moved(number), how, nil
	})
}

// startsFile reports whether a setting gives a source a file, or ends its pause.
func startsFile(s scene.Setting) bool {
	if s.Has(scene.NamesAudio) {
		return s.Value.Text() != ""
	}
	return s.Has(scene.StartsPiece) && !s.Value.Bool()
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
		next.state = next.state.Copy()
		cued := next.cues.At(next.cue)
		for i := range next.state.Sources {
			if src := &next.state.Sources[i]; !paused && src.Paused && !src.Independent {
				src.Paused = next.pausedByCues(src) && cued.Sources[cued.SourceIndex(src.ID)].Paused
			}
		}
		return next, transition{}, nil
	})
}

// SeekTransport moves the transport, with its files, paths and timed cues.
func (c Controls) SeekTransport(seconds float64) error {
	if math.IsNaN(seconds) {
		return errors.New("the time is not a number")
	}
	seconds = min(max(seconds, 0), scene.MaxTimeS)
	return c.editor.playReady(false, func(next show) (show, transition, error) {
		if cue := next.piece.CueAtTime(next.cue, seconds); cue != next.cue {
			next = next.moved(cue)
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
