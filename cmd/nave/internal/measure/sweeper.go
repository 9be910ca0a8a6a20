package measure

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/sweep"
)

// Player plays a signal on one output and records in step with it. Its outputs are the layout's loudspeakers, in order.
type Player interface {
	Play(ctx context.Context, signal []float32, output, inputs int) (recorded [][]float32, dropouts int64, err error)
}

// Sweeper plays a sweep on one loudspeaker after another.
type Sweeper struct {
	Config      sweep.Config
	Speakers    []spatial.Speaker
	Microphones int

	player Player
	signal []float32
}

// NewSweeper returns the sweeper of some loudspeakers, which records so many microphones.
func NewSweeper(player Player, speakers []spatial.Speaker, microphones int, config sweep.Config) (*Sweeper, error) {
	signal, err := sweep.Generate(config)
	return &Sweeper{Config: config, Speakers: speakers, Microphones: microphones, player: player, signal: signal}, err
}

// SweepSteadily repeats the sweep on an output until the server drops nothing during it, or two takes
// agree. read makes a result of each microphone's recording, which is as if the layout had no trim.
func SweepSteadily[T any](
	ctx context.Context, s *Sweeper, output int, read func(recorded [][]float32) (T, error), agree func(a, b T) bool,
) (result T, err error) {
	const mostTakes = 5
	var takes []T
	for range mostTakes {
		recorded, dropouts, err := s.take(ctx, output)
		if err != nil {
			return result, err
		}
		latest, err := read(recorded)
		if err != nil {
			return result, err
		}
		if dropouts == 0 || slices.ContainsFunc(takes, func(earlier T) bool { return agree(earlier, latest) }) {
			return latest, nil
		}
		takes = append(takes, latest)
	}
	return result, fmt.Errorf("there were dropouts in each of %d sweeps; measure with a longer period", mostTakes)
}

func (s *Sweeper) take(ctx context.Context, output int) (recorded [][]float32, dropouts int64, err error) {
	const clipping = 0.99
	// A loudspeaker that the layout turns down may be too loud without that.
	trimDB := min(s.Speakers[output].GainDB, 0)
	recorded, dropouts, err = s.player.Play(ctx, Trimmed(s.signal, trimDB), output, s.Microphones)
	if err != nil {
		return nil, 0, err
	}
	for m, x := range recorded {
		if slices.ContainsFunc(x, func(v float32) bool { return !(math.Abs(float64(v)) < clipping) }) {
			return nil, 0, finding.Clipped.Err(s.Config.LevelDB)
		}
		recorded[m] = Trimmed(x, -trimDB)
	}
	return recorded, dropouts, nil
}

// SweepSamples returns the length of the sweep without its silence.
func (s *Sweeper) SweepSamples() int { return 1 << s.Config.Order }

// Transfer returns the spectrum of a recording over that of the sweep, times a gain. Time zero is when the
// sweep was played, and the loudspeaker's distortion lies before it, at the end of the circle.
func (s *Sweeper) Transfer(recorded []float32, gain func(hz float64) float64) []complex128 {
	// Where the sweep is this far below its weakest, at its top, the noise is not raised any further.
	const floorDB = -30
	size := spectrum.Size(2 * len(recorded))
	played := spectrum.Forward(spectrum.Float64(s.signal), size)
	bins := spectrum.Forward(spectrum.Float64(recorded), size)
	// An exponential sweep has the same energy in each octave.
	span := math.Log(s.Config.ToHz / s.Config.FromHz)
	rate := float64(s.Config.Rate)
	floor := spectrum.Energy(s.signal) * rate / (2 * s.Config.ToHz * span) * spectrum.PowerRatio(floorDB)
	for k := range bins {
		hz := float64(k) * rate / float64(size)
		bins[k] *= cmplx.Conj(played[k]) * complex(gain(hz)/(spectrum.Power(played[k])+floor), 0)
	}
	return bins
}
