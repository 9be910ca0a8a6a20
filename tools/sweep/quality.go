package sweep

import (
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/tools/acoustics"
)

const (
	// minPeakDB is how far a response's peak must stand above the noise to count
	// as one. The highest of a million samples of noise stands 14 dB above it.
	minPeakDB = 18
	// repeatCorrelation is the correlation from which two responses count as repeats.
	repeatCorrelation = 0.8
)

func (v *inverse) seconds(samples int) float64 { return float64(samples) / float64(v.rate) }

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

// directSound returns the sample at which the first arrival peaks. It looks
// back from the highest peak, but not as far as the harmonics.
func (v *inverse) directSound(x []float64) int {
	peak, _ := spectrum.Peak(x)
	from := max(peak-v.gap*3/4, 0)
	onset := from + acoustics.Onset(spectrum.Float32(x[from:min(peak+v.rate, len(x))]))
	// A narrow band rises to its peak slowly.
	rise := int(float64(v.rate) * max(0.0005, 4/max(v.band.high.passHz-v.band.low.passHz, 10)))
	at, _ := spectrum.Peak(x[onset:min(onset+rise+1, len(x))])
	// The onset may have been the ringing ahead of the peak.
	for {
		onset += at
		at, _ = spectrum.Peak(x[onset:min(onset+rise/4+1, len(x))])
		if at == 0 {
			return onset
		}
	}
}

// noisePower returns the mean square of the noise in a response that is valid
// up to the sample end. Its last tenth may still hold decay, and what precedes
// the direct sound may hold harmonics, so the quieter of the two counts.
func (v *inverse) noisePower(x []float64, direct, end int) float64 {
	const blocks = 15
	ahead := excerpt(x, direct-v.lead-v.span, v.span)
	var powers []float64
	for block := range slices.Chunk(ahead, v.span/blocks+1) {
		powers = append(powers, spectrum.MeanSquare(block))
	}
	noise := spectrum.Median(powers)
	if tenth := (end - direct) / 10; tenth >= v.rate/50 {
		noise = min(noise, spectrum.MeanSquare(x[end-tenth:end]))
	}
	return noise
}

// measure cleans one channel of harmonics and returns its figures, with the
// delay counted from the start of x. The response is valid up to the sample end.
func (v *inverse) measure(x []float64, end int) Channel {
	direct := v.directSound(x)
	_, peak := spectrum.Peak(x)
	if peak*peak <= v.noisePower(x, direct, end)*spectrum.PowerRatio(minPeakDB) {
		return Channel{}
	}
	raw := slices.Clone(x)
	v.removeHarmonics(x, direct)
	noise := max(v.noisePower(x, direct, end), peak*peak*spectrum.PowerRatio(-200))

	// Distortion is what lay ahead of the response, and what was taken from under it.
	start := max(direct-v.lead, 0)
	ahead := raw[max(start-v.span, 0):start]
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
