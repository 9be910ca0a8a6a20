// Package wfs renders virtual sources by wave field synthesis: point sources,
// plane waves and focused sources, on rings, rectangles, lines and measured
// arrays, with loudspeakers above and below them, and subwoofers.
//
// With each loudspeaker taken as gain 1 at 1 m, the listener at the origin gets
// every source's signal at its own level, LatencySamples late, from the lowest
// frequencies up to AliasingHz and whatever the number of loudspeakers.
package wfs

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/delay"
	"github.com/nave/nave/internal/dsp/rendercheck"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
)

// Config describes a renderer.
type Config struct {
	Layout spatial.Layout
	Rate   int
	// Slots is the number of sources that may sound at once.
	Slots int
	// Outputs lists the channels to render, counted from 1. nil renders all.
	// Each has the same samples either way.
	Outputs []int
	// CrossoverHz is where subwoofers take over. 0 stands for 100 Hz.
	CrossoverHz float64
	// Helpers is the number of further threads that join in while a block takes
	// longer than HelpAbove. The samples do not depend on it.
	Helpers   int
	HelpAbove time.Duration
}

// Renderer is a spatial.Renderer for a loudspeaker array.
type Renderer struct {
	array        *array
	samplesPerM  float64
	latency      int
	longestDelay int
	upperCorner  float64 // of the prefilter, in radians a sample
	pace         dsp.Pace
	channels     int

	slots  []slot
	parts  []part
	others []otherFeed

	heights *heights // nil for a flat layout

	low               *delay.Line // what the subwoofers play; nil without any
	lowBand           dsp.LinkwitzRiley
	lowpass, highpass dsp.Response
	bus               [block]float32

	workers               *workers.Pool
	prepareTask, feedTask workers.Task

	// The current block.
	out             [][]float32
	sources         []spatial.Source
	active          []int // the slots that sound or ring out
	resting, moving []*voice
	restingChanged  bool
}

// New returns a renderer. If it has helpers, Close must end them.
//
// It returns an error that names the value if the rate is below 1, the number of
// slots is negative, the crossover is negative or NaN, or an output is
// not a channel of the layout. It refuses a layout that fails
// [spatial.Layout.Validate] or has no loudspeakers at ear height, and a loudspeaker
// that is on the origin, over 200 m away or delayed by over 1 s.
func New(c Config) (*Renderer, error) {
	if err := rendercheck.Config(c.Rate, c.Slots, c.CrossoverHz); err != nil {
		return nil, err
	}
	if err := c.Layout.Validate(); err != nil {
		return nil, err
	}
	c.Layout = c.Layout.SplitByHeight()
	a, err := newArray(c.Layout)
	if err != nil {
		return nil, err
	}
	crossoverHz := cmp.Or(c.CrossoverHz, 100)
	r := &Renderer{
		array:       a,
		heights:     newHeights(c.Layout, a, c.Rate),
		samplesPerM: float64(c.Rate) / spatial.SpeedOfSound,
		upperCorner: min(2*math.Pi*aliasingKnee*a.aliasingHz()/float64(c.Rate), 1.2),
		pace:        dsp.NewPace(0.04, c.Rate),
		lowpass:     dsp.Lowpass(crossoverHz, c.Rate),
		highpass:    dsp.Highpass(crossoverHz, c.Rate),
		slots:       make([]slot, c.Slots),
		active:      make([]int, 0, c.Slots),
		resting:     make([]*voice, 0, 2*c.Slots),
		moving:      make([]*voice, 0, 2*c.Slots),
	}
	if err := r.setDelays(c); err != nil {
		return nil, err
	}
	if err := r.connect(c); err != nil {
		return nil, err
	}
	for i := range r.slots {
		r.initSlot(&r.slots[i])
	}
	r.prepareTask.Do = func(part int) {
		r.prefetchSlots(r.active[part+1:])
		i := r.active[part]
		r.prepare(&r.slots[i], &r.sources[i])
	}
	r.feedTask.Do = func(part int) { r.renderPart(&r.parts[part]) }
	r.workers = workers.New(c.Helpers, c.HelpAbove)
	return r, nil
}

