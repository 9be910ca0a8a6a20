package timeline

import (
	"maps"
	"slices"

	"github.com/nave/nave/scene"
)

// When cues fire: at their own time, or after the cue before them.

// firing is when a hand last fired a cue, or else the start of the show.
type firing struct {
	cueID int
	frame int64
}

// timingOf returns when a cue fades, and false if the clock has no time for it.
func (t Timeline) timingOf(number int) (_ Timing, timed bool) {
	if number == 0 {
		return Timing{}, false
	}
	cue := &t.Piece.scene.Cues[number-1]
	start, timed := t.followed[cue.ID]
	if !timed || !cue.Follows() {
		start, timed = t.Rate.Frames(cue.At.Value), cue.At.Set
	}
	return Timing{Start: start, Length: t.Rate.Frames(cue.FadeS), OnTransport: true}, timed
}

// StartOf returns the frame of a cue's own time, or 0.
func (t Timeline) StartOf(number int) int64 {
	if number == 0 {
		return 0
	}
	return t.Rate.Frames(t.Piece.scene.Cues[number-1].At.Value)
}

// NextTimed returns the cue that the clock fires next, and its frame, which may be Never.
func (t Timeline) NextTimed() (number int, due int64) {
	if t.Panic != nil {
		return 0, Never
	}
	number, due = t.Piece.scene.NextTimed(t.Cue, t.Rate.Seconds(t.Armed)-t.Rate.Seconds(1)/2), Never
	if number > 0 {
		due = t.StartOf(number)
	}
	if follows := t.followAt; follows.Set && follows.Value >= t.Armed && follows.Value <= due {
		return t.Cue + 1, follows.Value
	}
	return number, due
}

// Following returns the timeline with the time of the cue that follows the present one worked out
// anew, and whether that has changed. originOf says where a source's frame 0 really lies, if that is known.
func (t Timeline) Following(originOf func(id int, e Entrance) (int64, bool)) (next Timeline, changed bool) {
	before := t.followAt
	t.followAt = scene.Optional[int64]{}
	if t.firedAt.Set {
		t.followAt = t.dueAfter(t.Cue, t.firedAt.Value, t.State, func(src *scene.Source) (int64, bool) {
			return t.origin(src, originOf), !t.runs[src.ID].stop.Set
		})
	}
	return t, t.followAt != before
}

// origin returns the transport's frame at a source's frame 0. known may be nil.
func (t Timeline) origin(src *scene.Source, known func(int, Entrance) (int64, bool)) int64 {
	entrance := t.EntranceOf(src)
	if known != nil {
		if origin, begun := known(src.ID, entrance); begun {
			return origin
		}
	}
	if entrance.Kind == OnGo && entrance.Take == 0 {
		return t.firedAt.Value
	}
	return entrance.Frame
}

// dueAfter returns when the cue after that of a number follows it, if it does and that is known.
// A piece that has been stopped sets off nothing.
func (t Timeline) dueAfter(
	number int, firedAt int64, state *scene.Scene, originOf func(*scene.Source) (frame int64, plays bool),
) (due scene.Optional[int64]) {
	cues := t.Piece.scene.Cues
	if number == len(cues) || !cues[number].Follows() {
		return due
	}
	if after := cues[number].AfterS; after.Set || number == 0 {
		return scene.Some(firedAt + t.Rate.Frames(after.Value))
	}
	cue := &cues[number-1]
	started := Started(state, cue)
	if len(started) == 0 {
		return scene.Some(firedAt + t.Rate.Frames(cue.FadeS))
	}
	for _, id := range started {
		src := &state.Sources[state.SourceIndex(id)]
		if !src.Ends() {
			continue
		}
		frames, known := t.Lengths[src.File]
		if src.File == "" {
			frames, known = t.Rate.Frames(src.Path.Seconds(0)), true
		}
		origin, plays := originOf(src)
		if !known || !plays {
			return scene.Optional[int64]{}
		}
		due = scene.Some(max(due.Value, origin+frames))
	}
	return due
}

// Started returns the IDs of the sources of a state that a cue starts, gives a file or unpauses.
func Started(state *scene.Scene, cue *scene.Cue) (ids []int) {
	ids, _ = state.Pieces(cue)
	for _, setting := range cue.Set {
		if setting.Starts() && state.SourceIndex(setting.Target) >= 0 {
			ids = append(ids, setting.Target)
		}
	}
	return ids
}

// scheduled returns the timeline with the time of each cue that follows a timed one, or the one that a hand
// has last fired, for a seek to a frame.
func (t Timeline) scheduled(frame int64) Timeline {
	t.byHand.frame = min(t.byHand.frame, frame) // as the pieces that it has started begin again
	t.followed = map[int]int64{}
	cues := t.Piece.scene.Cues
	previous := scene.Optional[int64]{Value: t.byHand.frame, Set: t.byHand.cueID == 0}
	for i := range cues {
		cue, firedAt := &cues[i], previous.Value
		switch {
		case cue.At.Set:
			previous = scene.Some(t.StartOf(i + 1))
		case cue.ID == t.byHand.cueID && cue.ID != 0:
			previous = scene.Some(t.byHand.frame)
		case cue.Follows() && previous.Set:
			state := t.State
			if cue.AfterEnd {
				state = t.Piece.At(i)
			}
			previous = t.dueAfter(i, firedAt, state, func(*scene.Source) (int64, bool) { return firedAt, true })
			if previous.Set {
				t.followed[cue.ID] = previous.Value
			}
		default:
			previous.Set = false
		}
	}
	return t
}

// CueAt is the scene's CueAtTime, with the cues that follow others.
func (t Timeline) CueAt(seconds float64) int {
	t = t.scheduled(t.Rate.Frames(seconds))
	timed := scene.Scene{Cues: slices.Clone(t.Piece.scene.Cues)}
	for i := range timed.Cues {
		if frame, follows := t.followed[timed.Cues[i].ID]; follows {
			timed.Cues[i].At = scene.Some(t.Rate.Seconds(frame))
		}
	}
	return timed.CueAtTime(t.Cue, seconds)
}

// placeFiring notes when the present cue was fired, as far as a schedule knows that.
func (t *Timeline) placeFiring() {
	timing, timed := t.timingOf(t.Cue)
	t.firedAt = scene.Optional[int64]{Value: timing.Start, Set: timed}
	if !timed && t.cueID() == t.byHand.cueID {
		t.firedAt = scene.Some(t.byHand.frame)
	}
}

// noteFollowing keeps the time at which the next cue follows, before it is fired.
func (t *Timeline) noteFollowing() {
	followed := map[int]int64{}
	maps.Copy(followed, t.followed)
	followed[t.Piece.scene.Cues[t.Cue].ID] = t.followAt.Value
	t.followed = followed
}

// cueID returns that of the present cue, or 0.
func (t Timeline) cueID() int {
	if t.Cue == 0 {
		return 0
	}
	return t.Piece.scene.Cues[t.Cue-1].ID
}
