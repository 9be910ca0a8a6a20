package engine

import (
	"cmp"
	"fmt"

	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/engine/internal/sources"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/scene"
)

// An engine that is not live prepares each timed cue when it is due, on the thread that calls Process.

// extent is how long a piece plays and rings, in samples.
type extent struct{ length, tail int64 }

// tailSamples returns how long a state sounds after its sources have stopped.
func (c *controller) tailSamples(s *scene.Scene, room *rooms.Room) int64 {
	return int64(sources.LongestDelay(s, room) + room.TailSamples + c.renderer.RingSamples())
}

// measurePieces finds the length of each file whose end a cue waits for. One that fails is reported in its turn.
func (c *controller) measurePieces() {
	p := c.timeline.Piece
	for i, cue := range p.Scene().Cues {
		if !cue.AfterEnd || i == 0 {
			continue
		}
		state := p.At(i)
		for _, id := range timeline.Started(state, &p.Scene().Cues[i-1]) {
			if index := state.SourceIndex(id); state.Sources[index].File != "" {
				_, _ = c.framesOf(state, index)
			}
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.timeline.Lengths = c.files.Lengths
}

// unstarted warns of the sources that wait for a start which cannot come without an operator.
func unstarted(p *Piece, anyPlays bool) (warnings []string) {
	s := p.Scene()
	for i := range s.Sources {
		switch src := &s.Sources[i]; {
		case src.Wait && !p.Starts(src.ID):
			warnings = append(warnings, s.SourceLabel(i)+" is silent: it has wait = true, and no cue starts it")
		case p.Starts(src.ID) && !anyPlays:
			warnings = append(warnings, s.SourceLabel(i)+" is silent: the cue that starts it waits for Go")
		}
	}
	return warnings
}

// survey goes through the timed cues. It opens their files and rooms, so what
// cannot be played is refused before the work begins.
func (c *controller) survey() (x extent, err error) {
	t := c.timeline.Unplayed()
	ends := timeline.Ends{}
	var room *rooms.Room
	for {
		if s := t.State; room == nil || !room.Plays(s) || room.Settings.Reverb != s.Room.Reverb {
			room, err = c.rooms.Prepare(s, nil, false)
		}
		var end int64
		if err == nil {
			x.tail = max(x.tail, c.tailSamples(t.State, room))
			end, err = ends.Of(t, c.framesOf)
		}
		if err != nil && t.Cue > 0 {
			return x, fmt.Errorf("%s: %w", t.Piece.Scene().CueLabel(t.Cue), err)
		}
		x.length = max(x.length, end)
		number, due := t.NextTimed()
		if err != nil || due == timeline.Never {
			return x, err
		}
		t = t.Fired(number, timeline.Clocks{})
	}
}

func (c *controller) framesOf(s *scene.Scene, index int) (frames int64, err error) {
	release, err := c.open(s, only(index), nil, func(_ int, f *sources.File) error {
		frames = f.Frames
		return f.Err
	})
	release()
	return frames, err
}

// playNextCue plays no more cues after a failure.
func (c *controller) playNextCue() {
	// Only this thread changes the timeline or the room.
	number, _ := c.timeline.NextTimed()
	next := c.timeline.Fired(number, timeline.Clocks{})
	room, err := c.roomFor(next.State)
	release, fileErr := c.openNew(next.State)
	defer release()

	c.mu.Lock()
	defer c.mu.Unlock()
	c.cueErr = c.sources.Err()
	if err := cmp.Or(err, fileErr, c.sources.Check(next.State)); err != nil {
		c.cueErr = fmt.Errorf("%s: %w", next.Piece.Scene().CueLabel(number), err)
	}
	if c.cueErr != nil {
		c.timeline.Armed = timeline.Never
	} else {
		c.timeline, c.rooms.Playing = next, room
	}
	c.publish()
}

func (c *controller) roomFor(s *scene.Scene) (*rooms.Room, error) {
	playing := c.rooms.Playing
	if playing.Plays(s) {
		return playing, nil
	}
	room, err := c.rooms.Prepare(s, playing, true)
	if err != nil {
		return nil, err
	}
	return room, c.rooms.Walls.Prepare(room, playing.FacetSlots)
}
