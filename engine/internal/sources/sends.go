package sources

import (
	"github.com/nave/nave/engine/internal/emitter"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/engine/internal/walls"
	"github.com/nave/nave/internal/dsp/delay"
	"github.com/nave/nave/mixer"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// sendPlan is the sends of all sources. When its settings change they crossfade,
// so that resizing a room does not bend its pitch.
type sendPlan struct {
	settings rooms.SendSettings
	mixer    mixer.Sends
}

func newSendPlan(r *scene.Room, room *rooms.Room) sendPlan {
	settings := room.Sends(r)
	return sendPlan{settings, mixer.New(settings.Mixer)}
}

// sends is one source's taps into the buses.
type sends [spatial.Walls + 1]struct {
	known, resting bool
	delay, gain    float64
	read           delay.Fixed // stands in for tap while resting
	tap            delay.Tap
}

func (s *sends) add(to *walls.Buses, e *emitter.Emitter, p *sendPlan, changed bool) {
	for bus := range s {
		send := &s[bus]
		if !send.known || changed || e.Jump || !e.Still(send.delay) {
			send.delay, send.gain = p.delayAndGain(bus, e, send.tap.Delay())
			send.known = true
			send.resting = false
		} else if !send.resting {
			send.read, send.resting = send.tap.Rest(e.Line)
		}
		send.resting = send.resting && !e.Line.Silent(send.delay)
		if send.resting {
			send.read.Prefetch()
			to[bus].Resting = append(to[bus].Resting, send.read)
		} else {
			send.tap.Add(to[bus].Signal[:], e.Line, send.delay, send.gain, e.Jump)
		}
	}
}

// delayAndGain computes a send from where the source was when it made the sound
// that now enters the bus.
func (p *sendPlan) delayAndGain(bus int, e *emitter.Emitter, guess float64) (delaySamples, gain float64) {
	var at spatial.Vec
	if bus == rooms.LateBus {
		at, delaySamples = e.Emission(guess, p.mixer.LatePathM)
		gain = p.mixer.LateGain(at)
	} else {
		w := spatial.Wall(bus)
		at, delaySamples = e.Emission(guess, func(src spatial.Vec) float64 { return p.mixer.EarlyPathM(w, src) })
		gain = p.mixer.EarlyGain(w, at)
		if e.Back != 1 {
			// Sound for this wall leaves towards the listener's own mirror image.
			box := &p.settings.Mixer.Box
			gain *= e.Directivity(box.Mirror(w, spatial.Vec{}).Sub(box.Clamp(at)))
		}
	}
	return delaySamples, p.settings.UnderLaw(gain, at) * e.Send
}
