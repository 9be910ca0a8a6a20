package testenv

import (
	"runtime"
	"strings"
)

// AllocationsIn counts the allocations below one function while run runs, on any
// thread. Other goroutines are free to allocate.
func AllocationsIn(function string, run func()) int64 {
	count := func() (sum int64) {
		runtime.GC()
		runtime.GC()
		n, _ := runtime.MemProfile(nil, true)
		records := make([]runtime.MemProfileRecord, n+100)
		n, _ = runtime.MemProfile(records, true)
		for _, record := range records[:n] {
			for _, pc := range record.Stack() {
				if strings.HasSuffix(runtime.FuncForPC(pc).Name(), function) {
					sum += record.AllocObjects
				}
			}
		}
		return sum
	}
	defer func(rate int) { runtime.MemProfileRate = rate }(runtime.MemProfileRate)
	runtime.MemProfileRate = 1
	before := count()
	run()
	return count() - before
}
