// Command driving generates the kernels of package wfs. They follow its portable
// code line by line.
package main

//go:generate go run . -out ../../../../wfs/kernels_amd64.s

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	weighPoint()
	weighFocused()
	taper()
	addArrivals()
	build.Generate()
}

// elements is the fields of an elementVector.
type elements struct{ x, y, nx, ny, radiusM, perM, lengthM, endTaper operand.Mem }

const elementsBytes = 8 * vectorBytes

func elementsAt(m operand.Mem) elements {
	field := func(i int) operand.Mem { return m.Offset(i * vectorBytes) }
	return elements{field(0), field(1), field(2), field(3), field(4), field(5), field(6), field(7)}
}

// The fields of a floorSource, as offsets.
const (
	sourceX = 8 * iota
	sourceY
	bearingX
	bearingY
	distanceM
	travelM
	spread
)

func pointer(param string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(param), build.GP64())}
}

// loop runs body for each vector. It moves on the columns, and the elements if there are any.
func loop(body func(), vectors *operand.Mem, columns ...operand.Mem) {
	count := build.Load(build.Param("count"), build.GP64())
	build.Label("vector")
	body()
	build.Label("next")
	if vectors != nil {
		build.ADDQ(operand.U32(elementsBytes), vectors.Base)
	}
	for _, column := range columns {
		build.ADDQ(operand.U8(vectorBytes), column.Base)
	}
	build.DECQ(count)
	build.JG(operand.LabelRef("vector"))
}

