package main

import "math"

// The kernels of package wfs follow its portable code line by line. They take
// half of an elementVector at a time.

// eachHalf runs body for each two elements. It moves on the columns, and the
// elements if there are any.
func (f formulas) eachHalf(elements *register, columns []register, body func()) {
	halves, step, bothSteps := f.argument("count"), f.integer(vectorBytes), f.register()
	f.op("LSL $1, %v", halves)
	if elements != nil {
		f.op("MOVD $elementVector__size, %v", bothSteps)
	}
	f.countDown("half", halves, 1, func() {
		body()
		f.label("next")
		f.advance(vectorBytes, columns...)
		if elements != nil { // to the second half of each field, or to the next vector
			f.op("ADD %v, %v", step, *elements)
			f.op("SUB %v, %v, %[1]v", step, bothSteps)
		}
	})
}

// skipUnless goes on to the next elements if all bits of a kept value are 0.
func (f formulas) skipUnless(x value) {
	low, high := f.register(), f.register()
	f.op("VMOV V%d.D[0], %v", x.vector, low)
	f.op("VMOV V%d.D[1], %v", x.vector, high)
	f.op("ORR %v, %v", high, low)
	f.op("CBZ %v, next", low)
}

// fieldsOf returns the readers of the elements' and the source's fields.
func (f formulas) fieldsOf(elements, source register) (e, src func(name string) value) {
	return func(name string) value { return f.read(field(elements, "elementVector_"+name)) },
		func(name string) value { return f.scalar(field(source, "floorSource_"+name)) }
}

func weighPoint() *function {
	f := formulas{newFunction("weighPointSIMD",
		"(weights, pathsM *float64, elements *byte, count int, src *byte, aperture *float64)")}
	weights, paths, aperture := f.argument("weights"), f.argument("pathsM"), f.argument("aperture")
	elements := f.argument("elements")
	e, src := f.fieldsOf(elements, f.argument("src"))
	x, y, bearingX, bearingY, d := src("x"), src("y"), src("bearingX"), src("bearingY"), src("distanceM")
	zero, one, twenty := f.number(0), f.number(1), f.number(20)
	tiny, twoPi, total := f.number(1e-6), f.number(2*math.Pi), f.number(0)

	f.eachHalf(&elements, []register{weights, paths, aperture}, func() {
		dx, dy := keep(f.minus(e("x"), x)), keep(f.minus(e("y"), y))
		facing := keep(f.dot(dx, e("nx"), dy, e("ny")))
		active := keep(f.greater(facing, zero))
		f.write(zero, at(weights, 0))
		f.write(zero, at(paths, 0))
		f.write(total, at(aperture, 8))
		f.skipUnless(active)

		square := keep(f.dot(dx, dx, dy, dy))
		s, radiusM := keep(f.sqrt(square)), keep(e("radiusM"))
		angle := f.over(f.times(facing, e("lengthM")), f.plus(square, tiny))
		cosine := f.times(f.dot(bearingX, e("x"), bearingY, e("y")), e("perM"))
		nearSide := f.times(f.plus(cosine, one), twenty)
		angle = keep(f.where(active, f.times(angle, f.lesser(nearSide, one))))
		root := f.sqrt(f.over(f.times(s, radiusM), f.times(f.plus(s, radiusM), twoPi)))
		f.write(f.where(active, f.times(f.times(d, angle), root)), at(weights, 0))
		f.write(f.where(active, f.minus(s, d)), at(paths, 0))

		before := f.bitwise("VZIP1", asHalves, zero, angle) // 0, and the first lane's angle
		f.accumulate(total, f.plus(before, angle))
		f.write(total, at(aperture, 8))
		f.op("VDUP V%d.D[1], V%[1]d.D2", total.vector)
	})
	return f.end()
}

func weighFocused() *function {
	f := formulas{newFunction("weighFocusedSIMD", "(weights, pathsM *float64, elements *byte, count int, src *byte)")}
	weights, paths, elements := f.argument("weights"), f.argument("pathsM"), f.argument("elements")
	e, src := f.fieldsOf(elements, f.argument("src"))
	x, y, bearingX, bearingY := src("x"), src("y"), src("bearingX"), src("bearingY")
	d, travelM, spread := src("distanceM"), src("travelM"), src("spread")
	zero, tiny, twoPi, smoothstep := f.number(0), f.number(1e-6), f.number(2*math.Pi), f.smoothstep()
	spreads, rest := keep(f.bitwise("VCMTST", asHalves, spread, spread)), keep(f.minus(f.number(1), spread))

	f.eachHalf(&elements, []register{weights, paths}, func() {
		dx, dy := keep(f.minus(x, e("x"))), keep(f.minus(y, e("y")))
		facing := keep(f.dot(dx, e("nx"), dy, e("ny")))
		behind := keep(f.minus(zero, f.dot(dx, bearingX, dy, bearingY)))
		active := keep(f.where(f.greater(facing, zero), f.bitwise("VORR", asBytes, f.greater(behind, zero), spreads)))
		f.write(zero, at(weights, 0))
		f.write(zero, at(paths, 0))
		f.skipUnless(active)

		s := keep(f.plus(f.sqrt(f.dot(dx, dx, dy, dy)), tiny))
		window := f.plus(spread, f.times(rest, smoothstep(f.over(behind, s))))
		weight := f.over(f.times(f.times(f.times(e("lengthM"), e("endTaper")), window), facing), s)
		root := f.sqrt(f.over(f.times(d, f.plus(d, s)), f.times(s, twoPi)))
		f.write(f.where(active, f.times(weight, root)), at(weights, 0))
		f.write(f.where(active, f.minus(f.minus(zero, s), travelM)), at(paths, 0))
	})
	return f.end()
}

