package main

import "math"

// Each turn of the loops of peak and ramp does this many vectors.
const turnVectors = 4

func peak() *function {
	f := newFunction("peakSIMD", "(x *float32, count int) (bits uint32)")
	x := f.argument("x")
	magnitude := f.words(math.MaxInt32, math.MaxInt32, math.MaxInt32, math.MaxInt32, "all but the sign")
	samples, highest := f.vectors(turnVectors), f.vectors(turnVectors)
	f.zero(highest...)
	f.countDown("turn", f.argument("count"), turnVectors*lanes, func() {
		f.loadRun(samples, x, 0)
		for i, v := range samples {
			f.and(v, v, magnitude)
			f.binary("VUMAX", asFloats, highest[i], highest[i], v)
		}
		f.advance(turnVectors*vectorBytes, x)
	})
	for _, v := range highest[1:] {
		f.binary("VUMAX", asFloats, highest[0], highest[0], v)
	}
	f.highestLane(highest[0], highest[0])
	f.op("FMOVS F%d, %s", highest[0], f.result())
	return f.end()
}

func ramp(name string, add bool) *function {
	f := newFunction(name, "(dst, src *float32, count int, from, step float32)")
	dst, src := f.argument("dst"), f.argument("src")
	from, step := f.float("from"), f.float("step")
	n, perVector, perTurn := []vector{f.laneNumbers()}, f.constant(lanes), f.constant(turnVectors*lanes)
	for i := 1; i < turnVectors; i++ {
		n = append(n, f.vector())
		f.add(n[i], n[i-1], perVector)
	}
	in, out, gain := f.vectors(turnVectors), f.vectors(turnVectors), f.vector()

	f.countDown("turn", f.argument("count"), turnVectors*lanes, func() {
		f.loadRun(in, src, 0)
		if add {
			f.loadRun(out, dst, 0)
		}
		for i := range n {
			f.move(gain, from)
			f.mulAdd(gain, n[i], step)
			f.add(n[i], n[i], perTurn)
			if add {
				f.mulAdd(out[i], in[i], gain)
			} else {
				f.mul(out[i], in[i], gain)
			}
		}
		f.storeRun(out, dst, 0)
		f.advance(turnVectors*vectorBytes, dst, src)
	})
	return f.end()
}

// shelf runs the recursion low = a·low + b along a vector as a prefix scan. After
// a step of distance k, each lane holds the a and b of 2k samples in one, so only
// one multiplication a vector waits for the vector before.
func shelf() *function {
	f := newFunction("shelfNEON", "(x *float32, count int, low float32, from, step *[2]float32) (newLow float32)")
	x, from, step := f.argument("x"), f.argument("from"), f.argument("step")
	firstFollow, firstGain := f.broadcast(at(from, 0)), f.broadcast(at(from, 4))
	followStep, gainStep := f.broadcast(at(step, 0)), f.broadcast(at(step, 4))
	carry, n := f.float("low"), f.laneNumbers()
	zero, one, perVector := f.constant(0), f.constant(1), f.constant(lanes)
	follow, gain, in := f.vector(), f.vector(), f.vector()
	a, b, shifted := f.vector(), f.vector(), f.vector()

	f.countDown("vector", f.argument("count"), lanes, func() {
		// follow and gain are worked out afresh, since adding steps would drift.
		f.move(follow, firstFollow)
		f.move(gain, firstGain)
		f.mulAdd(follow, n, followStep)
		f.mulAdd(gain, n, gainStep)
		f.add(n, n, perVector)
		f.load(in, at(x, 0))
		f.sub(a, one, follow)
		f.mul(b, follow, in)
		for k := 1; k < lanes; k *= 2 {
			f.slide(shifted, zero, b, lanes-k)
			f.mulAdd(b, a, shifted)
			f.slide(shifted, one, a, lanes-k)
			f.mul(a, a, shifted)
		}
		f.mulAdd(b, a, carry)
		f.spread(carry, b, lanes-1)
		f.sub(in, in, b)
		f.mulAdd(b, gain, in)
		f.store(b, at(x, 0))
		f.advance(vectorBytes, x)
	})
	f.op("FMOVS F%d, %s", carry, f.result())
	return f.end()
}
