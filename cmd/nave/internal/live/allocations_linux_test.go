// Under the race detector a sync.Pool drops items on purpose.
//go:build !race

package live

import (
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/device"
	"github.com/nave/nave/internal/sys/jack/jacktest"
	"github.com/nave/nave/internal/testenv"
)

func startHost(t *testing.T) *Host {
	jacktest.Start(t, 48000, 128)
	host, err := Join(newHub(t), Options{Device: device.Opener{Name: "nave"}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(host.Stop)
	host.player.engine.Store(host.hub.Engine())
	return host
}

func awaitCycles(t *testing.T, host *Host, count int64) {
	end := host.Counts.Cycles.Load() + count
	testenv.Eventually(t, "JACK to run", func() bool { return host.Counts.Cycles.Load() >= end })
}

// audioThreadAllocations returns how many the audio thread has made so far: in
// refilling purego's sync.Pool, and anywhere else. It collects garbage.
func audioThreadAllocations() (pool, other int64) {
	runtime.GC()
	runtime.GC()
	count, _ := runtime.MemProfile(nil, true)
	records := make([]runtime.MemProfileRecord, count+100)
	count, _ = runtime.MemProfile(records, true)
	for _, record := range records[:count] {
		var stack string
		frames := runtime.CallersFrames(record.Stack())
		for more := true; more; {
			var frame runtime.Frame
			frame, more = frames.Next()
			stack += frame.Function + "\n"
		}
		switch {
		case !strings.Contains(stack, "jack.(*Client).run"):
		case strings.Contains(stack, "sync.(*Pool)") && strings.Contains(stack, "purego.SyscallN"):
			pool += record.AllocObjects
		default:
			other += record.AllocObjects
		}
	}
	return pool, other
}

// purego keeps the arguments of a call in a sync.Pool, which a garbage collection
// empties. Filling it again is the only allocation that the audio thread may make.
func TestAudioThreadAllocatesOnlyToRefillPuregosPool(t *testing.T) {
	defer func(rate int) { runtime.MemProfileRate = rate }(runtime.MemProfileRate)
	host := startHost(t)
	if err := host.hub.Recording.Start("take"); err != nil {
		t.Fatal(err)
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	runtime.MemProfileRate = 1
	awaitCycles(t, host, 100)
	poolBefore, otherBefore := audioThreadAllocations()
	awaitCycles(t, host, 200)
	pool, other := audioThreadAllocations()
	if other != otherBefore || pool == poolBefore {
		t.Fatalf("%d allocations outside the pool, and %d for it", other-otherBefore, pool-poolBefore)
	}

	// Between collections there are none at all. The pool has a part for each of Go's
	// processors, which is filled when the thread first runs there, and that may be late.
	testenv.Eventually(t, "200 cycles without any allocation", func() bool {
		runtime.MemProfileRate = 0
		poolBefore, otherBefore = audioThreadAllocations()
		awaitCycles(t, host, 200)
		runtime.MemProfileRate = 1
		awaitCycles(t, host, 200)
		runtime.MemProfileRate = 0
		pool, other = audioThreadAllocations()
		if other != otherBefore {
			t.Fatalf("%d allocations outside the pool", other-otherBefore)
		}
		return pool == poolBefore
	})
}
