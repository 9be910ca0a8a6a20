package sweep

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/tools/acoustics"
)

// If the recorded sweep lasts longer than the one in the file by some share, each
// frequency comes late by that share of the time at which the sweep reaches it, and
// the direct sound turns into a chirp. That is so for a drift of 0.01% and for a
// wrong sweep that is off by 10%.

// dispersionFromHz is where a loudspeaker's own delays have become small.
const dispersionFromHz = 400

// directReachMs is how far the largest drift spreads a direct sound.
const directReachMs = 10.0

// directSpectrum is the spectrum of what lies round a response's peak.
type directSpectrum struct {
	bins []complex128
	// phases are what a stretch of 100% takes from each bin, but for a plain delay.
	phases []float64
}

// peak returns the height of the direct sound's envelope once a stretch is undone.
func (d directSpectrum) peak(share float64) float64 {
	const oversampling = 4
	analytic := make([]complex128, oversampling*2*(len(d.bins)-1))
	for k, bin := range d.bins {
		analytic[k] = bin * cmplx.Rect(1, share*d.phases[k])
	}
	analytic = fourier.SequenceRadix2(analytic)
	top := 0
	for n, z := range analytic {
		if spectrum.Power(z) > spectrum.Power(analytic[top]) {
			top = n
		}
	}
	// A parabola finds the top between the samples.
	at := func(n int) float64 { return cmplx.Abs(analytic[(n+len(analytic))%len(analytic)]) }
	slope, curvature := (at(top+1)-at(top-1))/2, 2*at(top)-at(top+1)-at(top-1)
	return at(top) + slope*slope/(2*curvature+math.SmallestNonzeroFloat32)
}

// explainedBy reports whether a stretch leaves the direct sound sharper than half
// or twice as much would.
func (d directSpectrum) explainedBy(share float64) bool {
	return d.peak(share) > max(d.peak(share/2), d.peak(2*share))
}

// sharpest returns the share that makes the direct sound's peak highest.
func (d directSpectrum) sharpest() (share float64) {
	best := d.peak(0)
	try := func(s float64) {
		if peak := d.peak(s); peak > best {
			best = peak
			share = s
		}
	}
	for s := 15 * ppm; s < 3*maxDrift; s *= 1.15 {
		try(s)
		try(-s)
	}
	for step := share / 16; math.Abs(step) > ppm/2; step /= 2 {
		around := share
		try(around + step)
		try(around - step)
	}
	return share
}

// blur returns by what share the peak stays below that of the same spectrum in phase.
func (d directSpectrum) blur(share float64) float64 {
	inPhase := 0.0
	for _, bin := range d.bins {
		inPhase += cmplx.Abs(bin)
	}
	return 1 - d.peak(share)/inPhase
}

// dispersionMeter finds how far a response's frequencies have come apart in time.
type dispersionMeter struct {
	axis   timeAxis
	band   band
	timing timing
}

func (m dispersionMeter) directSpectrum(response []float64, reachMs float64) directSpectrum {
	reach := int(reachMs * float64(m.axis.rate) / 1000)
	x := excerpt(response, m.axis.directSound(response)-reach, 2*reach)
	spectrum.Fade(x, reach/2, reach/2)
	d := directSpectrum{bins: spectrum.Forward(x, spectrum.Size(4*reach))}
	d.phases = make([]float64, len(d.bins))
	middle := m.timing.timeAt(m.band.high.passHz / 2)
	for k := 1; k < len(d.bins); k++ {
		delay := m.timing.timeAt(m.band.binHz(2*k-1, len(d.bins))/2) - middle
		d.phases[k] = d.phases[k-1] + delay*math.Pi/float64(len(d.bins)-1)
	}
	for k := range d.bins {
		if hz := m.band.binHz(k, len(d.bins)); hz < dispersionFromHz || hz > 0.95*m.band.high.passHz {
			d.bins[k] = 0
		}
	}
	return d
}

