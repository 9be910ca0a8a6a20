package engine

import (
	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/engine/internal/sources"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/engine/internal/walls"
	"github.com/nave/nave/scene"
)

// plan is a state of the show as the audio thread reads it. Once it is published,
// only that thread changes it, and only by following its fades.
type plan struct {
	sources sources.Plan
	walls   walls.Plan
	output  output.Plan

	room     *rooms.Room
	roomFade timeline.Timing
	standby  *convolver.Responses

	fades  timeline.Fades // until they have all ended
	fading *scene.Scene   // the plan's own copy of the state, which they change

	seek    *timeline.Seek
	stopped bool
	panic   *timeline.Panic

	// The next timed cue takes over at the frame nextAt. Its plan is nil if its
	// files are not open, and has this plan's room if its own is not prepared.
	next      *plan
	nextAt    int64
	nextReady bool
}

func newPlan(t *timeline.Timeline, clocks sources.Clocks, room *rooms.Room, live bool) *plan {
	p := &plan{
		sources:  sources.NewPlan(clocks, t, room),
		walls:    walls.NewPlan(&t.State.Room, room),
		output:   output.NewPlan(&t.State.Output, live),
		room:     room,
		roomFade: t.RoomFade,
		seek:     t.Seek,
		stopped:  t.Stopped,
		panic:    t.Panic,
	}
	_, p.nextAt = t.NextTimed()
	if len(t.Fades) > 0 {
		p.fades, p.fading = t.Fades, t.State.Copy()
	}
	return p
}

// stands reports whether the transport stands in a block. After a panic it does once the fade is over.
func (p *plan) stands(clock int64) bool {
	return p.stopped && (p.panic == nil || !p.panic.Rolls || p.panic.Left(timeline.Clocks{Engine: clock}) == 0)
}

// followFades brings the plan to a moment, and reports whether that has changed it.
// It belongs to the audio thread.
func (p *plan) followFades(now timeline.Clocks, live bool) (changed bool) {
	if p.fades == nil {
		return false
	}
	if !p.fades.Follow(p.fading, now) {
		p.fades = nil
	}
	p.sources.Follow(p.fading)
	p.walls = walls.NewPlan(&p.fading.Room, p.room)
	p.output = output.NewPlan(&p.fading.Output, live)
	return true
}
