package engine

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/engine/internal/sources"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/engine/internal/walls"
	"github.com/nave/nave/spatial"
)

// maxInputs is the highest input that a source may name.
const maxInputs = 1024

// processor joins the parts on the audio thread.
type processor struct {
	schedule  schedule
	freewheel atomic.Bool
	// The time at the start of the next block, for other goroutines.
	clock, transport atomic.Int64
	seek             atomic.Pointer[timeline.Seek] // the latest that transport has followed

	master *output.Master
	walls  *walls.Walls
	// playNextCue is called by an engine that is not live when a timed cue is due.
	playNextCue func()

	plan   *plan
	hush   timeline.Hush
	block  sources.Block
	inputs [maxInputs][block]float32
	// filled is how much of the current block has come in, and so how much of
	// the one before has gone out.
	filled int
}

func (a *processor) process(in, out [][]float32) {
	a.checkOutputs(out)
	a.schedule.beginCycle(len(out[0]), a.filled, a.block.Rate)
	in = in[:min(len(in), maxInputs)]
	for done := 0; done < len(out[0]); {
		n := min(block-a.filled, len(out[0])-done)
		for k, port := range in {
			input := a.inputs[k][a.filled : a.filled+n]
			clear(input[copy(input, port[min(done, len(port)):]):])
		}
		a.master.Read(out, done, done+n, a.filled)
		if sums := a.walls.Sums; sums != nil {
			for w := range sums {
				copy(out[len(a.master.Meters.Outputs)+w][done:done+n], sums[w][a.filled:])
			}
		}
		done += n
		a.filled += n
		if a.filled == block {
			a.filled = 0
			a.step(len(in))
		}
	}
}

func (a *processor) checkOutputs(out [][]float32) {
	channels := len(a.master.Meters.Outputs)
	if a.walls.Sums != nil {
		channels += spatial.Walls
	}
	if len(out) < channels {
		panic(fmt.Sprintf("engine: Process got %d outputs, want %d", len(out), channels))
	}
	for c, x := range out[:channels] {
		if len(x) < len(out[0]) {
			panic(fmt.Sprintf("engine: Process got %d samples in out[%d], and %d in out[0]", len(x), c, len(out[0])))
		}
	}
}

// skipTo plays up to a sample, and discards that.
func (a *processor) skipTo(sample int64) {
	for sample-a.block.Clock >= block {
		a.step(0)
	}
	a.filled = int(sample - a.block.Clock)
	a.master.Meters.Highest.Store(0)
}

// step makes the next block.
func (a *processor) step(inputs int) {
	b := &a.block
	b.Ports = a.inputs[:inputs]
	b.Wait = !b.Live || a.freewheel.Load()
	p := a.nextPlan()
	end := b.EndClocks()
	if faded := p.followFades(end, b.Live); faded || p != a.plan {
		a.plan = p
		a.master.Use(&p.output)
		a.walls.Use(&p.walls, p.standby, int(p.roomFade.Left(end)), b.Wait)
	}
	b.Gain = a.master.NextGain(&p.output)

	a.walls.Begin(&p.walls)
	p.sources.Play(b)
	a.walls.Finish(&p.walls, b.Slots, b.Clock, b.Gain*a.hush.Next(p.panic, end, b.Sounding))
	a.master.Render(&p.output, b.Slots[:p.sources.Slots])

	p.sources.Publish(&a.master.Meters)
	a.walls.Publish(&a.master.Meters)
	b.Clock += block
	b.Transport.FinishBlock()
	a.publishTime()
}

// nextPlan returns the plan for the next block: that of the last timed cue which is
// due before its end. Where the disk is waited for, so is that cue.
func (a *processor) nextPlan() *plan {
	const patience, pause = 10 * time.Second, time.Millisecond
	t, wait := &a.block.Transport, a.block.Wait
	a.schedule.beginBlock()
	for waited := time.Duration(0); ; waited += pause {
		p := a.schedule.due()
		t.Follow(p.seek, p.stands(a.block.Clock))
		wait = wait && (waited < patience || !a.block.Live)
		for p.nextAt < t.BlockEnd() && p.next != nil && (p.nextReady || !wait) {
			p = p.next
		}
		switch {
		case p.nextAt >= t.BlockEnd() || !wait:
			return p
		case a.block.Live:
			time.Sleep(pause)
		default:
			a.playNextCue()
		}
	}
}

func (a *processor) publishTime() {
	a.clock.Store(a.block.Clock)
	a.transport.Store(a.block.Transport.Frame)
	if seek := a.block.Transport.Seek; seek != a.seek.Load() {
		a.seek.Store(seek)
	}
}

// now returns the start of the next block, once that has followed the latest seek. Any goroutine may call it.
func (a *processor) now(latest *timeline.Seek) timeline.Clocks {
	if a.seek.Load() != latest {
		return timeline.Clocks{Engine: a.clock.Load(), Transport: latest.Frame}
	}
	return timeline.Clocks{Engine: a.clock.Load(), Transport: a.transport.Load()}
}
