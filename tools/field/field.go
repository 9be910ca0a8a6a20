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
	Room      bool    // the room sounds too, as the scene plays it
}

// Field is the loudspeakers' signals while a scene's sources play a test signal.
type Field struct {
	Warnings []string

	options     Options
	layout      spatial.Layout
	sources     []scene.Source
	box         *spatial.Shoebox    // nil without a room
	facets      []engine.FacetMeter // nil while the five walls play
	rotationDeg float64
	rate        float64
	start       float64      // the sample at which the test signal leaves the sources
	feeds       [][]float32  // by channel
	tones       []complex128 // each feed's spectrum at the frequency of the options
}

// Synthesise plays the sources, held at the start of their paths, and with
// Options.Room their room. It needs neither their files nor their inputs.
//
// It returns an error if the scene is nil or invalid, has no such source or does
// not play on loudspeakers, if the frequency is not between 20 Hz and a quarter
// of the rate, if an instant is beyond 5000 ms, or if Error goes with an instant or Room.
func Synthesise(ctx context.Context, s *scene.Scene, o Options) (*Field, error) {
	if err := o.check(s); err != nil {
		return nil, err
	}
	s = o.testScene(s)
	e, err := engine.New(s, engine.Options{Rate: s.Rate})
	if err != nil {
		return nil, err
	}
	defer e.Close()
	f := &Field{
		Warnings:    e.Warnings(),
		options:     o,
		layout:      e.Layout(),
		sources:     s.Sources,
		rotationDeg: s.Room.RotationDeg,
		facets:      e.Meters().Facets,
		rate:        float64(s.Rate),
	}
	if len(f.layout.Speakers) == 0 || s.Output.Renderer == scene.Binaural {
		return nil, errors.New("this scene's renderer does not play on loudspeakers, so it makes no field")
	}
	if room := e.Room(); room != nil {
		box := room.Box.Resize(s.Room.Size.Or(room.Box.Size))
		f.box = &box
	}
	if err := f.record(ctx, e); err != nil {
		return nil, err
	}
	f.findTones()
	return f, nil
}

func (o Options) check(s *scene.Scene) error {
	switch {
	case s == nil:
		return errors.New("the scene is nil")
	case !(o.Hz >= 20 && o.Hz <= float64(s.Rate)/4):
		return fmt.Errorf("the frequency is %g Hz; want 20 to %d", o.Hz, s.Rate/4)
	case len(s.Sources) == 0 || o.Source < 0 || o.Source > len(s.Sources):
		return fmt.Errorf("there is no source %d: the scene has %d", o.Source, len(s.Sources))
	case o.Instant && (o.Error || !(math.Abs(o.InstantMs) <= 5000)):
		return errors.New("an instant lies within 5000 ms, and has no error map")
	case o.Room && o.Error:
		return errors.New("the error map is of the direct sound alone, without the room")
	}
	return nil
}

// testScene returns a copy of s whose chosen sources stand still and play input 1.
func (o Options) testScene(s *scene.Scene) *scene.Scene {
	s = s.Clone()
	s.Output.Mute = false
	s.Output.Venue = "" // the picture is of a free field
	if o.Source > 0 || o.Error {
		chosen := max(o.Source, 1) - 1
		s.Sources = s.Sources[chosen : chosen+1]
		s.Sources[0].Mute = false
	}
	s.DropStraySettings()
	for i := range s.Cues {
		s.Cues[i].Start, s.Cues[i].Stop = nil, nil
	}
	for i := range s.Sources {
		src := &s.Sources[i]
		if len(src.Path.Nodes) > 0 {
			src.Position = src.Path.Nodes[0].Position
			src.Path = scene.DefaultSource().Path
		}
		src.File = ""
		src.Channel = 0
		src.Input = 1
		src.Paused, src.Wait = false, false
		src.Direct = true
		if !o.Room {
			src.SendDB = scene.SilentDB
		}
	}
	return s
}

// testSignal returns whole blocks of an impulse, or for an instant of a pulse,
// and sets the time at which it leaves the sources.
func (f *Field) testSignal(latencySamples, tailSamples int) []float32 {
	const settleSeconds, ringSeconds = 0.1, 0.3
	farthestM := 0.0
	for _, src := range f.sources {
		farthestM = max(farthestM, src.Position.Len())
	}
	emitted := int(settleSeconds * f.rate)
	f.start = float64(emitted + latencySamples)
	end := int(f.start + (farthestM/spatial.SpeedOfSound+ringSeconds)*f.rate)
	if f.options.Room {
		end += tailSamples
	}
	signal := make([]float32, (end/spatial.Block+1)*spatial.Block)
	if !f.options.Instant {
		signal[emitted] = 1
		return signal
	}
	// A Ricker wavelet, which has no constant part for the array to miss.
	for i := range 2 * emitted {
		u := math.Pow(math.Pi*f.options.Hz*float64(i-emitted)/f.rate, 2)
		signal[i] = float32((1 - 2*u) * math.Exp(-min(u, 50)))
	}
	return signal
}

// record plays the test signal and keeps the loudspeakers' feeds.
func (f *Field) record(ctx context.Context, e *engine.Engine) error {
	in := f.testSignal(e.LatencySamples(), int(e.Frames()))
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
	return nil
}

func (f *Field) findTones() {
	f.tones = make([]complex128, len(f.feeds))
	for i := range f.feeds[0] {
		phasor := cmplx.Rect(1, -2*math.Pi*f.options.Hz*(float64(i)-f.start)/f.rate)
		for c, feed := range f.feeds {
			f.tones[c] += complex(float64(feed[i]), 0) * phasor
		}
	}
}
