package timeline

import (
	"slices"

	"github.com/nave/nave/scene"
)

// Action is what the operator has pressed.
type Action uint8

// The actions. An edit has none.
const (
	Go Action = iota + 1
	Recall
	Play
	StopAll
)

// Step is a change that the operator makes.
type Step struct {
	Piece   *Piece
	Cue     int
	State   *scene.Scene
	FadeS   float64
	Held    []scene.Setting // these leave their fades
	SeekS   scene.Optional[float64]
	Stopped bool

	Action      Action
	Start, Stop []int // the IDs of sources
	StandbyID   int
	Resume      *Place
}

// Place is where the pieces of a show stand. Its times are the transport's.
type Place struct {
	Seconds float64
	// StartedS has when each source began whose place does not follow from the cues' settings, by its ID.
	StartedS map[int]float64
	Stopped  []int
	// FiredS is when the present cue was fired, if the next one may follow it.
	FiredS scene.Optional[float64]
}

// After returns the timeline once a step has been made. Following must come next.
func (t Timeline) After(step Step, now Clocks) Timeline {
	fade := Timing{Start: now.Engine, Length: t.Rate.Frames(step.FadeS)}
	fires := step.Action == Go || step.Action == Recall
	cue, settle := &scene.Cue{}, fade
	if fires && step.Cue > 0 {
		cue = &step.Piece.scene.Cues[step.Cue-1]
	}
	if step.Action == StopAll {
		settle.Length = 0 // its fade is no cue's
	}
	next := t.fadingTo(step.State, settle, cue.Curve, now)
	next.Fades = next.Fades.without(step.Held...)
	next.runs = t.carriedInto(step, now)
	next.Piece, next.Cue, next.Stopped, next.StandbyID = step.Piece, step.Cue, step.Stopped, step.StandbyID
	next.takes++
	if !step.Stopped {
		next.Panic = nil
	}
	if step.Cue != t.Cue || fires {
		next.Armed = now.Transport
		next.firedFrom = t.State
	}
	if next.cueID() != t.cueID() {
		next.firedAt.Set = false
	}
	frame := now.Transport
	if step.SeekS.Set {
		frame = t.Rate.Frames(step.SeekS.Value)
		next.seek(frame, t.Cue, fires, cue)
	}

	fromTheTop := Entrance{Kind: OnGo, Frame: frame, Take: next.takes}
	switch step.Action {
	case Go:
		next.runs.release(next.Piece, cue)
		next.runs.fire(next.State, cue, fromTheTop, fade, now)
	case Recall:
		next.runs.recall(next.Piece, next.State, next.Cue, fromTheTop, fade, now)
	case StopAll:
		next.panic(fade, !t.Stopped, now)
	}
	if fires {
		next.byHand = firing{cue.ID, frame}
		next.firedAt = scene.Optional[int64]{Value: frame, Set: step.Cue > 0}
	}
	next.runs.fire(next.State, &scene.Cue{Start: step.Start, Stop: step.Stop}, fromTheTop, Timing{}, now)
	if step.Resume != nil {
		next.resume(step.Resume)
	}
	next.State = next.unpaused(t.runs)
	return next
}

// seek moves the transport from the cue before, and puts the fades and pieces of timed cues
// where they are by then, but for what the operator has changed. A cue that is fired ahead
// of its time only takes the transport along, and leaves the pieces where they are.
func (t *Timeline) seek(frame int64, before int, fires bool, cue *scene.Cue) {
	*t = t.scheduled(frame)
	replayed := t.replayed(0, t.Cue, frame)
	t.Fades = slices.DeleteFunc(t.Fades, func(f fade) bool { return f.OnTransport })
	for _, f := range replayed.Fades {
		if v, _ := t.State.Lookup(f.Setting); v == f.Value && t.Fades.index(f.Setting) < 0 {
			t.Fades = append(t.Fades, f)
		}
	}
	if t.CueFade.OnTransport || replayed.CueFade.Length > 0 {
		t.CueFade = replayed.CueFade
	}
	if !fires {
		t.RoomFade = Timing{}
		t.seekRuns(t.replayedRuns(0, 0), before)
	}
	t.Armed = frame
	t.Seek = &Seek{Frame: frame, Skips: fires && !slices.ContainsFunc(cue.Set, scene.Setting.Starts)}
	t.placeFiring()
}

func (t *Timeline) resume(p *Place) {
	t.runs = runs{}
	for _, id := range p.Stopped {
		t.runs[id] = stopped
	}
	for id, seconds := range p.StartedS {
		entrance := Entrance{Kind: Resumed, Frame: t.Rate.signedFrames(seconds), Take: t.takes}
		t.runs[id] = run{entrance: scene.Some(entrance)}
	}
	t.byHand = firing{t.cueID(), t.Rate.signedFrames(p.FiredS.Value)}
	t.firedAt = scene.Optional[int64]{Value: t.byHand.frame, Set: p.FiredS.Set}
}

// Place returns where the show stands. originOf is as for Following.
func (t Timeline) Place(now Clocks, originOf func(id int, e Entrance) (int64, bool)) Place {
	p := Place{Seconds: t.Rate.Seconds(now.Transport), StartedS: map[int]float64{}}
	p.FiredS = scene.Optional[float64]{Value: t.Rate.Seconds(t.firedAt.Value), Set: t.firedAt.Set}
	for i := range t.State.Sources {
		src := &t.State.Sources[i]
		entrance := t.EntranceOf(src)
		switch stop := t.StopOf(src.ID); {
		case stop.Set && !stop.Value.Muting:
			p.Stopped = append(p.Stopped, src.ID)
		case entrance.Take != 0 || entrance.Kind == OnGo || src.Independent:
			p.StartedS[src.ID] = t.Rate.Seconds(t.origin(src, originOf))
		}
	}
	return p
}
