// Package engine plays a scene. One Engine serves files, JACK and tests alike:
// Process takes calls of any length and gives the same samples.
//
// Process belongs to one thread, the audio thread, and there it does not
// allocate, lock or touch files. Every other method may be called from any
// goroutine. Changes are built away from the audio thread and handed over whole.
package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/nave/nave/engine/internal/emitter"
	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

const block = spatial.Block

// WallLatencySamples is how much later than the physics the wall channels are.
const WallLatencySamples = block + emitter.Lead

// Engine plays one scene.
type Engine struct {
	// Fixed once New has returned.
	options  Options
	frames   int64
	warnings []string
	renderer *output.Renderer

	control *controller
	audio   *processor
}

// New loads what the scene names and returns an engine at the scene's start.
// Close releases its files and threads.
//
// New returns an error that names the cause if s is nil or not valid, if an
// option is not valid, or if a file cannot be used.
func New(s *scene.Scene, o Options) (*Engine, error) {
	s, err := validCopy(s, o.Rate)
	if err != nil {
		return nil, err
	}
	o, err = o.forEngine(s.Rate)
	if err != nil {
		return nil, err
	}
	e := &Engine{options: o}
	if err := e.open(s); err != nil {
		e.Close()
		return nil, err
	}
	return e, nil
}

// Rate returns the sample rate in Hz.
func (e *Engine) Rate() int { return e.options.Rate }

// Channels returns the channel number, counted from 1, of each output.
func (e *Engine) Channels() []int { return slices.Clone(e.renderer.Numbers) }

// Layout returns the loudspeakers. It is empty for a renderer that has none.
func (e *Engine) Layout() spatial.Layout { return e.renderer.Layout }

// LatencySamples returns how much later than the physics the outputs are. It is
// the same for every source and every call length.
func (e *Engine) LatencySamples() int {
	return block + emitter.Lead + output.Lookahead + e.renderer.LatencySamples()
}

// Frames returns the length of the piece as it was opened, from Options.From to
// the end of the reverb's tail.
func (e *Engine) Frames() int64 { return e.frames }

// Warnings returns what is doubtful in the files that the scene was opened with.
func (e *Engine) Warnings() []string { return slices.Clone(e.warnings) }

// Room returns the measured room that is playing, at the engine's rate.
// It must not be changed. In a live engine, the facets of a room that takes tens
// of megabytes are without their responses.
func (e *Engine) Room() *rir.Room { return e.audio.schedule.latest().room.Measured }

// EarlyFacets returns the facets of Room, with at least the first 100 ms of their
// responses however large it is. They must not be changed.
func (e *Engine) EarlyFacets() []rir.Facet { return e.audio.schedule.latest().room.EarlyFacets }

// MergeMs returns the merge point of the early and late parts.
func (e *Engine) MergeMs() float64 { return e.audio.schedule.latest().room.Shape.MergeMs }

// Process plays as many samples as each slice of out holds. out has a slice for
// each of Channels, and five more with Options.Walls. in[k] is input k+1; one
// that is missing or short is silent.
//
// Process panics if out has too few slices, or one that is shorter than the first.
func (e *Engine) Process(in, out [][]float32) { e.audio.process(in, out) }

// SetFreewheel makes a live engine wait for the disk, as it must while JACK
// runs faster than real time.
func (e *Engine) SetFreewheel(on bool) { e.audio.freewheel.Store(on) }

// FadeOut fades the outputs for good.
func (e *Engine) FadeOut() { e.audio.master.FadingOut.Store(true) }

// Silent reports whether FadeOut has finished.
func (e *Engine) Silent() bool { return e.audio.master.Silent.Load() }

// Period returns the duration of the samples of the latest call of Process.
func (e *Engine) Period() time.Duration { return time.Duration(e.audio.schedule.period.Load()) }

// Err returns the first failure to read a source's file while playing, or in an
// engine that is not live, to play a cue.
func (e *Engine) Err() error {
	c := e.control
	c.mu.Lock()
	defer c.mu.Unlock()
	return cmp.Or(c.sources.Err(), c.cueErr)
}

// Meters returns the present readings.
func (e *Engine) Meters() Meters { return e.audio.meters() }

// Close releases the files and threads. Process must not be called again.
func (e *Engine) Close() {
	if e.control != nil && e.control.close() {
		e.renderer.Close()
	}
}
