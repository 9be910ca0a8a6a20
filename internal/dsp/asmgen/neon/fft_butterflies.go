package main

import (
	"fmt"
	"slices"
)

// A chunk is 16 real parts and then 16 imaginary parts.
const (
	chunkBins    = 16
	chunkVectors = chunkBins / lanes // in either part
	partBytes    = 4 * chunkBins
	chunkBytes   = 2 * partBytes

	maxStages = 3 // as many as fit in half of the registers
)

type direction string

const (
	forward direction = "forward"
	inverse direction = "inverse"
)

// ordered returns the steps of a forward transform as this direction takes them.
func ordered[T any](d direction, steps ...T) []T {
	if d == inverse {
		slices.Reverse(steps)
	}
	return steps
}

func fftKernels() (kernels []*function) {
	for _, d := range []direction{forward, inverse} {
		for stages := 1; stages <= maxStages; stages++ {
			kernels = append(kernels, pass(d, stages))
		}
		kernels = append(kernels, leaves(d))
	}
	return append(kernels, sum(), pack(), addNewer(), sanitize())
}

// numbers is vectors of complex numbers, and number one such vector.
type (
	numbers struct{ re, im []vector }
	number  struct{ re, im vector }
)

func (f *function) numbers(count int) numbers { return numbers{f.vectors(count), f.vectors(count)} }

func (n numbers) at(i int) number { return number{n.re[i], n.im[i]} }

func (f *function) loadChunk(n numbers, pointer register, chunk int) {
	f.loadRun(slices.Concat(n.re, n.im), pointer, chunk*chunkBytes)
}

func (f *function) storeChunk(n numbers, pointer register, chunk int) {
	f.storeRun(slices.Concat(n.re, n.im), pointer, chunk*chunkBytes)
}

// split sets a, b = a + t, a − t, where t is wb, or iwb if turned.
func (f *function) split(a, b, w, t number, turned bool) {
	f.mul(t.re, w.re, b.re)
	f.mul(t.im, w.im, b.re)
	f.mulSub(t.re, w.im, b.im)
	f.mulAdd(t.im, w.re, b.im)
	if turned {
		f.add(b.re, a.re, t.im)
		f.sub(b.im, a.im, t.re)
		f.sub(a.re, a.re, t.im)
		f.add(a.im, a.im, t.re)
	} else {
		f.sub(b.re, a.re, t.re)
		f.sub(b.im, a.im, t.im)
		f.add(a.re, a.re, t.re)
		f.add(a.im, a.im, t.im)
	}
}

// join sets a, b = a + b, t/w, where t is a − b, or (a − b)/i if turned.
func (f *function) join(a, b, w, t number, turned bool) {
	if turned {
		f.sub(t.re, a.im, b.im)
		f.sub(t.im, b.re, a.re)
	} else {
		f.sub(t.re, a.re, b.re)
		f.sub(t.im, a.im, b.im)
	}
	f.add(a.re, a.re, b.re)
	f.add(a.im, a.im, b.im)
	f.mul(b.re, w.re, t.re)
	f.mul(b.im, w.re, t.im)
	f.mulAdd(b.re, w.im, t.im)
	f.mulSub(b.im, w.im, t.re)
}

func (f *function) butterfly(d direction, a, b, w number, turned bool) {
	t := number{f.vector(), f.vector()}
	if d == forward {
		f.split(a, b, w, t, turned)
	} else {
		f.join(a, b, w, t, turned)
	}
	f.release(t.re, t.im)
}

// stages splits a block into one block a leg, or joins those. Stage s has 2^s
// blocks. Each even one uses the next twiddle, and the odd one after it uses the
// same, turned by i.
func (f *function) stages(d direction, legs, twiddles numbers) {
	var blockCounts []int
	for blocks := 1; blocks < len(legs.re); blocks *= 2 {
		blockCounts = append(blockCounts, blocks)
	}
	for _, blocks := range ordered(d, blockCounts...) {
		size := len(legs.re) / blocks
		for block := range blocks {
			w := twiddles.at((blocks + block) / 2)
			for i := block * size; i < block*size+size/2; i++ {
				f.butterfly(d, legs.at(i), legs.at(i+size/2), w, block%2 == 1)
			}
		}
	}
}

