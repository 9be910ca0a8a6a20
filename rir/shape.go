package rir

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/acoustics"
)

// Shape is the controls that change a room's responses. They act in the order
// decay, end, begin, stretch, attack, split, predelay.
type Shape struct {
	// Decay scales the reverberation time.
	Decay float64
	// BeginMs and EndMs cut off what lies before and after them in the stored
	// response. What is left keeps its time. An EndMs of 0 cuts nothing.
	BeginMs, EndMs float64
	// Stretch scales time and keeps the energy, as a larger room would.
	Stretch float64
	// AttackMs fades in, from where the response begins.
	AttackMs float64
	// The early part hands over to the late part across CrossoverMs, centred on
	// MergeMs. With u from 0 to 1 its weight is 1 − u, or log10(10 − 9u).
	MergeMs, CrossoverMs float64
	LogCrossfade         bool
	// Balance b scales early by min(1, 2 − 2b) and late by min(1, 2b).
	Balance    float64
	PredelayMs float64
	// Channels says which response feeds each wall.
	Channels [spatial.Walls]spatial.Wall
}

// DefaultShape changes nothing, and merges at Polack's mixing time: √V
// milliseconds, with V in m³.
func DefaultShape(box spatial.Shoebox) Shape {
	return Shape{
		Decay: 1, Stretch: 1, MergeMs: math.Sqrt(box.VolumeM3()), CrossoverMs: 10, Balance: 0.5,
		Channels: [...]spatial.Wall{
			spatial.LeftWall, spatial.RightWall, spatial.FrontWall, spatial.BackWall, spatial.CeilingWall,
		},
	}
}

// Parts is a room's shaped responses. Both parts start at time zero, and at an
// even balance they add up to the whole.
type Parts struct{ Early, Late [spatial.Walls][]float32 }

// Split shapes the walls' responses and cuts them in two.
func (r *Room) Split(s Shape) (Parts, error) {
	if err := r.checkShape(s, r.Walls[:]); err != nil {
		return Parts{}, err
	}
	var parts Parts
	envelope := r.decayEnvelope(r.Walls[:], s.Decay)
	stretch := resample.New(1, s.Stretch)
	workers.Each(spatial.Walls, func(w int) {
		parts.Early[w], parts.Late[w] = r.cut(r.shaped(r.Walls[s.Channels[w]], s, envelope, stretch), s)
	})
	return parts, nil
}

func (r *Room) checkShape(s Shape, responses [][]float32) error {
	least := min(s.BeginMs, s.EndMs, s.AttackMs, s.MergeMs, s.CrossoverMs, s.PredelayMs, s.Balance, 1-s.Balance)
	wallsExist := slices.Min(s.Channels[:]) >= 0 && slices.Max(s.Channels[:]) < spatial.Walls
	if !(s.Decay > 0 && s.Stretch > 0 && least >= 0 && wallsExist) {
		return errors.New("a control of the responses is out of its range")
	}
	if r.Rate <= 0 {
		return fmt.Errorf("the room's rate is %d Hz", r.Rate)
	}
	seconds := float64(r.keptFrames(spectrum.Longest(responses), s))/float64(r.Rate)*s.Stretch + s.PredelayMs/1000
	if seconds > maxSeconds {
		return fmt.Errorf("stretch and predelay make the responses %.0f s long, and the limit is %d s",
			seconds, maxSeconds)
	}
	return nil
}

func (r *Room) keptFrames(frames int, s Shape) int {
	if s.EndMs > 0 {
		return min(frames, r.samples(s.EndMs))
	}
	return frames
}

// shaped returns a copy of a response after decay, end, begin, stretch and attack.
func (r *Room) shaped(stored []float32, s Shape, envelope func([]float32), stretch *resample.Converter) []float32 {
	x := slices.Clone(stored[:r.keptFrames(len(stored), s)])
	envelope(x)
	r.trim(x, s, len(x) < len(stored))
	if s.Stretch != 1 {
		x = stretch.Signal(x)
		scale(x, 1/math.Sqrt(s.Stretch))
	}
	attack := x[min(r.samples(s.BeginMs*s.Stretch), len(x)):]
	spectrum.Fade(attack, r.samples(s.AttackMs), 0)
	return x
}

// trim applies begin and end. Their fades lie inside what is kept.
func (r *Room) trim(x []float32, s Shape, ends bool) {
	const beginFadeMs, endFadeMs = 1, 10
	kept := x[min(r.samples(s.BeginMs), len(x)):]
	var in, out int
	clear(x[:len(x)-len(kept)])
	if s.BeginMs > 0 {
		in = r.samples(beginFadeMs)
	}
	if ends {
		out = r.samples(endFadeMs)
	}
	spectrum.Fade(kept, min(in, len(kept)/2), min(out, len(kept)/2))
}

// cut splits a shaped response, which it may overwrite.
func (r *Room) cut(x []float32, s Shape) (early, late []float32) {
	perMs := float64(r.Rate) / 1000
	start, width := (s.MergeMs-s.CrossoverMs/2)*perMs, s.CrossoverMs*perMs
	predelay := r.samples(s.PredelayMs)
	earlyFrames := min(int(math.Ceil(start+width)), len(x))
	early = make([]float32, predelay+earlyFrames)
	late = x
	if predelay > 0 {
		late = slices.Concat(make([]float32, predelay), x)
	}
	for n, v := range x[:earlyFrames] {
		weight := 1.0
		if u := (float64(n) - start) / width; u > 0 && s.LogCrossfade {
			weight = math.Log10(10 - 9*u)
		} else if u > 0 {
			weight = 1 - u
		}
		early[predelay+n] = v * float32(weight)
		late[predelay+n] -= early[predelay+n]
	}
	scale(early, min(1, 2-2*s.Balance))
	scale(late, min(1, 2*s.Balance))
	return early, late
}

// decayEnvelope returns what scales the reverberation time: one exponential for
// all responses, from their own decay.
func (r *Room) decayEnvelope(responses [][]float32, decay float64) func(x []float32) {
	if decay == 1 {
		return func([]float32) {}
	}
	// The energy of all responses at each sample, as one signal.
	level := make([]float32, spectrum.Longest(responses))
	for _, x := range responses {
		for n, v := range x {
			level[n] = float32(math.Sqrt(float64(level[n])*float64(level[n]) + float64(v)*float64(v)))
		}
	}
	floor := acoustics.Lundeby(level, r.Rate)
	slope := slopeOf(level[:min(floor.Crossing, len(level))], r.Rate)
	step := math.Pow(10, slope*(1/decay-1)/20/float64(r.Rate))
	return func(x []float32) {
		gain := 1.0
		for n := range x {
			x[n] *= float32(gain)
			// Lifting goes no further than the noise, or 60 dB.
			if step < 1 || n < floor.Crossing && gain < 1000 {
				gain *= step
			}
		}
		if step > 1 {
			spectrum.Fade(x, 0, len(x)/10)
		}
	}
}
