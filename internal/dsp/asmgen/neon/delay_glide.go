package main

// cursor is where a read stands among the knots, which alternate between the two
// rows. It faces in the direction of the drift, and the spline is symmetric, so
// one piece of code serves both directions.
type cursor struct {
	knots       [5]register // their addresses; the first two last from vector to vector
	ahead       register    // ±4: from a knot to the next in its row
	phase, step register    // a 32-bit share of the way between two knots
}

// spline is the constants of twiceSpline in package delay, by their power of x.
type spline struct{ even0, even2, odd0, odd2, three vector }

// addGlides reads at a position that drifts from lane to lane, without gathers.
//
// While a vector drifts by less than one knot, its lanes need five knots between
// them. Each lane keeps its fraction as a wrapping phase, and takes the last four
// knots, not the first four, if that has wrapped since the first lane.
func addGlides() *function {
	f := newFunction("addGlidesNEON", "(dst *float32, reads *byte, count int) (done int)")
	read, done := f.argument("reads"), f.integer(0)
	terms := spline{
		even0: f.constant(11.0 / 168), even2: f.constant(1.0 / 8),
		odd0: f.constant(25.0 / 168), odd2: f.constant(1.0 / 24), three: f.constant(3),
	}
	lane, laneFloat := f.words(0, 1, 2, 3, "the lanes' numbers"), f.laneNumbers()
	sign, half := f.words(1<<31, 1<<31, 1<<31, 1<<31, "the top bit"), f.constant(0.5)

	f.countDown("read", f.argument("count"), 1, func() {
		c := f.startCursor(read, "readDone")
		// Phases are kept with their top bit flipped. That makes signed comparison
		// right, and makes them the spline's x, times 2³¹.
		lead, phase, phaseStep := f.vector(), f.vector(), f.vector()
		f.splat(lead, c.step)
		f.mulInt(lead, lead, lane)
		f.binary("VEOR", asBytes, lead, lead, sign)
		f.splat(phase, c.phase)
		f.addInt(phase, phase, lead)
		f.op("LSL $2, %v", c.step)
		f.splat(phaseStep, c.step)

		f.comment("Half the gain of each lane, and its step to the next vector")
		gain, gainStep := f.broadcast(field(read, "Glide_gain")), f.broadcast(field(read, "(Glide_gain+4)"))
		f.mulAdd(gain, laneFloat, gainStep)
		f.mul(gain, gain, half)
		f.add(gainStep, gainStep, gainStep)

		dst, out := f.argument("dst"), f.vector()
		f.countDown("vector", f.integer(block), lanes, func() {
			y := f.twiceSpline(f.knots(c, phase, lead), phase, terms)
			f.load(out, at(dst, 0))
			f.mulAdd(out, y, gain)
			f.store(out, at(dst, 0))
			f.add(gain, gain, gainStep)
			f.addInt(phase, phase, phaseStep)
			f.comment("On by a vector, and by a knot if the first lane's phase wraps")
			f.op("ADDSW %v, %v", c.step, c.phase)
			for i := range 2 {
				f.op("CSEL CS, %v, %v, %[2]v", c.knots[i+1], c.knots[i])
			}
			f.advance(vectorBytes, c.knots[0], c.knots[1], dst)
		})
		f.op("ADD $Glide__size, %v", read)
		f.advance(1, done)
	})
	f.op("MOVD %v, %s", done, f.result())
	return f.end()
}

// startCursor sets a read up, or goes to a label if it is too fast.
func (f *function) startCursor(read register, tooFast string) cursor {
	c := cursor{ahead: f.register(), phase: f.register(), step: f.register()}
	for i := range c.knots {
		c.knots[i] = f.register()
	}
	back := f.register() // −1 for a read that drifts back, or 0
	row, stride, scratch := f.register(), f.register(), f.register()
	f.op("MOVD %s, %v", field(read, "Glide_drift"), c.step)
	f.op("ASR $63, %v, %v", c.step, back)
	f.op("EOR %v, %v", back, c.step)
	f.op("SUB %v, %v", back, c.step)
	f.op("LSL $1, %v", c.step)
	f.op("CMP $%d, %v", 1<<32/lanes, c.step)
	f.op("BHS %s", tooFast)

	f.op("MOVD %s, %v", field(read, "Glide_at"), c.phase)
	f.op("ASR $32, %v, %v", c.phase, row)
	f.op("SUB $1, %v", row)
	f.op("MOVD %s, %v", field(read, "Glide_line"), stride)
	f.locate(row, stride, scratch)

	// Counted from row, the knot before the position is number 2 or 3. The cursor
	// starts one below that, or two above if it goes back.
	a, b := c.knots[0], c.knots[1]
	f.op("UBFX $31, %v, $1, %v", c.phase, a)
	f.op("AND $3, %v, %v", back, scratch)
	f.op("ADD %v, %v", scratch, a)
	f.advance(1, a)
	f.op("ORR $1, %v, %v", back, c.ahead)
	f.op("ADD %v, %v, %v", c.ahead, a, b)
	f.comment("From the knots' numbers to their addresses")
	for _, knot := range []register{a, b} {
		f.op("AND $1, %v, %v", knot, scratch)
		f.op("MADD %v, %v, %v, %[3]v", stride, row, scratch)
		f.op("LSR $1, %v", knot)
		f.op("ADD %v<<2, %v, %[1]v", knot, scratch)
	}
	f.op("LSL $2, %v", c.ahead)
	f.op("EOR %v<<1, %v, %[1]v", c.phase, back)
	return c
}

// knots returns each lane's four knots.
func (f *function) knots(c cursor, phase, lead vector) []vector {
	five, wrapped := f.vectors(len(c.knots)), f.vector()
	for i, address := range c.knots {
		if i >= 2 {
			f.op("ADD %v, %v, %v", c.ahead, c.knots[i-2], address)
		}
		f.load(five[i], at(address, 0))
	}
	f.greaterInt(wrapped, lead, phase)
	for i := range 4 {
		f.replaceWhere(five[i], five[i+1], wrapped)
	}
	f.release(five[4], wrapped)
	return five[:4]
}

func (f *function) twiceSpline(knots []vector, phase vector, terms spline) vector {
	a, b, c, d := knots[0], knots[1], knots[2], knots[3]
	sum, slope, bend, twist := f.vector(), f.vector(), f.vector(), f.vector()
	f.add(sum, b, c)
	f.sub(slope, c, b)
	f.add(bend, a, d)
	f.sub(twist, d, a)
	f.sub(bend, bend, sum)
	f.mulSub(twist, slope, terms.three)
	f.release(knots...)

	x, square, even, odd := f.vector(), f.vector(), f.vector(), f.vector()
	f.fromFixedPoint(x, phase)
	f.mul(square, x, x)
	f.move(even, terms.even0)
	f.move(odd, terms.odd0)
	f.mulAdd(even, square, terms.even2)
	f.mulAdd(odd, square, terms.odd2)
	f.mulAdd(sum, even, bend)
	f.mulAdd(slope, odd, twist)
	f.mulAdd(sum, x, slope)
	return sum
}
