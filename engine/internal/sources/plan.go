package sources

import (
	"slices"

	"github.com/nave/nave/engine/internal/emitter"
	"github.com/nave/nave/engine/internal/glide"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Plan is the sources of a state as the audio thread reads them.
type Plan struct {
	// Slots is how many of the renderer's slots have been used.
	Slots   int
	sources []sourcePlan
	sends   sendPlan
	metered []metered
}

type sourcePlan struct {
	scene.Source
	group      scene.Group
	state      *source
	index      int  // in the scene's sources, unless it is removed
	audible    bool // no other source's solo silences it
	gain, send float64

	removed bool // the scene does not have it, or not yet
	retired bool // and no cue will bring it

	entrance    timeline.Entrance
	stop        scene.Optional[timeline.Stop]
	independent bool
	fromTheTop  bool
	movesByCue  bool
	pathVersion int
	larger      *emitter.Emitter // a longer delay line to move into
}

// NewPlan returns the plan of the present timeline, or of one that a timed cue leads to.
func NewPlan(c Clocks, t *timeline.Timeline, room *rooms.Room) Plan {
	set, s := c.Set, t.State
	found := set.orPresent(s, set.find(s))
	anySolo := slices.ContainsFunc(s.Sources, func(src scene.Source) bool { return src.Solo })
	plan := Plan{Slots: Slots(set.pairs), sends: newSendPlan(&s.Room, room)}
	plan.sources = make([]sourcePlan, len(set.entries))
	for i, e := range set.entries {
		p := &plan.sources[i]
		*p = sourcePlan{
			Source:      e.Source,
			group:       e.group,
			state:       e.state,
			index:       slices.Index(found, e),
			retired:     e.retired,
			entrance:    e.entrance,
			fromTheTop:  e.fromTheTop,
			pathVersion: e.pathVersion,
		}
		p.removed = p.index < 0
		p.audible = !p.removed && (s.Sources[p.index].Solo || !anySolo)
		p.stop = t.StopOf(e.ID)
		p.follow(s)
		p.independent = c.IsIndependent(&p.Source)
		if !p.removed {
			p.entrance = c.EntranceOf(t, &p.Source)
			p.movesByCue = t.MovesByCue(&p.Source, p.group)
			ownStart := p.independent || p.entrance.HasNoTime()
			plan.metered = append(plan.metered, metered{p.ID, p.heardAt(p.group, p.Position), ownStart, p.state})
		} else if !p.retired {
			p.entrance = timeline.Entrance{Kind: timeline.AwaitingCue}
		}
		if s == set.state {
			e.entrance, e.stopped = p.entrance, p.stop.Set
		}
		if !p.Path.Equal(e.Path) {
			p.pathVersion++
		}
		p.larger = e.lengthen(&p.Source, p.group, room)
	}
	return plan
}

// Follow takes the settings of a state that is in a fade. It does not allocate.
func (p *Plan) Follow(s *scene.Scene) {
	for i := range p.sources {
		p.sources[i].follow(s)
	}
}

// follow takes the source's settings, with its group's on top.
func (p *sourcePlan) follow(s *scene.Scene) {
	if !p.removed {
		p.Source = s.Sources[p.index]
		p.group = s.GroupOf(&p.Source)
	}
	p.send = glide.Level(p.SendDB)
	p.gain = 0
	if p.audible && (!p.Mute || p.stop.Value.Muting) && !p.group.Mute {
		p.gain = glide.Level(p.GainDB) * glide.Level(p.group.GainDB)
	}
}

// level returns the factor of the source's stop at the end of a block. Once
// that is over, the source waits at its top. It belongs to the audio thread.
func (p *sourcePlan) level(b *Block) float64 {
	if !p.stop.Set {
		return 1
	}
	level := p.stop.Value.Level(b.EndClocks())
	if level == 0 && !p.stop.Value.Muting {
		p.entrance = timeline.Entrance{Kind: timeline.AwaitingCue}
	}
	return level
}

// heardAt returns where a group puts one of the source's own positions.
func (p *sourcePlan) heardAt(g scene.Group, own spatial.Vec) spatial.Vec {
	heard := g.Place(own)
	if p.Type == scene.Plane && heard.Len() < 1e-9 {
		return own // it must come from somewhere
	}
	return heard
}
