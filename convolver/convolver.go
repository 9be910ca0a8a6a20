// Package convolver convolves several inputs with long responses and mixes the
// results into several outputs, in real time and with no latency.
//
// The responses are cut into partitions that grow along their length, as in
// Gardner's "Efficient convolution without input-output delay". Partitions of
// one size form a level, and a cost model picks the sizes. In each level an
// input is transformed once, however many outputs it feeds, and an output is
// summed in the spectrum and transformed back once. Partitions that hold only
// zeros, and stretches of silent input, are skipped.
//
// All the work is done inside [Convolver.Process]. A long partition's share is
// cut into small tasks and spread over the calls that pass before it is heard,
// so every call costs about the same and no thread can be late.
//
// [Convolver.Swap] changes the responses while the sound plays. The new ones
// are applied to the input that has already passed, so a tail keeps ringing.
// [Convolver.Standby] keeps the next ones ready to start without delay.
//
// The error against exact convolution is below −110 dB. The inner loops use
// AVX-512 or AVX2 where the processor has them.
package convolver

import (
	"cmp"
	"fmt"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/nave/nave/internal/dsp/fft"
)

// Convolver is a matrix of convolutions. One goroutine at a time may call
// Process; any goroutine may call Swap.
type Convolver struct {
	// Fixed by New.
	outputs          int
	block            int   // the head's partition size
	maxTaps          []int // for each input
	crossfadeSamples int

	waiting atomic.Pointer[matrix] // from Swap to Process

	// mu guards the longest ring that each input has been given, or is about to be.
	mu    sync.Mutex
	rings []ring

	// Owned by Process.
	now      int64 // the time of the next sample
	inputs   []history
	current  *matrix
	next     *matrix // catching up with the past input, or fading in
	faded    int     // samples of the crossfade before this block; negative until it starts
	fade     crossfade
	weights  []float32 // of next, in this block
	from, to []float32 // a block of one output of current and of next

	standby       *matrix
	wanted        *matrix // to follow next
	wantedSamples int     // of its crossfade
	hurried       bool
}

// New returns a convolver for the paths. It keeps no reference to them.
//
// It returns an error that names the value if the configuration is outside the
// limits given in [Config], if a path has a channel that does not exist, or if a
// tap is NaN or above +300 dB.
func New(config Config, paths []Path) (*Convolver, error) {
	maxTaps, err := config.maxTapsFor(paths)
	if err != nil {
		return nil, err
	}
	powerOfTwo := 1 << (bits.Len(uint(config.Block)) - 1) // the largest within the block
	block := min(max(powerOfTwo, fft.MinBins), maxHeadSize)
	c := &Convolver{
		outputs:          config.Outputs,
		block:            block,
		maxTaps:          maxTaps,
		crossfadeSamples: cmp.Or(config.CrossfadeSamples, defaultCrossfade),
		weights:          make([]float32, block),
		now:              firstSample,
		from:             fft.Alloc(block),
		to:               fft.Alloc(block),
	}
	spans, err := findSpans(paths, c.outputs, maxTaps)
	if err != nil {
		return nil, err
	}
	for i, taps := range maxTaps {
		if config.InitialTaps != nil {
			taps = min(taps, max(config.InitialTaps[i], longestOf(spans, i)))
		}
		c.rings = append(c.rings, newRing(taps, block))
		c.inputs = append(c.inputs, newHistory(c.rings[i], block))
	}
	c.current = newMatrix(spans, c.inputs, block)
	c.current.allocateSignals()
	c.current.keepUp(c.now, false)
	return c, nil
}

// Process convolves the next samples of in and overwrites out. There is a slice
// for each input and each output, all of one length, which may be any; a nil
// input is silent. An output may be the same slice as an input. Samples that
// are NaN, or whose level is beyond ±300 dB, count as zero.
//
// Process does not allocate, lock or wait. It panics, with a message that starts
// "convolver: Process got", if the number or the lengths of the slices are wrong.
func (c *Convolver) Process(in, out [][]float32) {
	n := c.callLength(in, out)
	for done := 0; done < n; {
		offset := int(c.now & int64(c.block-1))
		start := c.now - int64(offset)
		count := min(n-done, c.block-offset)
		if offset == 0 {
			c.current.keepUp(start, true)
			c.advanceSwap(start)
			for i := 0; i < c.block && c.fading(); i++ {
				c.weights[i] = float32(c.fade.at(c.faded + i))
			}
		}
		for i, x := range in {
			if x != nil {
				x = x[done : done+count]
			}
			c.inputs[i].write(x, offset, count)
		}
		c.current.runHead(start)
		if c.fading() {
			c.next.runHead(start)
		}
		for o, y := range out {
			c.emit(y[done:done+count], o, start, offset)
		}
		done += count
		c.now += int64(count)
	}
}

func (c *Convolver) callLength(in, out [][]float32) int {
	if len(in) != len(c.maxTaps) || len(out) != c.outputs {
		panic(fmt.Sprintf("convolver: Process got %d inputs and %d outputs, want %d and %d",
			len(in), len(out), len(c.maxTaps), c.outputs))
	}
	n := len(out[0])
	equal := true
	for _, x := range in {
		equal = equal && (x == nil || len(x) == n)
	}
	for _, y := range out {
		equal = equal && len(y) == n
	}
	if !equal {
		panic("convolver: Process got slices of different lengths")
	}
	return n
}

// emit fills dst with an output's samples from offset on in the block at start.
func (c *Convolver) emit(dst []float32, output int, start int64, offset int) {
	if len(dst) == c.block && !c.fading() {
		c.current.read(dst, output, start)
		return
	}
	c.current.read(c.from, output, start)
	copy(dst, c.from[offset:])
	if !c.fading() {
		return
	}
	c.next.read(c.to, output, start)
	for i, v := range c.to[offset : offset+len(dst)] {
		if weight := c.weights[offset+i]; weight < 1 {
			v = dst[i] + weight*(v-dst[i])
		}
		dst[i] = v
	}
}
