package sources

import (
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Clocks is the sources' places in time. Its methods are called under the engine's lock.
type Clocks struct {
	Set *Set
	// Own gives every source a clock of its own, and Desk lets one that is paused wait to be played.
	Own, Desk bool
}

// IsIndependent reports whether a source has left the transport.
func (c Clocks) IsIndependent(src *scene.Source) bool { return c.Own || src.Independent }

// EntranceOf returns the entrance of a source of a timeline's state.
func (c Clocks) EntranceOf(t *timeline.Timeline, src *scene.Source) timeline.Entrance {
	if !c.Desk && len(t.Piece.Scene().Cues) == 0 && !src.Wait {
		return timeline.Entrance{}
	}
	return t.EntranceOf(src)
}

// Begin sets the times of the first sources, for a frame of the transport.
func (c Clocks) Begin(t *timeline.Timeline, frame int64) {
	for _, e := range c.Set.entries {
		e.entrance, e.stopped = c.EntranceOf(t, &e.Source), t.StopOf(e.ID).Set
		e.state.beginAt(e.entrance, frame)
	}
}

// Move moves some sources of the present state. A file that is still being opened will start there.
func (c Clocks) Move(frame int64, chosen func(*scene.Source) bool) {
	s := c.Set.state
	for i, e := range c.Set.find(s) {
		switch f := c.Set.files.find(keyOf(s, i)); {
		case !chosen(&s.Sources[i]):
		case e != nil:
			e.seek(frame)
		case f != nil:
			f.seekTo = frame
		}
	}
}

// FollowTransport forgets the seeks of single sources that the transport's takes along.
func (c Clocks) FollowTransport() {
	for _, e := range c.Set.entries {
		if !c.IsIndependent(&e.Source) {
			e.seek(noSeek)
		}
	}
	for _, f := range c.Set.files.list {
		f.seekTo = noSeek
	}
}

// Length returns when the last file has ended of all that are not paused or stopped,
// and of those that follow the transport now.
func (c Clocks) Length() (all, onTransport int64) {
	for _, e := range c.Set.entries {
		end := e.endSamples(c.Set.files.Rate)
		if !e.Paused && !e.stopped {
			all = max(all, end)
		}
		if !e.absent && !e.Independent && !e.entrance.Waits() && !e.stopped {
			onTransport = max(onTransport, end)
		}
	}
	return all, onTransport
}

// OriginOf returns the transport's frame at a source's frame 0, once the audio thread has played an entrance of it.
func (c Clocks) OriginOf(id int, entrance timeline.Entrance) (origin int64, begun bool) {
	e := c.Set.present(id)
	if e == nil || e.state.take.Load() != entrance.Take {
		return 0, false
	}
	origin = e.state.origin.Load()
	return origin, e.state.take.Load() == entrance.Take
}

// PlaceOnPath returns where its path has a source of a state when a fade starts.
func (c Clocks) PlaceOnPath(s *scene.Scene, index int, fade timeline.Timing) spatial.Vec {
	src, e, rate := &s.Sources[index], c.Set.find(s)[index], float64(c.Set.files.Rate)
	if e == nil {
		return src.Path.At(float64(fade.Start)/rate, 0)
	}
	frame := e.state.meter.clock.Load()
	if fade.OnTransport && !c.IsIndependent(src) && !src.Paused {
		frame = float64(fade.Start - e.state.origin.Load())
	}
	return src.Path.At(frame/rate, e.state.fileSeconds)
}
