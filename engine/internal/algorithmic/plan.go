// Package algorithmic runs the room of package reverb: it reads each source's
// echoes and its send to the tanks from the source's emitter, and gives the five
// wall signals as they arrive at the listener, emitter.Lead samples late.
package algorithmic

import (
	"fmt"
	"math"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/reverb"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Plan is a room worked out for playing. It never changes.
type Plan struct {
	rate int
	gain float64
	echoes
	tail
	tunings []reverb.Tuning

	// Warnings says where the settings could not be followed.
	Warnings []string
}

// echoes is the early part of a plan.
type echoes struct {
	box    spatial.Shoebox
	images []reverb.Image
}

// tail is how sources enter the tanks.
type tail struct {
	t60S    float64
	law     reverb.Chowning
	level   float64 // the send at 1 m
	onsetM  float64 // the path length at which sound enters
	shelfDB float64
	shelfHz float64
	// The level is tied to a path length of anchorM, and follows a source's
	// own distance law there. 0 ties it to nothing.
	anchorM float64
}

// Design works out a room. measured is used only to fit the tail to it.
func Design(s scene.Room, box spatial.Shoebox, measured *rir.Room, rate int) (*Plan, error) {
	a := &s.Algorithmic
	room := reverb.Room{Box: box, Absorption: a.Absorption, AntiPhase: a.AntiPhase}
	images, untilSeconds := room.Images(a.EarlyMs/1000, dsp.Gain(a.MinGainDB))
	late := reverb.Tail{Damping: a.Damping, Diffusion: a.Diffusion, VolumeM3: box.VolumeM3()}
	var power float64
	late.T60S, power = room.Infer(untilSeconds)
	var fitted *fit
	if a.Fit {
		var err error
		fitted, err = fitTo(measured)
		if err != nil {
			return nil, fmt.Errorf("room.algorithmic.fit: %w", err)
		}
		late.T60S, late.Damping = fitted.t60S, fitted.damping
	}
	late.T60S = a.T60S.Or(late.T60S)

	p := &Plan{rate: rate, echoes: echoes{box, images}, tunings: late.Tune(rate)}
	if untilSeconds < a.EarlyMs/1000 {
		p.Warnings = []string{fmt.Sprintf(
			"room.algorithmic.early_ms: this room reaches the limit of %d images after %.0f ms, "+
				"so the tail takes over there", reverb.MaxImages, 1000*untilSeconds)}
	}
	if a.GainDB > scene.SilentDB {
		p.gain = dsp.Gain(a.GainDB)
	}
	// The send enters sooner by the time that the tanks take to build up.
	leadSeconds := min(p.tunings[0].BuildUpSeconds(), untilSeconds)
	p.tail = tail{
		t60S:    late.T60S,
		law:     reverb.Chowning{NearM: a.NearM, FarM: a.FarM},
		onsetM:  (untilSeconds - leadSeconds) * spatial.SpeedOfSound,
		shelfDB: a.ShelfDB,
		shelfHz: a.ShelfHz,
	}
	switch energy := p.tunings[0].Energy(); {
	case a.RatioDB.Set:
		p.anchorM = a.NearM
		p.setLevel(a.NearM, dsp.Gain(-a.RatioDB.Value)/a.NearM/math.Sqrt(energy))
	case fitted != nil:
		p.setLevel(fitted.distanceM, math.Sqrt(fitted.energyAfter(untilSeconds)*late.T60S/fitted.t60S/energy))
	default:
		// The images have one power wherever the source is, and Chowning's law does
		// not. They agree at a distance that is typical for the room.
		const typical = 0.4
		p.anchorM = untilSeconds * spatial.SpeedOfSound
		p.setLevel(typical*math.Cbrt(late.VolumeM3), math.Sqrt(power)*math.Pow(10, 3*leadSeconds/late.T60S))
	}
	return p, nil
}

// setLevel gives a source at a distance this send.
func (t *tail) setLevel(distanceM, send float64) { t.level = send / t.law.Gain(distanceM) }

// MaxDelaySamples returns the longest delay of a source inside the room. For a
// source outside, its distance comes on top.
func (p *Plan) MaxDelaySamples() int {
	longestM := max(p.onsetM, p.box.Size.Len())
	for i := range p.images {
		longestM = max(longestM, p.images[i].Position(spatial.Vec{}).Len()+p.box.Size.Len())
	}
	return int(math.Ceil(longestM / spatial.SpeedOfSound * float64(p.rate)))
}

// TailSamples returns how long the room sounds after its last input, until the
// tail has fallen by 90 dB.
func (p *Plan) TailSamples() int {
	if p.level == 0 {
		return p.MaxDelaySamples()
	}
	return p.MaxDelaySamples() + int(1.5*p.t60S*float64(p.rate))
}

// Energy returns the energy of the room for an impulse of 1 from an omnidirectional source, without damping
// and without the room's gain. The walls add in power, as they do away from the centre.
func (p *Plan) Energy(source spatial.Vec) (energy float64) {
	room := newEnclosure(p.box)
	at, outsideM := room.enter(source)
	for i := range p.images {
		image := p.images[i].Position(at)
		gain := p.images[i].Gain / max(outsideM+image.Len(), 1)
		for _, share := range reverb.WallShares(p.box, image) {
			energy += gain * share * gain * share
		}
	}
	send := p.level * p.law.Gain(source.Len())
	return energy + send*send*p.tunings[0].Energy()
}
