package sweep

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// A timing chirp may come from another loudspeaker than the sweep. It is then no
// part of the response, and would be a ghost echo in it. So chirps only measure the
// clock, and are taken out of the recording before it is deconvolved.

// marker is a timing chirp.
type marker struct {
	samples []float64
	offset  int     // of its start from the sweep's
	lowHz   float64 // 1% of its energy lies below
}

func newMarker(samples []float64, offset, rate int) marker {
	size := spectrum.Size(max(len(samples), rate/10))
	var powers []float64
	for _, bin := range spectrum.Forward(samples, size) {
		powers = append(powers, spectrum.Power(bin))
	}
	return marker{samples, offset, float64(max(quantile(powers, 0.01), 1)*rate) / float64(size)}
}

func (m marker) end() int { return m.offset + len(m.samples) }

// markerTrack is the timing chirps of a sweep's file.
type markerTrack struct {
	markers            []marker // in their order
	rate, sweepSamples int
}

// reach is how far a chirp may lie from where the sweep's arrival puts it:
// its loudspeaker may be 40 m nearer or farther.
func (t markerTrack) reach() int { return t.rate / 8 }

// hear returns the response to a chirp on each channel, from its reach before it is
// due to as long after, for a sweep that arrives at a sample. It is nil if the chirp is not there.
func (t markerTrack) hear(m marker, channels [][]float64, arrival int) (responses [][]float64) {
	reach := t.reach()
	envelope := make([]float64, 2*reach)
	for _, x := range channels {
		heard := excerpt(x, arrival+m.offset-reach, 2*reach+len(m.samples))
		response := spectrum.Correlate(heard, m.samples)[len(m.samples)-1:][:2*reach]
		responses = append(responses, response)
		addShares(envelope, response)
	}
	quietest := math.Inf(1)
	for block := range slices.Chunk(envelope, len(envelope)/8+1) {
		quietest = min(quietest, floats.Sum(block)/float64(len(block)))
	}
	if !(slices.Max(envelope) > quietest*spectrum.PowerRatio(minPeakDB)) {
		return nil
	}
	return responses
}

// drift returns how much longer the time from the first chirp to the last is
// in the recording than in the file, as a share of it.
func (t markerTrack) drift(channels [][]float64, arrival int) (share float64, ok bool) {
	const leastCorrelation = 0.4
	first, last := t.markers[0], t.markers[len(t.markers)-1]
	before, after := t.hear(first, channels, arrival), t.hear(last, channels, arrival)
	if before == nil || after == nil {
		return 0, false
	}
	lag, correlation := lagBetween(before, after)
	return lag / float64(last.offset-first.offset), correlation > leastCorrelation
}

// remove takes the chirps out of one channel, in which sweeps arrive at the
// given samples. Only their band changes, and only while they sound. It reports whether
// a chirp after a sweep could be subtracted, and did not have to be muted.
func (t markerTrack) remove(x []float64, arrivals []int) (cancelled bool) {
	lowHz := math.Inf(1)
	for _, m := range t.markers {
		lowHz = min(lowHz, m.lowHz)
	}
	band := highpassed(x, lowHz/2, 0.75*lowHz, t.rate)
	floats.Sub(x, band)
	// Between two sweeps the band should only decay. Where it is quietest in the
	// next sweep, the chirps have died away and that sweep has not yet reached it.
	quietIn := func(arrival int) int {
		return t.quietest(band, stretch{arrival, arrival + t.sweepSamples*9/10})
	}
	first := t.markers[0]
	for _, arrival := range arrivals {
		for _, m := range t.markers[1:] {
			if first.offset < 0 && m.offset > 0 {
				heard := stretch{arrival + first.offset - t.reach(), quietIn(arrival)}
				cancelled = t.cancel(band, heard, m.offset-first.offset, len(m.samples)) || cancelled
			}
		}
	}
	sweepEnd := 0
	for i := range len(arrivals) + 1 {
		gap := stretch{len(x), len(x)}
		if i < len(arrivals) {
			gap.to = quietIn(arrivals[i])
			if first.offset < 0 {
				gap.from = arrivals[i] + first.offset
			}
		}
		if i > 0 {
			sweepEnd = arrivals[i-1] + t.sweepSamples
			if trailing := t.trailing(); trailing != nil {
				gap.from = min(gap.from, arrivals[i-1]+trailing.offset)
			}
		}
		if gap.from < gap.to {
			t.holdDown(band, stretch{max(gap.from-t.reach(), sweepEnd+t.rate/50), gap.to})
		}
	}
	floats.Add(x, band)
	return cancelled
}

