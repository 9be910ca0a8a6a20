package timeline

import (
	"slices"
	"sort"

	"github.com/nave/nave/scene"
)

// Piece is a scene with the state at each of its cues. It never changes.
type Piece struct {
	scene *scene.Scene
	// Both are shared with the pieces that differ only in what the cues pass through.
	named   tracks          // the values that the cues give
	results tracks          // those that come of them, as when a range's end pushes the other along
	events  map[int][]event // by the sources' IDs, in the order of their cues
}

// event is a cue's start or stop of a source.
type event struct {
	cue    int
	starts bool
}

// tracks has the changes of each parameter, in the order of their cues. Keys have no Value.
type tracks map[scene.Setting]track

type track []change

type change struct {
	cue   int
	value scene.Value
}

// upTo returns the changes up to a cue.
func (t track) upTo(cue int) track {
	return t[:sort.Search(len(t), func(i int) bool { return t[i].cue > cue })]
}

func (t tracks) of(setting scene.Setting) track { return t[paramOf(setting)] }

func (t tracks) add(setting scene.Setting, cue int) {
	t[paramOf(setting)] = append(t.of(setting), change{cue, setting.Value})
}

func paramOf(setting scene.Setting) scene.Setting {
	return scene.Setting{Key: setting.Key, Target: setting.Target}
}

func positionOf(src *scene.Source) scene.Setting {
	return scene.Setting{Key: "source.position", Target: src.ID, Value: scene.Vector(src.Position)}
}

// With returns the piece of another scene, which must not be changed afterwards. p may be
// nil. The cues are replayed only if they differ from those of p, or do something else in
// this scene. A scene that has cues must be valid, or With returns the error of Validate.
func (p *Piece) With(s *scene.Scene) (*Piece, error) {
	switch {
	case p != nil && p.scene == s:
		return p, nil
	case len(s.Cues) == 0:
		return &Piece{scene: s}, nil
	case stateOf(s).Validate() != nil || len(s.Cues) > scene.MaxCues:
		return nil, s.Validate()
	case p != nil && p.holdsFor(s):
		return &Piece{s, p.named, p.results, p.events}, nil
	}
	if s.Numbering().HasOwn() {
		if err := s.Validate(); err != nil { // two may have one number
			return nil, err
		}
	}
	next := &Piece{s, tracks{}, tracks{}, map[int][]event{}}
	state := stateOf(s)
	for i := range s.Cues {
		if state.ApplyCue(&s.Cues[i]) != nil {
			return nil, s.Validate()
		}
		start, stop := state.Pieces(&s.Cues[i])
		for k, id := range slices.Concat(start, stop) {
			next.events[id] = append(next.events[id], event{i + 1, k < len(start)})
		}
		for _, setting := range s.Cues[i].Set {
			next.named.add(setting, i+1)
			related, _ := setting.Related()
			for _, result := range []scene.Setting{setting, related} {
				if value, found := state.Lookup(result); found {
					result.Value = value
					next.results.add(result, i+1)
				}
			}
		}
	}
	return next, nil
}

func stateOf(s *scene.Scene) *scene.Scene {
	state := s.Copy()
	state.Cues = nil
	return state
}

// holdsFor reports whether the cues do in another scene what they do in this one.
func (p *Piece) holdsFor(s *scene.Scene) bool {
	dependedOn := func(setting scene.Setting) bool {
		related, _ := setting.Related()
		// Whether a cue's room is another one depends on the room before.
		return p.named.of(related) != nil || p.named.of(setting) != nil && setting.Has(scene.NamesRoom)
	}
	sameSource := func(a, b scene.Source) bool {
		return a.ID == b.ID && a.Group == b.Group && (a.Path.Equal(b.Path) || !dependedOn(positionOf(&a)))
	}
	sameGroup := func(a, b scene.Group) bool { return a.ID == b.ID && a.Name == b.Name }
	return p.scene.SameCues(s) &&
		slices.EqualFunc(p.scene.Sources, s.Sources, sameSource) &&
		slices.EqualFunc(p.scene.Groups, s.Groups, sameGroup) &&
		!slices.ContainsFunc(scene.Changes(p.scene, s), dependedOn)
}

