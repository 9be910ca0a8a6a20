package sources

import (
	"github.com/nave/nave/engine/internal/emitter"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/delay"
	"github.com/nave/nave/spatial"
)

// direct carries a source's direct sound to the listener. It has two voices,
// each with a slot of the renderer, so that a jump is a crossfade between two
// places and never a sweep through all that lies between.
type direct struct {
	voices      [2]directVoice
	current     int // index into voices
	fade        dsp.Crossfade
	tailSamples int // until the renderer's output for the old voice's slot has ended
}

// directGain is the factor on the direct sound, apart from its distance.
type directGain struct {
	factor  float64
	changed bool // the emitter's settings have changed, and with them the distance law
}

type directVoice struct {
	tap    delay.Tap
	air    emitter.AirFilter
	signal [block]float32

	known              bool // what follows has been computed
	plane              bool
	position, velocity spatial.Vec // at the time of emission; metres a block
	delay, gain, pole  float64
}

// canJump reports whether the last jump is over, so that another can begin.
func (d *direct) canJump() bool { return !d.fade.Running() && d.tailSamples <= 0 }

func (d *direct) play(slots *[2]spatial.Source, e *emitter.Emitter, gain directGain, jumped bool, rendererTail int) {
	if jumped {
		d.current ^= 1
		d.voices[d.current] = directVoice{}
		d.fade.Start()
		d.tailSamples = rendererTail + 2*block
	}
	// Taking the weight at the block's start lets the new voice begin from silence.
	weight, _ := d.fade.Next()
	voice := &d.voices[d.current]
	voice.update(e, gain.changed)
	slots[d.current] = voice.play(e, gain.factor*weight)

	if d.canJump() {
		return
	}
	if !d.fade.Running() {
		d.tailSamples -= block
	}
	// The old voice keeps its velocity, because a sudden stop would be heard.
	old := &d.voices[d.current^1]
	old.position = old.position.Add(old.velocity)
	old.delay = old.tap.Delay()
	slots[d.current^1] = old.play(e, gain.factor*(1-weight))
}

// update computes where the sound that now arrives was made.
func (v *directVoice) update(e *emitter.Emitter, changed bool) {
	if v.known && !changed && e.Still(v.delay) {
		return
	}
	position := e.Position()
	v.plane = e.Plane
	if e.Plane {
		v.delay = emitter.Lead
		v.gain = 1
	} else {
		position, v.delay = e.Emission(v.tap.Delay(), spatial.Vec.Len)
		v.gain = e.Loss(position.Len()) * e.Directivity(position.Scale(-1))
	}
	v.pole = e.AirPole(position.Len())
	if v.known {
		v.velocity = position.Sub(v.position)
	}
	v.position = position
	v.known = true
}

func (v *directVoice) play(e *emitter.Emitter, gain float64) spatial.Source {
	src := spatial.Source{Position: v.position, Plane: v.plane, CoreM: e.CoreM}
	clear(v.signal[:])
	sounded := v.tap.Add(v.signal[:], e.Line, v.delay, gain*v.gain, false)
	if sounded || v.air.Ringing() {
		src.Signal = v.signal[:]
		v.air.Process(src.Signal, v.pole)
	}
	return src
}
