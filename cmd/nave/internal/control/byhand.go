package control

import (
	"maps"
	"slices"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/scene"
)

// handPieces is what a hand has started and stopped since the present cue. It may be nil, and never changes.
type handPieces struct{ bySource map[int]handPiece }

type handPiece struct {
	started    bool // or else stopped
	wasStopped bool // before the hand came
}

func (h *handPieces) clone() *handPieces {
	next := &handPieces{map[int]handPiece{}}
	if h != nil {
		maps.Copy(next.bySource, h.bySource)
	}
	return next
}

func (h *handPieces) of(id int, before *engine.Progress) handPiece {
	piece, touched := h.bySource[id]
	if !touched {
		piece.wasStopped, _ = before.StopOf(id)
	}
	return piece
}

func (h *handPieces) started(ids []int, before *engine.Progress) *handPieces {
	next := h.clone()
	for _, id := range ids {
		next.bySource[id] = handPiece{started: true, wasStopped: next.of(id, before).wasStopped}
	}
	return next
}

// stopped forgets a piece that was only tried out.
func (h *handPieces) stopped(ids []int, before *engine.Progress) *handPieces {
	next := h.clone()
	for _, id := range ids {
		if next.of(id, before).wasStopped {
			delete(next.bySource, id)
		} else {
			next.bySource[id] = handPiece{}
		}
	}
	return next
}

// inCue returns what a cue would start and stop. It names a group whose sources all do the same.
func (h *handPieces) inCue(s *scene.Scene) (start, stop []int) {
	if h == nil {
		return nil, nil
	}
	for i := range s.Sources {
		piece, touched := h.bySource[s.Sources[i].ID]
		id := s.Sources[i].ID
		differs := func(other scene.Source) bool {
			its, touched := h.bySource[other.ID]
			return other.Group == s.Sources[i].Group && (!touched || its.started != piece.started)
		}
		if group := s.GroupOf(&s.Sources[i]); group.ID != 0 && !slices.ContainsFunc(s.Sources, differs) {
			id = group.ID
		}
		switch {
		case !touched || slices.Contains(start, id) || slices.Contains(stop, id):
		case piece.started:
			start = append(start, id)
		default:
			stop = append(stop, id)
		}
	}
	return start, stop
}
