// Package align measures each loudspeaker of a layout with one microphone, finds
// the dead, swapped and inverted ones, and works out the delays and gains that
// correct what the layout's geometry does not explain.
package align

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/sweep"
)

// Rig plays a signal on one output and records in step with it. Its outputs are the layout's loudspeakers, in order.
type Rig interface {
	Play(ctx context.Context, signal []float32, output, inputs int) (recorded [][]float32, dropouts int64, err error)
}

// Measure plays the sweep on each loudspeaker that is not switched off, and
// returns an arrival for every loudspeaker. starting is called before each.
func Measure(
	ctx context.Context, rig Rig, speakers []spatial.Speaker, config sweep.Config, starting func(spatial.Speaker),
) ([]Arrival, error) {
	signal, err := sweep.Generate(config)
	if err != nil {
		return nil, err
	}
	m := measurement{rig: rig, speakers: speakers, config: config, signal: signal}
	arrivals := make([]Arrival, len(speakers))
	first := -1
	for i, s := range speakers {
		if isOff(s) {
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

func isOff(s spatial.Speaker) bool { return math.IsInf(s.GainDB, -1) }

type measurement struct {
	rig      Rig
	speakers []spatial.Speaker
	config   sweep.Config
	signal   []float32
}

// steadyArrival repeats a sweep until the server drops nothing during it, or two takes agree.
func (m *measurement) steadyArrival(ctx context.Context, output int) (Arrival, error) {
	const mostTakes = 5
	var takes []Arrival
	for range mostTakes {
		a, dropouts, err := m.take(ctx, output)
		if err != nil {
			return a, err
		}
		same := func(earlier Arrival) bool {
			return m.agree(earlier, a) || m.speakers[output].Role == spatial.Subwoofer && earlier.Heard == a.Heard
		}
		if dropouts == 0 || slices.ContainsFunc(takes, same) {
			return a, nil
		}
		takes = append(takes, a)
	}
	return Arrival{}, fmt.Errorf("there were dropouts in each of %d sweeps; measure with a longer period", mostTakes)
}

func (m *measurement) take(ctx context.Context, output int) (a Arrival, dropouts int64, err error) {
	const clipping = 0.99
	s := m.speakers[output]
	// A loudspeaker that the layout turns down may be too loud without that.
	trimDB := min(s.GainDB, 0)
	recorded, dropouts, err := m.rig.Play(ctx, measure.Trimmed(m.signal, trimDB), output, 1)
	if err != nil {
		return a, 0, err
	}
	if slices.ContainsFunc(recorded[0], func(x float32) bool { return !(math.Abs(float64(x)) < clipping) }) {
		return a, 0, finding.Clipped.Err(m.config.LevelDB)
	}
	b := mainBand
	if s.Role == spatial.Subwoofer {
		b = subwooferBand
	}
	a = findArrival(m.signal[:1<<m.config.Order], recorded[0], float64(m.config.Rate), b)
	a.LevelDB -= trimDB
	if a.Heard && a.Seconds > m.config.SilenceSeconds {
		return a, 0, finding.SweepCutOff.Err(a.Seconds)
	}
	return a, dropouts, nil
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
		(after.Seconds-before.Seconds)*float64(m.config.Rate), after.LevelDB-before.LevelDB)
}
