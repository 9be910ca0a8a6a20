package engine

import (
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// A controller that moves a source sends many small steps, and the source
// glides. A single large step is a jump, where a glide would be a chirp.
const (
	jumpM         = 2.0
	jumpFromRestM = 0.5
	restSeconds   = 0.25
)

// motion turns a source's path or its latest position into one position a block.
type motion struct {
	clock   int64 // the path's time at the start of the block
	started bool
	pathSet int
	round   int // of a looping path
	kind    scene.SourceType

	asked       spatial.Vec // the latest position wanted
	restSamples int         // since that changed
	target      spatial.Vec // what the glide heads for: asked, unless a jump waits
	glide       [3]dsp.Smoother
	position    spatial.Vec
	jumping     bool // a jump waits for the last crossfade to end
}

// next returns the position at the end of the block, and whether the source has
// leapt there.
func (m *motion) next(p *sourcePlan, s *source, c *cycle) (position spatial.Vec, leapt bool) {
	asked, leap := m.ask(p, s, c)
	m.jumping = m.jumping || leap || p.Type != m.kind || p.Motion == scene.Crossfaded && asked != m.position
	switch {
	case !m.started || m.jumping && s.direct.free():
		leapt, m.started, m.jumping, m.kind = m.started, true, false, p.Type
		m.place(asked)
	case len(p.Path.Nodes) > 0:
		if !m.jumping {
			m.place(asked)
		}
	default:
		if !m.jumping {
			m.target = asked
		}
		_, m.position.X = m.glide[0].Next(m.target.X, c.pace.position)
		_, m.position.Y = m.glide[1].Next(m.target.Y, c.pace.position)
		_, m.position.Z = m.glide[2].Next(m.target.Z, c.pace.position)
	}
	return m.position, leapt
}

func (m *motion) place(at spatial.Vec) {
	m.position, m.target = at, at
	m.glide[0].Reset(at.X)
	m.glide[1].Reset(at.Y)
	m.glide[2].Reset(at.Z)
}

// ask returns where the scene wants the source, and whether that is a leap from
// where it wanted it a block ago.
func (m *motion) ask(p *sourcePlan, s *source, c *cycle) (asked spatial.Vec, leap bool) {
	leap, m.pathSet = p.pathSet != m.pathSet, p.pathSet
	sought := s.seekTo.Load() != noSeek
	if sought {
		m.clock = s.seekTo.Swap(noSeek)
	}
	if !p.Paused {
		m.clock += block
	}
	asked = p.Position
	if len(p.Path.Nodes) > 0 {
		seconds := float64(m.clock) / float64(c.rate)
		asked = p.Path.At(seconds, s.fileSeconds)
		if p.Path.Clip {
			asked = c.plan.sends.settings.mixer.Box.Clamp(asked)
		}
		round := p.Path.Round(seconds, s.fileSeconds)
		leap = leap || sought || p.Path.Clip && c.roomJump || round != m.round && !p.Path.Closed()
		m.round = round
	} else if asked != m.asked {
		step := asked.Sub(m.asked).Len()
		leap = leap || step > jumpM || step > jumpFromRestM && float64(m.restSamples) > restSeconds*float64(c.rate)
	}
	if m.restSamples += block; asked != m.asked && m.started {
		m.restSamples = 0
	}
	leap, m.asked = leap && asked != m.asked, asked
	return asked, leap
}
