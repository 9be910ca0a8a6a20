package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// glideTable holds the constants of addGlides, each a full vector, because
// AVX2 has too few registers for them.
type glideTable struct {
	lane, sign, magnitude operand.Mem
	even                  [4]operand.Mem // of |x|, rising powers
	odd                   [2]operand.Mem // of x and x³
	half                  operand.Mem
}

func newGlideTable() glideTable {
	const lanes = 16
	same := func(name string, word uint32) operand.Mem {
		return constant(name, slices.Repeat([]uint32{word}, lanes)...)
	}
	// x arrives as an integer scaled by 2³¹; the coefficients undo that.
	scaled := func(name string, value float64, power int) operand.Mem {
		return same(name, math.Float32bits(float32(math.Ldexp(value, -31*power))))
	}
	lane := make([]uint32, lanes)
	for i := range lane {
		lane[i] = uint32(i)
	}
	return glideTable{
		lane: constant("lane", lane...), sign: same("sign", 1<<31), magnitude: same("magnitude", 1<<31-1),
		even: [4]operand.Mem{scaled("even0", 4.0/21, 0), scaled("even1", -1.0/21, 1), scaled("even2", 0.5, 2), scaled("even3", -1.0/3, 3)},
		odd:  [2]operand.Mem{scaled("odd1", 10.0/21, 1), scaled("odd3", -1.0/6, 3)},
		half: scaled("half", 0.5, 0),
	}
}

// addGlides reads at a position that drifts from lane to lane, without gathers.
//
// While the drift across a vector is under one sample, every lane needs one of
// two neighbouring pairs. A scalar follows the position of the lane that lags
// most, and each lane keeps its fraction as a wrapping 32-bit phase. A lane
// takes the later pair if its phase has wrapped since that lane's.
func (w width) addGlides(table glideTable) {
	build.TEXT("addGlides"+w.name, build.NOSPLIT, "func(dst *float32, reads *byte, count int) (done int)")
	dst, read, done := pointer("dst"), pointer("reads"), build.GP64()
	build.XORQ(done, done)

	build.Label("read")
	drift, span, size, lag := build.GP64(), build.GP64(), build.GP64(), build.GP64()
	build.MOVQ(read.Offset(glideDrift), drift)
	build.IMUL3Q(operand.U32(uint32(w.lanes-1)), drift, span)
	build.MOVQ(span, size)
	build.NEGQ(size)
	build.CMOVQLT(span, size)
	build.SHRQ(operand.U8(32), size)
	build.JNE(operand.LabelRef("end"))
	build.MOVQ(span, lag) // min(span, 0)
	build.SARQ(operand.U8(63), lag)
	build.ANDQ(span, lag)

	// Phases are kept with their top bit flipped. That makes signed comparison
	// right, and makes them the spline's x, from −1 to 1, times 2³¹.
	at, position := build.GP64(), build.GP64()
	build.MOVQ(read.Offset(glideAt), at)
	build.ADDQ(lag, at)
	lead, phase := w.splat(drift), w.splat(at)
	build.VPMULLD(table.lane, lead, lead)
	build.VPSUBD(w.splat(lag), lead, lead)
	build.VXORPS(table.sign, lead, lead)
	build.VPADDD(lead, phase, phase)
	build.IMUL3Q(operand.U32(uint32(w.lanes)), drift, drift)
	phaseStep := w.splat(drift)

	build.MOVQ(at, position)
	build.SARQ(operand.U8(32), position)
	build.DECQ(position)
	whole, half := locate(read, position)
	build.ADDQ(whole, half)
	// From here on a position counts from the vector's place behind that address.
	atHalf := build.GP64()
	build.SHLQ(operand.U8(32), at)
	build.SHRQ(operand.U8(32), at)
	build.MOVL(operand.U32(1<<31), atHalf.As32())
	build.ADDQ(at, atHalf)

	gain, gainStep := w.vector(), w.broadcast(read.Offset(glideGainStep))
	build.VCVTDQ2PS(table.lane, gain)
	build.VFMADD213PS(w.broadcast(read.Offset(glideGain)), gainStep, gain)
	for n := 1; n < w.lanes; n *= 2 {
		build.VADDPS(gainStep, gainStep, gainStep)
	}

	for out := 0; out < 4*block; out += w.bytes() {
		x, even, sum, halfPhase := w.vector(), w.load(table.even[3]), w.vector(), w.vector()
		build.VCVTDQ2PS(phase, x)
		magnitude := w.vector()
		build.VANDPS(table.magnitude, x, magnitude)
		for _, c := range []operand.Mem{table.even[2], table.even[1], table.even[0]} {
			build.VFMADD213PS(c, magnitude, even)
		}
		both, difference := w.pair(operand.Mem{Base: whole, Disp: out + 4}, at, phase, lead)
		build.VMULPS(both, even, sum)
		build.VFMADD231PS(difference, w.odd(x, table), sum)

		// The four weights add up to 1, which gives the other row's even part.
		build.VXORPS(table.sign, phase, halfPhase)
		build.VCVTDQ2PS(halfPhase, x)
		build.VSUBPS(table.half, even, even)
		both, difference = w.pair(operand.Mem{Base: half, Disp: out}, atHalf, halfPhase, lead)
		build.VFNMADD231PS(both, even, sum)
		build.VFMADD231PS(difference, w.odd(x, table), sum)

		build.VFMADD213PS(dst.Offset(out), gain, sum)
		build.VMOVUPS(sum, dst.Offset(out))
		if out+w.bytes() < 4*block {
			build.VADDPS(gainStep, gain, gain)
			build.VPADDD(phaseStep, phase, phase)
			build.ADDQ(drift, at)
			build.ADDQ(drift, atHalf)
		}
	}
	build.ADDQ(operand.U8(glideSize), read.Base)
	build.INCQ(done)
	build.CMPQ(done, build.Load(build.Param("count"), build.GP64()))
	build.JL(operand.LabelRef("read"))

	build.Label("end")
	build.Store(done, build.Return("done"))
	finish()
}

