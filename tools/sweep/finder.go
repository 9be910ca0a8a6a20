package sweep

import (
	"cmp"
	"context"
	"fmt"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// takeFinder turns recordings of one sweep into takes.
type takeFinder struct {
	inverse    *inverse
	track      markerTrack
	driftMeter driftMeter
	options    Options
}

// find returns a take for each time that the sweep is in the recording, on the
// player's clock and without the timing chirps.
func (f takeFinder) find(ctx context.Context, r Recording) ([]*take, error) {
	channels, err := f.prepare(r)
	if err != nil {
		return nil, err
	}
	takes, err := f.cut(ctx, r, channels)
	if err != nil {
		return nil, err
	}
	for _, t := range takes {
		// Clipping breaks the waveform too, and has a warning of its own.
		if t.clipped[t.clearest] == 0 {
			t.flaw = findFlaw(channels[t.clearest], t, f.inverse)
		}
	}
	var d drift
	var warnings []string
	if f.options.DriftPPM != nil {
		d = drift{*f.options.DriftPPM * ppm, FromOptions}
	} else {
		d, warnings = f.driftMeter.measure(channels, takes)
	}
	if d.matters(f.inverse.axis.sweep) || len(f.track.markers) > 0 {
		first := takes
		masked := f.clean(channels, first, d)
		takes, err = f.cut(ctx, r, channels)
		if err != nil {
			return nil, err
		}
		keepFlaws(takes, first)
		if masked {
			for _, t := range takes {
				t.recorded = min(t.recorded, f.track.trailing().offset-t.axis.sweep)
			}
		}
	}
	countFalseStarts(channels[takes[0].clearest], f.inverse.sweep, takes)
	for _, t := range takes {
		if late := findLateNoise(channels[t.clearest], t, f.inverse); late.error > t.flaw.error {
			t.flaw = late
		}
		t.drift = d
		t.warnings = warnings
	}
	return takes, nil
}

// prepare returns the channels of a recording at one length, without their offsets.
func (f takeFinder) prepare(r Recording) (channels [][]float64, err error) {
	a := f.inverse.axis
	frames := spectrum.Longest(r.Channels)
	if most := maxTransform - 2*a.sweep; frames > most {
		return nil, fmt.Errorf("%s: %d samples are too many; cut it to %d or fewer", r.Name, frames, most)
	}
	if frames < a.sweep/2 {
		return nil, fmt.Errorf("%s lasts %.2f s, but the sweep lasts %.2f s%s",
			r.Name, a.seconds(frames), a.seconds(a.sweep), cmp.Or(otherKind(r, a.rate), "; are the two swapped?"))
	}
	for c, x := range r.Channels {
		if !finite(x) {
			return nil, fmt.Errorf("%s: channel %d has samples that are not finite numbers", r.Name, c+1)
		}
		channels = append(channels, withoutOffset(x, frames))
	}
	return channels, nil
}

// cut deconvolves the channels of a recording, and cuts out each sweep's response.
func (f takeFinder) cut(ctx context.Context, r Recording, channels [][]float64) ([]*take, error) {
	a := f.inverse.axis
	before, frames := a.sweep, len(channels[0])
	responses := make([][]float64, len(channels))
	envelope := make([]float64, before+frames)
	for c, x := range channels {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		responses[c] = f.inverse.apply(x, before)
		addShares(envelope, responses[c])
	}
	if err := checkLevel(responses); err != nil {
		return nil, fmt.Errorf("%s: %w; the sweep is far too quiet", r.Name, err)
	}
	peaks := a.findPeaks(envelope)
	if len(peaks) == 0 {
		return nil, errNoSweep(r, a.rate)
	}
	var takes []*take
	for i, peak := range peaks {
		t := &take{name: r.Name, axis: a, origin: peak - before - a.anchor, recorded: frames - peak}
		limit := maxSeconds * a.rate
		own := stretch{0, frames}
		if i > 0 {
			own.from = max(peak-before, 0)
		}
		if i+1 < len(peaks) {
			period := peaks[i+1] - peak
			t.recorded = max(period-a.sweep, 0)
			limit = min(limit, period-a.span-a.lead)
			own.to = peaks[i+1] - before
		}
		// Low frequencies ring on while the sweep still climbs, so a recording
		// that stops with the sweep yields some response too.
		n := max(t.recorded, a.rate)
		if length := int(f.options.LengthSeconds * float64(a.rate)); length > 0 {
			n = length
		}
		for c, response := range responses {
			t.channels = append(t.channels, excerpt(response, peak-a.anchor, a.anchor+min(n, limit)))
			x := r.Channels[c]
			t.clipped = append(t.clipped, clippedSamples(x[min(own.from, len(x)):min(own.to, len(x))]))
		}
		t.clearest = t.clearestChannel(f.options.Loopback)
		takes = append(takes, t)
	}
	return takes, nil
}

// clean undoes the drift of the channels, and takes the timing chirps out of them.
// It reports whether a chirp hides the end of the response in its band.
func (f takeFinder) clean(channels [][]float64, takes []*take, d drift) (masked bool) {
	var arrivals []int
	for _, t := range takes {
		arrivals = append(arrivals, int(float64(t.arrival())/(1+d.share)))
	}
	if d.matters(f.inverse.axis.sweep) {
		d.undo(channels)
	}
	if len(f.track.markers) > 0 {
		trailing := f.track.trailing()
		for c := range channels {
			heard := trailing != nil && f.track.hear(*trailing, channels[c:c+1], arrivals[0]) != nil
			cancelled := f.track.remove(channels[c], arrivals)
			masked = masked || c == takes[0].clearest && heard && !cancelled
		}
	}
	return masked
}

// keepFlaws gives takes the flaws that were found before cleaning blurred them.
func keepFlaws(takes, uncleaned []*take) {
	for _, t := range takes {
		for _, other := range uncleaned {
			if max(t.origin-other.origin, other.origin-t.origin) < t.axis.sweep/2 {
				t.flaw = other.flaw
			}
		}
	}
}
