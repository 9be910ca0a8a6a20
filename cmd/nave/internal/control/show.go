package control

import (
	"cmp"
	"slices"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/scene"
)

// show is the piece and where the performance is in it. Its scenes never change.
//
// A hand's change goes into the piece, and so holds through all cues, unless a cue
// up to the present one sets that parameter. Then it is only in the state, and
// lasts until a recall or a cue that sets it, or is stored in one.
type show struct {
	piece   *scene.Scene // with the cues; what is saved stems from it
	entered *scene.Scene // the piece as it was when the present cue was fired or stored
	cue     int
	state   *scene.Scene // without cues; what sounds once all fades have ended
	stopped bool         // the transport
	firings int          // how many times a cue has been fired

	standbyID int // of the cue that Go fires; 0 for the one after the present
	byHand    *handPieces

	// The history keeps neither of these. cues has the states of the piece that the engine plays.
	cues     *engine.Piece
	progress *engine.Progress
}

// timeless returns the show without what changes by itself, so that it can be compared.
func (s show) timeless() show {
	s.progress = nil
	return s
}

// standby returns the number of the cue that Go fires. It is past the last if there is none.
func (s show) standby() int {
	if s.standbyID == 0 {
		return s.cue + 1
	}
	return cmp.Or(s.piece.CueNumber(s.standbyID), s.cue+1)
}

// pieceOf returns the states of a valid piece.
func (s show) pieceOf(piece *scene.Scene) *engine.Piece {
	cues, err := s.cues.With(piece)
	if err != nil {
		panic(err)
	}
	return cues
}

// view returns the state as controls show it and edits get it.
func (s show) view(stopped bool, fading []scene.Setting) *scene.Scene {
	view := *s.state
	if stopped || len(fading) > 0 {
		view = *s.state.Copy()
		view.Restore(fading...)
		for i := range view.Sources {
			src := &view.Sources[i]
			src.Paused = src.Paused || stopped && !src.Independent
		}
	}
	view.Cues = s.piece.Cues
	return &view
}

// recalled returns the show with all the settings of another of its cues.
func (s show) recalled(cue int) show { return s.entering(cue, s.cues.Move(s.state, s.cue, cue)) }

// fired returns the show with only what the cues after one, and up to another, set.
func (s show) fired(after, last int) show { return s.entering(last, s.cues.Go(s.state, after, last)) }

func (s show) entering(cue int, state *scene.Scene) show {
	s.entered, s.cue, s.state, s.byHand = s.piece, cue, state, nil
	s.firings++
	return s
}

// pausedByCues reports whether it is for the cues to pause and play a source.
func (s show) pausedByCues(src *scene.Source) bool {
	return s.cues.Cued(scene.Setting{Key: "source.paused", Target: src.ID}, len(s.piece.Cues))
}

// editedView is edited for a draft of the view. It also returns the settings that the operator has changed.
func (s show) editedView(view, draft *scene.Scene) (next show, held []scene.Setting) {
	for _, g := range view.Groups {
		if draft.GroupIndex(g.ID) < 0 { // its sources take over what it did at every cue, and not only at this one
			s.piece, s.entered, s.state = ungrouped(s.piece, g), ungrouped(s.entered, g), ungrouped(s.state, g)
			view = ungrouped(view, g)
			draft.Cues = s.piece.Cues
		}
	}
	held = scene.Changes(view, draft)
	// Playing one source starts the transport, and the others stay paused.
	for i := range draft.Sources {
		src := &draft.Sources[i]
		if old := view.SourceIndex(src.ID); old >= 0 && view.Sources[old].Paused && !src.Paused && !src.Independent {
			s.stopped = false
		}
	}
	// The view has these from a fade or from the transport, and the state must not.
	for _, own := range scene.Changes(view, s.state) {
		if !slices.ContainsFunc(held, own.SameParam) && (s.stopped || !own.Has(scene.StartsPiece)) {
			draft.Restore(own)
		}
	}
	return s.edited(draft), held
}

// edited returns the show with another state, which has the list of cues.
func (s show) edited(after *scene.Scene) show {
	before, lasting, next := s.view(false, nil), after.Copy(), s
	for _, undone := range scene.Changes(after, before) {
		if undone.Has(scene.OfTheMoment) || s.cues.Cued(undone, s.cue) && !undone.Has(scene.NamesGroup) {
			lasting.Restore(undone)
		}
	}
	next.piece = next.piece.MergeCopy(before, lasting)
	next.cue = s.cueIn(next.piece)
	next.state = after.Copy()
	next.state.Cues = nil
	next.state.ReserveIDs(next.piece)
	return next
}

