package crew

import (
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

// FUTEX_WAIT_PRIVATE and FUTEX_WAKE_PRIVATE.
const futexWait, futexWake = 128, 129

// bell wakes helpers through a futex, which unlike a channel takes none of the
// runtime's locks on the ringing side.
type bell struct {
	rings  atomic.Uint32
	ringer atomic.Int64 // thread id
}

// ear is what one helper has heard so far.
type ear struct {
	rings  uint32
	ringer int64
}

func (*bell) init(int) {}

func (b *bell) ring(helpers int) {
	b.ringer.Store(int64(unix.Gettid()))
	b.rings.Add(1)
	_, _, _ = unix.RawSyscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(&b.rings)), futexWake, uintptr(helpers), 0, 0, 0)
}

func (b *bell) wait(e *ear) {
	for b.rings.Load() == e.rings {
		// It returns early on a signal or a ring, and the loop tells which.
		_, _, _ = unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(&b.rings)), futexWait, uintptr(e.rings), 0, 0, 0)
	}
	e.rings = b.rings.Load()
	// A real-time thread must not be left waiting for a part that an ordinary
	// one holds. Without the right to that priority, the helper stays as it is.
	if ringer := b.ringer.Load(); ringer != e.ringer {
		e.ringer = ringer
		attr := unix.SchedAttr{Size: unix.SizeofSchedAttr}
		if _, _, errno := unix.RawSyscall6(unix.SYS_SCHED_GETATTR, uintptr(ringer), uintptr(unsafe.Pointer(&attr)), unix.SizeofSchedAttr, 0, 0, 0); errno == 0 {
			_, _, _ = unix.RawSyscall(unix.SYS_SCHED_SETATTR, 0, uintptr(unsafe.Pointer(&attr)), 0)
		}
	}
}

// giveWay lets a helper on the same core finish its part.
func giveWay() { _, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }
