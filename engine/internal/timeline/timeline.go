// Package timeline is where a show stands: the present cue, the state at each cue, the
// fades, and what is due when. It has no lock, file or clock, and its times are in samples.
package timeline

import (
	"cmp"
	"math"
	"slices"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Never is the time of what does not happen.
const Never = math.MaxInt64

// Rate is a sample rate in Hz.
type Rate int

// Frames takes a time that is negative or NaN for 0.
func (r Rate) Frames(seconds float64) int64 {
	if !(seconds > 0) {
		return 0
	}
	return int64(min(seconds, scene.MaxTimeS)*float64(r) + 0.5)
}

func (r Rate) signedFrames(seconds float64) int64 { return r.Frames(seconds) - r.Frames(-seconds) }

// Seconds is the inverse of Frames.
func (r Rate) Seconds(frames int64) float64 { return float64(frames) / float64(r) }

// Timeline is the state that plays, and how it is getting there. Its methods
// return the next one, and neither it nor its scenes ever change.
type Timeline struct {
	Rate Rate
	// PlaceOnPath returns where its path has a source of a state when a fade starts.
	PlaceOnPath func(state *scene.Scene, index int, fade Timing) spatial.Vec
	// Lengths has the frames of the files that have been opened, by their names in the scene.
	Lengths map[string]int64

	Piece *Piece
	Cue   int
	// StandbyID is the cue that Go fires, or 0 for the one after the present.
	StandbyID int
	// State is what sounds once all fades have ended.
	State *scene.Scene
	// Firings counts the cues that have been fired.
	Firings int
	// firedFrom is the state before, if a cue has led to this one.
	firedFrom *scene.Scene

	Fades             Fades
	CueFade, RoomFade Timing

	runs  runs
	takes int64 // counts the steps, and so tells one start by hand from another
	// Panic is set from a panic until the transport runs again. The clock fires nothing meanwhile.
	Panic *Panic

	Stopped bool
	Seek    *Seek // the latest
	// Armed is the frame of the transport from which timed cues are still to fire.
	Armed int64

	firedAt  scene.Optional[int64] // the present cue, unless nothing may follow it
	followAt scene.Optional[int64] // when the next cue does that
	followed map[int]int64         // the same for other cues, by their IDs
	byHand   firing
}

// Fired returns the timeline as it is when the clock has fired the cue that NextTimed gives.
func (t Timeline) Fired(number int, now Clocks) Timeline {
	cues := t.Piece.scene.Cues
	if cues[number-1].Follows() {
		t.noteFollowing()
	}
	next := t.fired(number, now)
	timing := next.CueFade
	then := Clocks{Engine: now.Engine + timing.Start - now.Transport, Transport: timing.Start}
	next.runs = t.runs.clone()
	for n := t.Cue + 1; n <= number; n++ {
		next.runs.release(t.Piece, &cues[n-1])
		if n < number {
			next.runs.pass(next.State, &cues[n-1], timing, then)
		}
	}
	next.runs.fire(next.State, &cues[number-1], timedEntrance(next.cueID(), timing.Start), timing, then)
	next.State = next.unpaused(t.runs)
	if next.StandbyID == next.cueID() {
		next.StandbyID = 0
	}
	next.firedAt = scene.Some(timing.Start)
	next, _ = next.Following(nil)
	return next
}

// fired is Fired for the settings alone.
func (t Timeline) fired(number int, now Clocks) Timeline {
	timing, _ := t.timingOf(number)
	then := Clocks{Engine: now.Engine + timing.Start - now.Transport, Transport: timing.Start}
	next := t.fadingTo(t.Piece.Go(t.State, t.Cue, number), timing, t.Piece.scene.Cues[number-1].Curve, then)
	next.Cue = number
	next.Firings++
	next.firedFrom = t.State
	next.CueFade = timing
	next.Armed = timing.Start
	return next
}

// Begun returns the timeline of a show that is begun at a cue, with the time of each cue that follows.
func (t Timeline) Begun(first int) Timeline {
	t.Cue, t.State = first, t.Piece.At(first)
	t.byHand = firing{t.cueID(), t.StartOf(first)}
	return t.scheduled(Never)
}

// RunTo returns what the clock has made of a timeline from Begun by a frame.
func (t Timeline) RunTo(frame int64) Timeline {
	return t.runTo(max(t.Cue, t.CueAt(t.Rate.Seconds(frame))), frame)
}

// Unplayed is RunTo before the clock has fired anything.
func (t Timeline) Unplayed() Timeline { return t.runTo(t.Cue, 0) }

func (t Timeline) runTo(last int, frame int64) Timeline {
	next := t.replayed(t.Cue, last, frame)
	next.runs = next.replayedRuns(t.Cue, t.byHand.frame)
	next.State = next.unpaused(nil)
	next.placeFiring()
	next, _ = next.Following(nil)
	return next
}

// replayed returns the settings at the cue last and at a frame, with the fades that the
// timed cues after the cue first would have running.
func (t Timeline) replayed(first, last int, frame int64) Timeline {
	settled, earliest := last, frame
	for n := last; n > first; n-- {
		if timing, timed := t.timingOf(n); timed && timing.Start+timing.Length > earliest {
			settled = n - 1
			earliest = min(earliest, timing.Start)
		}
	}
	p := t.Piece
	t = Timeline{
		Rate: t.Rate, PlaceOnPath: t.PlaceOnPath, Lengths: t.Lengths, followed: t.followed, byHand: t.byHand,
		Piece: p, State: p.At(settled), Cue: settled,
	}
	if first > 0 { // which has left out the safe sources
		t.State = p.Go(p.Move(p.At(0), 0, first), first, settled)
	}
	for n := settled + 1; n <= last; n++ {
		if _, timed := t.timingOf(n); timed {
			t = t.fired(n, Clocks{})
		} else {
			t = t.fadingTo(p.Go(t.State, n-1, n), Timing{}, "", Clocks{Transport: t.Armed})
			t.Cue = n
		}
	}
	t.Firings = 0
	t.Armed = frame
	return t
}

// Standby returns the number of the cue that Go fires. It is past the last if there is none.
func (t Timeline) Standby() int {
	if t.StandbyID != 0 {
		return cmp.Or(t.Piece.scene.CueNumber(t.StandbyID), t.Cue+1)
	}
	return t.Cue + 1
}

// Coming is the state at a cue that is still to come.
type Coming struct {
	Cue   int
	Label string
	State *scene.Scene
}

// Ahead returns the timelines that the next timed cues lead to, and the states
// of those and of the next cues by hand, in the order of the list from the one on standby.
func (t Timeline) Ahead(now Clocks) (timed []Timeline, coming []Coming) {
	// There are many blocks' time to plan more, unless the cues come in a cluster.
	const fewest, most, manualCues = 3, 64, 2
	clusterFrames := int64(t.Rate / 10)
	s := t.Piece.scene
	for last := t; len(timed) < most; {
		number, due := last.NextTimed()
		if due == Never || len(timed) >= fewest && due-last.Armed > clusterFrames {
			break
		}
		last = last.Fired(number, now)
		timed = append(timed, last)
		coming = append(coming, Coming{number, s.CueLabel(number), last.State})
	}
	standby, state := t.Standby(), t.State
	for number := standby; number < min(standby+manualCues, len(s.Cues)+1); number++ {
		if i := slices.IndexFunc(coming, func(c Coming) bool { return c.Cue == number }); i >= 0 {
			state = coming[i].State
			continue
		}
		state = t.Piece.Go(state, number-1, number)
		coming = append(coming, Coming{number, s.CueLabel(number), state})
	}
	fromStandby := func(c Coming) int { return (c.Cue - standby + len(s.Cues)) % len(s.Cues) }
	slices.SortFunc(coming, func(a, b Coming) int { return fromStandby(a) - fromStandby(b) })
	return timed, coming
}
