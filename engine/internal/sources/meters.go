package sources

import (
	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/spatial"
)

// Meter is the state of one source.
type Meter struct {
	ID            int
	Peak          float32
	Position      spatial.Vec
	Seconds       float64
	LengthSeconds float64
	Underruns     int64
	OwnStart      bool
}

type sourceMeter struct {
	peak           output.Peak
	x, y, z, clock output.Reading
}

// metered is what other threads may read of a plan's source.
type metered struct {
	id       int
	position spatial.Vec
	ownStart bool
	state    *source
}

// Publish stores the readings whose turn it is. It belongs to the audio thread.
func (p *Plan) Publish(m *output.Meters) {
	for i := m.Due; i < len(p.sources); i += output.MeterInterval {
		s := p.sources[i].state
		m.Publish(&s.meter.peak)
		s.meter.x.Store(s.motion.position.X)
		s.meter.y.Store(s.motion.position.Y)
		s.meter.z.Store(s.motion.position.Z)
		s.meter.clock.Store(float64(s.motion.clock))
	}
}

// Meters returns the readings of the plan's sources. Any goroutine may call it.
func (p *Plan) Meters(rate float64) (meters []Meter) {
	for _, src := range p.metered {
		s := src.state
		m := Meter{ID: src.id, Position: src.position, LengthSeconds: s.fileSeconds, OwnStart: src.ownStart}
		m.Peak = float32(s.meter.peak.Load())
		if clock := s.meter.clock.Load(); clock > 0 {
			m.Seconds = clock / rate
			m.Position = spatial.Vec{X: s.meter.x.Load(), Y: s.meter.y.Load(), Z: s.meter.z.Load()}
		}
		if s.player != nil {
			m.Seconds = float64(s.player.Position()) / rate
			m.Underruns = s.player.Underruns()
		}
		if frame := s.seekTo.Load(); frame != noSeek {
			m.Seconds = float64(frame) / rate
		}
		meters = append(meters, m)
	}
	return meters
}
