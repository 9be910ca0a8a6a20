package engine

import (
	"slices"
	"sync"
	"testing"

	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/rir"
)

// Most tests play the built-in church, and simulating it would take half of their time.
func TestMain(m *testing.M) {
	var churches sync.Map // by rate
	rooms.Open = func(use, dir string, rate int) (*rir.Room, error) {
		if path, err := measurements.Locate(use, dir); path != "" || err != nil {
			return measurements.Open(use, dir, rate)
		}
		church, _ := churches.LoadOrStore(rate, sync.OnceValue(func() *rir.Room { return rir.Church(rate) }))
		room := *church.(func() *rir.Room)()
		room.Facets = slices.Clone(room.Facets)
		return &room, nil
	}
	m.Run()
}

// RoomSettled reports whether no room is being prepared.
func (e *Engine) RoomSettled() bool {
	e.control.mu.Lock()
	defer e.control.mu.Unlock()
	return !e.control.rooms.Loading()
}

// BeforeOpeningRooms calls hook with each room.use that an engine is about to load.
func BeforeOpeningRooms(t *testing.T, hook func(use string)) {
	open := rooms.Open
	t.Cleanup(func() { rooms.Open = open })
	rooms.Open = func(use, dir string, rate int) (*rir.Room, error) {
		hook(use)
		return open(use, dir, rate)
	}
}