// trailing returns the first chirp after the sweep, or nil.
func (t markerTrack) trailing() *marker {
	if i := slices.IndexFunc(t.markers, func(m marker) bool { return m.offset > 0 }); i >= 0 {
		return &t.markers[i]
	}
	return nil
}

// quietest returns the end of the quietest 20 ms within a stretch of x.
func (t markerTrack) quietest(x []float64, s stretch) int {
	block := t.rate / 50
	best, least := min(max(s.from, 0), len(x)), math.Inf(1)
	for from := best; from+block <= min(s.to, len(x)); from += block {
		if energy := spectrum.Energy(x[from : from+block]); energy < least {
			best = from + block
			least = energy
		}
	}
	return best
}

// cancel subtracts a chirp as it was heard before the sweep from its repeat, about
// so many samples later. That leaves the sweep's reverberation under it whole.
func (t markerTrack) cancel(x []float64, heard stretch, later, chirpSamples int) (done bool) {
	const leastCorrelation = 0.2
	if heard.samples() <= 0 {
		return false
	}
	copied := excerpt(x, heard.from, heard.samples())
	spectrum.Fade(copied, min(t.rate/100, len(copied)/2), min(t.rate/50, len(copied)/2))
	n := min(chirpSamples+2*t.reach(), len(copied))
	repeat := excerpt(x, heard.from+later, n)
	lag, correlation := lagBetween([][]float64{copied[:n]}, [][]float64{repeat})
	if !(correlation > leastCorrelation) {
		return false
	}
	copied = advanced(copied, -lag, len(copied))
	// Part of the repeat may lie beyond the end of the recording.
	n = min(n, len(x)-heard.from-later)
	if n <= 0 {
		return false
	}
	gain := floats.Dot(copied[:n], repeat[:n]) / spectrum.Energy(copied[:n])
	for i, y := range copied {
		if at := heard.from + later + i; at >= 0 && at < len(x) {
			x[at] -= gain * y
		}
	}
	return true
}

// holdDown keeps a stretch of x from rising above the lowest level that it has had.
// What is far louder than that is chirp, and goes altogether.
func (t markerTrack) holdDown(x []float64, s stretch) {
	const chance = 2.5 // by which the power of a decay may rise
	block := t.rate / 100
	power := func(from, blocks int) float64 { return spectrum.MeanSquare(excerpt(x, from, blocks*block)) }
	var gains []float64
	lowest := power(s.from-2*block, 2)
	for from := s.from; from < s.to+block; from += block {
		// Looking ahead closes the gain before the chirp begins.
		loudest := max(power(from-block, 1), power(from, 1), power(from+block, 1))
		gains = append(gains, min(chance*lowest/(loudest+math.SmallestNonzeroFloat64), 1))
		lowest = min(lowest, power(from-4*block, 5))
	}
	for n := max(s.from, 0); n < min(s.to, len(x)); n++ {
		i, along := (n-s.from)/block, float64((n-s.from)%block)/float64(block)
		gain := gains[i] + along*(gains[i+1]-gains[i])
		ends := spectrum.Rise(float64(n-s.from) / float64(block))
		if s.to < len(x) {
			ends *= spectrum.Rise(float64(s.to-n) / float64(block))
		}
		x[n] *= 1 + ends*(gain-1)
	}
}
