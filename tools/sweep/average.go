package sweep

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
)

// compare returns how many samples, with their fraction, b lies later than a,
// and their correlation at that lag but for noise, about 1 at most. A loopback,
// numbered from 1, is the same in any two takes and is left out.
func compare(a, b *take, loopback int) (lag, correlation float64) {
	from := a.axis.span
	n := a.axis.anchor - a.axis.span + a.axis.rate/4
	size := spectrum.Size(2 * n)
	cross := make([]complex128, size/2+1)
	// The noise is taken a little high, so that a noisy take is kept rather than left out.
	signalEnergy := func(part, whole []float64) float64 {
		total := spectrum.Energy(part)
		return max(total-1.1*float64(n)*a.axis.noisePower(whole, a.axis.anchor, 0), total/20)
	}
	var energyA, energyB float64
	for c := range a.channels {
		x, y := excerpt(a.channels[c], from, n), excerpt(b.channels[c], from, n)
		total := spectrum.Energy(x)
		if c+1 == loopback || total == 0 {
			continue
		}
		signalA, signalB := signalEnergy(x, a.channels[c]), signalEnergy(y, b.channels[c])
		weight := signalA / total / total // clear channels count equally, noisy ones less
		energyA += weight * signalA
		energyB += weight * signalB
		addCrossSpectrum(cross, x, y, weight)
	}
	lag, height := correlationPeak(cross)
	return lag, height / math.Sqrt(energyA*energyB)
}

// average returns the mean of the takes, each moved as a whole onto the first,
// so that the delays between channels stay. It says which it has left out.
func average(takes []*take, loopback int) (mean *take, count int, warnings []string) {
	kept, warnings := usable(takes)
	mean = kept[0]
	weights := make([]float64, len(mean.channels[0]))
	floats.AddConst(1, weights)
	count = 1
	for _, t := range kept[1:] {
		lag, correlation := compare(mean, t, loopback)
		if !(correlation >= repeatCorrelation) {
			warnings = append(warnings, t.name+": "+finding.SweepLeftOut.Text(numberOf(t, takes), correlation))
			continue
		}
		count++
		n := min(len(weights), len(t.channels[0])-int(math.Ceil(lag)))
		floats.AddConst(1, weights[:n])
		for c, x := range t.channels {
			for i, y := range advanced(x, lag, n) {
				mean.channels[c][i] += (y - mean.channels[c][i]) / weights[i]
			}
			mean.clipped[c] = max(mean.clipped[c], t.clipped[c])
		}
	}
	return mean, count, warnings
}

// advanced returns n samples of x, moved earlier by lag.
func advanced(x []float64, lag float64, n int) []float64 {
	whole := math.Round(lag)
	x = excerpt(x, int(whole), n)
	if math.Abs(lag-whole) < 1e-4 {
		return x
	}
	bins := spectrum.Forward(x, spectrum.Size(n))
	advance(bins, lag-whole)
	return spectrum.Inverse(bins)[:n]
}
