package compensation

import "gonum.org/v1/gonum/floats"

// The gain is linear between knots, which are 10 ms apart at first, and later a quarter of their time.
const knotSteps, knotGrowth = stepsPerSecond / 100, 0.25

// knots are rising steps. The last is the room's last, and the first one's gain also holds before it.
type knots []int

// spaced returns steps from first to last that lie farther apart the later they are.
func spaced(first, last, least int, growth float64) (steps []int) {
	for step := first; step < last; step += max(least, int(growth*float64(step-first))) {
		steps = append(steps, step)
	}
	return append(steps, last)
}

// eachStep visits the steps on which a knot's gain acts, with its weight there.
func (ks knots) eachStep(k int, visit func(step int, weight float64)) {
	at := ks[k]
	if k == 0 {
		for step := range at {
			visit(step, 1)
		}
	} else {
		for step := ks[k-1] + 1; step < at; step++ {
			visit(step, float64(step-ks[k-1])/float64(at-ks[k-1]))
		}
	}
	next := at + 1
	if k+1 < len(ks) {
		next = ks[k+1]
	}
	for step := at; step < next; step++ {
		visit(step, float64(next-step)/float64(next-at))
	}
}

// model is one octave as a listener gets it. Each curve has the energy that is still to come at each step,
// and ends in 0.
type model struct {
	knots knots
	zero  int // the step of the direct sound

	wanted []float64 // in a free field
	// In the hall: fixed, plus each knot's gain times its curve.
	fixed   []float64
	ofKnots [][]float64
}

func newModel(room []float64, zero int, hall *band, share float64) *model {
	last := len(room) - 1
	steps := max(len(room), zero+1) + max(len(hall.toRoom), len(hall.toDirect))
	m := &model{knots: spaced(min(zero, last), last, knotSteps, knotGrowth), zero: zero}
	m.wanted, m.fixed = make([]float64, steps), make([]float64, steps)
	copy(m.wanted, room)
	m.wanted[zero] += share * hall.direct
	m.fixed[zero] = share * hall.direct
	floats.AddScaled(m.fixed[zero:][:len(hall.toDirect)], share, hall.toDirect)
	sumBackwards(m.wanted)
	sumBackwards(m.fixed)
	for k := range m.knots {
		heard := make([]float64, steps)
		m.knots.eachStep(k, func(step int, weight float64) {
			heard[step] += weight * room[step]
			floats.AddScaled(heard[step:][:len(hall.toRoom)], weight*room[step], hall.toRoom)
		})
		sumBackwards(heard)
		m.ofKnots = append(m.ofKnots, heard)
	}
	return m
}

func sumBackwards(x []float64) {
	for i := len(x) - 2; i >= 0; i-- {
		x[i] += x[i+1]
	}
}

// energy is what is heard in a stretch of time, as a share of what should be: fixed, plus each gain times its slope.
type energy struct {
	fixed  float64
	slopes []float64
}

// between returns the energy from one step up to another. It is not finite if none should be heard there.
func (m *model) between(from, to int) energy {
	end := len(m.wanted) - 1
	from, to = min(from, end), min(to, end)
	wanted := m.wanted[from] - m.wanted[to]
	e := energy{fixed: (m.fixed[from] - m.fixed[to]) / wanted}
	for _, heard := range m.ofKnots {
		e.slopes = append(e.slopes, (heard[from]-heard[to])/wanted)
	}
	return e
}

func (m *model) after(step int) energy { return m.between(step, len(m.wanted)) }
