package workers

import (
	"bytes"
	"runtime"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/nave/nave/internal/testenv"
)

func TestEveryPartRunsOnceWithoutAllocating(t *testing.T) {
	for _, workers := range []int{0, 3} {
		p := New(workers, 0)
		var counts [37]int
		task := &Task{Do: func(part int) { counts[part]++ }}
		const runs = 2000
		if allocs := testing.AllocsPerRun(runs-1, func() { p.Run(task, len(counts)) }); allocs != 0 {
			t.Errorf("%g allocations a run", allocs)
		}
		p.Close()
		for part, count := range counts {
			if count != runs {
				t.Fatalf("%d workers: part %d ran %d times, want %d", workers, part, count, runs)
			}
		}
	}
}

// Each part waits for the other to begin, so one thread alone would never return.
func TestWorkersWorkBesideTheCaller(t *testing.T) {
	p := New(1, 0)
	defer p.Close()
	var begun atomic.Int32
	p.Run(&Task{Do: func(int) {
		begun.Add(1)
		for begun.Load() < 2 {
			runtime.Gosched()
		}
	}}, 2)
	if begun.Load() != 2 {
		t.Errorf("%d parts ran", begun.Load())
	}
}

func TestAPanicFailsOneRunAndNoOther(t *testing.T) {
	for name, c := range map[string]struct {
		workers  int
		onWorker bool
	}{"on a worker": {1, true}, "on the caller": {1, false}, "with no workers": {0, false}} {
		t.Run(name, func(t *testing.T) {
			p := New(c.workers, 0)
			defer p.Close()
			const parts = 8
			var begun, done atomic.Int32
			var faulty atomic.Bool
			faulty.Store(true)
			task := &Task{Do: func(int) {
				// Each thread holds its first part until all have one, so a worker that has ended is missed.
				begun.Add(1)
				testenv.Eventually(t, "every thread", func() bool { return int(begun.Load()) > c.workers })
				if bytes.Contains(debug.Stack(), []byte("(*Pool).serve")) != c.onWorker {
					testenv.Eventually(t, "the faulty thread to go on", func() bool { return done.Load() >= parts-2 })
				} else if faulty.Swap(false) {
					panic("a bad index")
				}
				done.Add(1)
			}}
			run := func() error {
				begun.Store(0)
				done.Store(0)
				return Catch("playing", func() error {
					p.Run(task, parts)
					return nil
				})
			}
			if err := run(); err == nil || !strings.Contains(err.Error(), "a bad index") || done.Load() != parts-1 {
				t.Fatalf("the faulty run does %d parts, and ends with %v", done.Load(), err)
			}
			for range 10 {
				if err := run(); err != nil || done.Load() != parts {
					t.Fatalf("a later run does %d parts, and ends with %v", done.Load(), err)
				}
			}
		})
	}
}
