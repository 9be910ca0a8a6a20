package sweep

import (
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/dsp/spectrum"
)

// DriftSource says how a drift is known.
type DriftSource string

// The sources. With none, the clocks are taken to be one.
const (
	FromMarkers DriftSource = "markers"
	FromRepeats DriftSource = "repeats"
	FromOptions DriftSource = "given"
)

const (
	ppm = 1e-6
	// maxDrift is twenty times what a poor crystal is off by.
	maxDrift = 2000 * ppm
	// usualDrift is the most by which two working crystals differ.
	usualDrift = 200 * ppm
	// resampledBand is the share of the rate up to which a corrected recording is exact.
	resampledBand = 0.45
)

// drift is how much faster the recorder's clock ran than the player's.
type drift struct {
	share  float64
	source DriftSource
}

// matters reports whether the drift moves the end of a sweep noticeably.
func (d drift) matters(sweepSamples int) bool { return math.Abs(d.share)*float64(sweepSamples) > 0.05 }

// undo puts a recording's channels on the player's clock. Their first sample keeps its time.
func (d drift) undo(channels [][]float64) {
	converter := resample.New(1+d.share, 1)
	for c, x := range channels {
		channels[c] = spectrum.Float64(converter.Signal(spectrum.Float32(x)))
	}
}

// driftMeter measures a recording's drift.
type driftMeter struct {
	track      markerTrack
	dispersion dispersionMeter
	period     int // samples from one playing of the sweep to the next, if its file is looped
}

// measure finds the drift from the chirps, or else from the distance between
// repeats. Lost samples change those distances too, so a figure in doubt counts only
// if it makes the direct sound sharper.
func (m driftMeter) measure(channels [][]float64, takes []*take) (d drift, warnings []string) {
	// By how much undoing a drift must raise the direct sound, if the repeats' distance is known or guessed.
	const knownPeriodDB, guessedPeriodDB = -0.2, 0.02
	best := bestTake(takes)
	direct := m.dispersion.directSpectrum(best.channels[best.clearest], directReachMs)
	sharpens := func(share, byDB float64) bool {
		gainDB := 2 * spectrum.Decibels(direct.peak(share)/direct.peak(0))
		return math.Abs(share) <= maxDrift && gainDB >= byDB
	}
	if markers := m.track.markers; len(markers) > 1 {
		share, found := m.track.drift(channels, best.arrival())
		switch {
		case !found:
			warnings = append(warnings, best.name+": the sweep's file has timing chirps, but the recording lacks "+
				"the first or the last, so they cannot correct the clocks")
		case math.Abs(share) <= usualDrift && !best.flaw.broken || sharpens(share, 0):
			return drift{share, FromMarkers}, nil
		default:
			distance := float64(markers[len(markers)-1].offset - markers[0].offset)
			warnings = append(warnings, fmt.Sprintf("%s: the timing chirps are %+.0f samples off their distance, "+
				"which drift does not explain; there was a dropout between them", best.name, share*distance))
		}
	}
	for i, second := range takes[1:] {
		first := takes[i]
		lag, correlation := compare(first, second, 0)
		if !(correlation >= repeatCorrelation) || first.flaw.broken || second.flaw.broken {
			continue
		}
		period := float64(second.origin-first.origin) + lag
		if share := period/float64(m.period) - 1; math.Abs(share) <= usualDrift && sharpens(share, knownPeriodDB) {
			return drift{share, FromRepeats}, warnings
		}
		for _, nominal := range m.likelyPeriods(period) {
			if share := period/nominal - 1; sharpens(share, guessedPeriodDB) && direct.explainedBy(share) {
				return drift{share, FromRepeats}, warnings
			}
		}
	}
	return drift{}, warnings
}

// likelyPeriods returns the round distances near that of two repeats: the file and
// a pause of whole tenths of a second, or whole tenths in all.
func (m driftMeter) likelyPeriods(period float64) []float64 {
	tenth, file := float64(m.track.rate)/10, float64(m.period)
	return []float64{file + tenth*math.Round((period-file)/tenth), tenth * math.Round(period/tenth)}
}

// noteDrift puts into a result what is known of the takes' clocks.
func noteDrift(result *Result, takes []*take) {
	for _, t := range takes {
		if t.drift.source != "" && math.Abs(t.drift.share) >= math.Abs(result.DriftPPM*ppm) {
			result.DriftPPM = t.drift.share / ppm
			result.DriftSource = t.drift.source
		}
		if t.drift.matters(t.axis.sweep) {
			result.ToHz = min(result.ToHz, resampledBand*float64(t.axis.rate))
		}
		for _, warning := range t.warnings {
			if !slices.Contains(result.Warnings, warning) {
				result.Warnings = append(result.Warnings, warning)
			}
		}
	}
}
