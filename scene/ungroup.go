package scene

import (
	"math"
	"slices"

	"github.com/nave/nave/spatial"
)

// RemoveGroup removes a group. At every cue its sources stay where and as loud as they
// were heard, and are started and stopped as it was, but a path stays where it is before the first.
// It panics if the index is out of range.
func (s *Scene) RemoveGroup(index int) {
	grouped := s.Copy()
	name := s.Groups[index].Name
	s.absorb(index)
	ungrouped := s.Copy()
	s.Cues = slices.Clone(s.Cues)
	for n := range s.Cues {
		cue := &s.Cues[n]
		_ = grouped.applyCue(cue) // Validate reports a cue that cannot be applied
		_ = ungrouped.applyCue(cue)
		if id := s.Groups[index].ID; slices.Contains(cue.Start, id) || slices.Contains(cue.Stop, id) {
			others := *cue
			others.Start, others.Stop = without(cue.Start, []int{id}), without(cue.Stop, []int{id})
			start, stop := grouped.Pieces(cue)
			startAnyway, stopAnyway := grouped.Pieces(&others)
			cue.PutPieces(without(start, startAnyway), without(stop, stopAnyway))
		}
		heard := grouped.Copy()
		heard.absorb(index)
		for _, change := range Changes(ungrouped, heard) {
			if !change.Has(MovesSource) || len(heard.Sources[heard.SourceIndex(change.Target)].Path.Nodes) == 0 {
				cue.Put(change)
				ungrouped.Restore(change)
			}
		}
	}
	s.Groups = slices.Delete(s.Groups, index, index+1)
	s.renameMembers(name, "")
	s.DropStraySettings()
}

// absorb makes a group's settings its sources' own.
func (s *Scene) absorb(index int) {
	for i := range s.Sources {
		if s.Sources[i].Group == s.Groups[index].Name {
			s.Sources[i].absorb(s.Groups[index])
		}
	}
}

func (s *Source) absorb(g Group) {
	switch {
	case g.GainDB <= SilentDB:
		s.GainDB = SilentDB
	case s.GainDB > SilentDB:
		s.GainDB = min(max(s.GainDB+g.GainDB, SilentDB), maxLevelDB)
	}
	s.Mute = s.Mute || g.Mute
	s.Position = g.Place(s.Position)
	if g.RotationDeg != 0 {
		s.FacingDeg = math.Remainder(s.FacingDeg+g.RotationDeg, 360)
	}
	turn := Group{RotationDeg: g.RotationDeg}
	s.Path = s.Path.clone()
	for i := range s.Path.Nodes {
		node := &s.Path.Nodes[i]
		node.Position = g.Place(node.Position)
		node.Bend = [2]spatial.Vec{turn.Place(node.Bend[0]), turn.Place(node.Bend[1])}
	}
}
