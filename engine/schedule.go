package engine

import (
	"slices"
	"sync/atomic"
	"time"
)

// processStart is the zero of a schedule's times, which are monotonic.
var processStart = time.Now()

// schedule hands plans to the audio thread, each at its time.
type schedule struct {
	plans     atomic.Pointer[[]timedPlan] // by time; replaced whole
	holdUntil time.Duration               // guarded by the controller's lock

	// Written by the audio thread.
	period  atomic.Int64
	reached atomic.Int64 // the time of the latest block

	clock sampleClock // the audio thread's own
}

type timedPlan struct {
	*plan
	due time.Duration
}

// add also forgets the plans that the audio thread has no more use for. The controller's lock is held.
func (s *schedule) add(p *plan) {
	const mostWaiting = 1024 // which is reached only while nothing plays
	var plans []timedPlan
	if old := s.plans.Load(); old != nil {
		plans = *old
	}
	if last := len(plans) - 1; last >= 0 && plans[last].due == s.holdUntil {
		plans = plans[:last]
	}
	plans = append(slices.Clip(plans), timedPlan{p, s.holdUntil})
	reached := time.Duration(s.reached.Load())
	for len(plans) > mostWaiting || len(plans) > 1 && plans[1].due <= reached {
		plans = plans[1:]
	}
	s.plans.Store(&plans)
}

// beginCycle notes a call of Process, which starts filled samples into a block.
func (s *schedule) beginCycle(frames, filled, rate int) {
	s.period.Store(int64(time.Duration(frames) * time.Second / time.Duration(rate)))
	s.clock.beginCycle(time.Since(processStart), frames, filled, rate)
}

// latest returns the plan that was stored last, which may not be due yet.
func (s *schedule) latest() *plan {
	plans := *s.plans.Load()
	return plans[len(plans)-1].plan
}

// beginBlock moves the time on to the next block.
func (s *schedule) beginBlock() {
	// The clock's estimate may step back, and a plan that has played must not.
	s.reached.Store(max(int64(s.clock.nextBlock()), s.reached.Load()))
}

// due returns the plan for the present block.
func (s *schedule) due() *plan {
	now := time.Duration(s.reached.Load())
	plans := *s.plans.Load()
	for len(plans) > 1 && plans[1].due <= now {
		plans = plans[1:]
	}
	return plans[0].plan
}

// sampleClock gives samples their times, from the times at which cycles begin.
//
// A cycle can begin late but never early. So of the last cycles the one that was earliest
// for its place in the stream is believed, which leaves out the scheduler's jitter and
// still follows the drift of a sound card.
type sampleClock struct {
	rate     int
	received int64 // samples so far
	blockEnd int64 // of the latest block
	// origins holds the time of sample 0, as each of the last cycles has it.
	origins [32]time.Duration
	cycles  int
	origin  time.Duration
}

func (c *sampleClock) beginCycle(now time.Duration, frames, filled, rate int) {
	const interruption = 250 * time.Millisecond // too late to be jitter
	c.rate = rate
	origin := now - c.duration(c.received)
	if origin-c.origin > interruption {
		c.cycles = 0
	}
	c.origins[c.cycles%len(c.origins)] = origin
	c.cycles++
	c.origin = slices.Min(c.origins[:min(c.cycles, len(c.origins))])
	c.blockEnd = c.received - int64(filled)
	c.received += int64(frames)
}

// nextBlock returns the time at which the next block's input is complete, and its output starts.
func (c *sampleClock) nextBlock() time.Duration {
	if c.cycles == 0 {
		return 0
	}
	c.blockEnd += block
	return c.origin + c.duration(c.blockEnd)
}

func (c *sampleClock) duration(samples int64) time.Duration {
	return time.Duration(float64(samples) / float64(c.rate) * float64(time.Second))
}