func ungrouped(s *scene.Scene, g scene.Group) *scene.Scene {
	s = s.Copy()
	if index := s.GroupIndex(g.ID); index >= 0 {
		s.RemoveGroup(index)
	}
	return s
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
	next.piece = s.piece.MergeCopy(before, after)
	next.entered = s.entered.MergeCopy(before, after)
	if err := next.piece.Validate(); err != nil {
		return s, err
	}
	next.cue = s.cueIn(next.piece)
	next.state = s.state.MergeCopy(s.cues.At(s.cue), s.pieceOf(next.piece).At(next.cue))
	return next, nil
}

// changes returns what the operator has changed since the present cue, and the piece without that.
func (s show) changes() (cue scene.Cue, piece *scene.Scene) {
	piece = s.piece.Copy()
	for _, old := range scene.Changes(s.piece, s.entered) {
		p, _ := scene.LookupParam(old.Key)
		if p.Live && !p.Has(scene.OfTheMoment|scene.StaysWithScene) {
			piece.Restore(old)
		}
	}
	var placed []scene.Setting
	for i := range piece.Sources {
		src := &piece.Sources[i]
		old := s.entered.SourceIndex(src.ID)
		if old >= 0 && len(src.Path.Nodes) == 0 && len(s.entered.Sources[old].Path.Nodes) > 0 {
			// The operator has taken it off its path, which a cue does by placing it.
			src.Path = s.entered.Sources[old].Path
			place := scene.Setting{Key: "source.position", Target: src.ID}
			place.Value, _ = s.state.Lookup(place)
			placed = append(placed, place)
		}
	}
	reference, err := s.cues.With(piece)
	if err != nil { // the cues no longer fit the old values
		piece, reference = s.piece.Copy(), s.cues
	}
	cue.Set = scene.CueSettings(reference.At(s.cue), s.state)
	cue.Put(placed...)
	cue.Start, cue.Stop = s.byHand.inCue(s.state)
	return cue, piece
}

// unstored returns the operator's changes that are only in the state, because cues set those parameters.
func (s show) unstored() []scene.Setting {
	changes := scene.CueSettings(s.cues.At(s.cue), s.state)
	return slices.DeleteFunc(changes, func(change scene.Setting) bool { return !s.cues.Cued(change, s.cue) })
}

// storedAt returns the show in a piece that has the operator's changes in one of its cues.
func (s show) storedAt(piece *scene.Scene, cue int) show {
	s.piece, s.entered, s.cue, s.byHand = piece, piece, cue, nil
	s.state = s.state.Copy()
	s.state.ReserveIDs(piece)
	return s
}

// revisited returns the show with a step of the history taken from one of its ends to the other.
func (s show) revisited(from, to show) show {
	next := to
	next.stopped, next.standbyID = s.stopped, s.standbyID
	if from.byHand == to.byHand || s.firings != from.firings {
		next.byHand = s.byHand
	}
	next.piece = to.piece.Copy()
	next.piece.ReserveIDs(s.piece)
	if s.firings == from.firings {
		next.state = to.state.Copy()
		next.state.ReserveIDs(s.piece)
	} else { // the performance has gone on, and stays where it is
		next.firings = s.firings
		next.entered = next.piece
		next.cue = s.cueIn(next.piece)
		next.state = s.state.MergeCopy(s.cues.At(s.cue), s.pieceOf(next.piece).At(next.cue))
		for _, edited := range scene.Changes(to.state, from.state) {
			back, _ := to.state.Lookup(edited)
			if now, _ := s.state.Lookup(edited); now == edited.Value {
				next.state.Restore(scene.Setting{Key: edited.Key, Target: edited.Target, Value: back})
			}
		}
	}
	keepFixed(next.piece, s.piece)
	keepFixed(next.state, s.state)
	for _, moment := range [][]scene.Setting{scene.Changes(next.state, s.state), scene.Changes(from.state, to.state)} {
		for _, setting := range moment {
			if setting.Has(scene.OfTheMoment) {
				next.state.Restore(setting)
			}
		}
	}
	return next
}
