package rooms

import (
	"runtime/debug"
	"time"

	"github.com/nave/nave/scene"
)

// job is a room on its way. Its methods run in the background.
type job struct {
	Preparer
	walls   Walls
	state   *scene.Scene
	ahead   bool  // it is for a cue to come
	like    *Room // from which to keep what can be kept
	playing *Room
	held    []int // the slots of facets that must stay as they are

	room *Room
}

func (j *job) split() (err error) {
	if j.like.isLarge() && j.like.use.name == j.state.Room.Use {
		// A knob that keeps turning must not pile up responses.
		const patience, pause = time.Second, 10 * time.Millisecond
		for waited := time.Duration(0); waited < patience && j.walls.Heard() != j.playing.Responses; waited += pause {
			time.Sleep(pause)
		}
		debug.FreeOSMemory()
	}
	j.room, err = j.prepare(j.state, j.like, true)
	return err
}

func (j *job) transform() error {
	if !j.room.spectraOnly && (j.room.isLarge() || j.playing.isLarge()) {
		debug.FreeOSMemory() // what opening it has left
	}
	return j.walls.Prepare(j.room, j.held)
}
