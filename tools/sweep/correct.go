package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// correctedTake is a take with its figures, not yet cut to the result's length.
type correctedTake struct {
	responses  [][]float64
	channels   []Channel
	zero       int     // the sample of the responses at which the delay is 0
	earliest   int     // the least delay of any channel
	errorShare float64 // the energy that faults have misplaced, over the response's
	warnings   []string
}

// corrector takes the harmonics, the interface and the loudspeaker out of takes.
type corrector struct {
	band       band
	harmonics  *harmonicRemover
	dispersion dispersionMeter
	skipped    int // samples before the sweep in its file
}

func (k corrector) correct(ctx context.Context, t *take, o Options) (*correctedTake, error) {
	out := &correctedTake{responses: t.channels, zero: k.skipped - t.origin, earliest: math.MaxInt}
	end := min(t.axis.anchor+max(t.recorded, 0), len(t.channels[0]))
	for c, x := range t.channels {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		channel := measure(x, end, t.axis, k.harmonics)
		channel.ClippedSamples = t.clipped[c]
		out.channels = append(out.channels, channel)
	}
	if o.Loopback > 0 {
		if err := out.useLoopback(o.Loopback-1, t.axis, k.band); err != nil {
			return nil, fmt.Errorf("%s: loopback channel %d %w", t.name, o.Loopback, err)
		}
	}
	if o.Loudspeaker != nil {
		k.band.divide(out.responses, spectrum.Float64(o.Loudspeaker))
	}
	if err := checkLevel(out.responses); err != nil {
		return nil, fmt.Errorf("%s: %w; the loopback or the loudspeaker's response is far too quiet", t.name, err)
	}
	clearest := out.findDelays(t.axis)
	if clearest < 0 {
		return nil, fmt.Errorf("%s: no channel holds a response to the sweep; is it the sweep that was played?", t.name)
	}
	direct := out.zero + out.channels[clearest].DelaySamples
	out.warnings = append(out.warnings, takeWarnings(t, out.responses[clearest], direct, end)...)
	errorShare, warnings := faults(t, out.responses[clearest], k.dispersion)
	out.errorShare = errorShare
	out.warnings = append(out.warnings, warnings...)
	return out, nil
}

// checkLevel refuses responses that would overflow once they are float32 and filtered.
func checkLevel(responses [][]float64) error {
	const maxDB = 600
	for _, x := range responses {
		if !(spectrum.Energy(x) < spectrum.PowerRatio(maxDB)) {
			return fmt.Errorf("the response has a gain of more than %d dB", maxDB)
		}
	}
	return nil
}

// findDelays sets the delay of each channel that holds a response. It returns
// the one with the best signal-to-noise ratio, or −1 if there is none.
func (t *correctedTake) findDelays(a timeAxis) (clearest int) {
	clearest = -1
	for c := range t.channels {
		channel := &t.channels[c]
		if !channel.Found {
			continue
		}
		channel.DelaySamples = a.directSound(t.responses[c]) - t.zero
		t.earliest = min(t.earliest, channel.DelaySamples)
		if clearest < 0 || channel.SNRDB > t.channels[clearest].SNRDB {
			clearest = c
		}
	}
	return clearest
}

// useLoopback makes channel c the reference of the others, and drops it.
func (t *correctedTake) useLoopback(c int, a timeAxis, b band) error {
	const leastDirectShare = 0.9
	switch {
	case c >= len(t.channels):
		return errors.New("does not exist")
	case len(t.channels) == 1:
		return errors.New("is the only one")
	case !t.channels[c].Found:
		return errors.New("does not hold the sweep")
	case t.channels[c].ClippedSamples > 0:
		t.warnings = append(t.warnings, "the loopback is clipped; lower its input gain and measure again")
	}
	t.zero, _ = spectrum.Peak(t.responses[c])
	halfWidth := a.gap * 3 / 4
	loopback := excerpt(t.responses[c], t.zero-halfWidth, 2*halfWidth)
	if spectrum.Energy(excerpt(loopback, halfWidth-a.lead/4, a.lead/2)) < leastDirectShare*spectrum.Energy(loopback) {
		t.warnings = append(t.warnings, fmt.Sprintf("loopback channel %d reverberates; is it a microphone?", c+1))
	}
	spectrum.Fade(loopback, halfWidth/4, halfWidth/4)
	t.responses = slices.Delete(t.responses, c, c+1)
	t.channels = slices.Delete(t.channels, c, c+1)
	b.divide(t.responses, loopback)
	return nil
}

// assemble cuts the takes to one time axis and one length.
func assemble(result *Result, corrected []*correctedTake, a timeAxis, o Options) {
	earliest := math.MaxInt
	for _, t := range corrected {
		earliest = min(earliest, t.earliest)
	}
	starts := make([]int, len(corrected))
	length := 0
	for i, t := range corrected {
		starts[i] = t.zero + t.earliest - a.lead
		if o.Loopback > 0 {
			starts[i] = t.zero + earliest - a.lead
		}
		length = max(length, len(t.responses[0])-starts[i])
	}
	if o.LengthSeconds > 0 {
		length = a.lead + max(int(o.LengthSeconds*float64(a.rate)), 1)
	}
	for i, t := range corrected {
		for c, channel := range t.channels {
			channel.Response = spectrum.Float32(excerpt(t.responses[c], starts[i], length))
			spectrum.Fade(channel.Response, a.lead/4, 0)
			result.Warnings = append(result.Warnings, channel.warnings(len(result.Channels)+1)...)
			if channel.Found && t.errorShare > 0 {
				channel.SNRDB = min(channel.SNRDB, max(-spectrum.Decibels(t.errorShare), 0))
			}
			result.Channels = append(result.Channels, channel)
		}
	}
}
