package venuereport

import (
	"context"
	"slices"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/venue"
)

const (
	// rate is that of the rendering. The seats are brought to it.
	rate         = 48000
	chunkSamples = 4096
)

// impulseScene returns a scene's room and output, with one source on input 1 at a position.
func impulseScene(s *scene.Scene, at spatial.Vec) *scene.Scene {
	alone := scene.Default()
	alone.Dir, alone.Rate, alone.Room, alone.Output = s.Dir, rate, s.Room, s.Output
	alone.Output.GainDB, alone.Output.Mute = 0, false
	source := scene.DefaultSource()
	source.Input, source.Position = 1, at
	alone.AddSource(source)
	return alone
}

// microphone has a response from each channel, or nil.
type microphone [][]float32

// microphonesIn returns a seat as it is in the hall, and as it would be in a free field.
func microphonesIn(seat *venue.Seat) (inHall, inFreeField microphone) {
	if seat.Rate == rate {
		return seat.Responses, seat.Direct
	}
	converter := resample.New(float64(seat.Rate), rate)
	for c := range seat.Responses {
		inHall = append(inHall, converter.Response(seat.Responses[c]))
		inFreeField = append(inFreeField, converter.Response(seat.Direct[c]))
	}
	return inHall, inFreeField
}

// record plays an impulse on input 1, and returns what each microphone hears of the engine's outputs.
func record(ctx context.Context, s *scene.Scene, o engine.Options, microphones []microphone) ([][]float32, error) {
	e, err := engine.New(s, o)
	if err != nil {
		return nil, err
	}
	defer e.Close()
	var paths []convolver.Path
	longest := 0
	for m, responses := range microphones {
		longest = max(longest, spectrum.Longest(responses))
		for c, response := range responses {
			paths = append(paths, convolver.Path{Input: c, Output: m, Response: response})
		}
	}
	config := convolver.Config{Inputs: len(e.Channels()), Outputs: len(microphones), Block: chunkSamples}
	hall, err := convolver.New(config, paths)
	if err != nil {
		return nil, err
	}
	feeds, out := chunks(config.Inputs), chunks(config.Outputs)
	signals := make([][]float32, config.Outputs)
	in := [][]float32{{1}}
	for start := 0; start < int(e.Frames())+longest; start += chunkSamples {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e.Process(in, feeds)
		in = nil
		hall.Process(feeds, out)
		for m := range signals {
			signals[m] = append(signals[m], out[m]...)
		}
	}
	return signals, nil
}

func chunks(channels int) [][]float32 {
	return slices.Collect(slices.Chunk(make([]float32, channels*chunkSamples), chunkSamples))
}
