package sweep

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nave/nave/internal/dsp/classify"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/tools/acoustics"
)

// takeWarnings returns what is wrong with a take, judged by its clearest channel x.
func takeWarnings(t *take, x []float64, direct, end int) (warnings []string) {
	warn := func(format string, value float64) { warnings = append(warnings, fmt.Sprintf(format, t.name, value)) }
	response := spectrum.Float32(x)
	switch {
	case t.cutShort():
		warn("%s ends %.2f s before the sweep does, so the response lacks its highest frequencies",
			t.axis.seconds(-t.recorded))
	case endsWhileDecaying(response[min(direct, end):end], t.axis.rate):
		warn("%s: the room still sounds %.1f s after the sweep, where the response ends; record a longer silence",
			t.axis.seconds(max(t.recorded, 0)))
	}
	if missed := -(t.origin + direct); missed > t.axis.gap/8 {
		warn("%s starts %.2f s after the sweep does, so the response lacks its lowest frequencies",
			t.axis.seconds(missed))
	}
	return warnings
}

// faults returns what has smeared the response x of a take, and the energy of the
// error over that of the response.
func faults(t *take, x []float64, meter dispersionMeter) (errorShare float64, warnings []string) {
	const (
		maxDispersionMs = 50
		question        = "is this the sweep that was played, at the same rate?"
	)
	warn := func(format string, args ...any) { warnings = append(warnings, t.name+fmt.Sprintf(format, args...)) }
	if t.flaw.found {
		warn(" has %s; measure again", t.describeFlaw())
	}
	if t.flaw.broken {
		return t.flaw.error, warnings
	}
	if share, spread, ok := meter.bandStretch(x); ok {
		warn(": low and high frequencies arrive %.0f ms apart, as if the sweep's length were wrong by %+.2g%%; "+
			question, 1000*spread/float64(t.axis.rate), 100*share)
		return 1, warnings
	}
	if ms := meter.spreadMs(spectrum.Float32(x)); ms > maxDispersionMs {
		warn(": low and high frequencies arrive %.0f ms apart; "+question, ms)
		return 1, warnings
	}
	if share, ok := meter.smallStretch(x); ok {
		warn(": %s; if not, "+question, finding.ClockDrift.Text((share+t.drift.share)/ppm))
		return 1, warnings
	}
	return t.flaw.error, warnings
}

// endsWhileDecaying reports whether more than −40 dB of a response's energy
// would come after its end.
func endsWhileDecaying(x []float32, rate int) bool {
	if len(x) == 0 {
		return false
	}
	floor := acoustics.Lundeby(x, rate)
	lost := spectrum.PowerRatio(floor.LevelDB) / (1 - spectrum.PowerRatio(floor.SlopeDBPerSecond/float64(rate)))
	return !floor.Reached && floor.SlopeDBPerSecond < 0 && lost > spectrum.Energy(x)*spectrum.PowerRatio(-40)
}

// warnings returns what is wrong with the channel of the given number.
func (c Channel) warnings(number int) (warnings []string) {
	const (
		poorSNRDB              = 50
		heavyDistortionPercent = 10
	)
	warn := func(format string, value float64) {
		warnings = append(warnings, fmt.Sprintf("channel %d ", number)+fmt.Sprintf(format, value))
	}
	if c.ClippedSamples > 0 {
		warn("is clipped in %.0f samples; lower the input gain and measure again", float64(c.ClippedSamples))
	}
	switch {
	case !c.Found:
		warnings = append(warnings, fmt.Sprintf("channel %d holds no response to the sweep", number))
	case c.SNRDB < poorSNRDB:
		warn("is only %.0f dB above its noise; play louder, or use a longer sweep or more repeats", c.SNRDB)
	case c.DistortionPercent > heavyDistortionPercent:
		warn("has %.0f%% distortion; play more quietly", c.DistortionPercent)
	}
	return warnings
}

// checkKinds asks what the recordings are if their result is useless. It refuses a
// response that has been deconvolved already.
func checkKinds(t *correctedTake, recordings []Recording, rate int) error {
	const uselessDB, smearedShare = 40, 0.1
	smeared := t.errorShare > smearedShare
	if !smeared && slices.ContainsFunc(t.channels, func(c Channel) bool { return c.SNRDB > uselessDB }) {
		return nil
	}
	for _, r := range recordings {
		switch verdict := classify.Recording(r.Channels, rate); {
		case verdict.Kind == classify.Response && smeared:
			return errNoSweep(r, rate)
		case verdict.Kind != classify.Sweep && verdict.Kind != classify.Silence:
			t.warnings = append(t.warnings,
				fmt.Sprintf("%s seems to be %s; is it the recording of the sweep?", r.Name, verdict.Seems()))
		}
	}
	return nil
}

func errNoSweep(r Recording, rate int) error {
	return fmt.Errorf("%s: the sweep is not in this recording%s", r.Name,
		cmp.Or(otherKind(r, rate), "; is it the sweep that was played?"))
}

// otherKind returns a clause that says what a recording is, unless it is a sweep.
func otherKind(r Recording, rate int) string {
	switch verdict := classify.Recording(r.Channels, rate); verdict.Kind {
	case classify.Sweep:
		return ""
	case classify.Response:
		return "; " + verdict.Finding()
	default:
		return "; the recording seems to be " + verdict.Seems()
	}
}