func taper() *function {
	f := formulas{newFunction("taperSIMD", "(weights, aperture *float64, count int, f *byte)")}
	weights, aperture, fade := f.argument("weights"), f.argument("aperture"), f.argument("f")
	start, total := f.scalar(field(fade, "fade_start")), f.scalar(field(fade, "fade_total"))
	perAngle, half, smoothstep := f.scalar(field(fade, "fade_perAngle")), f.number(0.5), f.smoothstep()

	f.eachHalf(nil, []register{weights, aperture}, func() {
		weight := keep(f.read(at(weights, 0)))
		f.skipUnless(weight)
		middle := f.times(f.plus(f.read(at(aperture, 0)), f.read(at(aperture, 8))), half)
		angle := keep(f.apply(absDoubles, f.minus(middle, start)))
		f.write(f.times(smoothstep(f.times(f.lesser(angle, f.minus(total, angle)), perAngle)), weight), at(weights, 0))
	})
	return f.end()
}

func addArrivals() *function {
	f := formulas{newFunction("addArrivalsSIMD",
		"(weights, pathsM *float64, elements *byte, count int, turnsPerM float64, sums *byte)")}
	weights, paths, elements := f.argument("weights"), f.argument("pathsM"), f.argument("elements")
	e, _ := f.fieldsOf(elements, 0)
	turnsPerM, sincos := f.scalar(place(f.param("turnsPerM"))), f.sincos()
	const late, square = 6, 7 // the fields of arrivals after the three pressures
	var sums [8]value
	for i := range sums {
		sums[i] = f.number(0)
	}

	f.eachHalf(&elements, []register{weights, paths}, func() {
		weight := keep(f.times(f.read(at(weights, 0)), e("perM")))
		f.skipUnless(weight)
		lateM := keep(f.plus(f.read(at(paths, 0)), e("radiusM")))
		f.accumulate(sums[late], f.times(weight, lateM))
		f.accumulate(sums[square], f.times(f.times(weight, lateM), lateM))
		sin, cos := sincos(keep(f.times(lateM, turnsPerM)))
		re, im := keep(f.times(weight, cos)), keep(f.times(weight, sin))
		f.release(weight.vector, lateM.vector)
		for i := 0; i < late; i += 2 {
			if i > 0 {
				re, im = f.product(re, im, cos, sin)
			}
			f.accumulate(sums[i], re)
			f.accumulate(sums[i+1], im)
		}
	})

	dst := f.argument("sums")
	for i := 0; i < len(sums); i += 2 {
		f.write(f.plus(f.apply(addLanesDoubles, sums[i], sums[i+1]), f.read(at(dst, 8*i))), at(dst, 8*i))
	}
	return f.end()
}

// product returns (aRe + i·aIm)(bRe + i·bIm), kept, and frees the kept a.
func (f formulas) product(aRe, aIm, bRe, bIm value) (re, im value) {
	re = keep(f.minus(f.times(aRe, bRe), f.times(aIm, bIm)))
	im = keep(f.dot(aRe, bIm, aIm, bRe))
	f.release(aRe.vector, aIm.vector)
	return re, im
}

// sincos returns package wfs's function of that name, having loaded its constants.
func (f formulas) sincos() func(turns value) (sin, cos value) {
	quarter := f.number(math.Pi / 2)
	odd := f.polynomial(-1.0/5040, 1.0/120, -1.0/6, 1)
	even := f.polynomial(1.0/40320, -1.0/720, 1.0/24, -0.5, 1)
	return func(turns value) (sin, cos value) {
		x := keep(f.times(f.minus(turns, f.apply(roundToEvenDoubles, turns)), quarter))
		square := keep(f.times(x, x))
		sin, cos = keep(f.times(x, odd(square))), keep(even(square))
		f.release(turns.vector, x.vector, square.vector)
		for range 2 {
			cos, sin = f.product(cos, sin, cos, sin)
		}
		return sin, cos
	}
}
