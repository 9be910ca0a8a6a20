package output

import (
	"math"
	"sync/atomic"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
)

// Reading is a number that the audio thread writes and others read.
type Reading struct{ bits atomic.Uint64 }

// Load returns the number.
func (r *Reading) Load() float64 { return math.Float64frombits(r.bits.Load()) }

// Store skips what has not changed, because an atomic store stalls the core.
func (r *Reading) Store(x float64) {
	if bits := math.Float64bits(x); bits != r.bits.Load() {
		r.bits.Store(bits)
	}
}

// Peak is a peak meter that falls by 30 dB a second.
type Peak struct {
	Held float32 // the audio thread's
	Reading
}

// MeterInterval spreads the readings over blocks: each is stored in one of so many.
const MeterInterval = 8

// Meters has the outputs' readings, and the turn of all others.
type Meters struct {
	Outputs          []Peak // before the limiter
	Highest, Limiter Reading

	// Due is the first reading of a list whose turn it is. It is the audio thread's.
	Due  int
	fall float32 // between two stores
}

func (m *Meters) init(outputs, rate int) {
	const fallDBPerSecond = 30
	m.Outputs = make([]Peak, outputs)
	m.fall = float32(dsp.Gain(-fallDBPerSecond * MeterInterval * block / float64(rate)))
	m.Limiter.Store(1)
}

// Publish stores a peak whose turn it is.
func (m *Meters) Publish(p *Peak) {
	p.Store(float64(p.Held))
	p.Held = dsp.Flush(p.Held * m.fall)
}

// measure returns the peak of a block of all outputs.
func (m *Meters) measure(outputs [][]float32) (peak float32) {
	for c, x := range outputs {
		own := simd.Peak(x)
		if own > m.Outputs[c].Held {
			m.Outputs[c].Held = own
		}
		if own > peak {
			peak = own
		}
	}
	return peak
}

func (m *Meters) finishBlock(peak, limiterGain float32) {
	m.Highest.Store(max(m.Highest.Load(), float64(peak*limiterGain)))
	m.Limiter.Store(float64(limiterGain))
	m.Due = (m.Due + 1) % MeterInterval
	for c := m.Due; c < len(m.Outputs); c += MeterInterval {
		m.Publish(&m.Outputs[c])
	}
}