// skipUnless goes on to the next vector if no lane of the mask is set.
func skipUnless(mask reg.VecVirtual) {
	build.VTESTPD(mask, mask)
	build.JE(operand.LabelRef("next"))
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

func weighPoint() {
	build.TEXT("weighPointSIMD", build.NOSPLIT,
		"func(weights, pathsM *float64, elements *byte, count int, src *byte, aperture *float64)")
	weights, paths, aperture := pointer("weights"), pointer("pathsM"), pointer("aperture")
	vectors, src := pointer("elements"), pointer("src")
	e := elementsAt(vectors)
	x, y, d := broadcast(src.Offset(sourceX)), broadcast(src.Offset(sourceY)), broadcast(src.Offset(distanceM))
	total, zero := zeros(), zeros()
	loop(func() {
		dx, dy := sub(e.x, x), sub(e.y, y)
		facing := dot(dx, e.nx, dy, e.ny)
		active := compare(facing, greater, zero)
		build.VMOVUPD(zero, weights)
		build.VMOVUPD(zero, paths)
		build.VMOVUPD(total, aperture.Offset(8))
		skipUnless(active)

		square := dot(dx, dx, dy, dy)
		s := sqrt(square)
		angle := div(mul(facing, e.lengthM), add(square, number(1e-6)))
		cosine := mul(dot(broadcast(src.Offset(bearingX)), e.x, broadcast(src.Offset(bearingY)), e.y), e.perM)
		nearSide := mul(add(cosine, number(1)), number(20))
		angle = and(mul(angle, lesser(nearSide, number(1))), active)
		root := sqrt(div(mul(s, e.radiusM), mul(add(s, e.radiusM), number(2*math.Pi))))
		build.VMOVUPD(and(mul(mul(d, angle), root), active), weights)
		build.VMOVUPD(and(sub(s, d), active), paths)

		passed := add(runningSum(angle), total)
		build.VMOVUPD(passed, aperture.Offset(8))
		build.VPERMPD(operand.U8(0xff), passed, total)
	}, &vectors, weights, paths, aperture)
	finish()
}

func weighFocused() {
	build.TEXT("weighFocusedSIMD", build.NOSPLIT,
		"func(weights, pathsM *float64, elements *byte, count int, src *byte)")
	weights, paths := pointer("weights"), pointer("pathsM")
	vectors, src := pointer("elements"), pointer("src")
	e := elementsAt(vectors)
	field := func(offset int) reg.VecVirtual { return broadcast(src.Offset(offset)) }
	zero, share := zeros(), field(spread)
	spreads := compare(share, notEqual, zero)
	loop(func() {
		dx, dy := sub(field(sourceX), e.x), sub(field(sourceY), e.y)
		facing := dot(dx, e.nx, dy, e.ny)
		behind := sub(zero, dot(dx, field(bearingX), dy, field(bearingY)))
		active := and(compare(facing, greater, zero), or(compare(behind, greater, zero), spreads))
		build.VMOVUPD(zero, weights)
		build.VMOVUPD(zero, paths)
		skipUnless(active)

		s := add(sqrt(dot(dx, dx, dy, dy)), number(1e-6))
		window := add(share, mul(sub(number(1), share), smoothstep(div(behind, s))))
		d := field(distanceM)
		root := sqrt(div(mul(d, add(d, s)), mul(s, number(2*math.Pi))))
		weight := mul(div(mul(mul(mul(e.lengthM, e.endTaper), window), facing), s), root)
		build.VMOVUPD(and(weight, active), weights)
		build.VMOVUPD(and(sub(sub(zero, s), field(travelM)), active), paths)
	}, &vectors, weights, paths)
	finish()
}

func taper() {
	build.TEXT("taperSIMD", build.NOSPLIT, "func(weights, aperture *float64, count int, f *byte)")
	weights, aperture, f := pointer("weights"), pointer("aperture"), pointer("f")
	start, total, perAngle := broadcast(f), broadcast(f.Offset(8)), broadcast(f.Offset(16))
	loop(func() {
		skipUnless(compare(weights, notEqual, number(0)))
		at := abs(sub(mul(add(aperture, aperture.Offset(8)), number(0.5)), start))
		build.VMOVUPD(mul(smoothstep(mul(lesser(at, sub(total, at)), perAngle)), weights), weights)
	}, nil, weights, aperture)
	finish()
}

func addArrivals() {
	build.TEXT("addArrivalsSIMD", build.NOSPLIT,
		"func(weights, pathsM *float64, elements *byte, count int, turnsPerM float64, sums *byte)")
	weights, paths, vectors := pointer("weights"), pointer("pathsM"), pointer("elements")
	e := elementsAt(vectors)
	turnsPerM := broadcast(build.Load(build.Param("turnsPerM"), build.XMM()))
	const late, square = 6, 7 // after the three pressures
	var sums [8]reg.VecVirtual
	for i := range sums {
		sums[i] = zeros()
	}
	accumulate := func(i int, x reg.VecVirtual) { build.VADDPD(x, sums[i], sums[i]) }
	loop(func() {
		skipUnless(compare(weights, notEqual, number(0)))
		weight, lateM := mul(weights, e.perM), add(paths, e.radiusM)
		moment := mul(weight, lateM)
		accumulate(late, moment)
		accumulate(square, mul(moment, lateM))
		sin, cos := sincos(mul(lateM, turnsPerM))
		re, im := mul(weight, cos), mul(weight, sin)
		for i := 0; i < late; i += 2 {
			if i > 0 {
				re, im = sub(mul(re, cos), mul(im, sin)), dot(re, sin, im, cos)
			}
			accumulate(i, re)
			accumulate(i+1, im)
		}
	}, &vectors, weights, paths)

	dst := pointer("sums")
	for i := 0; i < len(sums); i += 2 {
		pairs, upper := build.YMM(), build.XMM()
		build.VHADDPD(sums[i+1], sums[i], pairs)
		build.VEXTRACTF128(operand.U8(1), pairs, upper)
		build.VADDPD(pairs.AsX(), upper, upper)
		build.VADDPD(dst.Offset(8*i), upper, upper)
		build.VMOVUPD(upper, dst.Offset(8*i))
	}
	finish()
}

func sincos(turns reg.VecVirtual) (sin, cos reg.VecVirtual) {
	const toEven = 8
	whole := build.YMM()
	build.VROUNDPD(operand.U8(toEven), turns, whole)
	x := mul(sub(turns, whole), number(math.Pi/2))
	square := mul(x, x)
	sin = mul(x, polynomial(square, -1.0/5040, 1.0/120, -1.0/6, 1))
	cos = polynomial(square, 1.0/40320, -1.0/720, 1.0/24, -0.5, 1)
	for range 2 {
		sin, cos = mul(add(sin, sin), cos), sub(mul(cos, cos), mul(sin, sin))
	}
	return sin, cos
}
