package scene

import (
	"cmp"
	"fmt"
	"slices"
)

// SourceIndex returns the index of the source that has an ID, or −1.
func (s *Scene) SourceIndex(id int) int {
	for i := range s.Sources {
		if s.Sources[i].ID == id {
			return i
		}
	}
	return -1
}

// SourceNumber returns the number that the source at an index has in OSC and
// ADM: its Number, or else its place in the scene, from 1.
func (s *Scene) SourceNumber(index int) int { return cmp.Or(s.Sources[index].Number, index+1) }

// SourceNumbered returns the index of the source that has a number, or −1.
func (s *Scene) SourceNumbered(number int) int {
	for i := range s.Sources {
		if s.SourceNumber(i) == number {
			return i
		}
	}
	return -1
}

// RemoveSource removes a source and what cues set of it. The others keep their
// numbers. It panics if the index is out of range.
func (s *Scene) RemoveSource(index int) {
	for i := index + 1; i < len(s.Sources); i++ {
		s.Sources[i].Number = s.SourceNumber(i)
	}
	s.Sources = slices.Delete(s.Sources, index, index+1)
	s.DropStraySettings()
}

// giveUpNumber gives a source's number to the source whose number it takes.
func (s *Scene) giveUpNumber(index int, taken Value) error {
	if other := s.SourceNumbered(cmp.Or(int(taken.Number()), index+1)); other >= 0 && other != index {
		s.Sources[other].Number = s.SourceNumber(index)
	}
	return nil
}

// settleNumber moves a source past the highest number if an earlier one has its own.
func (s *Scene) settleNumber(index int) {
	if s.checkNumber(index) == nil {
		return
	}
	highest := 0
	for i := range s.Sources {
		highest = max(highest, s.SourceNumber(i))
	}
	number := highest%maxNumber + 1
	for s.SourceNumbered(number) >= 0 {
		number++
	}
	s.Sources[index].Number = number
}

func (s *Scene) checkNumber(index int) error {
	number := s.SourceNumber(index)
	if other := s.SourceNumbered(number); other != index {
		return fmt.Errorf("has the number %d, as %s has; a source without a number has that of its place",
			number, s.SourceLabel(other))
	}
	return nil
}
