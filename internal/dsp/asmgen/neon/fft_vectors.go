package main

import "slices"

// sum keeps a tile of two chunks in registers while it runs over the terms.
func sum() *function {
	f := newFunction("sumNEON",
		"(dst, signals, filters []float32, terms []struct{ Signal, Filter int }, filterStride int)")
	dst, left := f.base("dst"), f.length("dst")
	signals, filters, filterStride := f.base("signals"), f.base("filters"), f.bytes("filterStride")
	signal, filter := f.register(), f.register()
	tile := []numbers{f.numbers(chunkVectors), f.numbers(chunkVectors)}
	x, h := f.numbers(chunkVectors), f.numbers(chunkVectors)
	tileBytes := len(tile) * chunkBytes

	f.countDown("tile", left, tileBytes/4, func() {
		for _, y := range tile {
			f.zero(slices.Concat(y.re, y.im)...)
		}
		term := f.base("terms")
		f.countDown("term", f.length("terms"), 1, func() {
			f.op("LDP.P Term__size(%v), (%v, %v)", term, signal, filter)
			f.op("ADD %v<<2, %v, %[1]v", signal, signals)
			f.op("ADD %v<<2, %v, %[1]v", filter, filters)
			for c, y := range tile {
				f.loadChunk(x, signal, c)
				f.loadChunk(h, filter, c)
				for i := range chunkVectors {
					f.mulAdd(y.re[i], x.re[i], h.re[i])
					f.mulAdd(y.im[i], x.re[i], h.im[i])
				}
				for i := range chunkVectors {
					f.mulSub(y.re[i], x.im[i], h.im[i])
					f.mulAdd(y.im[i], x.im[i], h.re[i])
				}
			}
		})
		for c, y := range tile {
			f.storeChunk(y, dst, c)
		}
		f.advance(tileBytes, dst, signals)
		f.op("ADD %v, %v", filterStride, filters)
	})
	return f.end()
}

func pack() *function {
	f := newFunction("packNEON", "(window, older, newer []float32)")
	window, older, newer := f.base("window"), f.base("older"), f.base("newer")
	chunk := f.numbers(chunkVectors)
	f.countDown("chunk", f.length("older"), chunkBins, func() {
		f.loadRun(chunk.re, older, 0)
		f.loadRun(chunk.im, newer, 0)
		f.storeChunk(chunk, window, 0)
		f.advance(partBytes, older, newer)
		f.advance(chunkBytes, window)
	})
	return f.end()
}

func addNewer() *function {
	f := newFunction("addNewerNEON", "(dst, window []float32)")
	dst, window := f.base("dst"), f.base("window")
	sums, newer := f.vectors(chunkVectors), f.vectors(chunkVectors)
	f.countDown("chunk", f.length("dst"), chunkBins, func() {
		f.loadRun(sums, dst, 0)
		f.loadRun(newer, window, partBytes)
		for i, v := range sums {
			f.add(v, v, newer[i])
		}
		f.storeRun(sums, dst, 0)
		f.advance(partBytes, dst)
		f.advance(chunkBytes, window)
	})
	return f.end()
}

func sanitize() *function {
	f := newFunction("sanitizeNEON", "(dst, src []float32) bool")
	dst, src := f.base("dst"), f.base("src")
	quietest, loudest := f.constant(0x1p-50), f.constant(0x1p50)
	seen, keep, samples := f.vector(), f.vector(), f.vectors(chunkVectors)
	f.zero(seen)
	f.countDown("run", f.length("src"), chunkBins, func() {
		f.loadRun(samples, src, 0)
		for _, v := range samples {
			f.noSmaller(keep, v, quietest)
			f.and(v, v, keep)
			f.noSmaller(keep, loudest, v)
			f.and(v, v, keep)
			f.binary("VORR", asBytes, seen, seen, v)
		}
		f.storeRun(samples, dst, 0)
		f.advance(partBytes, dst, src)
	})
	sounds := f.register()
	f.highestLane(seen, seen)
	f.op("VMOV V%d.S[0], %v", seen, sounds)
	f.op("CMP $0, %v", sounds)
	f.op("CSET NE, %v", sounds)
	f.op("MOVB %v, %s", sounds, f.result())
	return f.end()
}
