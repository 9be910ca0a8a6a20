package fidelity

import (
	"context"
	"math"
	"slices"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/binaural"
)

// Each place has these microphones.
const (
	omniMicrophone = iota
	lateralMicrophone
	leftEar
	rightEar
	microphones
)

const (
	chunkSamples = 4096
	// sincReach is half the length of a fractional delay, and so its latency.
	sincReach = 32
)

// listener hears loudspeaker feeds in a free field, each loudspeaker a point of
// gain 1 at 1 m. It shares no delay line with the renderer that it judges.
type listener struct {
	places []spatial.Vec // the seats, then the centre
	source spatial.Vec
	inputs int
	omnis  []convolver.Path
	others []convolver.Path // needed only for the start of a response
}

func newListener(layout spatial.Layout, seats []spatial.Vec, source spatial.Vec, hrir string) (*listener, error) {
	head, err := binaural.New(binaural.Config{HRIR: hrir, Rate: rate, Slots: 1})
	if err != nil {
		return nil, err
	}
	l := &listener{places: append(slices.Clip(seats), spatial.Vec{}), source: source, inputs: layout.Channels()}
	for i, place := range l.places {
		// The figure of eight has the direct sound in its null.
		axis := source.Sub(place).Turn(90)
		axis.Z = 0
		for _, s := range layout.Speakers {
			toSpeaker := s.Position.Sub(place)
			arrival := propagation(toSpeaker.Len())
			path := func(microphone int, response []float64) convolver.Path {
				return convolver.Path{
					Input: s.Channel - 1, Output: i*microphones + microphone,
					Response: spectrum.Float32(spectrum.Convolve(arrival, response)),
				}
			}
			ears := headResponses(head, toSpeaker)
			l.omnis = append(l.omnis, path(omniMicrophone, []float64{1}))
			l.others = append(l.others, path(lateralMicrophone, []float64{toSpeaker.Unit().Dot(axis.Unit())}),
				path(leftEar, ears[0]), path(rightEar, ears[1]))
		}
	}
	return l, nil
}

// propagation returns the response of a distance through air, sincReach late.
func propagation(distanceM float64) []float64 {
	at := sincReach + distanceM/spatial.SpeedOfSound*rate
	x := make([]float64, int(at)+sincReach+1)
	for n := int(at) - sincReach + 1; n < len(x); n++ {
		t := math.Pi*(float64(n)-at) + 1e-9
		x[n] = math.Sin(t) / t * (0.5 + 0.5*math.Cos(t/sincReach)) / max(distanceM, 0.1)
	}
	return x
}

// headResponses returns what the ears hear of an impulse from a direction.
func headResponses(head *binaural.Renderer, from spatial.Vec) (ears [2][]float64) {
	impulse := make([]float32, spatial.Block)
	impulse[0] = 1
	sources := []spatial.Source{{Signal: impulse, Position: from, Plane: true}}
	out := [][]float32{make([]float32, spatial.Block), make([]float32, spatial.Block)}
	for range head.TailSamples()/spatial.Block + 1 {
		head.Render(out, sources)
		sources[0].Signal = nil
		for ear := range ears {
			ears[ear] = append(ears[ear], spectrum.Float64(out[ear])...)
		}
	}
	return ears
}

// listen returns what the seats and the centre hear of an impulse from the
// measuring position. The direct sound and the room are played one by one.
func (l *listener) listen(
	ctx context.Context, room *rir.Room, layout spatial.Layout, timing scene.Timing, facets bool,
) (seats []heard, centre heard, err error) {
	s, src := scene.Default(), scene.DefaultSource()
	s.Room.Timing, s.Room.Facets = timing, facets
	src.Input, src.Position, src.Direct = 1, l.source, false
	s.AddSource(src)
	options := engine.Options{Rate: rate, Room: room, Layout: &layout}
	reverberant, latency, err := l.record(ctx, s, options)
	if err != nil {
		return nil, heard{}, err
	}
	s.Room.Reverb = scene.NoReverb
	s.Sources[0].Direct = true
	direct, _, err := l.record(ctx, s, options)
	if err != nil {
		return nil, heard{}, err
	}
	for i, place := range l.places {
		ofRoom, ofSource := reverberant[i*microphones:], direct[i*microphones:]
		h := heard{
			zero:        latency + sincReach + int(l.source.Sub(place).Len()/spatial.SpeedOfSound*rate),
			direct:      ofSource[omniMicrophone],
			reverberant: ofRoom[omniMicrophone],
			lateral:     ofRoom[lateralMicrophone],
		}
		for ear := range h.ears {
			h.ears[ear] = heard{direct: ofSource[leftEar+ear], reverberant: ofRoom[leftEar+ear]}.whole()
		}
		seats = append(seats, h)
	}
	return seats[:len(seats)-1], seats[len(seats)-1], nil
}

// record plays an impulse on input 1, and returns every microphone's signal.
func (l *listener) record(
	ctx context.Context, s *scene.Scene, o engine.Options,
) (signals [][]float32, latency int, err error) {
	e, err := engine.New(s, o)
	if err != nil {
		return nil, 0, err
	}
	defer e.Close()
	config := convolver.Config{Inputs: l.inputs, Outputs: len(l.places) * microphones, Block: chunkSamples}
	omnis, err := convolver.New(config, l.omnis)
	if err != nil {
		return nil, 0, err
	}
	others, err := convolver.New(config, l.others)
	if err != nil {
		return nil, 0, err
	}
	shortSamples := e.LatencySamples() + int(l.source.Len()/spatial.SpeedOfSound*rate) + lateIACCSamples + chunkSamples
	feeds, out := chunk(l.inputs), chunk(config.Outputs)
	signals = make([][]float32, config.Outputs)
	in := [][]float32{{1}}
	for start := 0; start < int(e.Frames()); start += chunkSamples {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		e.Process(in, feeds)
		in = nil
		omnis.Process(feeds, out)
		for c := omniMicrophone; c < len(out); c += microphones {
			signals[c] = append(signals[c], out[c]...)
		}
		if start >= shortSamples {
			continue
		}
		others.Process(feeds, out)
		for c, x := range out {
			if c%microphones != omniMicrophone {
				signals[c] = append(signals[c], x...)
			}
		}
	}
	return signals, e.LatencySamples(), nil
}

func chunk(channels int) (planes [][]float32) {
	for range channels {
		planes = append(planes, make([]float32, chunkSamples))
	}
	return planes
}
