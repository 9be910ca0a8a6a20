package sources

import (
	"github.com/nave/nave/engine/internal/glide"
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
	clock       int64 // the path's time at the start of the block
	started     bool
	pathVersion int
	round       int // of a looping path
	kind        scene.SourceType

	requested   spatial.Vec // the latest position that the scene asks for
	restSamples int         // since that changed
	target      spatial.Vec // of the glide: requested, unless a jump is pending
	glide       [3]dsp.Smoother
	position    spatial.Vec
	jumpPending bool // a jump waits for the last crossfade to end

	// A path is followed without a glide, so its group's placing has one of its own.
	group         scene.Group
	groupOffset   [3]dsp.Smoother
	groupRotation dsp.Smoother
}

// next returns the position at the end of the block, and whether the source has
// jumped there.
func (m *motion) next(p *sourcePlan, s *source, b *Block) (position spatial.Vec, jumped bool) {
	requested, jump := m.request(p, s, b)
	crossfades := p.Motion == scene.Crossfaded && requested != m.position
	if jump || crossfades || p.Type != m.kind {
		m.jumpPending = true
	}
	switch {
	case !m.started || m.jumpPending && s.direct.canJump():
		jumped = m.started
		m.started = true
		m.jumpPending = false
		m.kind = p.Type
		m.place(requested)
	case len(p.Path.Nodes) > 0:
		if !m.jumpPending {
			m.place(requested)
		}
	default:
		if !m.jumpPending {
			m.target = requested
		}
		_, m.position.X = m.glide[0].Next(m.target.X, b.Pace.Position)
		_, m.position.Y = m.glide[1].Next(m.target.Y, b.Pace.Position)
		_, m.position.Z = m.glide[2].Next(m.target.Z, b.Pace.Position)
	}
	return m.position, jumped
}

func (m *motion) place(at spatial.Vec) {
	m.position, m.target = at, at
	m.glide[0].Reset(at.X)
	m.glide[1].Reset(at.Y)
	m.glide[2].Reset(at.Z)
}

// request returns where the scene wants the source, and whether that is a jump
// from where it wanted it a block ago.
func (m *motion) request(p *sourcePlan, s *source, b *Block) (position spatial.Vec, jump bool) {
	newPath := p.pathVersion != m.pathVersion
	m.pathVersion = p.pathVersion
	sought := false
	if s.time.running || s.time.moved && !s.time.absent {
		sought = m.clock != s.time.frame
		m.clock = s.time.frame
	}
	if s.time.running {
		m.clock += block
	}
	if len(p.Path.Nodes) > 0 {
		position, jump = m.onPath(p, s.fileSeconds, b)
		jump = jump || sought
	} else {
		m.placeGroup(p.group)
		position = p.heardAt(p.group, p.Position)
		jump = position != m.requested &&
			(m.tooFarToGlide(position, b.Rate) || p.movesByCue && tooFastToGlide(m.requested, position, b.Rate))
	}

	moved := position != m.requested
	m.requested = position
	m.restSamples += block
	if moved && m.started {
		m.restSamples = 0
	}
	return position, moved && (jump || newPath)
}

// onPath returns the path's present position, and whether it breaks off there.
func (m *motion) onPath(p *sourcePlan, fileSeconds float64, b *Block) (position spatial.Vec, jump bool) {
	path := &p.Path
	seconds := float64(m.clock) / float64(b.Rate)
	position = path.At(seconds, fileSeconds)
	if !m.started || p.group.Place(position).Sub(m.group.Place(position)).Len() > jumpM {
		m.placeGroup(p.group)
		jump = true
	}
	position = p.heardAt(m.glideGroup(p.group, b.Pace.Position), position)
	if path.Clip {
		position = b.sends.settings.Mixer.Box.Clamp(position)
	}
	round := path.Round(seconds, fileSeconds)
	restarted := round != m.round && !path.Closed()
	m.round = round
	return position, jump || restarted || path.Clip && b.roomChanged
}

func (m *motion) placeGroup(g scene.Group) {
	m.group = g
	m.groupOffset[0].Reset(g.Offset.X)
	m.groupOffset[1].Reset(g.Offset.Y)
	m.groupOffset[2].Reset(g.Offset.Z)
	m.groupRotation.Reset(g.RotationDeg)
}

func (m *motion) glideGroup(to scene.Group, pace dsp.Pace) (now scene.Group) {
	m.group = to
	_, now.Offset.X = m.groupOffset[0].Next(to.Offset.X, pace)
	_, now.Offset.Y = m.groupOffset[1].Next(to.Offset.Y, pace)
	_, now.Offset.Z = m.groupOffset[2].Next(to.Offset.Z, pace)
	_, now.RotationDeg = m.groupRotation.Next(glide.NearestTurn(to.RotationDeg, m.groupRotation.Value()), pace)
	return now
}

// tooFastToGlide says whether a cue's step in one block is made by a crossfade. Near
// the loudspeakers, a quick glide changes their gains so fast that it ticks.
func tooFastToGlide(from, to spatial.Vec, rate int) bool {
	const nearMPerS, distancesPerS = 12, 4
	fastestMPerS := min(max(nearMPerS, distancesPerS*to.Len()), spatial.SpeedOfSound/3)
	return to.Sub(from).Len() > fastestMPerS*block/float64(rate)
}

func (m *motion) tooFarToGlide(to spatial.Vec, rate int) bool {
	stepM := to.Sub(m.requested).Len()
	atRest := float64(m.restSamples) > restSeconds*float64(rate)
	return stepM > jumpM || atRest && stepM > jumpFromRestM
}
