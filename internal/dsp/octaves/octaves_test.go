package octaves

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/spectrum"
)

func TestBandsAddUpToTheSignal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		bank := New(8000 + random.IntN(100000))
		x := make([]float32, random.IntN(10000))
		for n := range x {
			x[n] = float32(random.NormFloat64())
		}
		reach := bank.ReachSamples()
		sum := make([]float32, len(x)+6*reach)
		bank.Split(x, func(_, start int, block []float32) {
			for n, v := range block {
				sum[reach+start+n] += v
			}
		})
		for n, v := range x {
			sum[reach+n] -= v
		}
		if _, peak := spectrum.Peak(sum); !(peak < 1e-5) {
			t.Errorf("%d samples at %d Hz are off by %g", len(x), bank.rate, peak)
		}
	}
}

func TestAToneIsInItsOwnBandAndAnImpulseInAll(t *testing.T) {
	const rate, stepsPerSecond = 44100, 400
	bank := New(rate)
	for band := range MostBands {
		x := make([]float32, rate)
		for n := range x {
			x[n] = float32(math.Sin(2 * math.Pi * CentreHz(band) * float64(n) / rate))
		}
		share := floats.Sum(bank.Energies(x, stepsPerSecond)[band]) * bank.passed[band] / spectrum.Energy(x)
		if db := spectrum.Decibels(share); !(math.Abs(db) < 1.5) {
			t.Errorf("a tone of %g Hz has %.1f dB in its band", CentreHz(band), db)
		}
	}
	impulse := make([]float32, rate/2)
	impulse[rate/4+55] = 1
	for band, energies := range bank.Energies(impulse, stepsPerSecond) {
		if sum, at := floats.Sum(energies), floats.MaxIdx(energies); math.Abs(sum-1) > 1e-4 || at != 100 {
			t.Errorf("band %d has %g, most of it in step %d", band, sum, at)
		}
	}
}
