// Package timeline is where a show stands: the present cue, the state at each cue, the
// fades, and what is due when. It has no lock, file or clock, and its times are in samples.
package timeline

import (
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

// Seconds is the inverse of Frames.
func (r Rate) Seconds(frames int64) float64 { return float64(frames) / float64(r) }

// Timeline is the state that plays, and how it is getting there. Its methods
// return the next one, and neither it nor its scenes ever change.
type Timeline struct {
	Rate Rate
	// PlaceOnPath returns where its path has a source of a state when a fade starts.
	PlaceOnPath func(state *scene.Scene, index int, fade Timing) spatial.Vec

	Piece *Piece
	Cue   int
	// State is what sounds once all fades have ended.
	State *scene.Scene
	// Firings counts the cues that have been fired.
	Firings int
	// firedFrom is the state before, if a cue has led to this one.
	firedFrom *scene.Scene

	Fades             Fades
	CueFade, RoomFade Timing

	Stopped bool
	Seek    *Seek // the latest
	// Armed is the frame of the transport from which timed cues are still to fire.
	Armed int64
}

// Step is a change that the operator makes.
type Step struct {
	Piece *Piece
	Cue   int
	State *scene.Scene
	FadeS float64
	Held  []scene.Setting // these leave their fades
	SeekS scene.Optional[float64]
}

// After returns the timeline once a step has been made.
func (t Timeline) After(step Step, now Clocks) Timeline {
	next := t.fadingTo(step.State, Timing{Start: now.Engine, Length: t.Rate.Frames(step.FadeS)}, now)
	next.Fades = next.Fades.without(step.Held...)
	if step.Cue != t.Cue {
		next.Armed = now.Transport
		next.firedFrom = t.State
	}
	next.Piece, next.Cue = step.Piece, step.Cue
	if step.SeekS.Set {
		next.seek(t.Rate.Frames(step.SeekS.Value))
	}
	return next
}

// seek moves the transport, and puts the fades of timed cues where they are by then,
// but for what the operator has changed.
func (t *Timeline) seek(frame int64) {
	replayed := t.Replayed(0, t.Cue, frame)
	t.Fades = slices.DeleteFunc(t.Fades, func(f fade) bool { return f.OnTransport })
	for _, f := range replayed.Fades {
		if v, _ := t.State.Lookup(f.Setting); v == f.Value && t.Fades.index(f.Setting) < 0 {
			t.Fades = append(t.Fades, f)
		}
	}
	if t.CueFade.OnTransport || replayed.CueFade.Length > 0 {
		t.CueFade = replayed.CueFade
	}
	t.RoomFade = Timing{}
	t.Armed = frame
	t.Seek = &Seek{frame}
}

// TimingOf returns when a timed cue fades.
func (t Timeline) TimingOf(number int) Timing {
	cue := &t.Piece.scene.Cues[number-1]
	return Timing{Start: t.Rate.Frames(cue.At.Value), Length: t.Rate.Frames(cue.FadeS), OnTransport: true}
}

// NextTimed returns the cue that the clock fires next, and its frame, which may be Never.
func (t Timeline) NextTimed() (number int, due int64) {
	number = t.Piece.scene.NextTimed(t.Cue, t.Rate.Seconds(t.Armed)-t.Rate.Seconds(1)/2)
	if number == 0 {
		return 0, Never
	}
	return number, t.TimingOf(number).Start
}

// Fired returns the timeline as it is when the clock has fired a cue.
func (t Timeline) Fired(number int, now Clocks) Timeline {
	timing := t.TimingOf(number)
	then := Clocks{Engine: now.Engine + timing.Start - now.Transport, Transport: timing.Start}
	next := t.fadingTo(t.Piece.Move(t.State, t.Cue, number), timing, then)
	next.Cue = number
	next.Firings++
	next.firedFrom = t.State
	next.CueFade = timing
	next.Armed = timing.Start
	return next
}

// Replayed returns the piece at the cue last and at a frame, with the fades that the
// timed cues after the cue first would have running.
func (t Timeline) Replayed(first, last int, frame int64) Timeline {
	cues := t.Piece.scene.Cues
	settled, earliest := last, frame
	for n := last; n > first; n-- {
		if timing := t.TimingOf(n); cues[n-1].At.Set && timing.Start+timing.Length > earliest {
			settled = n - 1
			earliest = min(earliest, timing.Start)
		}
	}
	t = Timeline{Rate: t.Rate, PlaceOnPath: t.PlaceOnPath, Piece: t.Piece, State: t.Piece.At(settled), Cue: settled}
	for n := settled + 1; n <= last; n++ {
		if cues[n-1].At.Set {
			t = t.Fired(n, Clocks{})
		} else {
			t = t.fadingTo(t.Piece.At(n), Timing{}, Clocks{Transport: t.Armed})
			t.Cue = n
		}
	}
	t.Firings = 0
	t.Armed = frame
	return t
}

// Coming is the state at a cue that is still to come.
type Coming struct {
	Cue   int
	Label string
	State *scene.Scene
}

// Ahead returns the timelines that the next timed cues lead to, and the states
// of those and of the next cues by hand, in the order of the list.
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
	for number := t.Cue + 1; number <= min(t.Cue+manualCues, len(s.Cues)); number++ {
		if !slices.ContainsFunc(coming, func(c Coming) bool { return c.Cue == number }) {
			coming = append(coming, Coming{number, s.CueLabel(number), t.Piece.Move(t.State, t.Cue, number)})
		}
	}
	slices.SortFunc(coming, func(a, b Coming) int { return a.Cue - b.Cue })
	return timed, coming
}
