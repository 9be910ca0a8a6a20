package sweep

import (
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
)

const (
	// minPeakDB is how far a response's peak must stand above the noise to count
	// as one. The highest of a million samples of noise stands 14 dB above it.
	minPeakDB = 18
	// repeatCorrelation is the correlation from which two responses count as repeats.
	repeatCorrelation = 0.8
)

func finite(x []float32) bool {
	energy := spectrum.Energy(x)
	return !math.IsNaN(energy) && !math.IsInf(energy, 0)
}

// clippedSamples counts samples that pile up at the highest or lowest value,
// at whatever level that is. An unclipped sine has half as many within 0.1% of
// its peak as in the rest of the top 1%.
func clippedSamples(x []float32) (count int) {
	if len(x) == 0 {
		return 0
	}
	for _, rail := range [2]float32{slices.Max(x), slices.Min(x)} {
		at, below := 0, 0
		flat := false
		for i, v := range x {
			switch share := v / rail; {
			case share >= 0.999:
				at++
				flat = flat || i > 0 && x[i-1]/rail >= 0.999
			case share >= 0.99:
				below++
			}
		}
		fullScale := math.Abs(math.Abs(float64(rail))-1) < 0.001
		if at >= 5 && at > 2*below && at < len(x) && (flat || fullScale) {
			count += at
		}
	}
	return count
}

// measure cleans one channel of harmonics and returns its figures, with the
// delay counted from the start of x. The response is valid up to the sample end.
func measure(x []float64, end int, a timeAxis, h *harmonicRemover) Channel {
	direct := a.directSound(x)
	_, peak := spectrum.Peak(x)
	if peak*peak <= a.noisePower(x, direct, end)*spectrum.PowerRatio(minPeakDB) {
		return Channel{}
	}
	raw := slices.Clone(x)
	h.remove(x, direct)
	noise := max(a.noisePower(x, direct, end), peak*peak*spectrum.PowerRatio(-200))

	// Distortion is what lay ahead of the response, and what was taken from under it.
	start := max(direct-a.lead, 0)
	ahead := raw[max(start-a.span, 0):start]
	harmonics := spectrum.Energy(ahead) - noise*float64(len(ahead))
	if harmonics < spectrum.Energy(ahead)/5 { // within the uncertainty of the noise estimate
		harmonics = 0
	}
	for i := start; i < len(x); i++ {
		harmonics += (raw[i] - x[i]) * (raw[i] - x[i])
	}
	return Channel{
		Found:             true,
		DelaySamples:      direct,
		SNRDB:             spectrum.Decibels(peak * peak / noise),
		DistortionPercent: 100 * math.Sqrt(harmonics/spectrum.Energy(x[start:])),
	}
}
