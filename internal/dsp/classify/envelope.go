package classify

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
)

// Times in an envelope are in milliseconds.
const (
	// earlyMs is how long after a response's start its reflections may come in any order.
	earlyMs = 400
	// smoothMs is the time over which a level is taken.
	smoothMs = 50
)

const (
	sparseShare   = 0.05 // a sound that sustains less of its energy is made of impulses
	floorQuantile = 0.1  // of the sustained level, taken as the noise
)

// envelope is the power of all channels in each millisecond.
type envelope struct {
	power []float64
	// sustained is the power without impulses, and smoothed: the reverberation of a
	// response without its direct sound and single echoes.
	sustained []float64
}

func newEnvelope(channels [][]float32, rate int) envelope {
	const (
		rumbleHz  = 100
		impulseMs = 5
	)
	power := make([]float64, spectrum.Longest(channels)*1000/rate+1)
	for _, x := range channels {
		x = spectrum.Filtered(x, dsp.Highpass(rumbleHz, rate))
		for ms := range power {
			power[ms] += spectrum.Energy(part(x, ms*rate/1000, (ms+1)*rate/1000))
		}
	}
	medians := make([]float64, len(power))
	for ms := range medians {
		if ms >= impulseMs && ms+impulseMs < len(power) {
			medians[ms] = quantile(power[ms-impulseMs:ms+impulseMs+1], 0.5)
		}
	}
	sustained := make([]float64, len(power))
	for ms := range sustained {
		sustained[ms] = floats.Sum(part(medians, ms-smoothMs/2, ms+smoothMs/2)) / smoothMs
	}
	return envelope{power, sustained}
}

func (e envelope) reversed() envelope {
	other := envelope{slices.Clone(e.power), slices.Clone(e.sustained)}
	slices.Reverse(other.power)
	slices.Reverse(other.sustained)
	return other
}

// onset returns the first time within 10 dB of the peak.
func (e envelope) onset() int {
	peak := highest(e.power)
	return slices.IndexFunc(e.power, func(p float64) bool { return p >= peak/plus10dB })
}

// msWithin returns for how long the sustained level is within db of its top.
func (e envelope) msWithin(db float64) int {
	threshold := highest(e.sustained) * spectrum.PowerRatio(-db)
	return floats.Count(func(p float64) bool { return p > threshold }, e.sustained)
}

// swells reports whether the sound takes far longer to rise than to fall.
func (e envelope) swells() bool {
	top, level := spectrum.Peak(e.sustained)
	if floats.Sum(e.sustained) < minus30dB*floats.Sum(e.power) {
		return false
	}
	threshold := max(level*spectrum.PowerRatio(-25), plus6dB*quantile(e.sustained, floorQuantile))
	first, last := top, top
	for first > 0 && e.sustained[first] > threshold {
		first--
	}
	for last < len(e.sustained) && e.sustained[last] > threshold {
		last++
	}
	// The strongest impulse marks the turn more exactly than the smoothed level does.
	turn, _ := spectrum.Peak(part(e.power, first, last+smoothMs))
	rise, fall := turn, last-first-turn
	return rise > 1.2*smoothMs && rise > 2*fall
}

// startsWithImpulse reports whether one short peak stands far above the sustained sound.
func (e envelope) startsWithImpulse() bool {
	at, peak := spectrum.Peak(e.power)
	others := max(highest(part(e.power, 0, at-earlyMs)), highest(part(e.power, at+earlyMs, len(e.power))))
	before, after := highest(part(e.sustained, 0, at-smoothMs)), highest(part(e.sustained, at, len(e.power)))
	standsOut := peak > plus10dB*others && peak > plus10dB*after
	return standsOut && (after > plus6dB*before || peak > 0.01*floats.Sum(e.power))
}

// impulsive reports whether much of the energy lies in one impulse, or nearly all in several.
func (e envelope) impulsive() bool {
	total := floats.Sum(e.power)
	return floats.Sum(e.sustained) < sparseShare*total || e.startsWithImpulse() && highest(e.power) > 0.1*total
}

// decays reports whether the sound comes at once and then dies away.
func (e envelope) decays() bool {
	const (
		mostLateHits = 6
		mostRevived  = 0.1
		// An exponential decay spends 0.3 of its first 20 dB in the first 6.
		// One that is cut short spends more, but a fade of several seconds is no room.
		mostPlateau, mostLongPlateau = 0.65, 0.48
		// That would be a reverberation time of 30 s.
		longestPlateauMs = 3000
		longPlateauMs    = 1000
	)
	onset := e.onset()
	if e.hitsAfter(onset+earlyMs) > mostLateHits || e.revivedShare(onset) > mostRevived {
		return false
	}
	if e.startsWithImpulse() || floats.Sum(e.sustained) < sparseShare*floats.Sum(e.power) {
		return true
	}
	top, _ := spectrum.Peak(e.sustained)
	plateau, body := e.msWithin(6), e.msWithin(20)
	if top-onset > max(earlyMs, body/3) || plateau > longestPlateauMs {
		return false
	}
	if plateau > longPlateauMs {
		return float64(plateau) < mostLongPlateau*float64(body)
	}
	return plateau < earlyMs*2/3 || float64(plateau) < mostPlateau*float64(body)
}

// hitsAfter counts the strong impulses from a time on.
func (e envelope) hitsAfter(from int) (hits int) {
	const apartMs = 30
	threshold := highest(e.power) / plus12dB
	for ms := from; ms < len(e.power); ms++ {
		if e.power[ms] > max(threshold, plus10dB*e.sustained[ms]) {
			hits++
			ms += apartMs
		}
	}
	return hits
}

// revivedShare returns the share of the energy that comes after the sound has
// been 6 dB weaker, or long before its onset.
func (e envelope) revivedShare(onset int) float64 {
	floor := quantile(e.sustained, floorQuantile)
	revived := 0.0
	for _, level := range part(e.sustained, 0, onset-earlyMs) {
		revived += max(level-plus6dB*floor, 0)
	}
	lowest := highest(part(e.sustained, onset+earlyMs/2, onset+earlyMs))
	for _, level := range part(e.sustained, onset+earlyMs, len(e.sustained)) {
		lowest = min(lowest, level)
		revived += max(level-plus6dB*lowest, 0)
	}
	return revived / floats.Sum(e.power)
}

// pauses reports whether the level comes and goes, as that of music does.
func (e envelope) pauses() bool {
	threshold := highest(e.sustained) / plus15dB
	loud := func(p float64) bool { return p > threshold }
	first, last := slices.IndexFunc(e.sustained, loud), len(e.power)-slices.IndexFunc(e.reversed().sustained, loud)
	body := part(e.sustained, first, last)
	return first < 0 || quantile(body, 0.9) > plus12dB*quantile(body, 0.2)
}
