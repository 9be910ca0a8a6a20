package control

import (
	"slices"

	"github.com/nave/nave/scene"
)

// show is the piece and where the performance is in it. Its scenes never change.
//
// A hand's change goes into the piece, and so holds through all cues, unless a cue
// up to the present one sets that parameter. Then it is only in the state, and
// lasts until the next cue, or is stored in one.
type show struct {
	piece   *scene.Scene // with the cues; what is saved stems from it
	entered *scene.Scene // the piece as it was when the present cue was fired or stored
	cue     int
	state   *scene.Scene // without cues; what sounds once all fades have ended
	firings int          // how many times a cue has been fired
}

// stateAt is AtCue for a valid piece.
func stateAt(piece *scene.Scene, cue int) *scene.Scene {
	state, err := piece.AtCue(cue)
	if err != nil {
		panic(err)
	}
	return state
}

// view returns the state as controls show it and edits get it.
func (s show) view(stopped bool, fading []scene.Setting) *scene.Scene {
	view := *s.state
	if stopped || len(fading) > 0 {
		view = *s.state.Clone()
		view.Restore(fading...)
		for i := range view.Sources {
			src := &view.Sources[i]
			src.Paused = src.Paused || stopped && !src.Independent
		}
	}
	view.Cues = s.piece.Cues
	return &view
}

// moved returns the show at another of its cues.
func (s show) moved(cue int) show {
	state, err := s.piece.Move(s.state, s.cue, cue)
	if err != nil {
		panic(err)
	}
	return show{piece: s.piece, entered: s.piece, cue: cue, state: state, firings: s.firings + 1}
}

// edited returns the show with another state, which has the list of cues.
func (s show) edited(after *scene.Scene) show {
	before := s.view(false, nil)
	fired := scene.Scene{Cues: s.piece.Cues[:s.cue]}
	lasting := after.Clone()
	for _, undone := range scene.Changes(after, before) {
		if scene.Momentary(undone.Key) || fired.Cued(undone) && undone.Key != "source.group" {
			lasting.Restore(undone)
		}
	}
	next := s
	next.piece = s.piece.Merge(before, lasting)
	next.cue = s.cueIn(next.piece)
	next.state = after.WithoutCues()
	next.state.ReserveIDs(next.piece)
	return next
}

// cueIn returns the present cue's number in another version of the piece. If it is
// gone, the nearest one before it stands in.
func (s show) cueIn(piece *scene.Scene) int {
	for _, cue := range slices.Backward(s.piece.Cues[:s.cue]) {
		if number := piece.CueNumber(cue.ID); number > 0 {
			return number
		}
	}
	return 0
}

// merged returns the show with the edits that lead from one version of its file to another.
func (s show) merged(before, after *scene.Scene) (show, error) {
	next := s
	next.piece = s.piece.Merge(before, after)
	next.entered = s.entered.Merge(before, after)
	if err := next.piece.Validate(); err != nil {
		return s, err
	}
	next.cue = s.cueIn(next.piece)
	next.state = s.state.Merge(stateAt(s.piece, s.cue), stateAt(next.piece, next.cue))
	return next, nil
}

// belongsToPiece lists what says which source is which and how it is wired. It is not stored in cues.
var belongsToPiece = []string{"source.name", "source.group", "source.connect", "source.independent", "group.name"}

// turnsHead reports whether a setting is one that a head tracker sends all the time.
func turnsHead(s scene.Setting) bool {
	return s.Key == "output.yaw" || s.Key == "output.pitch" || s.Key == "output.roll"
}

// changes returns what hands have changed since the present cue, and the piece without that.
func (s show) changes() (settings []scene.Setting, piece *scene.Scene) {
	piece = s.piece.Clone()
	for _, old := range scene.Changes(s.piece, s.entered) {
		p, _ := scene.LookupParam(old.Key)
		if p.Live && !scene.Momentary(old.Key) && !turnsHead(old) && !slices.Contains(belongsToPiece, old.Key) {
			piece.Restore(old)
		}
	}
	var placed []scene.Setting
	for i := range piece.Sources {
		src := &piece.Sources[i]
		old := s.entered.SourceIndex(src.ID)
		if old >= 0 && len(src.Path.Nodes) == 0 && len(s.entered.Sources[old].Path.Nodes) > 0 {
			// A hand has taken it off its path, which a cue does by placing it.
			src.Path = s.entered.Sources[old].Path
			place := scene.Setting{Key: "source.position", Target: src.ID}
			place.Value, _ = s.state.Lookup(place)
			placed = append(placed, place)
		}
	}
	reference, err := piece.AtCue(s.cue)
	if err != nil { // the cues no longer fit the old values
		piece, reference = s.piece.Clone(), stateAt(s.piece, s.cue)
	}
	cue := scene.Cue{Set: scene.CueSettings(reference, s.state)}
	cue.Put(placed...)
	return cue.Set, piece
}

// unstored returns the hands' changes that are only in the state, because cues set those parameters.
func (s show) unstored() []scene.Setting {
	fired := scene.Scene{Cues: s.piece.Cues[:s.cue]}
	changes := scene.CueSettings(stateAt(s.piece, s.cue), s.state)
	return slices.DeleteFunc(changes, func(change scene.Setting) bool { return !fired.Cued(change) })
}

// storedAt returns the show in a piece that has the hands' changes in one of its cues.
func (s show) storedAt(piece *scene.Scene, cue int) show {
	s.piece, s.entered, s.cue = piece, piece, cue
	s.state = s.state.Clone()
	s.state.ReserveIDs(piece)
	return s
}

// revisited returns the show with a step of the history taken from one of its ends to the other.
func (s show) revisited(from, to show) show {
	next := to
	next.piece = to.piece.Clone()
	next.piece.ReserveIDs(s.piece)
	if s.firings == from.firings {
		next.state = to.state.Clone()
		next.state.ReserveIDs(s.piece)
	} else { // the performance has gone on, and stays where it is
		next.firings = s.firings
		next.entered = next.piece
		next.cue = s.cueIn(next.piece)
		next.state = stateAt(next.piece, next.cue)
	}
	for _, moment := range [][]scene.Setting{scene.Changes(next.state, s.state), scene.Changes(from.state, to.state)} {
		for _, setting := range moment {
			if scene.Momentary(setting.Key) {
				next.state.Restore(setting)
			}
		}
	}
	return next
}
