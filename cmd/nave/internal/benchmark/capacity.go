package benchmark

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

const (
	// Sources fit while a usual cycle takes no more than half a period. The other
	// half is for the audio server, the device and the computer's interruptions.
	fittingShare = 0.5

	trialTime  = 250 * time.Millisecond
	firstTrial = 16 // sources
	mostTrials = 4

	// The sources of a trial stand round a circle, or walk along it.
	leastRadiusM  = 8
	walkingMPerS  = 2.5
	nodesInCircle = 24
)

// trial returns the share of a period that a number of sources take.
type trial func(sources int) (share float64, err error)

// mostSources estimates how many sources fit. Cost is not quite a straight line,
// since caches fill up and other cores join in, so it tries each estimate in turn.
func mostSources(try trial) (int, error) {
	type point struct{ sources, share float64 }
	var fits, over point // the most that fitted, and the fewest that did not
	estimate := firstTrial
	for range mostTrials {
		share, err := try(estimate)
		if err != nil {
			return 0, err
		}
		tried, before := point{float64(estimate), share}, fits
		if share <= fittingShare {
			fits = tried
		} else {
			over = tried
		}
		// The line runs to a count that is too high, or else on from the last two.
		from, to := fits, over
		if over.sources == 0 {
			from, to = before, fits
		}
		estimate = scene.MaxSources
		if slope := (to.share - from.share) / (to.sources - from.sources); slope > 0 {
			estimate = int(min(fits.sources+(fittingShare-fits.share)/slope, scene.MaxSources))
		}
		if math.Abs(float64(estimate)-fits.sources) <= fits.sources/20 {
			return estimate, nil
		}
	}
	if fits.sources == 0 {
		return 0, nil
	}
	return estimate, nil
}

// trial plays sources of noise in place of the scene's own.
func (p *player) trial(ctx context.Context, s *scene.Scene, moving bool) trial {
	radiusM := float64(leastRadiusM)
	for _, speaker := range p.engine.Layout().Speakers {
		radiusM = max(radiusM, 1.5*speaker.Position.Len())
	}
	// The sources keep their IDs from trial to trial, so that only some come or go.
	all := s.Clone()
	for i := range scene.MaxSources {
		all.AddSource(trialSource(i, radiusM, moving))
	}
	return func(sources int) (float64, error) {
		state := all.Clone()
		state.Sources = state.Sources[len(s.Sources):][:sources]
		p.openInputs(state)
		if err := p.engine.Update(state); err != nil {
			return 0, err
		}
		cycles, err := p.timeCycles(ctx, trialTime)
		if err != nil {
			return 0, err
		}
		return float64(cycles.usual(len(p.out[0]))) / float64(p.period), nil
	}
}

func trialSource(index int, radiusM float64, moving bool) scene.Source {
	const goldenAngleDeg = 137.508 // which spreads any number of them evenly
	source := scene.DefaultSource()
	source.Name = fmt.Sprint("trial ", index+1)
	source.Input = index + 1
	source.Position = spatial.Direction(goldenAngleDeg*float64(index), 0).Scale(radiusM)
	if !moving {
		return source
	}
	source.Path.Loop = true
	lapS := 2 * math.Pi * radiusM / walkingMPerS
	for node := range nodesInCircle + 1 {
		laps := float64(node) / nodesInCircle
		at := source.Position.Turn(360 * laps)
		source.Path.Nodes = append(source.Path.Nodes, scene.Node{T: laps * lapS, Position: at})
	}
	return source
}