// setDelays chooses the one pre-delay that keeps every source causal.
func (r *Renderer) setDelays(c Config) error {
	const farthestM, longestTrimSeconds = 200, 1
	var radiusM, earliest, latest float64
	for _, s := range c.Layout.Speakers {
		if !(s.Position.Len() <= farthestM) {
			return fmt.Errorf("loudspeaker %d is %.0f m from the listener, and the limit is %d m; "+
				"is the layout in millimetres?", s.Channel, s.Position.Len(), farthestM)
		}
		if !(math.Abs(s.DelaySeconds) <= longestTrimSeconds) {
			return fmt.Errorf("loudspeaker %d has a delay of %g s, and the limit is %d s",
				s.Channel, s.DelaySeconds, longestTrimSeconds)
		}
		radiusM = max(radiusM, s.Position.Len())
		earliest = min(earliest, s.DelaySeconds)
		latest = max(latest, s.DelaySeconds)
	}
	r.latency = delay.Min + int(math.Ceil(max(r.array.leadM(), radiusM)*r.samplesPerM-earliest*float64(c.Rate)))
	r.longestDelay = r.latency + int(math.Ceil(radiusM*r.samplesPerM+latest*float64(c.Rate)))
	return nil
}

// Channels returns the number of outputs.
func (r *Renderer) Channels() int { return r.channels }

// LatencySamples returns the pre-delay that all sources share.
func (r *Renderer) LatencySamples() int { return r.latency }

// TailSamples returns how long a slot sounds after its last signal.
func (r *Renderer) TailSamples() int { return r.longestDelay + 4*block }

// Overhead reports whether the layout has ceiling loudspeakers.
func (r *Renderer) Overhead() bool { return r.heights != nil && r.heights.overhead }

// Close ends the helper threads.
func (r *Renderer) Close() { r.workers.Close() }

// Render overwrites one spatial.Block of every output. sources has an entry for
// each slot. It panics as [spatial.Renderer] says if the slices do not fit.
func (r *Renderer) Render(out [][]float32, sources []spatial.Source) {
	rendercheck.Block("wfs", out, r.channels, sources, len(r.slots))
	r.out = out
	r.sources = sources
	r.active = r.active[:0]
	for i := range sources {
		if sources[i].Signal != nil || !r.idle(&r.slots[i]) {
			r.active = append(r.active, i)
		}
	}
	// Each step runs even if the one before panics, or what it keeps would stay a block behind.
	defer r.renderOthers()
	defer r.renderArray()
	r.workers.Run(&r.prepareTask, len(r.active))
}

func (r *Renderer) renderArray() {
	r.sortVoices()
	r.workers.Run(&r.feedTask, len(r.parts))
	r.restingChanged = false // only now has every part listed them
}

// renderOthers plays the subwoofers, and the loudspeakers above and below the array.
func (r *Renderer) renderOthers() {
	r.mixLowBand()
	for i := range r.others {
		delay.Sum(r.out[r.others[i].output], r.others[i].reads)
	}
	if r.heights != nil {
		r.addHeights()
	}
}

// sortVoices lists the voices at rest and those that move.
func (r *Renderer) sortVoices() {
	r.resting = r.resting[:0]
	r.moving = r.moving[:0]
	for _, i := range r.active {
		for _, v := range [2]*voice{&r.slots[i].outer, &r.slots[i].inner} {
			switch v.state {
			case resting:
				r.resting = append(r.resting, v)
			case moving:
				r.moving = append(r.moving, v)
			}
			r.restingChanged = r.restingChanged || v.restChanged
		}
	}
}

func (r *Renderer) mixLowBand() {
	if r.low == nil {
		return
	}
	clear(r.bus[:])
	for _, i := range r.active {
		if signal := r.sources[i].Signal; signal != nil {
			simd.AddRamp(r.bus[:], signal, 1, 1)
		}
	}
	r.lowBand.Process(r.bus[:], r.lowpass)
	r.low.Write(r.bus[:])
}