// Scene returns the scene, with its cues. It must not be changed.
func (p *Piece) Scene() *scene.Scene { return p.scene }

// At is the scene's AtCue, but the state is a Copy. A number past the last cue gives that cue.
func (p *Piece) At(cue int) *scene.Scene {
	state := stateOf(p.scene)
	for setting, changes := range p.results {
		if past := changes.upTo(cue); len(past) > 0 {
			setting.Value = past[len(past)-1].value
			state.Restore(setting)
		}
	}
	for i := range state.Sources {
		if src := &state.Sources[i]; len(src.Path.Nodes) > 0 && p.sets(positionOf(src), 0, cue) {
			src.Path.Nodes = nil
		}
	}
	return state
}

// sets reports whether a cue after one, and up to another, sets a parameter.
func (p *Piece) sets(setting scene.Setting, after, last int) bool {
	past := p.named.of(setting).upTo(last)
	return len(past) > 0 && past[len(past)-1].cue > after
}

// Cued is the scene's Cued for the cues up to one.
func (p *Piece) Cued(setting scene.Setting, cue int) bool {
	related, _ := setting.Related()
	probe := scene.Scene{Cues: []scene.Cue{{Set: []scene.Setting{related}}}}
	return p.sets(setting, 0, cue) || p.sets(related, 0, cue) && probe.Cued(setting)
}

// Waits reports whether the source that has an ID is silent until it is started.
func (p *Piece) Waits(id int) bool {
	index := p.scene.SourceIndex(id)
	return index >= 0 && p.scene.Sources[index].Wait || p.Starts(id)
}

// Starts reports whether any cue starts the source that has an ID.
func (p *Piece) Starts(id int) bool {
	return slices.ContainsFunc(p.events[id], func(e event) bool { return e.starts })
}

// lastEvent returns the last start or stop of a source up to a cue.
func (p *Piece) lastEvent(id, cue int) (last event, found bool) {
	for _, e := range slices.Backward(p.events[id]) {
		if e.cue <= cue {
			return e, true
		}
	}
	return event{}, false
}

// Go returns a Copy of a state with what the cues after one, and up to another, set. All else stays.
func (p *Piece) Go(state *scene.Scene, after, last int) *scene.Scene {
	next := state.Copy()
	for n := after + 1; n <= last; n++ {
		before := next.Copy()
		if next.ApplyCue(&p.scene.Cues[n-1]) == nil {
			continue
		}
		// It does not fit what a hand has set, such as a plane wave that it would put on the listener.
		next = before
		for setting, changes := range p.results {
			if past := changes.upTo(n); len(past) > 0 && past[len(past)-1].cue == n {
				setting.Value = past[len(past)-1].value
				next.Restore(setting)
			}
		}
	}
	return next
}

// Move is the scene's Move, but the state is a Copy.
func (p *Piece) Move(state *scene.Scene, from, to int) *scene.Scene {
	next := p.At(to)
	keep := func(setting scene.Setting) {
		if value, found := state.Lookup(setting); found && !p.sets(setting, min(from, to), max(from, to)) {
			setting.Value = value
			next.Restore(setting)
		}
	}
	for _, param := range momentary {
		if !param.PerSource() {
			keep(scene.Setting{Key: param.Key})
			continue
		}
		for i := range next.Sources {
			keep(scene.Setting{Key: param.Key, Target: next.Sources[i].ID})
		}
	}
	next.KeepSafe(state)
	return next
}

var momentary, starting = paramsThat(scene.OfTheMoment), paramsThat(scene.StartsPiece)

func paramsThat(trait scene.Trait) []scene.Param {
	return slices.DeleteFunc(scene.Params(), func(p scene.Param) bool { return !p.Has(trait) })
}
