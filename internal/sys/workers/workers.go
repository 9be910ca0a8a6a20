// Package workers runs work on other threads, and turns a panic there into an
// error. A Pool shares the parts of a task between the audio thread and spare
// cores, once the task has grown too long for one.
//
// A Pool's caller works too, and takes whatever parts the workers have not begun.
// It therefore never waits for a worker to wake, only for a part in progress.
package workers

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Task is work in parts that do not touch each other's data.
type Task struct {
	Do      func(part int)
	cost    time.Duration         // of all parts together, averaged over recent runs
	failure atomic.Pointer[error] // a panic in the present run
}

func (t *Task) doPart(part int) {
	err := Catch("rendering", func() error {
		t.Do(part)
		return nil
	})
	if err != nil {
		t.failure.Store(new(err))
	}
}

func (t *Task) raiseFailure() {
	if err := t.failure.Swap(nil); err != nil {
		panic(*err)
	}
}

func (t *Task) doAlone(parts int) {
	for part := range parts {
		t.doPart(part)
	}
}

func (t *Task) recordCost(cost time.Duration) { t.cost += (cost - t.cost) / 8 }

// Pool is a set of worker threads. A nil Pool runs everything on the caller.
type Pool struct {
	threshold  time.Duration
	workers    int
	task       *Task
	unclaimed  atomic.Int32 // parts are claimed from the top down
	unfinished atomic.Int32
	closed     atomic.Bool
	outranked  atomic.Bool // the caller has a priority that the workers cannot get
	wakeup     wakeup
}

// New starts workers that join in on tasks which take longer than threshold.
func New(workers int, threshold time.Duration) *Pool {
	if workers < 1 {
		return nil
	}
	p := &Pool{threshold: threshold, workers: workers}
	p.wakeup.init(workers)
	for range workers {
		go p.serve()
	}
	return p
}

// Run does every part of the task. It does not allocate. A panic in a part, on any thread, is
// raised again in the caller when all other parts are done, and leaves the Pool as it was.
func (p *Pool) Run(task *Task, parts int) {
	defer task.raiseFailure()
	if p == nil {
		task.doAlone(parts)
		return
	}
	if task.cost < p.threshold || p.outranked.Load() {
		start := time.Now()
		task.doAlone(parts)
		task.recordCost(time.Since(start))
		return
	}
	p.task = task
	p.unfinished.Store(int32(parts))
	p.unclaimed.Store(int32(parts))
	p.wakeup.signal(min(p.workers, 1+int(task.cost/(p.threshold+1))))
	start := time.Now()
	if own := p.work(); own > 0 {
		task.recordCost(time.Since(start) * time.Duration(parts) / time.Duration(own))
	}
	for p.unfinished.Load() > 0 {
		yield()
	}
}

// Close ends the workers.
func (p *Pool) Close() {
	if p != nil {
		p.closed.Store(true)
		p.wakeup.signal(p.workers)
	}
}

func (p *Pool) serve() {
	// The thread takes on the caller's priority, so it must end with the goroutine.
	runtime.LockOSThread()
	var waiter waiter
	for {
		p.wakeup.wait(&waiter)
		if p.closed.Load() {
			return
		}
		// A real-time thread must not be left waiting for a part that an ordinary one holds.
		if !p.wakeup.matchPriority(&waiter) {
			p.outranked.Store(true)
			lackPriority.Store(true)
			return
		}
		p.work()
	}
}

var lackPriority atomic.Bool

// LackPriority reports whether a Pool has stopped using its workers, because its
// caller is a real-time thread and they may not be. rtkit raises single threads so.
func LackPriority() bool { return lackPriority.Load() }

// work does parts until none is left, and returns how many.
func (p *Pool) work() (done int) {
	for {
		left := p.unclaimed.Load()
		if left == 0 {
			return done
		}
		if p.unclaimed.CompareAndSwap(left, left-1) {
			p.task.doPart(int(left - 1))
			p.unfinished.Add(-1)
			done++
		}
	}
}
