package wfs

import (
	"bytes"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
)

// breakOnce makes a task's next run panic inside a part, on the helper or on the calling thread.
// spoil damages a part's data, and returns what repairs it.
func breakOnce(task *workers.Task, onHelper bool, spoil func(part int) (repair func())) {
	do := task.Do
	var begun atomic.Int32
	task.Do = func(part int) {
		first := begun.Add(1) <= 2
		for begun.Load() < 2 { // so that each thread has one of the first two parts
			runtime.Gosched()
		}
		if first && bytes.Contains(debug.Stack(), []byte("(*Pool).serve")) == onHelper {
			defer spoil(part)()
		}
		do(part)
	}
}

// Both sources jump in the faulty block, or come to rest in it. What is missed then would stay wrong.
func TestAPanicSpoilsOneBlock(t *testing.T) {
	const jumpBlock, blocks = 30, 120
	layout, _, err := layouts.Open("ring:32:1.5", "")
	if err != nil {
		t.Fatal(err)
	}
	subwoofer := spatial.Speaker{Channel: 33, Role: spatial.Subwoofer, Position: spatial.Vec{Y: 1}}
	layout.Speakers = append(layout.Speakers, subwoofer)
	render := func(faultyBlock int, fault func(*Renderer)) (out [][]float32, failed []int) {
		r, err := New(Config{Layout: layout, Rate: 48000, Slots: 2, Helpers: 1})
		if err != nil {
			t.Fatal(err)
		}
		defer r.Close()
		out = testenv.Planar(r.Channels(), blocks*block)
		signal := make([]float32, block)
		for b := range blocks {
			for n := range signal {
				signal[n] = float32(math.Sin(0.1 * float64(b*block+n)))
			}
			at := spatial.Vec{X: 3}
			if b >= jumpBlock {
				at.Y = 2
			}
			if b == faultyBlock {
				fault(r)
			}
			if workers.Catch("playing", func() error {
				sources := []spatial.Source{{Signal: signal, Position: at}, {Signal: signal, Position: at.Scale(-1)}}
				r.Render(testenv.Window(out, b*block, (b+1)*block), sources)
				return nil
			}) != nil {
				failed = append(failed, b)
			}
		}
		return out, failed
	}
	want, _ := render(-1, nil)
	check := func(t *testing.T, faultyBlock, rightFromBlock int, limit float64, fault func(*Renderer)) {
		got, failed := render(faultyBlock, fault)
		if !slices.Equal(failed, []int{faultyBlock}) {
			t.Fatalf("the blocks %v fail", failed)
		}
		for c := range got {
			for n := rightFromBlock * block; n < blocks*block; n++ {
				if !(math.Abs(float64(got[c][n]-want[c][n])) <= limit) {
					t.Fatalf("output %d has %g in block %d, want %g", c, got[c][n], n/block, want[c][n])
				}
			}
		}
	}
	for _, onHelper := range []bool{true, false} {
		t.Run(fmt.Sprint("a feed, on the helper: ", onHelper), func(t *testing.T) {
			check(t, jumpBlock+1, jumpBlock+2, 0, func(r *Renderer) {
				breakOnce(&r.feedTask, onHelper, func(part int) func() {
					f := &r.parts[part].feeds[0]
					f.element += 1000
					return func() { f.element -= 1000 }
				})
			})
		})
		// That source's delay line and prefilter lack a block, until it has passed through them.
		t.Run(fmt.Sprint("a source, on the helper: ", onHelper), func(t *testing.T) {
			check(t, jumpBlock, blocks/2, 1e-5, func(r *Renderer) {
				breakOnce(&r.prepareTask, onHelper, func(part int) func() {
					s := &r.slots[part]
					aperture := s.aperture
					s.aperture = nil
					return func() { s.aperture = aperture }
				})
			})
		})
	}
}
