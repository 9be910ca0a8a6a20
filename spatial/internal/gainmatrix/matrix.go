// Package gainmatrix is what panning and Ambisonics share: a gain from every
// source to every channel, the pan law, and the loudspeakers' trims.
package gainmatrix

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/spatial"
)

// Law sets a gain for every channel from where a source is.
type Law func(gains []float64, src *spatial.Source)

// Matrix mixes sources into channels with gains that glide across the block.
type Matrix struct {
	channels int
	law      Law
	pace     dsp.Pace // 0 unless the gains are smoothed
	slots    []slot
}

type slot struct {
	sounding bool
	place    place
	from, to []float64

	target    []float64
	smoothers []dsp.Smoother
	settled   bool
}

type place struct {
	position spatial.Vec
	plane    bool
	coreM    float64
}

// New returns a matrix.
func New(channels, slots int, law Law) *Matrix {
	m := &Matrix{channels: channels, law: law, slots: make([]slot, slots)}
	for i := range m.slots {
		m.slots[i].from, m.slots[i].to = make([]float64, channels), make([]float64, channels)
	}
	return m
}

// Smooth makes the gains of a constant-power law follow it at a pace. It is for
// laws whose corners are sharp enough to tick.
func (m *Matrix) Smooth(pace dsp.Pace) {
	m.pace = pace
	for i := range m.slots {
		s := &m.slots[i]
		s.target = make([]float64, len(s.to))
		s.smoothers = make([]dsp.Smoother, len(s.to))
	}
}

func (m *Matrix) advance(s *slot, src *spatial.Source, moved bool) {
	if m.pace == 0 {
		m.law(s.to, src)
		return
	}
	if moved {
		m.law(s.target, src)
	}
	s.follow(m.pace)
}

// follow moves the gains a block nearer to their target, and keeps their power at 1.
func (s *slot) follow(pace dsp.Pace) {
	for c, target := range s.target {
		_, s.to[c] = s.smoothers[c].Next(target, pace)
	}
	s.settled = slices.Equal(s.to, s.target)
	floats.Scale(1/math.Sqrt(floats.Dot(s.to, s.to)), s.to)
}

// Render overwrites a block of every channel.
func (m *Matrix) Render(out [][]float32, sources []spatial.Source) {
	for _, x := range out {
		clear(x[:spatial.Block])
	}
	for i := range sources {
		s, src := &m.slots[i], &sources[i]
		glides := s.sounding // a source that has just begun starts where it is
		s.sounding = src.Signal != nil
		if !s.sounding {
			continue
		}
		from := s.to
		at := place{src.Position, src.Plane, src.CoreM}
		moved := at != s.place || !glides
		if moved || m.pace != 0 && !s.settled {
			s.from, s.to = s.to, s.from
			s.place = at
			if !glides {
				from = s.to
				clear(s.smoothers)
			}
			m.advance(s, src, moved)
		}
		for c, to := range s.to {
			if to != 0 || from[c] != 0 {
				simd.AddRamp(out[c][:spatial.Block], src.Signal, float32(from[c]), float32(to))
			}
		}
	}
}

// Directionality returns how definite a source's direction is at a distance from
// the listener: 0 on the spot, and 1 from the core radius on.
func Directionality(distanceM, coreM float64) float64 {
	const leastCoreM = 0.1
	return dsp.Smoothstep(distanceM / max(coreM, leastCoreM))
}
