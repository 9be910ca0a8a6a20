package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
)

const (
	maxChannels  = 1024
	maxTransform = 1 << 25 // samples of a recording and twice its sweep
)

// Recording is what microphones picked up while the sweep played, once or
// several times. It may start at any time before the sweep.
type Recording struct {
	Name     string // for messages
	Channels [][]float32
}

// Options adjust Deconvolve. The zero value suits most measurements.
type Options struct {
	Arrangement Arrangement
	// Loopback is the channel, from 1, that is wired straight to the output, or
	// 0 for none. It sets time zero, is divided out, and is not in the result.
	// It is counted through all recordings if they are Together.
	Loopback int
	// Loudspeaker is the loudspeaker's own impulse response, to be divided out.
	Loudspeaker []float32
	// LengthSeconds is how long the response runs after the direct sound. With 0
	// it is as long as the recording went on after the sweep, and at least 1 s.
	LengthSeconds float64
	// OtherChannels are those of the sweep's file that do not hold the sweep. Timing
	// chirps are looked for in them, and before and after the sweep itself.
	OtherChannels [][]float32
	// DriftPPM is by how many millionths the recorder's clock ran faster than the
	// player's. If it is nil, that is measured from timing chirps or from repeats.
	DriftPPM *float64
	// Take is the one sweep to use, from 1, or 0 for the mean of all good ones.
	Take int
}

// Validate returns an error for options that suit no recording: an unknown
// arrangement, a negative loopback channel or take, a length outside 0 to 120 s, a
// drift beyond ±2000 ppm, or a loudspeaker's response that is silent or not finite.
func (o Options) Validate() error {
	switch {
	case o.Arrangement < Guess || o.Arrangement > Takes:
		return fmt.Errorf("unknown arrangement %d", o.Arrangement)
	case o.Loopback < 0:
		return fmt.Errorf("loopback channel %d: channels count from 1", o.Loopback)
	case o.Take < 0:
		return fmt.Errorf("take %d: takes count from 1", o.Take)
	case o.DriftPPM != nil && !(math.Abs(*o.DriftPPM*ppm) <= maxDrift):
		return fmt.Errorf("drift of %g ppm: want %g to %g", *o.DriftPPM, -maxDrift/ppm, maxDrift/ppm)
	case !(o.LengthSeconds >= 0 && o.LengthSeconds <= maxSeconds):
		return fmt.Errorf("length of %g s: want 0 to %d", o.LengthSeconds, maxSeconds)
	case o.Loudspeaker != nil && (!finite(o.Loudspeaker) || spectrum.Energy(o.Loudspeaker) == 0):
		return errors.New("the loudspeaker's response is silent, or has samples that are not finite numbers")
	}
	return nil
}

// Channel is one impulse response and its quality.
type Channel struct {
	// Response has the true gain: a wire gives 0 dB throughout the band.
	Response []float32
	// Found is false if only noise came back. The next three fields are then 0.
	Found bool
	// DelaySamples is how much later the direct sound is in the recording than
	// in the sweep's own samples, or than in the loopback if there is one.
	DelaySamples int
	// SNRDB is the response's peak over the RMS of its noise. After a dropout, a noise
	// or a wrong sweep it is the response's energy over that of the error, if that is less.
	SNRDB             float64
	DistortionPercent float64 // RMS of the harmonics over that of the response
	ClippedSamples    int     // in the recording
}

// Result is a set of responses of one length, on one time axis.
type Result struct {
	Channels []Channel
	// DirectSample is where the earliest direct sound lies in the responses.
	// Before it is the ringing of the band's edges.
	DirectSample int
	FromHz, ToHz float64     // the band in which the responses are exact
	Takes        int         // how many sweeps were averaged
	Arrangement  Arrangement // never Guess
	// DriftPPM is the drift that was corrected, and the largest if there were several.
	// DriftSource is empty if nothing showed it.
	DriftPPM    float64
	DriftSource DriftSource
	Warnings    []string
}

