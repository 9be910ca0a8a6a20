package benchmark

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

const (
	// settleTime lets the fades and glides that follow a change come to their end.
	settleTime = 400 * time.Millisecond
	// fewestCycles are timed, however long a period is.
	fewestCycles = 10

	noiseSamples = 4 * MaxPeriod
	noisePeak    = 0.005 // too quiet for the limiter
)

// Cycles is how long each cycle took, shortest first.
type Cycles []time.Duration

// Mean returns the mean time of a cycle.
func (c Cycles) Mean() (mean time.Duration) {
	for _, d := range c {
		mean += d
	}
	return mean / time.Duration(len(c))
}

// Percentile returns the time within which so many of a hundred cycles were done.
func (c Cycles) Percentile(percent int) time.Duration { return c[max((len(c)*percent+99)/100-1, 0)] }

// usual returns the upper quartile of the cycles that do work. Where a period is
// shorter than the engine's block, only some of them do.
func (c Cycles) usual(period int) time.Duration {
	return c.Percentile(100 - 25*min(period, spatial.Block)/spatial.Block)
}

// player stands in for the audio device.
type player struct {
	engine  *engine.Engine
	clock   Clock
	period  time.Duration
	noise   []float32
	played  int // samples
	in, out [][]float32
}

func newPlayer(e *engine.Engine, s *scene.Scene, o Options) *player {
	p := &player{engine: e, clock: o.Clock, noise: make([]float32, noiseSamples+o.Period)}
	p.period = time.Duration(o.Period) * time.Second / time.Duration(e.Rate())
	random := rand.New(rand.NewPCG(1, 1))
	for i := range p.noise {
		p.noise[i] = noisePeak * (2*random.Float32() - 1)
	}
	for range e.Channels() {
		p.out = append(p.out, make([]float32, o.Period))
	}
	p.openInputs(s)
	return p
}

func (p *player) openInputs(s *scene.Scene) {
	highest := 0
	for _, source := range s.Sources {
		highest = max(highest, source.Input)
	}
	p.in = make([][]float32, highest)
}

func (p *player) cycle() {
	const apart = 997 // samples between the noise of two inputs
	samples := len(p.out[0])
	for i := range p.in {
		p.in[i] = p.noise[(p.played+apart*i)%noiseSamples:][:samples]
	}
	p.engine.Process(p.in, p.out)
	p.played += samples
}

// skip plays as fast as it can.
func (p *player) skip(ctx context.Context, length time.Duration) error {
	p.engine.SetFreewheel(true)
	defer p.engine.SetFreewheel(false)
	for ; length > 0 && ctx.Err() == nil; length -= p.period {
		p.cycle()
	}
	return ctx.Err()
}

// timeCycles plays at the pace of a device, because cycles that follow each other
// without a pause find warmer caches and a faster core than they would live.
func (p *player) timeCycles(ctx context.Context, length time.Duration) (Cycles, error) {
	if err := p.skip(ctx, settleTime); err != nil {
		return nil, err
	}
	cycles := make(Cycles, max(int(length/p.period), fewestCycles))
	runtime.GC() // now, and not beside the cycles
	due := p.clock.Now()
	for i := 0; i < len(cycles) && ctx.Err() == nil; i++ {
		start := p.clock.Now()
		p.cycle()
		end := p.clock.Now()
		cycles[i] = end.Sub(start)
		due = due.Add(p.period)
		p.clock.Sleep(due.Sub(end))
	}
	slices.Sort(cycles)
	if err := p.engine.Err(); err != nil {
		return nil, err
	}
	return cycles, ctx.Err()
}

// timeScene times the start of the scene, in a room that already rings to the end
// of its response, since silence is cheaper.
func (p *player) timeScene(ctx context.Context, ringTime time.Duration) (Cycles, error) {
	if err := p.skip(ctx, ringTime); err != nil {
		return nil, err
	}
	p.engine.Rewind()
	return p.timeCycles(ctx, sceneTime)
}

// ringTime returns the length of the room's response, as the scene shapes it.
func ringTime(e *engine.Engine, s *scene.Scene) time.Duration {
	samples := 0
	for _, response := range e.Room().Walls {
		samples = max(samples, len(response))
	}
	seconds := float64(samples)/float64(e.Rate())*s.Room.Stretch + s.Room.PredelayMs/1000
	return time.Duration(seconds * float64(time.Second))
}