// splat copies the low half of a register to every lane.
func (w width) splat(from reg.GPVirtual) reg.VecVirtual {
	v := w.vector()
	build.VMOVD(from.As32(), v.AsX())
	build.VPBROADCASTD(v.AsX(), v)
	return v
}

// odd returns the odd part of the spline's weights.
func (w width) odd(x reg.VecVirtual, table glideTable) reg.VecVirtual {
	square, v := w.vector(), w.load(table.odd[0])
	build.VMULPS(x, x, square)
	build.VFMADD231PS(table.odd[1], square, v)
	build.VMULPS(x, v, v)
	return v
}

// pair returns the sum and the difference of each lane's two neighbours in a row.
func (w width) pair(row operand.Mem, at reg.GPVirtual, phase, lead reg.VecVirtual) (both, difference reg.VecVirtual) {
	index := build.GP64()
	build.MOVQ(at, index)
	build.SARQ(operand.U8(32), index)
	row = row.Idx(index, 4)
	before, after := w.load(row), w.load(row.Offset(4))
	if w.lanes == 16 {
		wrapped := build.K()
		build.VPCMPGTD(phase, lead, wrapped)
		build.VBLENDMPS(after, before, wrapped, before)
		build.VBLENDMPS(row.Offset(8), after, wrapped, after)
	} else {
		wrapped := w.vector()
		build.VPCMPGTD(phase, lead, wrapped)
		build.VBLENDVPS(wrapped, after, before, before)
		build.VBLENDVPS(wrapped, row.Offset(8), after, after)
	}
	both, difference = w.vector(), w.vector()
	build.VADDPS(before, after, both)
	build.VSUBPS(before, after, difference)
	return both, difference
}
