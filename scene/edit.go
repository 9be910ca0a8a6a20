package scene

import (
	"fmt"
	"slices"
)

// Default returns a scene with every setting at its default, and no sources.
func Default() *Scene {
	s := &Scene{}
	for i := range sceneParams {
		sceneParams[i].field(s, 0).set(sceneParams[i].Default)
	}
	return s
}

// DefaultSource returns a silent source in front of the listener.
func DefaultSource() Source {
	s := &Scene{Sources: make([]Source, 1)}
	for i := range sourceParams {
		sourceParams[i].field(s, 0).set(sourceParams[i].Default)
	}
	return s.Sources[0]
}

// Copy is Clone, but shares the cues and the paths' nodes with s. The methods of Scene
// and of Path replace those and never write to them, and whoever has a Copy must do the same.
func (s *Scene) Copy() *Scene {
	c := *s
	c.Output.Microphones = slices.Clone(s.Output.Microphones)
	c.Sources = slices.Clone(s.Sources)
	c.Groups = slices.Clone(s.Groups)
	return &c
}

// Clone returns a copy that shares no memory with s.
func (s *Scene) Clone() *Scene {
	clone := s.Copy()
	for i := range clone.Sources {
		clone.Sources[i].Path = clone.Sources[i].Path.clone()
	}
	clone.Cues = slices.Clone(s.Cues)
	for i := range clone.Cues {
		cue := &clone.Cues[i]
		cue.Set, cue.Start, cue.Stop = slices.Clone(cue.Set), slices.Clone(cue.Start), slices.Clone(cue.Stop)
	}
	return clone
}

// AddSource appends a source, gives it a fresh ID and returns its index. If its
// number is taken, it gets the one after the highest.
func (s *Scene) AddSource(source Source) (index int) {
	source.ID = s.newID()
	s.Sources = append(s.Sources, source)
	index = len(s.Sources) - 1
	s.settleNumber(index)
	return index
}

func (s *Scene) newID() int {
	s.lastID = s.highestID() + 1
	return s.lastID
}

func (s *Scene) highestID() int {
	highest := s.lastID
	for i := range s.Sources {
		highest = max(highest, s.Sources[i].ID)
	}
	for i := range s.Groups {
		highest = max(highest, s.Groups[i].ID)
	}
	for i := range s.Cues {
		highest = max(highest, s.Cues[i].ID)
	}
	return highest
}

// ReserveIDs keeps s from giving out an ID that another state of it has used.
func (s *Scene) ReserveIDs(other *Scene) { s.lastID = max(s.lastID, other.highestID()) }

// Get returns the value of a parameter. source is an index into Sources, and
// matters only for keys that start with "source."; for those that start with
// "group." it is an index into Groups. An unknown key is an error
// that names the nearest known one, and an index out of range is the error
// "there is no source N".
func (s *Scene) Get(key string, source int) (Value, error) {
	p, err := s.param(key, source)
	if err != nil {
		return Value{}, err
	}
	return p.field(s, source).get(), nil
}

// Set changes a parameter, or leaves the scene as it was and says why: for the
// reasons of Get, or for a value of the wrong kind or out of range, as NaN is.
// Settings that depend on one another can be made in any order: a source's file
// and input clear each other, and the ends of a range push each other along.
// A source that takes another's number gives it its own, one that names a new
// group makes it, and a group that is renamed keeps its sources.
func (s *Scene) Set(key string, source int, v Value) error {
	p, err := s.param(key, source)
	if err != nil {
		return err
	}
	v = p.adapt(v)
	if err := p.check(v); err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	if p.before != nil {
		if err := p.before(s, source, v); err != nil {
			return err
		}
	}
	if !p.PerSource() {
		p.put(s, source, v)
		return nil
	}
	before := s.Sources[source]
	p.put(s, source, v)
	if err := s.Sources[source].checkDirection(); err != nil {
		s.Sources[source] = before
		return fmt.Errorf("%s: %w", s.SourceLabel(source), err)
	}
	return nil
}

func (s *Scene) param(key string, source int) (*Param, error) {
	if s == nil {
		return nil, errNilScene
	}
	p := paramByKey[key]
	if p == nil {
		return nil, unknownParam(key)
	}
	if p.PerSource() && (source < 0 || source >= len(s.Sources)) {
		return nil, fmt.Errorf("there is no source %d: the scene has %d", source+1, len(s.Sources))
	}
	if p.PerGroup() && (source < 0 || source >= len(s.Groups)) {
		return nil, fmt.Errorf("there is no group %d: the scene has %d", source+1, len(s.Groups))
	}
	return p, nil
}

// SourceLabel names the source at an index for messages: source 2 ("voice").
// An index out of range gives: source 9 (not in the scene).
func (s *Scene) SourceLabel(index int) string {
	if index < 0 || index >= len(s.Sources) {
		return fmt.Sprintf("source %d (not in the scene)", index+1)
	}
	if name := s.Sources[index].Name; name != "" {
		return fmt.Sprintf("source %d (%.60q)", index+1, name)
	}
	return fmt.Sprintf("source %d", index+1)
}
