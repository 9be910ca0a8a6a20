//go:build !go1.27

package jack

import (
	"runtime"
	"sync"
	"unsafe"
)

// Go's monitor thread takes a goroutine that has not been through the scheduler
// for 10 ms for a hog, even if it has slept in C for most of that time. It then
// interrupts the audio thread, sends it through the scheduler by way of a thread
// of ordinary priority, and polls every 20 µs from there on. Gosched would take
// the same way. So the audio thread counts up its processor's tick itself, as the
// scheduler does when it starts a goroutine.
//
// That leans on the runtime's private layout. It is built only for the versions
// of Go whose runtime2.go it has been held against, and used only after a trial.

// These are the parts of runtime.g, runtime.m and runtime.p that matter here.
type (
	goroutine struct {
		_      [6]uintptr
		thread *thread
	}
	thread struct {
		_         [23]uintptr
		running   uintptr // *goroutine
		_         [2]uintptr
		processor *processor
	}
	processor struct {
		id          int32
		_           uint32
		_           uintptr
		tick, calls uint32
		seen        struct { // by the monitor
			_, calls    uint32
			_, callTime int64
		}
	}
)

func currentGoroutine() *goroutine

// Between these two a goroutine keeps its processor, whose number procPin returns.

//go:linkname procPin runtime.procPin
func procPin() int

//go:linkname procUnpin runtime.procUnpin
func procUnpin()

// canRenewTimeSlice tries whether the fields do what their names say: a
// processor's tick must rise when it comes back from the scheduler.
var canRenewTimeSlice = sync.OnceValue(func() bool {
	seen := map[int]uint32{}
	for range 4 * runtime.GOMAXPROCS(0) {
		id, tick, ok := readTick()
		if last, again := seen[id]; !ok || again {
			return ok && tick > last
		}
		seen[id] = tick
		runtime.Gosched()
	}
	return false
})

//go:norace
func readTick() (id int, tick uint32, ok bool) {
	id = procPin()
	defer procUnpin()
	g := currentGoroutine()
	if g.thread.running != uintptr(unsafe.Pointer(g)) || int(g.thread.processor.id) != id {
		return id, 0, false
	}
	return id, g.thread.processor.tick, true
}

//go:norace
func renewTimeSlice() {
	procPin()
	currentGoroutine().thread.processor.tick++
	procUnpin()
}

// offerProcessor makes the next call into C look old, so that the monitor takes
// the processor at its first look and goes to sleep, and not after 60 looks.
//
//go:norace
func offerProcessor() {
	procPin()
	p := currentGoroutine().thread.processor
	p.seen.calls, p.seen.callTime = p.calls, 0
	procUnpin()
}