// smallStretch finds a stretch in the shape of the direct sound. A loudspeaker's own
// phase looks much like one, so it must be large, or else fit exactly.
func (m dispersionMeter) smallStretch(response []float64) (share float64, ok bool) {
	const largePeakGain, exactBlurRatio, leastBlur = 2.5, 25, 0.02
	wide := m.directSpectrum(response, directReachMs)
	share = wide.sharpest()
	if wide.peak(share) > largePeakGain*wide.peak(0) {
		return share, true
	}
	narrow := m.directSpectrum(response, directReachMs/4)
	share = narrow.sharpest()
	return share, narrow.blur(0) > max(exactBlurRatio*narrow.blur(share), leastBlur)
}

// bandStretch returns the share by which the recorded sweep is longer, from the times
// at which the thirds of an octave arrive, and how many samples apart those are. It
// reports false unless they lie on a line.
func (m dispersionMeter) bandStretch(response []float64) (share, spread float64, ok bool) {
	const (
		fewestBands = 6
		leastMs     = 3
	)
	peak, _ := spectrum.Peak(response)
	size := spectrum.Size(m.axis.rate)
	bins := spectrum.Forward(excerpt(response, peak-size/2, size), size)
	var times, arrivals []float64
	for hz := max(dispersionFromHz, 1.3*m.band.low.passHz); hz*1.3 < m.band.high.passHz; hz *= math.Cbrt(2) {
		times = append(times, m.timing.timeAt(hz))
		arrivals = append(arrivals, bandArrival(bins, hz/m.band.binHz(1, len(bins))))
	}
	if len(times) < fewestBands {
		return 0, 0, false
	}
	// The line of Theil and Sen is not moved by a band whose direct sound is weak.
	var slopes, offsets []float64
	for i := range times {
		for j := range i {
			slopes = append(slopes, (arrivals[i]-arrivals[j])/(times[i]-times[j]))
		}
	}
	share = spectrum.Median(slopes)
	for i := range times {
		offsets = append(offsets, arrivals[i]-share*times[i])
	}
	middle := spectrum.Median(offsets)
	for i := range offsets {
		offsets[i] = math.Abs(offsets[i] - middle)
	}
	spread = math.Abs(share) * (slices.Max(times) - slices.Min(times))
	return share, spread, spread > leastMs*float64(m.axis.rate)/1000 && spectrum.Median(offsets) < spread/25
}

// bandArrival returns the sample at which the band round a bin first peaks.
func bandArrival(bins []complex128, centre float64) float64 {
	from, to := int(centre/1.26), min(int(centre*1.26), len(bins))
	band := make([]complex128, spectrum.Size(4*(to-from)))
	for k := from; k < to; k++ {
		band[k-from] = bins[k] * complex(spectrum.Rise(1-3*math.Abs(math.Log2(float64(k)/centre))), 0)
	}
	envelope := make([]float64, len(band))
	for n, z := range fourier.SequenceRadix2(band) {
		envelope[n] = spectrum.Power(z)
	}
	highest := slices.Max(envelope)
	at := max(slices.IndexFunc(envelope, func(p float64) bool { return p >= highest/8 }), 0)
	for at+1 < len(envelope) && envelope[at+1] > envelope[at] {
		at++
	}
	return float64(at) * float64(2*(len(bins)-1)) / float64(len(band))
}

// spreadMs returns the time between the direct sound's arrivals at 500 Hz
// and at 3 kHz, or 0 if the sweep does not cover both.
func (m dispersionMeter) spreadMs(response []float32) float64 {
	const lowHz, highHz = 500, 3000
	if m.band.gain(lowHz) != 1 || m.band.gain(highHz) != 1 {
		return 0
	}
	arrival := func(hz float64) int {
		return m.axis.directSound(spectrum.Float64(acoustics.Octave(response, m.axis.rate, hz)))
	}
	return 1000 * math.Abs(m.axis.seconds(arrival(highHz)-arrival(lowHz)))
}
