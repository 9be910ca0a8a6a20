// Package field draws the sound field that the engine's output makes in a free
// field, with each loudspeaker as a point of gain 1 at 1 m.
package field

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Options says what to draw.
type Options struct {
	Hz        float64 // of the tone, or the middle of the pulse's band
	Source    int     // from 1; 0 plays all of them, or the first for Error
	Instant   bool    // a pulse instead of a tone
	InstantMs float64 // after the pulse has left the sources
	Error     bool    // the tone's difference from the ideal wave
}

// Field is the loudspeakers' signals while a scene's sources play a test signal.
type Field struct {
	Warnings []string

	options     Options
	layout      spatial.Layout
	sources     []scene.Source
	box         *spatial.Shoebox // nil without a room
	rotationDeg float64
	rate, start float64 // start is the sample at which the test signal leaves the sources
	feeds       [][]float32
	tones       []complex128
}

// Synthesise plays the direct sound of the sources, held at the start of their
// paths. It needs neither their files nor their inputs.
func Synthesise(ctx context.Context, s *scene.Scene, o Options) (*Field, error) {
	switch {
	case !(o.Hz >= 20 && o.Hz <= float64(s.Rate)/4):
		return nil, fmt.Errorf("the frequency is %g Hz; want 20 to %d", o.Hz, s.Rate/4)
	case len(s.Sources) == 0 || o.Source < 0 || o.Source > len(s.Sources):
		return nil, fmt.Errorf("there is no source %d: the scene has %d", o.Source, len(s.Sources))
	case o.Instant && (o.Error || !(math.Abs(o.InstantMs) <= 5000)):
		return nil, errors.New("an instant lies within 5000 ms, and has no error map")
	}
	s = s.Clone()
	if o.Source > 0 || o.Error {
		s.Sources = s.Sources[max(o.Source, 1)-1:][:1]
		s.Sources[0].Mute = false
	}
	farthestM := 0.0
	for i := range s.Sources {
		src := &s.Sources[i]
		if len(src.Path.Nodes) > 0 {
			src.Position, src.Path = src.Path.Nodes[0].Position, scene.DefaultSource().Path
		}
		src.File, src.Channel, src.Input, src.Paused, src.Direct, src.SendDB = "", 0, 1, false, true, scene.SilentDB
		farthestM = max(farthestM, src.Position.Len())
	}
	s.Output.Mute = false
	e, err := engine.New(s, engine.Options{Rate: s.Rate})
	if err != nil {
		return nil, err
	}
	defer e.Close()
	f := &Field{Warnings: e.Warnings(), options: o, layout: e.Layout(), sources: s.Sources, rotationDeg: s.Room.RotationDeg, rate: float64(s.Rate)}
	if len(f.layout.Speakers) == 0 || s.Output.Renderer == scene.Binaural {
		return nil, errors.New("this scene's renderer does not play on loudspeakers, so it makes no field")
	}
	if room := e.Room(); room != nil {
		box := room.Box.Resize(s.Room.Size.Or(room.Box.Size))
		f.box = &box
	}
	return f, f.record(ctx, e, farthestM/spatial.SpeedOfSound)
}

func (f *Field) record(ctx context.Context, e *engine.Engine, travelSeconds float64) error {
	const settleSeconds, ringSeconds = 0.1, 0.3
	emitted := int(settleSeconds * f.rate)
	f.start = float64(emitted + e.LatencySamples())
	in := make([]float32, (int(f.start+(travelSeconds+ringSeconds)*f.rate)/spatial.Block+1)*spatial.Block)
	if in[emitted] = 1; f.options.Instant {
		// A Ricker wavelet, which has no constant part for the array to miss.
		for i := range 2 * emitted {
			u := math.Pow(math.Pi*f.options.Hz*float64(i-emitted)/f.rate, 2)
			in[i] = float32((1 - 2*u) * math.Exp(-min(u, 50)))
		}
	}
	out := make([][]float32, len(e.Channels()))
	for range out {
		f.feeds = append(f.feeds, make([]float32, len(in)))
	}
	for at := 0; at < len(in); at += spatial.Block {
		if err := ctx.Err(); err != nil {
			return err
		}
		for c := range out {
			out[c] = f.feeds[c][at:][:spatial.Block]
		}
		e.Process([][]float32{in[at:][:spatial.Block]}, out)
	}
	f.tones = make([]complex128, len(out))
	for i := range in {
		turn := cmplx.Rect(1, -2*math.Pi*f.options.Hz*(float64(i)-f.start)/f.rate)
		for c, feed := range f.feeds {
			f.tones[c] += complex(float64(feed[i]), 0) * turn
		}
	}
	return nil
}

// wave returns a spherical wave at a distance. It stays finite at its centre.
func (f *Field) wave(distanceM float64) complex128 {
	return cmplx.Rect(1/max(distanceM, 0.01), -2*math.Pi*f.options.Hz*distanceM/spatial.SpeedOfSound)
}

func (f *Field) tone(p spatial.Vec) (sum complex128) {
	for _, s := range f.layout.Speakers {
		sum += f.tones[s.Channel-1] * f.wave(p.Sub(s.Position).Len())
	}
	return sum
}

// pressure returns the pulse at its instant, or the tone when the sources are at their crest.
func (f *Field) pressure(p spatial.Vec) (sum float64) {
	if !f.options.Instant {
		return real(f.tone(p))
	}
	for _, s := range f.layout.Speakers {
		r, feed := p.Sub(s.Position).Len(), f.feeds[s.Channel-1]
		if at := f.start + (f.options.InstantMs/1000-r/spatial.SpeedOfSound)*f.rate; at >= 0 && int(at)+1 < len(feed) {
			late := at - math.Floor(at)
			sum += ((1-late)*float64(feed[int(at)]) + late*float64(feed[int(at)+1])) / max(r, 0.01)
		}
	}
	return sum
}

// errorDB compares the tone with the first source's ideal wave, made equal at the listener.
func (f *Field) errorDB(p spatial.Vec, atListener complex128) float64 {
	from := f.sources[0].Position
	ideal := f.wave(p.Sub(from).Len()) / f.wave(from.Len())
	if f.sources[0].Type == scene.Plane {
		ideal = cmplx.Rect(1, 2*math.Pi*f.options.Hz*p.Dot(from.Unit())/spatial.SpeedOfSound)
	}
	return 20 * math.Log10(cmplx.Abs(f.tone(p)/atListener/ideal-1)+1e-9)
}
