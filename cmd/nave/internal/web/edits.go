package web

import (
	"fmt"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/scene"
)

func (c command) sourceIndex(s *scene.Scene) (int, error) {
	index := s.SourceIndex(c.Source)
	if index < 0 {
		return 0, fmt.Errorf("there is no source with the ID %d", c.Source)
	}
	return index, nil
}

func (c command) groupIndex(s *scene.Scene) (int, error) {
	index := s.GroupIndex(c.ID)
	if index < 0 {
		return 0, fmt.Errorf("there is no group with the ID %d", c.ID)
	}
	return index, nil
}

func (c command) set(s *scene.Scene, _ *receipt) error {
	p, err := scene.LookupParam(c.Key)
	if err != nil {
		return err
	}
	index := 0
	switch {
	case p.PerSource():
		index, err = c.sourceIndex(s)
	case p.PerGroup():
		index, err = c.groupIndex(s)
	}
	if err != nil {
		return err
	}
	return control.Set(s, p, index, c.Value)
}

func (c command) addSource(s *scene.Scene, done *receipt) error {
	place := control.FreePlace(s)
	index := control.AddSource(s, c.Name)
	source := &s.Sources[index]
	source.Position = place
	done.Source = source.ID
	return nil
}

func (c command) removeSource(s *scene.Scene, _ *receipt) error {
	index, err := c.sourceIndex(s)
	if err == nil {
		s.RemoveSource(index)
	}
	return err
}

func (c command) patch(s *scene.Scene, _ *receipt) error {
	index, err := c.sourceIndex(s)
	if err != nil {
		return err
	}
	return control.Patch(s, index, c.Name)
}

func (c command) addGroup(s *scene.Scene, done *receipt) error {
	index := s.AddGroup(c.Name)
	done.Group = s.Groups[index].ID
	return nil
}

func (c command) removeGroup(s *scene.Scene, _ *receipt) error {
	index, err := c.groupIndex(s)
	if err == nil {
		s.RemoveGroup(index)
	}
	return err
}

func (command) clearSolo(s *scene.Scene, _ *receipt) error {
	for i := range s.Sources {
		s.Sources[i].Solo = false
	}
	return nil
}
