package main

import "fmt"

// These repeat package delay's constants. Its field offsets come from go_asm.h.
const (
	block = 128
	taps  = 32

	// A stretch is the part of a block whose sums stay in the registers.
	stretchVectors = 8
	stretchBytes   = stretchVectors * vectorBytes
)

// upsample runs the filter for a stretch of half samples, and then derives the
// whole samples from them.
func upsample() *function {
	f := newFunction("upsampleNEON", "(whole, half, input, taps *float32, lastHalf float32)")
	whole, half, input, filter := f.argument("whole"), f.argument("half"), f.argument("input"), f.argument("taps")
	before, centre, side := f.float("lastHalf"), f.constant(21.0/13), f.constant(4.0/13)
	weights, sums := f.vectors(taps/lanes), f.vectors(stretchVectors)
	x, neighbours := f.vector(), f.vector()
	f.loadRun(weights, filter, 0)

	f.countDown("stretch", f.integer(4*block), stretchBytes, func() {
		f.zero(sums...)
		for lane := range lanes {
			// Taps that lie a vector apart meet the same loads.
			for j := range len(sums) + len(weights) - 1 {
				f.load(x, at(input, 4*lane+j*vectorBytes))
				for m := max(j-len(sums)+1, 0); m <= min(j, len(weights)-1); m++ {
					f.mulAddLane(sums[j-m], x, weights[m], lane)
				}
			}
		}
		f.storeRun(sums, half, 0)
		f.comment("The whole samples")
		previous := before
		for i, sum := range sums {
			f.slide(neighbours, previous, sum, lanes-1)
			f.add(neighbours, neighbours, sum)
			f.load(x, at(input, 4*(taps/2-1)+i*vectorBytes))
			f.mul(x, x, centre)
			f.mulSub(x, neighbours, side)
			f.store(x, at(whole, i*vectorBytes))
			previous = sum
		}
		f.move(before, previous)
		f.advance(stretchBytes, whole, half, input)
	})
	return f.end()
}

func field(pointer register, name string) string { return fmt.Sprintf("%s(%v)", name, pointer) }

// locate turns a position counted from a line's newest block into its address in
// the row of whole samples. It replaces line by the offset of the other row.
func (f *function) locate(position, line, scratch register) {
	f.op("MOVD %s, %v", field(line, "Line_now"), scratch)
	f.op("ADD %v, %v", scratch, position)
	f.op("MOVD %s, %v", field(line, "Line_mask"), scratch)
	f.op("AND %v, %v", scratch, position)
	f.op("MOVD %s, %v", field(line, "Line_rows"), scratch)
	f.op("ADD %v<<2, %v, %[1]v", position, scratch)
	f.op("MOVD %s, %v", field(line, "Line_stride"), line)
}

// sumFixed keeps a stretch of the output in registers and runs over the reads.
//
// It loads each row once and not once a tap. The first taps go into one set of
// sums and the second taps, which belong one sample earlier, into another. That
// set is shifted once, at the end.
func sumFixed() *function {
	f := newFunction("sumFixedNEON", "(dst *float32, reads *byte, count int, keep bool)")
	dst, start, keep := f.argument("dst"), f.integer(0), f.register()
	f.op("MOVBU %s, %v", place(f.param("keep")), keep)
	whole, half, scratch := f.register(), f.register(), f.register()
	first, second := f.vectors(stretchVectors), f.vectors(stretchVectors+1)
	x, weights := f.vectors(stretchVectors+1), f.vector()

	f.countDown("stretch", f.integer(4*block), stretchBytes, func() {
		f.zero(first...)
		f.zero(second...)
		f.op("CBZ %v, reads", keep)
		f.loadRun(first, dst, 0)
		f.label("reads")
		read := f.argument("reads")
		f.countDown("read", f.argument("count"), 1, func() {
			f.op("MOVW %s, %v", field(read, "Fixed_start"), whole)
			f.op("MOVD %s, %v", field(read, "Fixed_line"), half)
			f.locate(whole, half, scratch)
			f.op("ADD %v, %v", start, whole)
			f.op("ADD %v, %v", whole, half)
			f.op("MOVW %s, %v", field(read, "Fixed_halfAt"), scratch)
			f.op("ADD %v<<2, %v", scratch, half)
			f.advance(4, whole)
			f.load(weights, field(read, "Fixed_weights"))
			for r, row := range []register{whole, half} {
				f.loadRun(x[:stretchVectors], row, 0)
				f.loadFirst(x[stretchVectors], at(row, stretchBytes))
				for i, sum := range first {
					f.mulAddLane(sum, x[i], weights, 2*r)
				}
				for i, sum := range second {
					f.mulAddLane(sum, x[i], weights, 2*r+1)
				}
			}
			f.op("ADD $Fixed__size, %v", read)
		})
		for i, sum := range first {
			f.slide(second[i], second[i], second[i+1], 1)
			f.add(sum, sum, second[i])
		}
		f.storeRun(first, dst, 0)
		f.advance(stretchBytes, dst, start)
	})
	return f.end()
}
