package rooms

import (
	"fmt"
	"slices"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
)

// FacetSlots is room for the facets of two rooms, since one fades into the next.
const FacetSlots = 2 * rir.MaxFacets

// Walls is what plays a room's responses.
type Walls interface {
	// Prepare gives a room its Responses, and FacetSlots other than the held ones.
	Prepare(room *Room, held []int) error
	// Heard returns the responses that play, or nil during a change.
	Heard() *convolver.Responses
}

// Loader keeps the room that plays in line with the show, and the next cue's on
// standby. It has no lock: its methods are called under the engine's.
type Loader struct {
	Preparer
	Walls Walls
	// Background does some work without the lock, and then with it what that returns.
	Background func(work func() (finish func() error))
	// Failed makes the error for settings that cannot be prepared, while others play.
	Failed  func(failed, playing scene.Room, err error) error
	Playing *Room

	state       *scene.Scene
	coming      []timeline.Coming
	standby     *Room // or nil
	fadingSlots []int // of the facets of the room before
	loading     bool
	failed      *scene.Scene
	failedAhead scene.Optional[scene.Room]
	garbage     bool // a large room has left some
}

// Follow takes the present state and those to come, and has a room prepared if one is missing.
func (l *Loader) Follow(state *scene.Scene, coming []timeline.Coming) {
	if l.state == nil {
		l.noteGarbage(l.Playing)
	}
	l.state, l.coming = state, coming
	if l.standby != nil && l.For(state) == l.standby {
		l.standby = l.replace(l.standby)
	}
	next := l.nextState()
	if l.standby != nil && (next == nil || next.Room.Use != l.standby.use.name) {
		l.dropStandby()
	}
	switch {
	case l.loading:
	case state != l.failed && !l.Playing.Plays(state):
		l.load(state)
	case next != nil && !l.IsSettled(next):
		l.load(next)
	}
}

// For returns the prepared room that plays a state, or nil.
func (l *Loader) For(s *scene.Scene) *Room {
	for _, room := range []*Room{l.Playing, l.standby} {
		if room != nil && room.Plays(s) {
			return room
		}
	}
	return nil
}

// IsSettled reports whether the room of a state to come is prepared, or has failed.
func (l *Loader) IsSettled(s *scene.Scene) bool {
	return l.For(s) != nil || l.failedAhead.Set && s.Room.PreparedAs(l.failedAhead.Value) == s.Room
}

// Standby returns the responses of the next room, or nil.
func (l *Loader) Standby() *convolver.Responses {
	if l.standby == nil || !l.standby.Plays(l.nextState()) {
		return nil
	}
	return l.standby.Responses
}

// Loading reports whether a room is being prepared.
func (l *Loader) Loading() bool { return l.loading }

// nextState returns the first state to come that needs another room than the one that plays, or nil.
func (l *Loader) nextState() *scene.Scene {
	for _, cue := range l.coming {
		if !l.Playing.Plays(cue.State) {
			return cue.State
		}
	}
	return nil
}

// replace makes a room the one that plays, and returns the one before.
func (l *Loader) replace(room *Room) (old *Room) {
	old, l.Playing = l.Playing, room
	l.fadingSlots = old.FacetSlots
	return old
}

func (l *Loader) dropStandby() {
	l.noteGarbage(l.standby)
	l.standby = nil
}

// heldSlots returns the slots of the facets that sound or stand by, which the next room must leave alone.
func (l *Loader) heldSlots() []int {
	held := slices.Clone(l.Playing.FacetSlots)
	if l.Walls.Heard() != l.Playing.Responses {
		held = append(held, l.fadingSlots...)
	}
	if l.standby != nil {
		held = append(held, l.standby.FacetSlots...)
	}
	held = slices.Compact(slices.Sorted(slices.Values(held)))
	if len(held) <= FacetSlots-rir.MaxFacets {
		return held
	}
	if l.standby != nil { // there are slots for only two rooms of the most facets
		l.dropStandby()
	}
	return l.Playing.FacetSlots
}

// load splits a state's room, and if that is still wanted then, transforms it.
func (l *Loader) load(s *scene.Scene) {
	j := &job{Preparer: l.Preparer, walls: l.Walls, state: s, ahead: s != l.state, held: l.heldSlots()}
	j.playing, j.like = l.Playing, l.Playing
	if l.standby != nil && l.standby.use.name == s.Room.Use && l.Playing.use.name != s.Room.Use {
		j.like = l.standby
	}
	l.run(j, j.split, func() error {
		if l.isCloser(j.room) || j.room.Plays(l.nextState()) {
			l.run(j, j.transform, func() error { return l.install(j) })
		}
		return nil
	})
}

// isCloser reports whether a room is the one that the state names, while the one that plays is out of date.
func (l *Loader) isCloser(room *Room) bool {
	return !l.Playing.Plays(l.state) && room.use.name == l.state.Room.Use
}

// run does a step of a job in the background, and if that succeeds, calls next.
func (l *Loader) run(j *job, step func() error, next func() error) {
	l.loading = true
	l.Background(func() func() error {
		err := workers.Catch("loading the room", step)
		return func() error {
			l.loading = false
			switch settings := j.state.Room; {
			case err == nil:
				return next()
			case j.ahead:
				l.failedAhead = scene.Some(settings)
				return fmt.Errorf("the room of a cue to come cannot be prepared: %w", err)
			default:
				l.failed = j.state
				return l.Failed(settings, j.playing.restore(settings), err)
			}
		}
	})
}

// install returns what there is to say about the room's venue.
func (l *Loader) install(j *job) error {
	room := j.room
	// It need not be the latest: a knob that keeps turning is heard on its way.
	if room.Plays(l.state) || !j.ahead && l.isCloser(room) {
		room = l.replace(room)
	}
	l.noteGarbage(room) // from making it, or the one that it replaces
	if room.Plays(l.nextState()) {
		l.standby = room
	}
	return j.room.venueNotice()
}

func (l *Loader) noteGarbage(room *Room) {
	l.garbage = l.garbage || room.isLarge() || l.Playing.isLarge()
}

// TakeGarbage reports whether it is time to give back the memory of a large room that has
// faded out. The collector would keep it, since a running engine makes next to no garbage.
func (l *Loader) TakeGarbage() bool {
	due := l.garbage && !l.loading && l.Walls.Heard() == l.Playing.Responses
	l.garbage = l.garbage && !due
	return due
}
