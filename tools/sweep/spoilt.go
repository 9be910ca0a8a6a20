package sweep

import (
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// countFalseStarts notes before which takes the recording x has a sweep that was broken
// off, or that is far quieter. Those give no response, but the user counts them.
func countFalseStarts(x, sweep []float64, takes []*take) {
	const leastDB, aboveFloorDB = -24, 24
	var matched []float64
	from := 0
	for _, t := range takes {
		arrival := max(t.arrival(), 0)
		// The harmonics come before a take, and look like weak sweeps.
		to := min(arrival-t.axis.span-t.axis.gap/2, len(x))
		if to-from > len(sweep)/10 {
			if matched == nil {
				// Unlike the inverse filter, this weighs a part of the sweep by its duration.
				matched = spectrum.Correlate(x, sweep)[len(sweep)-1:]
			}
			_, whole := spectrum.Peak(excerpt(matched, arrival-t.axis.gap/4, t.axis.gap/2))
			_, peak := spectrum.Peak(matched[from:to])
			powers := blockPowers(matched[from:to], t.axis.rate/20)
			t.afterFalseStart = peak*peak > whole*whole*spectrum.PowerRatio(leastDB) &&
				peak*peak > slices.Min(powers)*spectrum.PowerRatio(aboveFloorDB) &&
				isSweepStart(x[from:], matched[from:to], sweep)
		}
		from = arrival + len(sweep)
	}
}

// isSweepStart reports whether the first quarter of a sweep explains a fair share of x,
// where its correlation with the whole sweep peaks. A thump would explain next to nothing.
func isSweepStart(x, matched, sweep []float64) bool {
	const leastShare = 0.02
	at, _ := spectrum.Peak(matched)
	head := sweep[:len(sweep)/4]
	heard := excerpt(x, at, len(head))
	_, peak := spectrum.Peak(spectrum.Correlate(heard, head))
	return peak*peak > leastShare*spectrum.Energy(heard)*spectrum.Energy(head)
}

// numberOf returns the place of a take among all the sweeps that were played, from 1.
func numberOf(t *take, takes []*take) (number int) {
	for _, other := range takes[:slices.Index(takes, t)+1] {
		number++
		if other.afterFalseStart {
			number++
		}
	}
	return number
}

// chooseTake returns the take of a number.
func chooseTake(takes []*take, number int) (*take, error) {
	for _, t := range takes {
		switch own := numberOf(t, takes); {
		case own == number:
			return t, nil
		case own > number:
			return nil, fmt.Errorf("%s: sweep %d breaks off or is far quieter than the others; choose another take",
				t.name, number)
		}
	}
	return nil, fmt.Errorf("%s: there is no take %d; the number of sweeps found is %d",
		takes[0].name, number, numberOf(takes[len(takes)-1], takes))
}

// usable returns the takes that are worth averaging, and says which are not.
func usable(takes []*take) (kept []*take, warnings []string) {
	kept = slices.Clone(takes)
	// leaveOut drops the takes for which there is a reason, unless that is all of them.
	leaveOut := func(reason func(*take) string) {
		rest := slices.DeleteFunc(slices.Clone(kept), func(t *take) bool { return reason(t) != "" })
		if len(rest) == 0 {
			return
		}
		for _, t := range kept {
			if why := reason(t); why != "" {
				warnings = append(warnings, fmt.Sprintf("%s: left out sweep %d, %s", t.name, numberOf(t, takes), why))
			}
		}
		kept = rest
	}
	for _, t := range takes {
		if t.afterFalseStart {
			warnings = append(warnings, fmt.Sprintf("%s: left out sweep %d, which breaks off or is far quieter",
				t.name, numberOf(t, takes)-1))
		}
	}
	leaveOut(whyCutShort)
	leaveOut(whyClipped)
	best := bestTake(kept)
	leaveOut(func(t *take) string { return whyFlawed(t, best) })
	least := math.Inf(1)
	for _, t := range kept {
		least = min(least, t.noiseShare())
	}
	leaveOut(func(t *take) string { return whyNoisy(t.noiseShare(), least) })
	return kept, warnings
}

func whyCutShort(t *take) string {
	if !t.cutShort() {
		return ""
	}
	return "which the recording cuts short"
}

func whyClipped(t *take) string {
	c := slices.IndexFunc(t.clipped, func(samples int) bool { return samples > 0 })
	if c < 0 {
		return ""
	}
	return fmt.Sprintf("in which channel %d is clipped", c+1)
}

func whyFlawed(t, best *take) string {
	// An error this small is lost in the noise of the best measurements.
	const harmlessDB = -60
	spoilt := t.flaw.broken || t.flaw.error > max(4*best.flaw.error, spectrum.PowerRatio(harmlessDB))
	if t == best || !spoilt {
		return ""
	}
	return "which has " + t.describeFlaw()
}

// whyNoisy is given a take's noiseShare and the least of all.
func whyNoisy(share, least float64) string {
	const worseDB, harmlessDB = 10, -90
	if share < max(least*spectrum.PowerRatio(worseDB), spectrum.PowerRatio(harmlessDB)) {
		return ""
	}
	return fmt.Sprintf("which has %.0f dB more noise than the best", min(spectrum.Decibels(share/least), 99))
}
