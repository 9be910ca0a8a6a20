package compensation

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// decay returns an exponential decay of a total energy, over 80 dB.
func decay(t60S, energy float64) (steps []float64) {
	factor := spectrum.PowerRatio(-60 / t60S / stepsPerSecond)
	for step := range int(t60S * 4 / 3 * stepsPerSecond) {
		steps = append(steps, energy*(1-factor)*math.Pow(factor, float64(step)))
	}
	return steps
}

// A room e^(−at), in a hall that adds K·b·e^(−bt), is right with the gain (b − a + K·b·e^(−ct)) / c,
// where c = b − a + K·b. That follows from the quotient of their Laplace transforms.
func TestTheGainIsThatOfTheClosedFormula(t *testing.T) {
	const roomS, hallS, added = 3, 0.8, 0.7
	a, b := 6*math.Ln10/roomS, 6*math.Ln10/hallS
	c := b - a + added*b
	gains := gainsFor(decay(roomS, 1), 0, &band{direct: 0.1, toRoom: decay(hallS, added), toDirect: []float64{0}}, 1)
	for _, seconds := range []float64{0.02, 0.05, 0.1, 0.3, 1, 1.5} {
		want := (b - a + added*b*math.Exp(-c*seconds)) / c
		if got := gains[int(seconds*stepsPerSecond)]; !(math.Abs(spectrum.Decibels(got/want)) < 0.4) {
			t.Errorf("at %g s the gain is %.3f, want %.3f", seconds, got, want)
		}
	}
}

func TestAnyRoomInAnyHallStaysFiniteNoLouderAndNoLonger(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	for trial := range 60 {
		t60S := between(0.05, 3)
		hall := &Hall{bands: []band{{
			direct: between(1e-4, 1), toRoom: decay(t60S, between(1e-3, 30)), toDirect: decay(t60S, between(1e-4, 10)),
		}}}
		room := Room{Rate: 8000, Gain: between(0.01, 10) * float64(min(trial%10, 1)), Waves: make([][2]Part, 1)}
		var before [2]float64
		var from, to [2]int
		for i := range 2 {
			x := make([]float32, int(between(1, 8000))-1)
			for n := random.IntN(len(x) + 1); n < len(x); n++ {
				x[n] = float32(0.01 * random.NormFloat64())
			}
			room.Waves[0][i] = Part{Response: x, DelaySamples: random.IntN(800) - 400, Gain: between(0.1, 2)}
			before[i] = spectrum.Energy(x)
			from[i], to[i] = spectrum.Sounding(x)
		}
		hall.Compensate(room)
		for i, part := range room.Waves[0] {
			after := spectrum.Energy(part.Response)
			if !(after <= 1.01*before[i] && after >= 0.99*leastGain*before[i]) {
				t.Errorf("trial %d: the energy %g has become %g", trial, before[i], after)
			}
			if first, last := spectrum.Sounding(part.Response); first < from[i] || last > to[i] {
				t.Errorf("trial %d: a part from %d to %d now reaches from %d to %d", trial, from[i], to[i], first, last)
			}
		}
	}
}

func TestOneShadedSeatDoesNotDecideForAll(t *testing.T) {
	var seats []band
	wantDB := 0.0
	for _, added := range []float64{1, 0.8, 1.2, 9} {
		seats = append(seats, band{toRoom: []float64{added}})
		wantDB += 10 * math.Log10(1+added) / 4
	}
	if gotDB := 10 * math.Log10(1+meanOf(seats).toRoom[0]); math.Abs(gotDB-wantDB) > 0.2 {
		t.Errorf("the hall adds %.2f dB, and the seats %.2f dB on average", gotDB, wantDB)
	}
}
