package survey

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/acoustics"
	"github.com/nave/nave/venue"
)

// run is a survey under way.
type run struct {
	*Survey
	sweeper *measure.Sweeper
	kept    unfinished

	responses map[int][][]float32 // by channel, then by microphone
	resumed   int
	warnings  []string
}

func (r *run) measureAll(ctx context.Context) error {
	var outputs []int
	for output, s := range r.Layout.Speakers {
		if !s.IsOff() {
			outputs = append(outputs, output)
		}
	}
	if outputs == nil {
		return errors.New("the layout has no loudspeaker that is switched on")
	}
	if err := r.resume(ctx, outputs); err != nil {
		return err
	}
	for i, output := range outputs {
		channel := r.Layout.Speakers[output].Channel
		if r.responses[channel] != nil {
			continue
		}
		r.Progress(fmt.Sprintf("measuring channel %d (%d of %d)", channel, i+1, len(outputs)))
		responses, err := r.sweep(ctx, output)
		if err != nil {
			return err
		}
		if err := r.check(channel, responses); err != nil {
			return err
		}
		if err := r.kept.write(channel, responses); err != nil {
			return err
		}
		r.responses[channel] = responses
	}
	// Loudspeakers add in pressure, so the delays between them must have held throughout.
	same, err := r.soundsTheSame(ctx, outputs)
	if err == nil && !same {
		r.warnings = append(r.warnings, "a loudspeaker that was measured again at the end has changed; a microphone "+
			"or a gain has been moved, or the microphones are not on the same interface and clock as the loudspeakers")
	}
	return err
}

// resume takes up what an earlier run has left, or sets it aside if it is from another place.
func (r *run) resume(ctx context.Context, outputs []int) error {
	r.responses = map[int][][]float32{}
	for _, output := range outputs {
		channel := r.Layout.Speakers[output].Channel
		responses := r.kept.read(channel)
		if len(responses) == len(r.Microphones) && len(responses[0]) == r.frames() {
			r.responses[channel] = responses
		}
	}
	if r.kept.isEmpty() {
		return nil
	}
	same, err := r.soundsTheSame(ctx, outputs)
	if err != nil {
		return err
	}
	if same {
		r.resumed = len(r.responses)
		r.Progress(fmt.Sprintf("going on after the %d loudspeakers that an earlier run measured", r.resumed))
		return nil
	}
	clear(r.responses)
	if err := r.setAside("the unfinished run was from another place or with other settings"); err != nil {
		return err
	}
	return r.kept.create()
}

func (r *run) setAside(why string) error {
	place, err := r.kept.setAside()
	if err == nil {
		r.Progress(fmt.Sprintf("%s; its responses are now in %s", why, place))
	}
	return err
}

// soundsTheSame sweeps the first loudspeaker that has been measured again. A subwoofer,
// whose long waves hardly show a move, is the last choice.
func (r *run) soundsTheSame(ctx context.Context, outputs []int) (bool, error) {
	measured := slices.DeleteFunc(slices.Clone(outputs), func(output int) bool {
		return r.responses[r.Layout.Speakers[output].Channel] == nil
	})
	if len(measured) == 0 {
		return false, nil
	}
	isMain := func(output int) bool { return r.Layout.Speakers[output].Role != spatial.Subwoofer }
	output := measured[max(slices.IndexFunc(measured, isMain), 0)]
	channel := r.Layout.Speakers[output].Channel
	r.Progress(fmt.Sprintf("measuring channel %d again, to see that nothing has moved", channel))
	again, err := r.sweep(ctx, output)
	return err == nil && r.agree(r.responses[channel], again), err
}

// frames returns the length of a response: that of the silence after the sweep.
func (r *run) frames() int { return int(r.sweeper.Config.SilenceSeconds * float64(r.kept.rate)) }

// sweep returns each microphone's response, at its true gain and delay.
func (r *run) sweep(ctx context.Context, output int) ([][]float32, error) {
	// The response is flat up to this share of the sweep's range, which is 20 kHz at the usual rates.
	const flatShare = 0.91
	gain := func(hz float64) float64 { return spectrum.Rise((1 - hz/r.sweeper.Config.ToHz) / (1 - flatShare)) }
	deconvolve := func(recorded [][]float32) (responses [][]float32, _ error) {
		for _, x := range recorded {
			responses = append(responses, spectrum.Float32(spectrum.Inverse(r.sweeper.Transfer(x, gain))[:r.frames()]))
		}
		return responses, nil
	}
	responses, err := measure.SweepSteadily(ctx, r.sweeper, output, deconvolve, r.agree)
	if err != nil {
		return nil, fmt.Errorf("channel %d: %w", r.Layout.Speakers[output].Channel, err)
	}
	return responses, nil
}

// agree reports whether two takes begin alike on every microphone.
func (r *run) agree(a, b [][]float32) bool {
	// Later sound differs with every draught. A move of a centimetre, or 3 dB of gain, leaves more than differenceDB.
	const comparedS, differenceDB = 0.03, -12
	for m := range a {
		from := acoustics.Onset(a[m])
		to := min(from+int(comparedS*float64(r.kept.rate)), len(a[m]))
		difference := slices.Clone(a[m][from:to])
		for n := range difference {
			difference[n] -= b[m][from+n]
		}
		if spectrum.Energy(difference) > spectrum.Energy(a[m][from:to])*spectrum.PowerRatio(differenceDB) {
			return false
		}
	}
	return true
}

// check stops at a loudspeaker that cannot be used, so that it can be mended before the others are measured.
func (r *run) check(channel int, responses [][]float32) error {
	for m, x := range responses {
		err := venue.CheckResponse(x, r.kept.rate)
		if errors.Is(err, finding.DeadLoudspeaker) && len(r.responses) == 0 {
			return fmt.Errorf("%s, channel %d: that loudspeaker is dead, or %w",
				r.Microphones[m], channel, finding.NothingHeard.Err())
		}
		if err != nil {
			return fmt.Errorf("%s, channel %d: %w", r.Microphones[m], channel, err)
		}
	}
	return nil
}
