package scene

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/tomlfile"
)

// Pieces returns the IDs of the sources that a cue starts and stops, where s is the state
// at that cue. A group stands for its sources, but for those that the cue names themselves.
func (s *Scene) Pieces(cue *Cue) (start, stop []int) {
	if len(cue.Start) == 0 && len(cue.Stop) == 0 {
		return nil, nil
	}
	for i := range s.Sources {
		src := &s.Sources[i]
		named := src.ID
		if !slices.Contains(cue.Start, named) && !slices.Contains(cue.Stop, named) {
			named = s.GroupOf(src).ID
		}
		switch {
		case slices.Contains(cue.Start, named):
			start = append(start, src.ID)
		case slices.Contains(cue.Stop, named):
			stop = append(stop, src.ID)
		}
	}
	return start, stop
}

// Starts reports whether a setting gives a source a file, or ends its pause.
func (a Setting) Starts() bool {
	if a.Has(NamesAudio) {
		return a.Value.Text() != ""
	}
	return a.Has(StartsPiece) && !a.Value.Bool()
}

// PutPieces makes the cue start and stop some sources or groups, in place of what it did to them.
func (c *Cue) PutPieces(start, stop []int) {
	c.Start = slices.Concat(without(c.Start, slices.Concat(start, stop)), start)
	c.Stop = slices.Concat(without(c.Stop, slices.Concat(start, stop)), stop)
}

func without(ids, others []int) []int {
	return slices.DeleteFunc(slices.Clone(ids), func(id int) bool { return slices.Contains(others, id) })
}

// hasPiece reports whether a source or a group has an ID.
func (s *Scene) hasPiece(id int) bool {
	return id != 0 && (s.SourceIndex(id) >= 0 || s.GroupIndex(id) >= 0)
}

func (s *Scene) checkPieces(cue *Cue) error {
	all := slices.Concat(cue.Start, cue.Stop)
	for i, id := range all {
		switch {
		case !s.hasPiece(id):
			return fmt.Errorf("it starts or stops the ID %d, which the scene does not have", id)
		case slices.Contains(all[:i], id):
			return fmt.Errorf("it names %.60q twice in start and stop", s.pieceName(id))
		}
	}
	return nil
}

// pieceName returns a source or a group as start and stop have it: by its name
// alone if that is clear, and otherwise as source.NAME or group.NAME.
func (s *Scene) pieceName(id int) string {
	table, name := "group.", ""
	if i := s.GroupIndex(id); i >= 0 {
		name = s.Groups[i].Name
	} else if i := s.SourceIndex(id); i >= 0 {
		table, name = "source.", s.sourceReference(i)
	}
	if found, err := s.findPiece(name); err == nil && found == id {
		return name
	}
	return table + name
}

// findPiece is the inverse of pieceName.
func (s *Scene) findPiece(reference string) (id int, err error) {
	table, rest, _ := strings.Cut(reference, ".")
	if table == "source" || table == "group" {
		if id, err := s.findTarget(table, rest); err == nil {
			return id, nil
		}
	}
	if s.groupNamed(reference) >= 0 && slices.Contains(s.sourceNames(), reference) {
		return 0, fmt.Errorf("both a source and a group are called %.60q; write %.70q or %.70q",
			reference, "source."+reference, "group."+reference)
	}
	index, err := find("source or group", reference, append(s.sourceNames(), s.groupNames()...), s.SourceNumbered)
	switch {
	case err != nil:
		return 0, err
	case index < len(s.Sources):
		return s.Sources[index].ID, nil
	}
	return s.Groups[index-len(s.Sources)].ID, nil
}

// readPieces takes a list of names and numbers, or one of them. v may be nil.
func (s *Scene) readPieces(v *tomlfile.Value) (ids []int, err error) {
	if v == nil {
		return nil, nil
	}
	items, notList := v.List()
	if notList != nil {
		items = []*tomlfile.Value{v}
	}
	for _, item := range items {
		reference, err := item.Text()
		if err != nil {
			number, notNumber := item.Int()
			if notNumber != nil {
				return nil, err
			}
			reference = fmt.Sprint("#", number)
		}
		id, err := s.findPiece(reference)
		if err != nil {
			return nil, item.Errorf("%w", err)
		}
		ids = append(ids, id)
	}
	return ids, nil
}

// encodePieces returns "" for none.
func (s *Scene) encodePieces(ids []int) string {
	if len(ids) == 0 {
		return ""
	}
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = tomlfile.Quote(s.pieceName(id))
	}
	return "[" + strings.Join(names, ", ") + "]"
}

// samePieces compares sources and groups of s with those of another scene, by their places.
func (s *Scene) samePieces(own []int, other *Scene, others []int) bool {
	return slices.EqualFunc(own, others, func(a, b int) bool {
		return s.SourceIndex(a) == other.SourceIndex(b) && s.GroupIndex(a) == other.GroupIndex(b)
	})
}
