// Package walls takes what the sources send to the room, through the convolver, the wall
// delays, the filters and the rotation, to plane waves.
package walls

import (
	"math"
	"sync/atomic"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine/internal/algorithmic"
	"github.com/nave/nave/engine/internal/glide"
	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/delay"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/mixer"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

const block = spatial.Block

// Plan is the room as the audio thread reads it.
type Plan struct {
	room                  *rooms.Room
	convolves, simulates  bool
	anchored              bool
	gain, algorithmicGain float64
	rotationDeg, driftDeg float64
	driftHz               float64
	low, high             dsp.Response
}

// NewPlan returns the plan for a prepared room, with the settings that need no preparing. It does not allocate.
func NewPlan(r *scene.Room, room *rooms.Room) Plan {
	p := Plan{
		room:        room,
		convolves:   rooms.Convolves(r.Reverb),
		simulates:   rooms.Simulates(r.Reverb) && room.Algorithmic != nil,
		anchored:    r.Timing == scene.Anchored,
		gain:        glide.Level(r.GainDB),
		rotationDeg: r.RotationDeg,
		driftDeg:    r.DriftDeg,
	}
	p.algorithmicGain = room.AlgorithmicLevel.Gain(p.gain, glide.Level(r.Algorithmic.GainDB))
	p.low, p.high = rooms.Filters(r, room.Rate)
	if r.DriftPeriodS > 0 {
		p.driftHz = 1 / r.DriftPeriodS
	}
	return p
}

// Buses are the convolver's inputs: five early and one late.
type Buses [spatial.Walls + 1]struct {
	Signal  [block]float32
	Resting []delay.Fixed // the sends of sources at rest, not yet in Signal
}

// Walls makes the signals of the five walls and of their facets from the buses and
// the algorithmic room. The methods in this file belong to the audio thread.
type Walls struct {
	// Between Begin and Finish the sources add to each of these whose switch is set.
	Buses                  Buses
	Algorithmic            *algorithmic.Room // nil if it is never heard
	Convolving, Simulating bool
	// Sums has each wall with its facets, if Config.Sums is set.
	Sums *[spatial.Walls][block]float32
	// RotationDeg is the angle with its drift, for any goroutine.
	RotationDeg output.Reading

	rate      int
	pace      glide.Paces
	convolver *convolver.Convolver // nil if it is never heard
	designed  *algorithmic.Plan
	responses *convolver.Responses                // the latest that the convolver was given
	heard     atomic.Pointer[convolver.Responses] // nil during a change
	in, wet   [][]float32

	convolved, simulated reverbSwitch
	mirrorTiming, gain   dsp.Smoother
	low, high            equaliser

	box             spatial.Shoebox
	rotation, drift dsp.Smoother
	driftTurns      float64
	rotationDeg     float64
	block           wallBlock

	paths   [spatial.Walls]wallPath
	signals [spatial.Walls][]float32
	planes  planes
	facets  facets
}

// reverbSwitch fades a reverb in and out.
type reverbSwitch struct {
	smoother dsp.Smoother
	from, to float32 // the gain at the block's start and end
}

// next advances by a block, and reports whether the reverb sounds in it.
func (s *reverbSwitch) next(on bool, pace dsp.Pace) bool {
	from, to := s.smoother.Next(glide.Switch(on), pace)
	s.from, s.to = float32(from), float32(to)
	return from != 0 || to != 0
}

// Use switches to a new plan, and keeps the responses on standby up to date with the sound.
// If wait is set, new responses are heard at once, however long that takes.
func (w *Walls) Use(p *Plan, standby *convolver.Responses, fadeSamples int, wait bool) {
	if designed := p.room.Algorithmic; designed != nil && designed != w.designed && w.Algorithmic != nil {
		w.designed = designed
		w.Algorithmic.Use(designed)
	}
	if w.Algorithmic != nil {
		w.Algorithmic.SetGain(p.algorithmicGain)
	}
	if w.convolver == nil {
		return
	}
	w.convolver.Standby(standby)
	if p.room.Responses != w.responses {
		w.responses = p.room.Responses
		w.convolver.SetPatient(!wait)
		w.convolver.Play(w.responses, fadeSamples)
	}
}

// Begin readies the buses for the sources.
func (w *Walls) Begin(p *Plan) {
	for _, bus := range w.in {
		clear(bus)
	}
	w.Convolving = w.convolved.next(p.convolves, w.pace.Level)
	w.Simulating = w.simulated.next(p.simulates, w.pace.Level)
}

// Finish turns what the sources have sent into plane waves, in the first Slots of slots.
// The block starts at the sample clock, and has the master's gain.
func (w *Walls) Finish(p *Plan, slots []spatial.Source, clock int64, gain float64) {
	for i := range w.Buses {
		bus := &w.Buses[i]
		delay.Add(bus.Signal[:], bus.Resting)
		bus.Resting = bus.Resting[:0]
	}
	b := w.nextBlock(p, clock, gain)
	for _, signal := range w.signals {
		clear(signal)
	}
	// A reverb that is switched off still runs, so that its tail dies unheard.
	if w.Algorithmic != nil {
		w.Algorithmic.Mix(&w.signals)
		for _, signal := range w.signals {
			simd.Ramp(signal, signal, w.simulated.from, w.simulated.to)
		}
	}
	if w.convolver != nil {
		w.convolve(b)
	}
	for wall, signal := range w.signals {
		w.paths[wall].filter(signal, b)
	}
	w.facets.play(w.wet, b)
	if w.Sums != nil {
		for wall, signal := range w.signals {
			copy(w.Sums[wall][:], signal)
		}
		w.facets.addToWalls(w.Sums)
	}
	w.planes.place((*[wallSlots]spatial.Source)(slots), &w.signals, w.rotationDeg)
	w.facets.place(slots[wallSlots:Slots])
}

// Publish tells other goroutines of the block that has been rendered.
func (w *Walls) Publish(m *output.Meters) {
	w.RotationDeg.Store(w.rotationDeg)
	for i := m.Due; i < len(*w.facets.playing); i += output.MeterInterval {
		m.Publish(&(*w.facets.playing)[i].state.peak)
	}
	heard := w.responses
	if w.convolver == nil || w.convolver.Playing() != heard {
		heard = nil
	}
	if heard != w.heard.Load() {
		w.heard.Store(heard)
	}
}

// nextBlock glides the room's settings on by a block.
func (w *Walls) nextBlock(p *Plan, clock int64, gain float64) *wallBlock {
	b := &w.block
	b.resized = p.room.Box != w.box
	b.rotationDeg = w.turn(p, clock)
	if b.rotationDeg != w.rotationDeg || b.resized {
		w.rotationDeg = b.rotationDeg
		w.box = p.room.Box
		for wall := range spatial.Wall(spatial.Walls) {
			distanceM := mixer.WallPoint(p.room.Box, wall, b.rotationDeg).Len()
			b.delaySamples[wall] = distanceM / spatial.SpeedOfSound * float64(w.rate)
		}
	}
	b.convolving = w.Convolving
	b.onFrom, b.onTo = w.convolved.from, w.convolved.to
	b.mirrorFrom, b.mirrorTo = w.mirrorTiming.Next(glide.Switch(!p.anchored), w.pace.Level)
	b.low = w.low.next(p.low, w.pace.Level)
	b.high = w.high.next(p.high, w.pace.Level)
	from, to := w.gain.Next(p.gain*gain, w.pace.Level)
	b.gainFrom, b.gainTo = float32(from), float32(to)
	return b
}

// turn returns the room's angle at the end of the block.
func (w *Walls) turn(p *Plan, clock int64) float64 {
	_, deg := w.rotation.Next(glide.NearestTurn(p.rotationDeg, w.rotation.Value()), w.pace.Shape)
	if math.IsNaN(w.driftTurns) {
		w.driftTurns = p.driftHz * float64(clock) / float64(w.rate)
	}
	w.driftTurns += p.driftHz * block / float64(w.rate)
	if _, depth := w.drift.Next(p.driftDeg, w.pace.Shape); depth != 0 {
		deg += depth * math.Sin(2*math.Pi*w.driftTurns)
	}
	return deg
}

func (w *Walls) convolve(b *wallBlock) {
	if b.onFrom != 1 || b.onTo != 1 {
		for _, bus := range w.in {
			simd.Ramp(bus, bus, b.onFrom, b.onTo)
		}
	}
	w.convolver.Process(w.in, w.wet)
	for wall, signal := range w.signals {
		w.paths[wall].addDelayed(signal, w.wet[wall], spatial.Wall(wall), b)
	}
}
