// Package sources is the engine's sources. Set and Files keep track of them away from the
// audio thread. A Plan plays them on it: their motion, their direct sound and their sends.
package sources

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nave/nave/engine/internal/algorithmic"
	"github.com/nave/nave/engine/internal/emitter"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/engine/internal/walls"
	"github.com/nave/nave/scene"
)

// MaxLive is the most sources that a scene may have, and some more for removed
// ones that still sound and for those of the next cues.
const MaxLive = scene.MaxSources + 32

// Slots returns how many of the renderer's slots the walls and some sources need.
func Slots(sources int) int { return walls.Slots + 2*sources }

// Set gives each source of the show an entry. Its methods are called under the engine's lock.
//
// A source whose file is not open plays what it did before, or nothing if it is new.
type Set struct {
	// Room, if set before the first Follow, gets a send from each source.
	Room *algorithmic.Room

	files   *Files
	state   *scene.Scene // the present one
	entries []*entry
	taken   []bool // for each pair of the renderer's source slots
	pairs   int    // no pair from here on has been used
}

// NewSet returns an empty set for so many sources.
func NewSet(sources int, files *Files) *Set { return &Set{files: files, taken: make([]bool, sources)} }

// find returns the entry that plays each source of a state, or nil.
func (set *Set) find(s *scene.Scene) []*entry {
	found := make([]*entry, len(s.Sources))
	for index := range s.Sources {
		src := &s.Sources[index]
		for i := range set.entries {
			e := set.entries[(index+i)%len(set.entries)] // most keep their index
			if e.plays(s, src) && (src.ID != 0 || !slices.Contains(found, e)) {
				found[index] = e
				break
			}
		}
	}
	return found
}

// present returns the entry that plays in the present state under an ID, or nil.
func (set *Set) present(id int) *entry {
	if i := slices.IndexFunc(set.entries, func(e *entry) bool { return e.ID == id && !e.absent }); i >= 0 && id != 0 {
		return set.entries[i]
	}
	return nil
}

// isNew reports whether a source of a state has a file that the present state has not asked for.
func (set *Set) isNew(s *scene.Scene, index int) bool {
	if set.state == nil {
		return true
	}
	i := set.state.SourceIndex(s.Sources[index].ID)
	return i < 0 || keyOf(set.state, i) != keyOf(s, index)
}

// Unopened returns the indices of a state's sources whose files are new and not open.
func (set *Set) Unopened(s *scene.Scene) (indices []int) {
	for i, e := range set.find(s) {
		if e.lacksFile() && s.Sources[i].File != "" && set.isNew(s, i) {
			indices = append(indices, i)
		}
	}
	return indices
}

// CanPlay reports whether every source of a state has an entry, if only a silent one, or waits for its file already.
func (set *Set) CanPlay(s *scene.Scene) bool {
	for i, e := range set.find(s) {
		if e == nil && (s.Sources[i].File == "" || set.isNew(s, i)) {
			return false
		}
	}
	return true
}

// Check refuses more sources than there are slots for, and paths that are too fast for their files.
func (set *Set) Check(s *scene.Scene) error {
	set.DropFinished()
	free := len(set.taken) - len(set.entries)
	for i, e := range set.find(s) {
		var err error
		if path := &s.Sources[i].Path; e == nil {
			err = set.checkNew(path, set.files.find(keyOf(s, i)), free)
			free--
		} else if !e.Path.Equal(*path) {
			err = path.CheckSpeed(e.state.fileSeconds)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", s.SourceLabel(i), err)
		}
	}
	return nil
}

func (set *Set) checkNew(path *scene.Path, f *File, free int) error {
	switch {
	case free == 0:
		return fmt.Errorf("%d sources are playing or ringing out, which is the limit", len(set.taken))
	case f == nil || f.player == nil:
		return nil
	}
	return path.CheckSpeed(float64(f.Frames) / float64(set.files.Rate))
}

// Follow brings the set in line with a state, keeps or makes the entries that cues to
// come need, and has the files opened that any of them lacks.
func (set *Set) Follow(s *scene.Scene, coming []timeline.Coming, room *rooms.Room) {
	for _, f := range set.files.list {
		f.wanted = false
	}
	set.Enter(s, room)
	for _, e := range set.entries {
		e.reserved = false
	}
	for _, cue := range coming {
		for i, e := range set.admit(cue.State, cue.Label, room) {
			if e != nil && !e.reserved && e.absent {
				e.become(cue.State, i)
			}
			if e != nil {
				e.reserved = true
			}
		}
	}
	for _, e := range set.entries {
		e.retired = e.retired || e.absent && !e.reserved
	}
	set.files.dropUnwanted()
}