// Responses returns the response of each channel.
func (r *Result) Responses() [][]float32 {
	responses := make([][]float32, len(r.Channels))
	for c, channel := range r.Channels {
		responses[c] = channel.Response
	}
	return responses
}

// Deconvolve returns the impulse responses in recordings of the sweep that was
// played. All signals are at the given rate.
//
// The error names the cause, and the recording if it lies in one: a nil context,
// a rate outside 8000 to 384000 Hz, options that Validate refuses, a loopback
// channel that does not exist, no recordings or one with no channels, a sweep
// that is empty, silent, too short, clicks, DC or a steady tone, samples that are not
// finite, a recording that does not hold the sweep or the take asked for, or a
// response too loud for a float32.
// After a cancellation it is the context's error.
func Deconvolve(ctx context.Context, played []float32, rate int, recordings []Recording, o Options) (*Result, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil")
	}
	if err := checkArguments(played, rate, recordings, o); err != nil {
		return nil, err
	}
	e, err := readExcitation(played, o.OtherChannels, rate)
	if err != nil {
		return nil, err
	}
	v, err := newInverse(spectrum.Float64(played[e.sweep.from:e.sweep.to]), rate)
	if err != nil {
		return nil, err
	}
	track := markerTrack{markers: e.markers, rate: rate, sweepSamples: len(v.sweep)}
	dispersion := dispersionMeter{v.axis, v.band, v.timing}
	finder := takeFinder{v, track, driftMeter{track, dispersion, cmp.Or(e.period, len(played))}, o}
	corrector := corrector{v.band, &harmonicRemover{inverse: v}, dispersion, e.sweep.from}
	groups, how, err := arrange(ctx, recordings, finder)
	if err != nil {
		return nil, err
	}
	result := &Result{
		DirectSample: v.axis.lead,
		FromHz:       v.band.low.passHz,
		ToHz:         v.band.high.passHz,
		Arrangement:  how,
	}
	var corrected []*correctedTake
	for _, takes := range groups {
		if o.Take > 0 {
			chosen, err := chooseTake(takes, o.Take)
			if err != nil {
				return nil, err
			}
			chosen.afterFalseStart = false
			takes = []*take{chosen}
		}
		noteDrift(result, takes)
		mean, count, warnings := average(takes, o.Loopback)
		t, err := corrector.correct(ctx, mean, o)
		if err != nil {
			return nil, err
		}
		if err := checkKinds(t, recordings, rate); err != nil {
			return nil, err
		}
		corrected = append(corrected, t)
		result.Takes = max(result.Takes, count)
		result.Warnings = slices.Concat(result.Warnings, warnings, t.warnings)
	}
	assemble(result, corrected, v.axis, o)
	return result, nil
}

func checkArguments(played []float32, rate int, recordings []Recording, o Options) error {
	channels := len(joined(recordings).Channels)
	switch {
	case rate < minRate || rate > maxRate:
		return fmt.Errorf("rate %d Hz: want %d to %d", rate, minRate, maxRate)
	case channels == 0 || channels > maxChannels:
		return fmt.Errorf("the recordings have %d channels: want 1 to %d", channels, maxChannels)
	case o.Loopback > channels:
		return fmt.Errorf("the loopback is to be channel %d, but the recordings have %d", o.Loopback, channels)
	case !finite(played) || slices.ContainsFunc(o.OtherChannels, func(x []float32) bool { return !finite(x) }):
		return errors.New("the sweep has samples that are not finite numbers")
	case len(o.Loudspeaker) > maxSeconds*rate:
		return fmt.Errorf("the loudspeaker's response is longer than %d s", maxSeconds)
	}
	for i, r := range recordings {
		if len(r.Channels) == 0 {
			return fmt.Errorf("recording %d (%q) has no channels", i+1, r.Name)
		}
	}
	return o.Validate()
}
