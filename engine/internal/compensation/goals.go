package compensation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/nave/nave/internal/dsp/spectrum"
)

const (
	// The least differences that a listener notices, by ISO 3382-1: in level and clarity, and in a decay time.
	noticeableDB, noticeableShare = 1, 0.05

	claritySteps = stepsPerSecond * 80 / 1000
	// The decay curve is also held at points four times as dense as the knots, down to comparedDB, which is
	// beyond the end of T30. Together they count as much as one figure.
	pointGrowth = knotGrowth / 4
	comparedDB  = -45
	// linePoints stand for the stretch of a decay time.
	linePoints = 32
)

// goal is a figure that should be as in a free field. Its error, counted in noticeable
// differences, is the sum of some energies' errors in dB, each times its factor.
type goal struct {
	energies []energy
	factors  []float64
	weight   float64
	// mayFail makes the goal count less and less once it is noticeably off. So a
	// decay which the hall outlasts does not spoil level and C80.
	mayFail bool
}

// errorAt returns the error for some gains, and how it changes with each of them.
func (g goal) errorAt(gains []float64) (off float64, slopes []float64) {
	slopes = make([]float64, len(gains))
	for i, e := range g.energies {
		heard := e.fixed + floats.Dot(e.slopes, gains)
		off += g.factors[i] * spectrum.Decibels(heard)
		floats.AddScaled(slopes, g.factors[i]*10/math.Ln10/heard, e.slopes)
	}
	return off, slopes
}

// goals returns level, C80, EDT and T30, and the shape of the decay between them.
func (m *model) goals() []goal {
	goals := []goal{
		{energies: []energy{m.after(0)}, factors: []float64{1.0 / noticeableDB}, weight: 1},
		m.clarity(m.zero + claritySteps),
		m.decayTime(0, -10),
		m.decayTime(-5, -35),
	}
	points := spaced(m.zero+knotSteps, m.stepAt(comparedDB), 1, pointGrowth)
	for _, step := range points {
		point := m.clarity(step)
		point.weight, point.mayFail = 1/float64(len(points)), true
		goals = append(goals, point)
	}
	return goals
}

// stepAt returns the first step after the direct sound at which the decay should have fallen to a level.
func (m *model) stepAt(db float64) int {
	limit := m.wanted[0] * spectrum.PowerRatio(db)
	return m.zero + 1 + slices.IndexFunc(m.wanted[m.zero+1:], func(energy float64) bool { return energy <= limit })
}

// clarity is the energy before a step over that after it.
func (m *model) clarity(step int) goal {
	return goal{
		energies: []energy{m.between(0, step), m.after(step)},
		factors:  []float64{1.0 / noticeableDB, -1.0 / noticeableDB},
		weight:   1,
	}
}

// decayTime is the slope of the regression line between two levels of the decay.
func (m *model) decayTime(topDB, bottomDB float64) goal {
	from, to := m.stepAt(topDB), m.stepAt(bottomDB)
	g := goal{weight: 1, mayFail: true}
	var steps, levels []float64
	for step := from; step < to; step += max((to-from)/linePoints, 1) {
		g.energies = append(g.energies, m.after(step))
		steps, levels = append(steps, float64(step)), append(levels, spectrum.Decibels(m.wanted[step]))
	}
	if len(steps) < 2 {
		return goal{}
	}
	floats.AddConst(-stat.Mean(steps, nil), steps)
	g.factors = floats.ScaleTo(steps, 1/(floats.Dot(steps, levels)*noticeableShare), steps)
	return g
}
