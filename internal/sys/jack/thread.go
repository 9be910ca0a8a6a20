package jack

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/dynlib"
)

// audioThread is how the audio thread enters and leaves C, and no other file knows it.
//
// libjack calls into Go once, and Go then waits in jack_cycle_wait. A process
// callback would enter Go in every cycle, where purego allocates and takes a lock.
// PipeWire also skips a process callback while any other callback runs.
type audioThread struct {
	entry          callback
	wait, signal   uintptr
	setCancelState uintptr // 0 but on Linux
}

// cancelDisable is PTHREAD_CANCEL_DISABLE on Linux.
const cancelDisable = 1

func newAudioThread(so *dynlib.Library) audioThread {
	t := audioThread{
		entry:  callback{so.Address("jack_set_process_thread"), clientCallback((*Client).run)},
		wait:   so.Address("jack_cycle_wait"),
		signal: so.Address("jack_cycle_signal"),
	}
	if runtime.GOOS == "linux" {
		t.setCancelState = so.Address("pthread_setcancelstate")
	}
	return t
}

// threadState is what Close and the audio thread tell each other.
//
// jackd's libjack cancels the thread wherever it is, and one that ends inside Go stops
// the next garbage collection for ever. It must answer every cycle until then, or a
// synchronous server stalls. So first it comes to do nothing in Go but wait and signal.
type threadState struct {
	started, closing atomic.Bool
	waiting          atomic.Bool // for a cycle, in C
	ready            atomic.Bool // to be cancelled
	periodNs         atomic.Int64
}

// run is the audio thread.
func (c *Client) run() {
	handle := c.handle // Close clears the field
	native := new(dynlib.Caller)
	state := &c.thread
	state.started.Store(true)
	process := c.process
	var yielder audio.Yielder
	// PipeWire does not enter this function a second time, and cancels a thread only in C.
	for c.lib.isPipeWire() || !c.serverGone.Load() {
		if state.closing.Load() {
			process = audio.Silence
			state.ready.Store(true)
		}
		state.waiting.Store(true)
		frames := uint32(native.Call(c.lib.thread.wait, handle))
		state.waiting.Store(false)
		// PipeWire may give no frames for a cycle in which the period or the rate changes.
		if frames == 0 && (!c.lib.isPipeWire() || c.Gone()) {
			break
		}
		var period time.Duration
		if frames > 0 {
			period = c.cycle(native, handle, frames, process)
		}
		native.Call(c.lib.thread.signal, handle, 0)
		state.periodNs.Store(int64(period))
		if !c.Gone() {
			yielder.CycleDone(period)
		}
	}
	// No server waits for it any more, so it ends by itself.
	if !c.lib.isPipeWire() && c.lib.thread.setCancelState != 0 {
		native.Call(c.lib.thread.setCancelState, cancelDisable, 0)
	}
	state.ready.Store(true)
}

// awaitReady returns when the thread may be cancelled. If no cycle comes, it is asleep
// in C, where that does no harm.
func (s *threadState) awaitReady() {
	const pause, spare = 200 * time.Microsecond, 100 * time.Millisecond
	asleepSince := time.Now()
	for s.started.Load() && !s.ready.Load() {
		if !s.waiting.Load() {
			asleepSince = time.Now()
		} else if time.Since(asleepSince) > 2*time.Duration(s.periodNs.Load())+spare {
			return
		}
		time.Sleep(pause)
	}
}
