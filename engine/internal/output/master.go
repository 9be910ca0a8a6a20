// Package output turns virtual sources into the engine's outputs: the renderer, the
// master level, the limiter and the meters.
package output

import (
	"slices"
	"sync/atomic"

	"github.com/nave/nave/engine/internal/glide"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/orientation"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

const block = spatial.Block

// Plan is the output's settings as the audio thread reads them.
type Plan struct {
	gain  float64 // 0 while muted
	limit float32 // 0 without the limiter
	head  orientation.Angles
}

// NewPlan does not allocate. Only a live engine limits.
func NewPlan(o *scene.Output, live bool) Plan {
	p := Plan{
		gain: glide.Switch(!o.Mute) * glide.Level(o.GainDB),
		head: orientation.Angles{YawDeg: o.YawDeg, PitchDeg: o.PitchDeg, RollDeg: o.RollDeg},
	}
	if live && o.Limiter {
		p.limit = float32(dsp.Gain(o.LimiterDB))
	}
	return p
}

// Master is the last stage. Its methods belong to the audio thread.
type Master struct {
	Meters Meters
	// Any goroutine may set FadingOut, which is for good. Silent is set when that has finished.
	FadingOut, Silent atomic.Bool

	renderer    *Renderer
	pace        glide.Paces
	gain, limit dsp.Smoother
	fadedFor    int // samples since a fade-out ended
	limiter     limiter
	// Each held channel is the last samples of the block before, then this block.
	held, rendered [][]float32
}

// NewMaster returns the stage for a renderer. With fadeIn it begins from silence.
func NewMaster(r *Renderer, fadeIn bool) *Master {
	const length = Lookahead + block
	m := &Master{renderer: r, pace: glide.NewPaces(r.rate), limiter: newLimiter(r.rate)}
	m.held = slices.Collect(slices.Chunk(make([]float32, len(r.Numbers)*length), length))
	for _, held := range m.held {
		m.rendered = append(m.rendered, held[Lookahead:])
	}
	m.Meters.init(len(r.Numbers), r.rate)
	if fadeIn {
		m.gain.Reset(0)
	}
	return m
}

// Use switches to a new plan.
func (m *Master) Use(p *Plan) {
	if head := m.renderer.head; head != nil {
		head.SetOrientation(p.head.YawDeg, p.head.PitchDeg, p.head.RollDeg)
	}
}

// NextGain glides the level on by a block. Sources and walls apply it themselves,
// since there are fewer of them than of loudspeakers.
func (m *Master) NextGain(p *Plan) float64 {
	if !m.FadingOut.Load() {
		m.gain.Next(p.gain, m.pace.Level)
		return m.gain.Value()
	}
	if _, to := m.gain.Next(0, m.pace.Level); to == 0 {
		m.fadedFor += block
	}
	if m.fadedFor > m.renderer.RingSamples() {
		m.Silent.Store(true)
	}
	return m.gain.Value()
}

// Render makes the next block of the outputs.
func (m *Master) Render(p *Plan, sources []spatial.Source) {
	for _, held := range m.held {
		*(*[Lookahead]float32)(held) = [Lookahead]float32(held[block:])
	}
	m.renderer.Render(m.rendered, sources)
	peak := m.Meters.measure(m.rendered)
	var threshold float64
	if p.limit != 0 { // it glides, so that turning it down is no attack
		_, threshold = m.limit.Next(float64(p.limit), m.pace.Shape)
	}
	m.Meters.finishBlock(peak, m.limiter.process(m.held, peak, float32(threshold)))
}

// Read copies the block, from one of its samples on, to out[c][from:to].
func (m *Master) Read(out [][]float32, from, to, sample int) {
	for c, held := range m.held {
		if c+2 < len(m.held) {
			simd.Prefetch(out[c+2][from:to]) // a server's ports lie far apart
		}
		copy(out[c][from:to], held[sample:])
	}
}
