package engine

import (
	"fmt"
	"time"

	"github.com/nave/nave/engine/internal/sources"
	"github.com/nave/nave/scene"
)

// Update makes a live engine glide to another state of its scene. Sources are
// matched by their ID. Rooms and responses are prepared in the background, and
// crossfaded when ready. If the scene has cues, the present one stays applied.
//
// Update is quick, unless it brings in a file that Preload has not opened. Then
// it waits for that file, and holds up no other call. Of several updates, the
// one that was called last wins.
//
// It returns an error if s is nil or not valid, if a new file cannot be played,
// if the renderer or its layout would change, or if the engine is not live or is
// closed. Nothing has changed then.
func (e *Engine) Update(s *scene.Scene) error {
	if s == nil {
		return errNilScene
	}
	s = s.Clone()
	s.Rate = e.Rate()
	now := e.Advance()
	piece, err := now.Piece.With(s)
	if err != nil {
		return err
	}
	cue := min(now.Cue, len(s.Cues))
	return e.control.perform(Show{Scene: s, Cue: cue, State: piece.At(cue)}, piece)
}

// Perform is Update for an engine with Options.Desk. It keeps the show's scenes,
// which must not be changed afterwards. Its errors are those of Update, and one
// for a cue that the scene does not have.
func (e *Engine) Perform(show Show) error { return e.control.perform(show, e.control.present().Piece) }

// Change is Perform for a desk that keeps no copy of the show. step makes the next show of
// the present one, and no timed cue comes between the two. It must not call the engine.
// From the first Change on, the engine follows its timed cues without Advance.
//
// Change waits for no file. A source plays what it did before until its new file is open, and
// wait, which is nil if there is none, waits for that. A file that failed when it was opened
// ahead for a cue is no failure here: OnError has had it, and its source is silent.
func (e *Engine) Change(step func(now Progress) (Show, error)) (wait func() []FileFailure, err error) {
	return e.control.change(step)
}

// Advance takes note of the timed cues that the audio thread has played, and
// prepares the next ones. With Options.Desk the desk must call it before each
// Perform, and some times a second; another live engine calls it itself.
func (e *Engine) Advance() Progress {
	e.control.mu.Lock()
	defer e.control.mu.Unlock()
	return e.control.advance()
}

// Place returns where a live engine's show stands, for Show.Resume of another.
func (e *Engine) Place() Place { return e.control.place() }

// HoldUntil keeps the updates from now on away from the sound until the block that
// belongs to a time, by the system's clock. Engines whose calls of Process come at the
// same moments therefore change on the same sample, or on neighbouring blocks if the time
// falls between their ideas of a block's start.
//
// The first sample of a call belongs to the time of that call, so an update must be made
// at least [Engine.Period] ahead. Updates keep their order: a time before an earlier one
// has no effect. A time more than five seconds ahead counts as five seconds. The seek
// of a single source, and responses that are prepared in the background, are not held.
func (e *Engine) HoldUntil(at time.Time) {
	const longest = 5 * time.Second
	now := time.Now()
	due := now.Sub(processStart) + min(at.Sub(now), longest)
	e.control.mu.Lock()
	defer e.control.mu.Unlock()
	e.audio.schedule.holdUntil = max(e.audio.schedule.holdUntil, due)
}

// Seek moves one source's file and path to a time. A time that is negative or NaN
// is the start, and an ID that no source has does nothing.
func (e *Engine) Seek(sourceID int, seconds float64) {
	e.control.seek(seconds, func(src *scene.Source) bool { return src.ID == sourceID })
}

// Rewind moves all files and paths, and the timed cues, to their start.
func (e *Engine) Rewind() {
	c := e.control
	now := c.present()
	s := now.Piece.Scene()
	show := Show{Scene: s, Cue: now.CueAt(0), State: now.State, Stopped: now.Stopped, Firings: now.Firings}
	if show.Cue != now.Cue {
		show.State = now.Piece.Move(now.State, now.Cue, show.Cue)
	}
	show.SeekS = scene.Some(0.0)
	if c.live {
		c.report(e.Perform(show))
	}
	c.seek(0, func(src *scene.Source) bool { return !c.live || c.clocks.IsIndependent(src) })
}

// Preload opens the file of the source at an index of s, so that an Update which
// brings in that source need not wait for it. Other calls go on meanwhile. Call
// release after that Update: it closes the file unless the source now plays it.
//
// Preload returns an error if s has no such source, if the source has no file,
// or if the file cannot be played.
func (e *Engine) Preload(s *scene.Scene, index int) (release func(), err error) {
	if s == nil || index < 0 || index >= len(s.Sources) || s.Sources[index].File == "" {
		return nil, fmt.Errorf("engine: the scene has no source with a file at index %d", index)
	}
	release, err = e.control.open(s, only(index), nil, func(_ int, f *sources.File) error { return f.Err })
	if err != nil {
		release()
		return nil, err
	}
	return release, nil
}

// PreloadAll is Preload for each file that a state has and the present one has not. Call release
// even after an error. A file that failed when it was opened ahead for a cue gets another try, and is no error.
func (e *Engine) PreloadAll(s *scene.Scene) (release func(), err error) { return e.control.openNew(s) }

// IsOpen reports whether the file of the source at an index of s needs no Preload,
// because it plays or has been opened for a cue. It panics if there is no such source.
func (e *Engine) IsOpen(s *scene.Scene, index int) bool {
	e.control.mu.Lock()
	defer e.control.mu.Unlock()
	return e.control.sources.IsOpen(s, index)
}
