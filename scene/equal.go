package scene

import "slices"

// Equal reports whether two scenes have the same content, whatever their
// folders. Sources, groups and cues are compared in order, and not by their IDs.
func (s *Scene) Equal(other *Scene) bool {
	sameParams := func(params []Param, count, otherCount int) bool {
		for index := range min(count, otherCount) {
			for i := range params {
				if p := &params[i]; !p.same(p.field(s, index).get(), p.field(other, index).get()) {
					return false
				}
			}
		}
		return count == otherCount
	}
	sameIDs := s.sameIDs(other)
	sameCue := func(a, b Cue) bool { return sameIDs && a.Equal(&b) || s.sameCue(&a, other, &b) }
	return sameParams(sceneParams, 1, 1) &&
		sameParams(microphoneParams, len(s.Output.Microphones), len(other.Output.Microphones)) &&
		sameParams(groupParams, len(s.Groups), len(other.Groups)) &&
		sameParams(sourceParams, len(s.Sources), len(other.Sources)) &&
		slices.EqualFunc(s.Sources, other.Sources, func(a, b Source) bool { return a.Path.sameNodes(b.Path) }) &&
		slices.EqualFunc(s.Cues, other.Cues, sameCue)
}

// same reports whether two values are one, however they are written.
func (p *Param) same(a, b Value) bool { return a == b || p != nil && p.adapt(a) == p.adapt(b) }

// sameCue compares a cue of s with one of another scene, in whatever order they have their settings.
func (s *Scene) sameCue(a *Cue, other *Scene, b *Cue) bool {
	for _, x := range a.Set {
		p, index := s.locate(x)
		if !slices.ContainsFunc(b.Set, func(y Setting) bool {
			if y.Key != x.Key || !p.same(x.Value, y.Value) {
				return false
			}
			_, otherIndex := other.locate(y)
			return otherIndex == index
		}) {
			return false
		}
	}
	return a.heading() == b.heading() && len(a.Set) == len(b.Set) &&
		s.samePieces(a.Start, other, b.Start) && s.samePieces(a.Stop, other, b.Stop)
}

// sameIDs reports whether two scenes have the same sources and groups, in the same order.
func (s *Scene) sameIDs(other *Scene) bool {
	return slices.EqualFunc(s.Sources, other.Sources, func(a, b Source) bool { return a.ID == b.ID }) &&
		slices.EqualFunc(s.Groups, other.Groups, func(a, b Group) bool { return a.ID == b.ID })
}

// Equal reports whether both cues are the same but for their IDs.
func (c *Cue) Equal(other *Cue) bool {
	return c.heading() == other.heading() && c.sameActions(other)
}

func (c *Cue) sameActions(other *Cue) bool {
	return equal(c.Set, other.Set) && equal(c.Start, other.Start) && equal(c.Stop, other.Stop)
}

// SameCues reports whether two scenes have equal cues, with the same IDs.
func (s *Scene) SameCues(other *Scene) bool {
	return shared(s.Cues, other.Cues) ||
		slices.EqualFunc(s.Cues, other.Cues, func(a, b Cue) bool { return a.ID == b.ID && a.Equal(&b) })
}

// Equal reports whether both paths have the same nodes and settings.
func (p Path) Equal(other Path) bool {
	return p.Share == other.Share && p.Loop == other.Loop && p.Clip == other.Clip && equal(p.Nodes, other.Nodes)
}

func (p Path) sameNodes(other Path) bool {
	return equal(p.Nodes, other.Nodes) && (p.Share == other.Share || len(p.Nodes) == 0)
}

// equal is slices.Equal, and quick for a list that Copy has shared.
func equal[T comparable](a, b []T) bool { return shared(a, b) || slices.Equal(a, b) }

func shared[T any](a, b []T) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }
