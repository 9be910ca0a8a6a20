package live

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// useHugePages asks the kernel to move the heap into huge pages. A cycle touches
// a little of many delay lines, and with small pages it spends a tenth of its
// time finding them. The move stalls whoever uses that memory, so it belongs
// before the first cycle. A kernel that declines costs only that time.
func useHugePages() {
	debug.FreeOSMemory()
	maps, err := os.ReadFile("/proc/self/maps")
	if err != nil {
		return
	}
	inHeap := uintptr(unsafe.Pointer(unsafe.SliceData(maps)))
	for line := range strings.Lines(string(maps)) {
		var start, end uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &start, &end); err == nil && start <= inHeap && inHeap < end {
			// One at a time, because the kernel stops at the first that it declines.
			const hugePage = 2 << 20
			for at := (start + hugePage - 1) &^ (hugePage - 1); at+hugePage <= end; at += hugePage {
				_, _, _ = unix.Syscall(unix.SYS_MADVISE, at, hugePage, unix.MADV_COLLAPSE)
			}
		}
	}
}
