package wfs

import (
	"math"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/delay"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/spatial"
)

// slot is a source. Near the array it sounds through both voices, each kept
// clear of the loudspeakers, where the driving functions are singular.
type slot struct {
	outer, inner   voice
	position       spatial.Vec
	plane, diffuse bool
	bearing        bearing
	// Blocks since the source's last signal, and since the filters' last output.
	unusedBlocks, quietBlocks int

	outside, travelM dsp.Smoother
	outShare         float64 // of the outer voice, at the end of the block
	highBand         dsp.LinkwitzRiley
	signal           [block]float32
	sounding         bool // signal holds this block's
	aperture         []float64

	elevation elevation
	played    spatial.Vec // where the array plays it from
	forArray  []float32   // the array's part of the block: signal, arrayPart or nil
	arrayPart [block]float32
}

func (r *Renderer) initSlot(s *slot) {
	for _, v := range []*voice{&s.outer, &s.inner} {
		*v = voice{line: delay.NewLine(r.longestDelay), from: r.array.newDrives(), to: r.array.newDrives()}
	}
	s.aperture = r.array.newAperture()
	if r.heights != nil {
		s.elevation.shares = make([]float64, len(r.heights.speakers)+1)
		s.elevation.outputs = make([]pannedGain, len(s.elevation.shares))
	}
	s.unusedBlocks = math.MaxInt32
	s.quietBlocks = math.MaxInt32
}

// idle reports whether the slot has rung out, and the feeds no longer read it.
func (r *Renderer) idle(s *slot) bool { return s.quietBlocks > r.TailSamples()/block }

// prefetchSlots announces the slots that are prepared next. A line is found through its
// voice, so that comes a turn earlier. Most sources stand outside the array.
func (r *Renderer) prefetchSlots(next []int) {
	if len(next) > 0 {
		s := &r.slots[next[0]]
		simd.PrefetchValue(s.outer.line)
		simd.Prefetch(s.signal[:])
	}
	if len(next) > 1 {
		s := &r.slots[next[1]]
		simd.PrefetchValue(&s.outer)
		simd.PrefetchValue(&s.inner)
	}
}

// prepare takes one block of a source into its slot.
func (r *Renderer) prepare(s *slot, src *spatial.Source) {
	unusedBlocks, tailBlocks := s.unusedBlocks, r.TailSamples()/block
	s.unusedBlocks = tailBlocks // if this panics half way, the next signal starts afresh
	fresh := src.Signal != nil && unusedBlocks >= tailBlocks
	if fresh {
		s.forgetPlace()
	}
	unusedBlocks++
	s.quietBlocks++
	if src.Signal != nil {
		unusedBlocks, s.quietBlocks = 0, 0
	}
	// A source that has fallen silent rings out where it last was.
	changed := src.Position != s.position || src.Plane != s.plane || src.Diffuse != s.diffuse
	moved := src.Signal != nil && (fresh || changed)
	if moved {
		s.diffuse = src.Diffuse
		s.position = src.Position
		s.plane = src.Plane
	}
	r.takeSignal(s, src.Signal)
	if played := r.shareByHeight(s, moved); moved || played != s.played {
		s.played = played
		s.bearing = r.array.bearingOf(played.X, played.Y)
	}
	r.playVoices(s, fresh)
	s.unusedBlocks = unusedBlocks
}

// forgetPlace makes the slot start at its next position without gliding there.
func (s *slot) forgetPlace() {
	s.outside = dsp.Smoother{}
	s.elevation.forget()
	s.travelM = dsp.Smoother{}
	s.outer.placed = false
	s.inner.placed = false
}

// playVoices shares the array's part of the slot's signal among its two voices.
func (r *Renderer) playVoices(s *slot, fresh bool) {
	d := planeM
	if !s.plane {
		d = math.Hypot(s.played.X, s.played.Y)
	}
	// Between innerM and outerM both voices sound.
	clearanceM := max(0.75*r.array.spacingM, 0.1)
	outerM := s.bearing.behindM + clearanceM
	innerM := s.bearing.edgeM - min(clearanceM, s.bearing.edgeM/2)
	_, outTo := s.outside.Next(dsp.Smoothstep((d-innerM)/(outerM-innerM)), r.pace)
	// However fast the source comes in, the outer voice must have faded before it
	// nears the listener, where its bearing turns quickly.
	outTo *= dsp.Smoothstep(2*d/innerM - 1)
	outFrom := s.outShare
	s.outShare = outTo
	if fresh {
		outFrom = outTo
	}

	rounding := (outerM - innerM) / 4
	outer := placement{bearing: s.bearing, distanceM: softMax(d, outerM-rounding, rounding), other: 1 - outTo}
	r.play(s, &s.outer, outer, outFrom, outTo)

	// The distance has a corner as a source passes through the listener.
	const cornerPace = 0.3
	focusM := max(-softMax(-d, -innerM-rounding, rounding), 0)
	_, travelM := s.travelM.Next(focusM, cornerPace)
	inner := placement{bearing: s.bearing, distanceM: focusM, travelM: travelM, focused: true, other: outTo}
	r.play(s, &s.inner, inner, 1-outFrom, 1-outTo)
}

// takeSignal keeps the part of a signal that is not for the subwoofers.
func (r *Renderer) takeSignal(s *slot, signal []float32) {
	s.sounding = signal != nil || !s.highBand.Idle()
	if !s.sounding {
		return
	}
	copied := copy(s.signal[:], signal)
	clear(s.signal[copied:])
	if r.low != nil {
		s.highBand.Process(s.signal[:], r.highpass)
		s.quietBlocks = 0
	}
}
