package sources

import (
	"path/filepath"

	"github.com/nave/nave/engine/internal/emitter"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/scene"
)

// entry is a source of the scene, a removed one that still sounds, or one that waits for a cue.
type entry struct {
	scene.Source // the latest settings
	group        scene.Group
	entrance     timeline.Entrance
	stopped      bool
	state        *source
	signal       signal
	resolvedFile string

	absent   bool // from the present state
	reserved bool // for a cue to come
	retired  bool // it was neither, so it dies away for good

	fromTheTop  bool // it begins at its start, wherever the transport is
	pathVersion int  // counts changes of the path
	errReported bool

	ownReachM, offsetReachM float64
	delaySamples            int // that its delay line holds
	larger                  *emitter.Emitter
}

// signal is what an entry plays. A source that changes any of it is removed and added anew, which crossfades the two.
type signal struct {
	file           string
	channel, input int
}

func (e *entry) plays(s *scene.Scene, src *scene.Source) bool {
	if e.retired || e.ID != src.ID || e.signal.input != src.Input || e.signal.channel != src.Channel {
		return false
	}
	return e.signal.file == src.File || e.resolvedFile != "" &&
		(e.resolvedFile == src.File || e.resolvedFile == filepath.Join(s.Dir, src.File))
}

// lacksFile reports whether there is no entry, or only the silent one of a cue's file that has failed.
func (e *entry) lacksFile() bool { return e == nil || e.signal.file != "" && e.state.player == nil }

func (e *entry) become(s *scene.Scene, index int) {
	src := &s.Sources[index]
	if !e.Path.Equal(src.Path) {
		e.pathVersion++
	}
	if e.Loop != src.Loop || e.Independent != src.Independent {
		e.alertReader()
	}
	e.Source = *src
	e.group = s.GroupOf(src)
}

func (e *entry) alertReader() {
	if e.state.player != nil {
		e.state.player.Alert()
	}
}

func (e *entry) seek(frame int64) {
	e.state.seekTo.Store(frame)
	e.alertReader()
}

func (e *entry) readErr() error {
	if e.state.player == nil {
		return nil
	}
	return e.state.player.Err()
}

// endSamples returns when the entry's file has ended. A loop has no end, so it
// counts for one round of its file or of its path, whichever is longer.
func (e *entry) endSamples(rate int) int64 {
	seconds := e.state.fileSeconds
	if e.state.player == nil {
		return 0
	}
	if e.Loop {
		seconds = max(seconds, e.Path.Seconds(seconds))
	}
	return e.state.origin.Load() + int64(seconds*float64(rate)+0.5)
}

// lengthen returns the delay line that the entry needs for a place, if its first is too short.
func (e *entry) lengthen(src *scene.Source, g scene.Group, room *rooms.Room) *emitter.Emitter {
	// A fade passes through every mixture of the places that it has had.
	e.ownReachM = max(e.ownReachM, reachM(src))
	e.offsetReachM = max(e.offsetReachM, g.Offset.Len())
	if needed := room.MaxDelaySamples(e.ownReachM + e.offsetReachM); needed > e.delaySamples {
		e.larger = emitter.New(room.Rate, needed)
		e.delaySamples = e.larger.Line.Max() - emitter.Lead
	}
	return e.larger
}

// reachM returns how far from the listener a source gets, without its group.
func reachM(src *scene.Source) float64 {
	farthestM := src.Position.Len()
	for i := range src.Path.Nodes {
		farthestM = max(farthestM, src.Path.Nodes[i].Position.Len())
	}
	return farthestM
}

// LongestDelay returns the longest way, in samples, of any source of a state to the listener or into a room.
func LongestDelay(s *scene.Scene, room *rooms.Room) (longest int) {
	for i := range s.Sources {
		src := &s.Sources[i]
		longest = max(longest, room.MaxDelaySamples(reachM(src)+s.GroupOf(src).Offset.Len()))
	}
	return longest
}
