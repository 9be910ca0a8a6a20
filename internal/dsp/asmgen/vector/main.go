// Command vector generates the kernels of package simd.
package main

//go:generate go run . -out ../../simd/vector_amd64.s

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Each turn of a loop does four vectors of eight.
const vectors, lanes = 4, 8

func main() {
	peak()
	indices := build.GLOBL("laneIndices", build.RODATA|build.NOPTR)
	for i := range vectors * lanes {
		build.DATA(4*i, operand.F32(float32(i)))
	}
	build.DATA(4*vectors*lanes, operand.F32(vectors*lanes))
	ramp("rampSIMD", indices, false)
	ramp("addRampSIMD", indices, true)
	shelf("shelfAVX2", 8, build.YMM, indices)
	shelf("shelfAVX512", 16, build.ZMM, indices)
	build.Generate()
}

func peak() {
	build.TEXT("peakSIMD", build.NOSPLIT, "func(x *float32, count int) (bits uint32)")
	x := operand.Mem{Base: build.Load(build.Param("x"), build.GP64())}
	count := build.Load(build.Param("count"), build.GP64())
	magnitude, highest := build.YMM(), build.YMM()
	build.VPCMPEQD(magnitude, magnitude, magnitude)
	build.VPSRLD(operand.U8(1), magnitude, magnitude)
	build.VPXOR(highest, highest, highest)

	build.Label("loop")
	for i := range vectors {
		v := build.YMM()
		build.VPAND(x.Offset(4*lanes*i), magnitude, v)
		build.VPMAXUD(v, highest, highest)
	}
	next(count, x)

	other := build.XMM()
	low := highest.AsX()
	bits := build.GP32()
	build.VEXTRACTI128(operand.U8(1), highest, other)
	build.VPMAXUD(other, low, low)
	for _, order := range []operand.U8{0x4e, 0xb1} {
		build.VPSHUFD(order, low, other)
		build.VPMAXUD(other, low, low)
	}
	build.VMOVD(low, bits)
	build.Store(bits, build.Return("bits"))
	build.VZEROUPPER()
	build.RET()
}

func ramp(name string, indices operand.Mem, add bool) {
	build.TEXT(name, build.NOSPLIT, "func(dst, src *float32, count int, from, step float32)")
	dst := operand.Mem{Base: build.Load(build.Param("dst"), build.GP64())}
	src := operand.Mem{Base: build.Load(build.Param("src"), build.GP64())}
	count := build.Load(build.Param("count"), build.GP64())
	from, step, advance := build.YMM(), build.YMM(), build.YMM()
	build.VBROADCASTSS(build.Load(build.Param("from"), build.XMM()), from)
	build.VBROADCASTSS(build.Load(build.Param("step"), build.XMM()), step)
	build.VBROADCASTSS(indices.Offset(4*vectors*lanes), advance)
	var n [vectors]reg.VecVirtual
	for i := range n {
		n[i] = build.YMM()
		build.VMOVUPS(indices.Offset(4*lanes*i), n[i])
	}

	build.Label("loop")
	for i := range n {
		v := build.YMM()
		at := 4 * lanes * i
		build.VMOVAPS(from, v)
		build.VFMADD231PS(n[i], step, v)
		build.VMULPS(src.Offset(at), v, v)
		if add {
			build.VADDPS(dst.Offset(at), v, v)
		}
		build.VMOVUPS(v, dst.Offset(at))
		build.VADDPS(advance, n[i], n[i])
	}
	next(count, dst, src)
	build.VZEROUPPER()
	build.RET()
}

// next ends a turn of the loop.
func next(count reg.Register, pointers ...operand.Mem) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(4*vectors*lanes), p.Base)
	}
	build.SUBQ(operand.U8(vectors*lanes), count)
	build.JG(operand.LabelRef("loop"))
}
