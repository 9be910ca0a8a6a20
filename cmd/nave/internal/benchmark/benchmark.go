// Package benchmark tells how much of this computer a scene takes when it plays
// live, and about how many sources would fit, without any audio device.
package benchmark

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/scene"
)

// The periods that can be measured, in samples.
const (
	MinPeriod = 16
	MaxPeriod = 8192
)

// sceneTime is how long the scene itself is timed.
const sceneTime = 1500 * time.Millisecond

// Clock is the time by which cycles are started and measured.
type Clock interface {
	Now() time.Time
	Sleep(time.Duration)
}

// SystemClock is the computer's own.
type SystemClock struct{}

// Now is time.Now.
func (SystemClock) Now() time.Time { return time.Now() }

// Sleep is time.Sleep.
func (SystemClock) Sleep(d time.Duration) { time.Sleep(d) }

// Options say how the scene would be played.
type Options struct {
	Period  int   // samples in a cycle
	Outputs []int // nil for all
	Cue     int   // the state to measure; later cues do not fire
	Clock   Clock
}

// Result is what was measured.
type Result struct {
	Rate, Outputs int
	Period        time.Duration
	Cycles        Cycles
	// StaticSources and MovingSources are how many would fit in place of the scene's
	// own, up to scene.MaxSources.
	StaticSources, MovingSources int
	Warnings                     []string
}

// Measure plays the scene as a live engine would, and then its room and outputs
// with other numbers of sources. Inputs get noise, and files loop.
func Measure(ctx context.Context, s *scene.Scene, o Options) (Result, error) {
	if o.Period < MinPeriod || o.Period > MaxPeriod {
		return Result{}, fmt.Errorf("a period of %d samples is outside %d to %d", o.Period, MinPeriod, MaxPeriod)
	}
	s, err := sounding(s, o.Cue)
	if err != nil {
		return Result{}, err
	}
	e, err := engine.New(s, engine.Options{Live: true, Outputs: o.Outputs})
	if err != nil {
		return Result{}, err
	}
	defer e.Close()
	runtime.LockOSThread() // as an audio thread is
	defer runtime.UnlockOSThread()

	p := newPlayer(e, s, o)
	r := Result{Rate: e.Rate(), Outputs: len(e.Channels()), Period: p.period}
	r.Cycles, err = p.timeScene(ctx, ringTime(e, s))
	if err != nil {
		return Result{}, err
	}
	r.Warnings = append(e.Warnings(), silenceWarnings(e.Meters())...)
	r.StaticSources, err = mostSources(p.trial(ctx, s, false))
	if err != nil {
		return Result{}, err
	}
	r.MovingSources, err = mostSources(p.trial(ctx, s, true))
	return r, err
}

// sounding returns the scene's state at a cue, changed so that it keeps playing.
func sounding(s *scene.Scene, cue int) (*scene.Scene, error) {
	state, err := s.AtCue(cue)
	if err != nil {
		return nil, err
	}
	state = state.WithoutCues()
	state.Output.Mute = false
	for i := range state.Sources {
		state.Sources[i].Paused, state.Sources[i].Wait = false, false
		state.Sources[i].Loop = state.Sources[i].File != ""
	}
	return state, nil
}

func silenceWarnings(m engine.Meters) []string {
	silent := 0
	for _, source := range m.Sources {
		if source.Peak == 0 {
			silent++
		}
	}
	if silent == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of %d sources were silent; the scene takes more when they sound",
		silent, len(m.Sources))}
}
