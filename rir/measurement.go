package rir

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/classify"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
)

// measurement is a recording with its direct sound taken out, and time zero at that.
type measurement struct {
	format Format
	// channels are the five walls, or else a sound field as soundField returns it,
	// followed for surround by the channels as they were recorded.
	channels     [][]float32
	loudspeakers []spatial.Vec // of surround
	direct       directSound
}

// fieldChannels is the pressure and three velocities.
const fieldChannels = 4

// judge says what a recording seems to be, and whether that may be a response.
func (rec Recording) judge() (verdict classify.Verdict, isResponse bool, err error) {
	if err := cmp.Or(checkRate(rec.Rate), checkFinite(rec.Channels)); err != nil {
		return verdict, false, err
	}
	verdict = classify.Recording(rec.Channels, rec.Rate)
	return verdict, verdict.Kind == classify.Response || verdict.Kind == classify.Silence, nil
}

// separate takes the direct sound out of a copy of the recording, if the verdict
// gives it one.
func (rec Recording) separate(verdict classify.Verdict, distanceM float64, report *Report) (measurement, error) {
	m, err := rec.resolveFormat(verdict, report)
	if err != nil {
		return m, err
	}
	report.Format = m.format
	if verdict.Start > 0 {
		for _, x := range m.channels {
			clear(x[:min(verdict.Start, len(x))])
		}
		report.warn(finding.ClickLeftOut, 1000*float64(verdict.Start)/float64(rec.Rate))
	}
	report.NoDirect = verdict.Direct == classify.Absent
	if report.NoDirect {
		m.direct = directSound{at: startWithoutDirect(m.channels, rec.Rate)}
		m.channels = m.soundField()
	} else if err := m.takeDirect(rec.Rate, distanceM, report); err != nil {
		return m, err
	}
	for c, x := range m.channels {
		m.channels[c] = x[m.direct.at:]
	}
	report.OnsetMs = 1000 * float64(m.direct.at) / float64(rec.Rate)
	report.SourceAzimuthDeg = m.direct.azimuthDeg
	if report.NoDirect {
		report.notef("format %s; removed no direct sound, and time zero is at %.1f ms", m.format, report.OnsetMs)
	} else {
		report.notef("format %s; removed the direct sound at %.1f ms, which is now time zero", m.format, report.OnsetMs)
	}
	return m, nil
}

func (m *measurement) takeDirect(rate int, distanceM float64, report *Report) error {
	switch m.format {
	case FiveWalls:
		m.direct = removeDirectFromRig(m.channels, rate, distanceM)
	case TrueStereo:
		m.direct = removeDirectFromPairs(m.channels, rate)
		m.channels = m.soundField()
	default:
		m.channels = m.soundField()
		m.direct = removeDirect(m.channels, rate, m.format.isBFormat())
	}
	if !(m.direct.level > 0) {
		return errors.New("the recording has no direct sound between 180 Hz and 5.6 kHz to take its level from")
	}
	if m.format != FiveWalls {
		m.makeDirectPositive(rate, report)
	}
	return nil
}

// startWithoutDirect returns time zero of a response that has no direct sound. A short
// silence at its start is its predelay, and a long one is padding.
func startWithoutDirect(channels [][]float32, rate int) int {
	const longestPredelayMs, belowPeakDB, clearOfNoise = 100, -60, 6
	start := len(channels[0]) - 1
	for _, x := range channels {
		at, peak := spectrum.Peak(x)
		noise := math.Sqrt(spectrum.MeanSquare(x[:at/4]))
		threshold := min(max(peak*math.Sqrt(spectrum.PowerRatio(belowPeakDB)), clearOfNoise*noise), peak/10)
		if n := slices.IndexFunc(x, func(v float32) bool { return math.Abs(float64(v)) > threshold }); n >= 0 {
			start = min(start, n)
		}
	}
	if start <= samplesIn(longestPredelayMs, rate) {
		return 0
	}
	return start
}

// makeDirectPositive gives the reflections the polarity that they would have had
// beside the renderer's direct sound.
func (m measurement) makeDirectPositive(rate int, report *Report) {
	if m.direct.pressure[m.direct.peak(rate)] >= 0 {
		return
	}
	for _, x := range m.channels {
		scale(x, -1)
	}
	scale(m.direct.pressure, -1)
	report.notef("inverted the polarity, since the direct sound's peak is negative")
}

func (m measurement) omni() []float32 {
	if m.format == FiveWalls {
		return mix(m.channels, 1, 1, 1, 1, 1)
	}
	return m.channels[0]
}

// measure judges a recording and separates it, as the options ask.
func (rec Recording) measure(o ImportOptions, report *Report) (measurement, error) {
	verdict, isResponse, err := rec.judge()
	switch {
	case err != nil:
		return measurement{}, err
	case !isResponse && !o.Force:
		return measurement{}, finding.NotImported.Err(verdict.Finding())
	case !isResponse:
		report.warnf("this seems to be %s, and was imported only because that was forced", verdict.Seems())
	}
	if o.Force { // it is taken to begin with its direct sound
		verdict.Start = 0
		verdict.Direct = classify.Clear
	}
	if verdict.Direct == classify.Doubtful && !o.NoDirect {
		// The first arrival is a reflection if it would make the room too loud.
		m, err := rec.separate(verdict, o.DistanceM, new(Report))
		if err == nil && m.tooLoud(o, rec.Rate) {
			verdict.Direct = classify.Absent
		}
	}
	if o.NoDirect {
		verdict.Direct = classify.Absent
	} else if verdict.Direct == classify.Absent {
		report.warn(finding.NoDirectSound)
	}
	return rec.separate(verdict, o.DistanceM, report)
}
