package scene

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/spatial"
)

// Group is one [[group]] table. It acts on top of its sources' own settings.
// The zero Group changes nothing.
type Group struct {
	// ID is to a group what Source.ID is to a source. AddGroup gives it.
	ID          int
	Name        string
	GainDB      float64
	Mute        bool
	Offset      spatial.Vec
	RotationDeg float64
}

var groupParams = []Param{
	text("group.name", "Name", maxNameLetters).
		does(StaysWithScene|notInCues).ruledBy(rules{before: (*Scene).renameGroup}, "").withHelp(
		"What its sources and the cues call it.",
		func(s *Scene, i int) field { return at(&s.Groups[i].Name) }),
	level("group.gain", "Level").withHelp(
		"Added to the level of each of its sources.",
		func(s *Scene, i int) field { return at(&s.Groups[i].GainDB) }),
	toggle("group.mute", "Mute", false).does(SetsLevel).withHelp(
		"Silences its sources.",
		func(s *Scene, i int) field { return at(&s.Groups[i].Mute) }),
	position("group.offset", "Offset", spatial.Vec{}).does(MovesSource).withHelp(
		"Moves its sources and their paths, after the rotation.",
		func(s *Scene, i int) field { return at(&s.Groups[i].Offset) }),
	angle("group.rotation", "Rotation").does(MovesSource).withHelp(
		"Turns its sources, their paths and their facing to the left, about the origin.",
		func(s *Scene, i int) field { return at(&s.Groups[i].RotationDeg) }),
}

// GroupParams returns the parameters that every group has. Params leaves them out.
func GroupParams() []Param { return slices.Clone(groupParams) }

// Place returns where a source of the group is heard: its own position, turned
// about the origin and then moved by the offset.
func (g Group) Place(own spatial.Vec) spatial.Vec {
	if g.RotationDeg != 0 {
		own = own.Turn(g.RotationDeg)
	}
	if g.Offset != (spatial.Vec{}) {
		own = own.Add(g.Offset)
	}
	return own
}

// Unplace is the inverse of Place.
func (g Group) Unplace(heard spatial.Vec) spatial.Vec {
	return Group{RotationDeg: -g.RotationDeg}.Place(heard.Sub(g.Offset))
}

// GroupOf returns a source's group, or the zero Group.
func (s *Scene) GroupOf(source *Source) Group {
	if i := s.groupNamed(source.Group); i >= 0 {
		return s.Groups[i]
	}
	return Group{}
}

// GroupIndex returns the index of the group that has an ID, or −1.
func (s *Scene) GroupIndex(id int) int {
	return slices.IndexFunc(s.Groups, func(g Group) bool { return g.ID == id })
}

func (s *Scene) groupNamed(name string) int {
	for i := range s.Groups {
		if s.Groups[i].Name == name {
			return i
		}
	}
	return -1
}

// AddGroup appends a group and returns its index. A name that is taken gets a number.
func (s *Scene) AddGroup(name string) (index int) {
	name = freename.First(cmp.Or(name, "group"), " ", "", func(name string) bool { return s.groupNamed(name) >= 0 })
	s.Groups = append(s.Groups, Group{ID: s.newID(), Name: name})
	return len(s.Groups) - 1
}

// makeGroup adds the group that a source is about to join, unless it is there.
func (s *Scene) makeGroup(_ int, name Value) error {
	if s.checkMembership(name.Text()) != nil {
		s.AddGroup(name.Text())
	}
	return nil
}

// renameGroup changes a group's name wherever a source or a cue gives it.
func (s *Scene) renameGroup(index int, name Value) error {
	if err := s.checkGroupName(index, name.Text()); err != nil {
		return err
	}
	s.renameMembers(s.Groups[index].Name, name.Text())
	return nil
}

func (s *Scene) renameMembers(from, to string) {
	for i := range s.Sources {
		if s.Sources[i].Group == from {
			s.Sources[i].Group = to
		}
	}
	joins := func(setting Setting) bool { return setting.Value == Text(from) && setting.Has(NamesGroup) }
	s.changeCues(joins, func(set []Setting) []Setting {
		for i := range set {
			if joins(set[i]) {
				set[i].Value = Text(to)
			}
		}
		return set
	})
}

func (s *Scene) checkGroupName(index int, name string) error {
	if name == "" {
		return errors.New("a group needs a name")
	}
	if other := s.groupNamed(name); other >= 0 && other != index {
		return fmt.Errorf("there is a group called %.60q already", name)
	}
	return nil
}

func (s *Scene) checkGroup(index int) error {
	g := &s.Groups[index]
	if index >= maxGroups {
		return fmt.Errorf("%d groups are more than the limit of %d", len(s.Groups), maxGroups)
	}
	if g.ID != 0 && s.GroupIndex(g.ID) != index {
		return fmt.Errorf("group %.60q has the ID of another", g.Name)
	}
	return cmp.Or(s.checkParams(groupParams, index), s.checkGroupName(index, g.Name))
}

// checkMembership refuses the name of a group that the scene does not have.
func (s *Scene) checkMembership(name string) error {
	if name == "" || s.groupNamed(name) >= 0 {
		return nil
	}
	return missing("group", name, s.groupNames())
}

func (s *Scene) groupNames() (names []string) {
	for i := range s.Groups {
		names = append(names, s.Groups[i].Name)
	}
	return names
}