// Enter makes a state the present one. Follow must come before the next Plan.
func (set *Set) Enter(s *scene.Scene, room *rooms.Room) {
	entries := set.orPresent(s, set.admit(s, "", room))
	for _, e := range set.entries {
		e.absent = true
	}
	for i, e := range entries {
		if e != nil {
			e.become(s, i)
			e.absent = false
		}
	}
	set.state = s
}

// orPresent gives the sources that have no entry the one that they play now, if any.
func (set *Set) orPresent(s *scene.Scene, entries []*entry) []*entry {
	for i := range entries {
		if entries[i] == nil {
			entries[i] = set.present(s.Sources[i].ID)
		}
	}
	return entries
}

// admit is find, but first makes the entries that can be made, and asks for the files of the others.
func (set *Set) admit(s *scene.Scene, cueLabel string, room *rooms.Room) []*entry {
	entries := set.find(s)
	for i, e := range entries {
		if !e.lacksFile() {
			continue
		}
		var f *File
		if s.Sources[i].File != "" {
			f = set.files.ask(s, i)
			if !f.wanted {
				f.wanted, f.cueLabel = true, cmp.Or(f.cueLabel, cueLabel)
			}
		}
		err := set.checkNew(&s.Sources[i].Path, f, len(set.taken)-len(set.entries))
		switch open := f != nil && f.player != nil; {
		case open && err != nil:
			set.files.fail(f, err)
		case open:
			entries[i] = set.add(s, i, f, room)
		}
		if e != nil && e != entries[i] {
			e.retired = true // its file has been mended
		}
		if entries[i] == nil && len(set.entries) < len(set.taken) && (f == nil || f.Err != nil && f.IsCued()) {
			entries[i] = set.add(s, i, nil, room)
		}
	}
	set.files.openQueued()
	return entries
}

// add makes an entry, which is absent until Enter finds it.
func (set *Set) add(s *scene.Scene, index int, f *File, room *rooms.Room) *entry {
	src := &s.Sources[index]
	pair := slices.Index(set.taken, false)
	set.taken[pair] = true
	set.pairs = max(set.pairs, pair+1)

	state := newSource(pair, src.Input, emitter.New(room.Rate, room.MaxDelaySamples(reachM(src))))
	if set.state != nil { // only the first sources need not fade in
		state.gain.Reset(0)
	}
	e := &entry{Source: *src, state: state, signal: signal{src.File, src.Channel, src.Input}, absent: true}
	e.delaySamples = state.emitter.Line.Max() - emitter.Lead
	if f != nil {
		state.player = set.files.take(f)
		state.fileSeconds = float64(f.Frames) / float64(room.Rate)
		e.resolvedFile = f.path
		e.seek(f.seekTo)
		// Whoever chooses a file that would be over already wants to hear it.
		e.fromTheTop = !src.Loop && slices.ContainsFunc(set.entries, func(old *entry) bool {
			return old.ID == src.ID && !old.absent && old.signal.file != src.File &&
				old.state.meter.clock.Load()+float64(old.state.origin.Load()) >= float64(f.Frames)
		})
	}
	if set.Room != nil {
		state.echoes = set.Room.NewSend()
	}
	set.entries = append(set.entries, e)
	return e
}

// DropFinished drops the removed sources that have died away, and reports whether there were any.
func (set *Set) DropFinished() bool {
	before := len(set.entries)
	set.entries = slices.DeleteFunc(set.entries, func(e *entry) bool {
		finished := e.state.finished.Load()
		if finished {
			set.taken[e.state.slotPair] = false
			set.files.close(e.state.player)
		}
		return finished
	})
	return len(set.entries) != before
}

// Close has every file closed. None may be on its way.
func (set *Set) Close() {
	for _, e := range set.entries {
		set.files.close(e.state.player)
	}
	for _, f := range set.files.list {
		set.files.close(f.player)
	}
	set.files.list = nil
}