// pass does several stages in one trip through memory.
func pass(d direction, stages int) *function {
	count := 1 << stages
	f := newFunction(fmt.Sprint(d, count, "NEON"), "(x, twiddles []float32, stride, run int)")
	block, table, tableLeft := f.base("x"), f.base("twiddles"), f.length("twiddles")
	stride, run, runLeft := f.bytes("stride"), f.bytes("run"), f.register()
	pointers := make([]register, count)
	for i := range pointers {
		pointers[i] = f.register()
	}

	f.countDown("block", tableLeft, count, func() {
		var twiddles numbers
		for i := range count / 2 {
			twiddles.re = append(twiddles.re, f.broadcast(at(table, 8*i)))
			twiddles.im = append(twiddles.im, f.broadcast(at(table, 8*i+4)))
		}
		f.advance(4*count, table)
		for _, p := range pointers {
			f.op("MOVD %v, %v", block, p)
			f.op("ADD %v, %v", stride, block)
		}
		legs := f.numbers(count)
		f.op("MOVD %v, %v", run, runLeft)
		f.countDown("column", runLeft, chunkBytes, func() {
			for offset := 0; offset < partBytes; offset += vectorBytes {
				for i, p := range pointers {
					f.load(legs.re[i], at(p, offset))
					f.load(legs.im[i], at(p, partBytes+offset))
				}
				f.stages(d, legs, twiddles)
				for i, p := range pointers {
					f.store(legs.re[i], at(p, offset))
					f.store(legs.im[i], at(p, partBytes+offset))
				}
			}
			f.advance(chunkBytes, pointers...)
		})
	})
	return f.end()
}

// leaves finishes blocks of two chunks in the registers. One stage parts the
// chunks, and two more the vectors of each. Then partners share a vector, so a
// transposition parts them for the last two stages, and the bins stay in that order.
func leaves(d direction) *function {
	f := newFunction(string(d)+"LeavesNEON", "(x, twiddles []float32)")
	x, left, table := f.base("x"), f.length("x"), f.base("twiddles")
	chunks := []numbers{f.numbers(chunkVectors), f.numbers(chunkVectors)}
	const roundBytes = 4 * vectorBytes // the twiddles of two stages

	betweenChunks := func() {
		w := number{f.broadcast(at(table, 0)), f.broadcast(at(table, 4))}
		for i := range chunkVectors {
			f.butterfly(d, chunks[0].at(i), chunks[1].at(i), w, false)
		}
		f.release(w.re, w.im)
	}
	withinChunks := func(round int) func() {
		return func() {
			for c, chunk := range chunks {
				w := f.vectors(4)
				f.loadRun(w, table, vectorBytes+(2*c+round)*roundBytes)
				f.stages(d, chunk, numbers{re: []vector{w[0], w[2]}, im: []vector{w[1], w[3]}})
				f.release(w...)
			}
		}
	}
	transposeChunks := func() {
		for _, chunk := range chunks {
			f.transpose(chunk.re)
			f.transpose(chunk.im)
		}
	}

	f.countDown("leaf", left, len(chunks)*chunkBytes/4, func() {
		for c, chunk := range chunks {
			f.loadChunk(chunk, x, c)
		}
		for _, step := range ordered(d, betweenChunks, withinChunks(0), transposeChunks, withinChunks(1)) {
			step()
		}
		for c, chunk := range chunks {
			f.storeChunk(chunk, x, c)
		}
		f.advance(len(chunks)*chunkBytes, x)
		f.advance(vectorBytes+len(chunks)*2*roundBytes, table)
	})
	return f.end()
}

// transpose turns four vectors about their diagonal: first single lanes, then pairs.
func (f *function) transpose(v []vector) {
	t := f.vectors(4)
	for i := 0; i < 4; i += 2 {
		f.binary("VTRN1", asFloats, t[i], v[i], v[i+1])
		f.binary("VTRN2", asFloats, t[i+1], v[i], v[i+1])
	}
	for i := range 2 {
		f.binary("VTRN1", asHalves, v[i], t[i], t[i+2])
		f.binary("VTRN2", asHalves, v[i+2], t[i], t[i+2])
	}
	f.release(t...)
}
