package timeline

import (
	"maps"
	"slices"

	"github.com/nave/nave/scene"
)

// run is how starts and stops have left a source. One that has none follows its settings and the transport.
type run struct {
	entrance scene.Optional[Entrance] // of its latest start
	stop     scene.Optional[Stop]
	cueID    int  // of the cue that did it; 0 for a hand
	byPanic  bool // Play takes the stop back
}

// runs has them by the sources' IDs. A timeline's never change.
type runs map[int]run

// Stop is the fade after which a source is stopped.
type Stop struct {
	Timing
	From  float64 // the factor at its start
	Curve scene.Curve
	// Muting says that it leads to a mute, which the state has already, and that the source then plays on.
	Muting bool
}

var stopped = run{stop: scene.Some(Stop{})}

// Level returns the factor on the source. It is 0 once the fade is over.
func (s *Stop) Level(now Clocks) float64 {
	if s.Length == 0 {
		return 0
	}
	return s.From * s.Curve.Falling(1-float64(s.Left(now))/float64(s.Length))
}

// StopOf returns a source's stop, if it has had one since it was started.
func (t Timeline) StopOf(id int) scene.Optional[Stop] { return t.runs[id].stop }

func (r runs) clone() runs {
	own := make(runs, len(r))
	maps.Copy(own, r)
	return own
}

// stop fades a source out from where it is, even in the middle of another stop.
func (r runs) stop(id, cueID int, s Stop, now Clocks) {
	before := r[id]
	s.From = 1
	if before.stop.Set {
		s.From = before.stop.Value.Level(now)
	}
	if s.From == 0 {
		s = Stop{}
	}
	r[id] = run{entrance: before.entrance, stop: scene.Some(s), cueID: cueID}
}

// fire does what a cue starts and stops. state is the one that it leads to.
func (r runs) fire(state *scene.Scene, cue *scene.Cue, how Entrance, fade Timing, now Clocks) {
	start, stop := state.Pieces(cue)
	for _, id := range start {
		r[id] = run{entrance: scene.Some(how), cueID: cue.ID}
	}
	for _, id := range stop {
		r.stop(id, cue.ID, Stop{Timing: fade, Curve: cue.Curve}, now)
	}
}

// pass is fire for a cue that the clock goes past. It starts nothing, since its moment has gone.
func (r runs) pass(state *scene.Scene, cue *scene.Cue, fade Timing, now Clocks) {
	r.fire(state, &scene.Cue{ID: cue.ID, Stop: cue.Stop, Curve: cue.Curve}, Entrance{}, fade, now)
}

// release hands the sources whose file or pause a cue sets back to those settings, unless they wait for starts.
func (r runs) release(p *Piece, cue *scene.Cue) {
	for _, setting := range cue.Set {
		if setting.Has(scene.StartsPiece) && !p.Waits(setting.Target) {
			delete(r, setting.Target)
		}
	}
}

// recall leaves only what the cue of a number starts, and what earlier ones have started without end.
func (r runs) recall(p *Piece, state *scene.Scene, number int, how Entrance, fade Timing, now Clocks) {
	cue := &scene.Cue{}
	if number > 0 {
		cue = &p.scene.Cues[number-1]
	}
	for i := range state.Sources {
		src := &state.Sources[i]
		last, found := p.lastEvent(src.ID, number)
		plays := r[src.ID].entrance.Set && !r[src.ID].stop.Set
		switch {
		case last.starts && last.cue == number:
			r[src.ID] = run{entrance: scene.Some(how), cueID: cue.ID}
		case src.Safe:
		case last.starts && !src.Ends():
			if !plays {
				r[src.ID] = run{entrance: scene.Some(how), cueID: p.scene.Cues[last.cue-1].ID}
			}
		case found && last.cue == number:
			r.stop(src.ID, cue.ID, Stop{Timing: fade, Curve: cue.Curve}, now)
		case found || p.Waits(src.ID):
			r[src.ID] = stopped
		default:
			delete(r, src.ID)
		}
	}
}

// carriedInto returns the runs for the sources of a step. A source waits for a start from when it
// is new or is told to, so that an edit of the cues starts and stops nothing.
func (t Timeline) carriedInto(step Step, now Clocks) runs {
	next := runs{}
	for i := range step.State.Sources {
		src := &step.State.Sources[i]
		r, has := t.runs[src.ID]
		old := t.State.SourceIndex(src.ID)
		chosen := func(s scene.Setting) bool { return s.Target == src.ID && s.Has(scene.StartsPiece) }
		switch stop := &r.stop.Value; {
		case old < 0 || src.Wait != t.State.Sources[old].Wait:
			r, has = stopped, step.Piece.Waits(src.ID)
		case r.byPanic && (step.Action == Play || slices.ContainsFunc(step.Held, chosen)):
			has = false
		case stop.Muting:
			has = src.Mute && stop.Left(now) > 0
		case r.stop.Set && stop.Left(now) == 0:
			*stop = Stop{}
		case stop.OnTransport && step.SeekS.Set: // or the seek would cut it short, or take it back
			stop.Timing = Timing{Start: now.Engine + stop.Left(now) - stop.Length, Length: stop.Length}
		}
		if has {
			next[src.ID] = r
		}
	}
	return next
}

// replayedRuns returns the runs at the present cue of a show that was begun at the cue first, at a frame.
func (t Timeline) replayedRuns(first int, frame int64) runs {
	r, p := runs{}, t.Piece
	for i := range t.State.Sources {
		if id := t.State.Sources[i].ID; p.Waits(id) {
			r[id] = stopped
		}
	}
	if len(p.events) == 0 {
		return r
	}
	r.recall(p, p.At(first), first, timedEntrance(0, frame), Timing{}, Clocks{})
	for n := first + 1; n <= t.Cue; n++ {
		cue := &p.scene.Cues[n-1]
		r.release(p, cue)
		switch timing, timed := t.timingOf(n); {
		case len(cue.Start) == 0 && len(cue.Stop) == 0:
		case timed:
			r.fire(p.At(n), cue, timedEntrance(cue.ID, timing.Start), timing, Clocks{Transport: timing.Start})
		default:
			r.pass(p.At(n), cue, Timing{}, Clocks{})
		}
	}
	return r
}

// seekRuns takes from a replay what the clock decides, after a seek from the cue before. What Go or a hand
// has started keeps its place. t.runs is t's own.
func (t Timeline) seekRuns(replayed runs, before int) {
	for i := range t.State.Sources {
		src := &t.State.Sources[i]
		own := t.runs[src.ID]
		last, found := t.Piece.lastEvent(src.ID, t.Cue)
		_, timed := t.timingOf(last.cue)
		passed := found && (timed || last.cue > before) || t.Piece.scene.CueNumber(own.cueID) > t.Cue
		rejoins := !found && !t.Piece.Waits(src.ID) && src.Input == 0 && !src.Independent &&
			!own.byPanic && t.entranceBySettings(src).Kind != OnGo
		if src.Safe || !passed && !rejoins {
			continue
		}
		delete(t.runs, src.ID)
		if r, has := replayed[src.ID]; has {
			t.runs[src.ID] = r
		}
	}
}

// unpaused returns the state without the pause of the sources that have just been started.
func (t Timeline) unpaused(before runs) *scene.Scene {
	state := t.State
	for i := range state.Sources {
		id := state.Sources[i].ID
		if started := t.runs[id].entrance; state.Sources[i].Paused && started.Set && started != before[id].entrance {
			state = state.Copy()
			state.Sources[i].Paused = started.Value.Kind == Resumed
		}
	}
	return state
}
