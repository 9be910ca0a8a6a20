package sweep

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/tools/acoustics"
)

// timeAxis says where the parts of a deconvolved response lie. Its times are in samples.
type timeAxis struct {
	rate   int
	sweep  int // the sweep's length
	gap    int // from the second harmonic's response to the true one
	span   int // before the true response, where harmonics are looked for
	lead   int // before the direct sound, kept for the band-pass's ringing
	rise   int // from the direct sound's onset to its peak, at most
	anchor int // where a take has its strongest peak
}

// newTimeAxis is given the length of a sweep and of an octave in it.
func newTimeAxis(sweep, octave int, b band) timeAxis {
	const fastestRiseSeconds, narrowestHz = 0.0005, 10
	a := timeAxis{rate: b.rate, sweep: sweep, gap: octave}
	a.span = min(a.gap*5/2, sweep*3/5) // the fifth harmonic is 2.32 octaves up
	a.lead = min(max(b.ringing(), a.rate/20), a.gap/2)
	// A narrow band rises to its peak slowly.
	a.rise = int(float64(a.rate) * max(fastestRiseSeconds, 4/max(b.high.passHz-b.low.passHz, narrowestHz)))
	// This leaves room for the harmonics of a channel that sounds well before the strongest.
	a.anchor = a.span + a.lead + min(a.rate/2, sweep/5)
	return a
}

func (a timeAxis) seconds(samples int) float64 { return float64(samples) / float64(a.rate) }

// directSound returns the sample at which the first arrival peaks. It looks
// back from the highest peak, but not as far as the harmonics.
func (a timeAxis) directSound(x []float64) int {
	peak, _ := spectrum.Peak(x)
	from := max(peak-a.gap*3/4, 0)
	onset := from + acoustics.Onset(spectrum.Float32(x[from:min(peak+a.rate, len(x))]))
	at, _ := spectrum.Peak(x[onset:min(onset+a.rise+1, len(x))])
	// The onset may have been the ringing ahead of the peak.
	for {
		onset += at
		at, _ = spectrum.Peak(x[onset:min(onset+a.rise/4+1, len(x))])
		if at == 0 {
			return onset
		}
	}
}

// noisePower returns the mean square of the noise in a response that is valid
// up to the sample end. Its last tenth may still hold decay, and what precedes
// the direct sound may hold harmonics, so the quieter of the two counts.
func (a timeAxis) noisePower(x []float64, direct, end int) float64 {
	const blocks = 15
	ahead := excerpt(x, direct-a.lead-a.span, a.span)
	noise := spectrum.Median(blockPowers(ahead, a.span/blocks+1))
	if tenth := (end - direct) / 10; tenth >= a.rate/50 {
		noise = min(noise, spectrum.MeanSquare(x[end-tenth:end]))
	}
	return noise
}

// findPeaks returns, in order, the peaks of an envelope that are a sweep's
// length apart, within 12 dB of the highest, and clear of what precedes them.
func (a timeAxis) findPeaks(envelope []float64) (peaks []int) {
	apart := a.sweep * 9 / 10
	rest := slices.Clone(envelope)
	clear(rest[:a.sweep/2]) // most of such a sweep would precede the recording
	highest := slices.Max(rest)
	for {
		peak, height := spectrum.Peak(rest)
		if height <= highest/16 {
			break
		}
		// The peak may be a late reflection, so the quietest stretch before it counts.
		before := math.Inf(1)
		for from := peak - a.gap/2; from > peak-a.anchor; from -= a.gap / 2 {
			before = min(before, floats.Sum(excerpt(envelope, from-a.gap/4, a.gap/4))/float64(a.gap/4))
		}
		if height > before*spectrum.PowerRatio(minPeakDB) {
			peaks = append(peaks, peak)
		} else if len(peaks) == 0 {
			break
		}
		clear(rest[max(peak-apart, 0):min(peak+apart, len(rest))])
	}
	slices.Sort(peaks)
	return peaks
}
