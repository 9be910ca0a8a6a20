// Package align measures each loudspeaker of a layout with one microphone, finds
// the dead, swapped and inverted ones, and works out the delays and gains that
// correct what the layout's geometry does not explain.
package align

import (
	"context"
	"fmt"
	"math"

	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/sweep"
)

// Measure plays the sweep on each loudspeaker that is not switched off, and
// returns an arrival for every loudspeaker. starting is called before each.
func Measure(
	ctx context.Context, rig measure.Player, speakers []spatial.Speaker, config sweep.Config,
	starting func(spatial.Speaker),
) ([]Arrival, error) {
	sweeper, err := measure.NewSweeper(rig, speakers, 1, config)
	if err != nil {
		return nil, err
	}
	m := measurement{sweeper}
	arrivals := make([]Arrival, len(speakers))
	first := -1
	for i, s := range speakers {
		if s.IsOff() {
			continue
		}
		starting(s)
		arrivals[i], err = m.steadyArrival(ctx, i)
		if err != nil {
			return nil, fmt.Errorf("channel %d: %w", s.Channel, err)
		}
		clean := arrivals[i].Heard && arrivals[i].SNRDB > noisyDB
		if first < 0 && clean && s.Role != spatial.Subwoofer {
			first = i
		}
	}
	if first < 0 {
		return arrivals, nil
	}
	// All delays are measured against each other, so the latency must have held throughout.
	starting(speakers[first])
	again, err := m.steadyArrival(ctx, first)
	if err != nil {
		return nil, fmt.Errorf("channel %d: %w", speakers[first].Channel, err)
	}
	if !m.agree(arrivals[first], again) {
		return nil, fmt.Errorf("channel %d, measured again at the end, %s; the microphone or a gain has been moved, "+
			"or the microphone is not on the same interface and clock as the loudspeakers",
			speakers[first].Channel, m.describeChange(arrivals[first], again))
	}
	return arrivals, nil
}

type measurement struct{ *measure.Sweeper }

func (m *measurement) steadyArrival(ctx context.Context, output int) (Arrival, error) {
	subwoofer := m.Speakers[output].Role == spatial.Subwoofer
	b := mainBand
	if subwoofer {
		b = subwooferBand
	}
	read := func(recorded [][]float32) (Arrival, error) {
		a := findArrival(m.Sweeper, recorded[0], b)
		if a.Heard && a.Seconds > m.Config.SilenceSeconds {
			return a, finding.SweepCutOff.Err(a.Seconds)
		}
		return a, nil
	}
	same := func(a, b Arrival) bool { return m.agree(a, b) || subwoofer && a.Heard == b.Heard }
	return measure.SweepSteadily(ctx, m.Sweeper, output, read, same)
}

func (m *measurement) agree(a, b Arrival) bool {
	// Air that warms by half a degree moves an arrival from 8 m by as much.
	const seconds, db = 1.0 / 48000, 0.5
	return a.Heard == b.Heard && math.Abs(a.Seconds-b.Seconds) < seconds && math.Abs(a.LevelDB-b.LevelDB) < db
}

func (m *measurement) describeChange(before, after Arrival) string {
	if !after.Heard {
		return "is silent"
	}
	return fmt.Sprintf("has changed by %+.1f samples and %+.1f dB",
		(after.Seconds-before.Seconds)*float64(m.Config.Rate), after.LevelDB-before.LevelDB)
}
