package sources

import (
	"math"
	"sync/atomic"

	"github.com/nave/nave/engine/internal/algorithmic"
	"github.com/nave/nave/engine/internal/emitter"
	"github.com/nave/nave/engine/internal/glide"
	"github.com/nave/nave/engine/internal/player"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// source is the audio thread's state of one source.
type source struct {
	// Set before the audio thread sees the source.
	slotPair    int // which two of the renderer's source slots are its own
	port        int // its input, from 1, or 0
	player      *player.Player
	fileSeconds float64
	echoes      *algorithmic.Send

	seekTo   atomic.Int64
	origin   atomic.Int64 // time's, for other threads
	take     atomic.Int64 // of the entrance that origin belongs to
	finished atomic.Bool  // it has been removed, and its sound has died away
	meter    sourceMeter

	time    playtime
	placed  *sourcePlan // the last that had it in the scene
	emitter *emitter.Emitter
	motion  motion
	direct  direct
	sends   sends

	gain, send, directOn          dsp.Smoother
	coreM, exponent, back, facing dsp.Smoother
}

func newSource(slotPair, port int, e *emitter.Emitter) *source {
	s := &source{slotPair: slotPair, port: port, emitter: e}
	s.seekTo.Store(noSeek)
	return s
}

// beginAt sets the time of a source that an engine starts with.
func (s *source) beginAt(how timeline.Entrance, transportFrame int64) {
	frame := how.FrameAt(transportFrame)
	s.time = playtime{frame: frame, origin: transportFrame - frame, anchor: how.Frame, entrance: how, begun: true}
	s.publishOrigin()
	s.motion.clock = frame
}

// publishOrigin keeps the origin from ever being read with the take of another.
func (s *source) publishOrigin() {
	const changing = math.MinInt64
	take := s.time.entrance.Take
	if s.take.Load() != take {
		s.take.Store(changing)
	}
	if s.origin.Load() != s.time.origin {
		s.origin.Store(s.time.origin)
	}
	if s.take.Load() != take {
		s.take.Store(take)
	}
}

// play takes a block from the source's file or port, and sends it to the
// renderer's slots and to the rooms.
func (s *source) play(p *sourcePlan, b *Block) {
	if s.finished.Load() {
		return
	}
	e := s.emitter
	if p.larger != nil {
		e.Grow(p.larger)
	}
	level := p.level(b)
	s.time.follow(p, &s.seekTo, &b.Transport, s.gain.Value() != 0)
	placed := s.placing(p)
	position, jumped := s.motion.next(placed, s, b)
	if jumped {
		e.ClearHistory()
	}
	e.Emit(s.withRelease(s.input(p, level, b), b), position)
	s.time.finishBlock(s.player == nil || s.player.Ready(), &b.Transport)
	s.publishOrigin()
	e.Jump = jumped || b.roomChanged
	changed := s.followSettings(placed, &b.Pace)

	slots := (*[2]spatial.Source)(b.Slots[Slots(s.slotPair):])
	gain := directGain{factor: s.directOn.Value() * b.Gain, changed: changed}
	s.direct.play(slots, e, gain, jumped, b.TailSamples)
	if b.Walls.Convolving {
		s.sends.add(&b.Walls.Buses, e, b.sends, changed)
	} else {
		s.sends = sends{}
	}
	if b.Walls.Simulating {
		b.Walls.Algorithmic.Add(s.echoes, e)
	}

	if p.retired && s.gain.Value() == 0 && e.Line.Silent(float64(e.Line.Max()+b.TailSamples)) {
		*slots = [2]spatial.Source{}
		s.finished.Store(true)
	}
}

// placing returns the plan that says where the source is and how it radiates. One
// that has left the scene stays as it was, even in a fade, until its sound has arrived.
func (s *source) placing(p *sourcePlan) *sourcePlan {
	line := s.emitter.Line
	if !p.removed || s.placed == nil || s.gain.Value() == 0 && line.Silent(float64(line.Max())) {
		s.placed = p
	}
	return s.placed
}

// input returns the block's signal at the source's gain, or nil if it is silent.
func (s *source) input(p *sourcePlan, level float64, b *Block) []float32 {
	gain := p.gain * level
	if s.player != nil {
		gain = s.keepAttack(p, level)
	}
	from, to := s.gain.Next(gain, b.Pace.Level)
	var x []float32
	switch {
	case s.player != nil:
		x = b.signal[:]
		s.player.Read(x, s.time.request(p), b.Wait)
		if !b.Live && (p.Loop || s.time.origin+s.player.Frames() > b.End) {
			fadeAtEnd(x, b.End-b.Clock, b.Rate)
		}
	case s.port >= 1 && s.port <= len(b.Ports):
		x = b.Ports[s.port-1][:]
	}
	if x == nil || from == 0 && to == 0 {
		return nil
	}
	peak := simd.Peak(x)
	if !(peak <= maxSample) {
		peak = silenceFaults(x)
	}
	if peak < dsp.Quiet {
		return nil
	}
	b.Sounding = b.Sounding || !p.stop.Set && p.gain != 0
	s.meter.peak.Held = max(s.meter.peak.Held, peak*float32(to))
	simd.Ramp(b.signal[:], x, float32(from), float32(to))
	return b.signal[:]
}

// keepAttack has a file that starts do so at once and at its full gain. It returns the gain to glide to.
func (s *source) keepAttack(p *sourcePlan, level float64) (gain float64) {
	atTop := s.time.moved && s.time.frame <= 0
	if atTop && s.time.entrance.Take != 0 {
		s.player.Restart(float32(s.gain.Value()))
	}
	if !s.player.Sounding() && (atTop && s.time.running || level == 0) {
		s.gain.Reset(p.gain)
		return p.gain
	}
	return p.gain * level
}

// withRelease adds to a block's signal, which may be nil, the end of what played before a restart.
func (s *source) withRelease(x []float32, b *Block) []float32 {
	if s.player == nil || !s.player.Releasing() {
		return x
	}
	if x == nil {
		x = b.signal[:]
		clear(x)
	}
	s.player.AddRelease(x)
	silenceFaults(x)
	return x
}

// maxSample is the level, +100 dB, above which a sample is a fault and no sound.
const maxSample = 1e5

// silenceFaults silences NaN, infinite and absurd samples, any of which would stay in
// the room's filters for good, and returns the peak of the rest.
func silenceFaults(x []float32) float32 {
	for n, v := range x {
		if !(-maxSample <= v && v <= maxSample) {
			x[n] = 0
		}
	}
	return simd.Peak(x)
}

// fadeAtEnd fades a file that would go on past the end of the piece, which is left
// samples after the start of x.
func fadeAtEnd(x []float32, left int64, rate int) {
	fade := int64(rate / 200)
	if left-block >= fade {
		return
	}
	for n := range x {
		x[n] *= float32(dsp.Smoothstep(float64(left-int64(n)) / float64(fade)))
	}
}

// followSettings glides the emitter's settings, and reports whether any moved.
func (s *source) followSettings(p *sourcePlan, pace *glide.Paces) (changed bool) {
	e := s.emitter
	follow := func(value *float64, smoother *dsp.Smoother, target float64, pace dsp.Pace) {
		_, to := smoother.Next(target, pace)
		changed = changed || to != *value
		*value = to
	}
	follow(&e.Send, &s.send, p.send, pace.Level)
	follow(&e.CoreM, &s.coreM, p.CoreM, pace.Shape)
	follow(&e.Exponent, &s.exponent, p.Exponent, pace.Shape)
	follow(&e.Back, &s.back, p.Back, pace.Shape)
	follow(&e.FacingDeg, &s.facing, glide.NearestTurn(p.FacingDeg+p.group.RotationDeg, e.FacingDeg), pace.Shape)
	s.directOn.Next(glide.Switch(p.Direct), pace.Level)
	changed = changed || e.Air != p.Air
	e.Air = p.Air
	e.Plane = s.motion.kind == scene.Plane
	return changed
}
