// Package crew shares the parts of a task between the audio thread and spare
// cores, once the task has grown too long for one.
//
// The caller works too, and takes whatever parts the helpers have not begun. It
// therefore never waits for a helper to wake, only for a part in progress.
package crew

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Task is work in parts that do not touch each other's data.
type Task struct {
	Do   func(part int)
	cost time.Duration // of all parts together, averaged over recent runs
}

func (t *Task) doAlone(parts int) {
	for part := range parts {
		t.Do(part)
	}
}

func (t *Task) note(cost time.Duration) { t.cost += (cost - t.cost) / 8 }

// Crew is a set of helper threads. A nil Crew runs everything on the caller.
type Crew struct {
	threshold time.Duration
	helpers   int
	task      *Task
	unclaimed atomic.Int32 // parts are claimed from the top down
	undone    atomic.Int32
	closed    atomic.Bool
	bell      bell
}

// New starts helpers that join in on tasks which take longer than threshold.
func New(helpers int, threshold time.Duration) *Crew {
	if helpers < 1 {
		return nil
	}
	c := &Crew{threshold: threshold, helpers: helpers}
	c.bell.init(helpers)
	for range helpers {
		go c.help()
	}
	return c
}

// Run does every part of the task. It does not allocate.
func (c *Crew) Run(task *Task, parts int) {
	if c == nil {
		task.doAlone(parts)
		return
	}
	if task.cost < c.threshold {
		start := time.Now()
		task.doAlone(parts)
		task.note(time.Since(start))
		return
	}
	c.task = task
	c.undone.Store(int32(parts))
	c.unclaimed.Store(int32(parts))
	c.bell.ring(min(c.helpers, 1+int(task.cost/(c.threshold+1))))
	start := time.Now()
	if own := c.work(); own > 0 {
		task.note(time.Since(start) * time.Duration(parts) / time.Duration(own))
	}
	for c.undone.Load() > 0 {
		giveWay()
	}
}

// Close ends the helpers.
func (c *Crew) Close() {
	if c != nil {
		c.closed.Store(true)
		c.bell.ring(c.helpers)
	}
}

func (c *Crew) help() {
	// The thread takes on the caller's priority, so it must end with the goroutine.
	runtime.LockOSThread()
	var ear ear
	for {
		c.bell.wait(&ear)
		if c.closed.Load() {
			return
		}
		c.work()
	}
}

// work does parts until none is left, and returns how many.
func (c *Crew) work() (done int) {
	for {
		left := c.unclaimed.Load()
		if left == 0 {
			return done
		}
		if c.unclaimed.CompareAndSwap(left, left-1) {
			c.task.Do(int(left - 1))
			c.undone.Add(-1)
			done++
		}
	}
}
