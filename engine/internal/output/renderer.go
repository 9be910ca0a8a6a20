package output

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/ambisonics"
	"github.com/nave/nave/spatial/binaural"
	"github.com/nave/nave/spatial/layouts"
	"github.com/nave/nave/spatial/microphones"
	"github.com/nave/nave/spatial/panning"
	"github.com/nave/nave/wfs"
)

// Config is what a renderer needs besides the scene.
type Config struct {
	Rate, Slots int
	Threaded    bool // it may use other cores
	Live        bool
	// These stand in for the scene's own, unless they are zero.
	Renderer scene.Renderer
	Layout   *spatial.Layout
	Outputs  []int
}

// Renderer is the scene's renderer and what is known of its channels.
type Renderer struct {
	spatial.Renderer
	Layout   spatial.Layout
	Numbers  []int // of its channels, from 1
	Warnings []string

	builtFor *scene.Scene // only its output
	kind     scene.Renderer
	rate     int
	array    *wfs.Renderer      // if there is one; it may have threads
	head     *binaural.Renderer // if there is one
}

// NewRenderer builds the renderer that the scene asks for.
func NewRenderer(s *scene.Scene, o Config) (_ *Renderer, err error) {
	out := &Renderer{builtFor: &scene.Scene{Dir: s.Dir, Output: s.Output}, rate: o.Rate}
	s = out.builtFor.Copy()
	s.Output.Renderer = cmp.Or(o.Renderer, s.Output.Renderer)
	out.kind = s.Output.Renderer
	switch {
	case !needsLayout(&s.Output):
	case o.Layout != nil:
		out.Layout = *o.Layout
	default:
		out.Layout, out.Warnings, err = layouts.Open(s.Output.Layout, s.Dir)
		if err != nil {
			return nil, err
		}
	}
	err = out.build(s, o)
	if err == nil {
		err = out.selectChannels(o.Outputs, s.Output.Renderer == scene.WFS)
	}
	if err != nil {
		out.Close()
		if needsLayout(&s.Output) {
			err = fmt.Errorf("layout %s: %w", out.Layout.Name, err)
		}
		return nil, err
	}
	return out, nil
}

func (out *Renderer) build(s *scene.Scene, o Config) (err error) {
	settings := &s.Output
	array := wfs.Config{
		Layout:      out.Layout,
		Rate:        o.Rate,
		Slots:       o.Slots,
		CrossoverHz: settings.CrossoverHz,
		HelpAbove:   parallelAbove(o),
	}
	if o.Threaded {
		array.Helpers = min(runtime.NumCPU(), runtime.GOMAXPROCS(0), 16) - 1
	}
	switch settings.Renderer {
	case scene.Panning:
		config := panning.Config{Layout: out.Layout, Rate: o.Rate, Slots: o.Slots, CrossoverHz: settings.CrossoverHz}
		out.Renderer, err = panning.New(config)
	case scene.Ambisonics:
		config := ambisonics.Config{
			Order:       settings.Order,
			FuMa:        settings.Format == scene.FuMa,
			CrossoverHz: settings.CrossoverHz,
			Rate:        o.Rate,
			Slots:       o.Slots,
		}
		if settings.Decode {
			config.Decode = &out.Layout
		}
		out.Renderer, err = ambisonics.New(config)
	case scene.Microphones:
		out.Renderer, err = microphones.New(virtualMicrophones(settings.Microphones), o.Rate, o.Slots)
	case scene.Binaural:
		err = out.buildBinaural(s, array)
	default:
		array.Outputs = o.Outputs
		out.array, err = wfs.New(array)
		out.Renderer = out.array
	}
	return err
}

// OnLoudspeakers reports whether the channels are those of the layout.
func (out *Renderer) OnLoudspeakers() bool {
	return len(out.Layout.Speakers) > 0 && out.kind != scene.Binaural
}

// Twin builds the same renderer for one source and all channels, at a rate. Any goroutine may call it.
func (out *Renderer) Twin(rate int) (*Renderer, error) {
	return NewRenderer(out.builtFor, Config{Rate: rate, Slots: 1, Renderer: out.kind, Layout: &out.Layout})
}

func needsLayout(c *scene.Output) bool {
	switch c.Renderer {
	case scene.Ambisonics:
		return c.Decode
	case scene.Binaural:
		return c.Seat.Set
	default:
		return c.Renderer != scene.Microphones
	}
}

// parallelAbove returns how long a task of the renderer takes before it is shared
// with other cores. Waking them costs CPU, so live use waits until a block may be late.
func parallelAbove(o Config) time.Duration {
	if o.Live {
		return block * time.Second / time.Duration(o.Rate) / 4
	}
	return 60 * time.Microsecond
}

// buildBinaural renders the sources for headphones, or the array that plays them.
func (out *Renderer) buildBinaural(s *scene.Scene, array wfs.Config) (err error) {
	config := binaural.Config{Rate: array.Rate, Slots: array.Slots}
	if s.Output.HRIR != "" {
		config.HRIR = s.Resolve(s.Output.HRIR)
	}
	if !s.Output.Seat.Set {
		head, err := binaural.New(config)
		out.Renderer, out.head = head, head
		return err
	}
	out.array, err = wfs.New(array)
	if err != nil {
		return err
	}
	head, err := binaural.AtSeat(out.array, out.Layout, s.Output.Seat.Value, config)
	out.Renderer, out.head = head, head
	return err
}

func virtualMicrophones(described []scene.Microphone) (mics []microphones.Microphone) {
	pressure := map[scene.Pattern]float64{
		scene.Omni:          1,
		scene.Cardioid:      0.5,
		scene.Supercardioid: 0.366,
		scene.FigureEight:   0,
	}
	for _, m := range described {
		mics = append(mics, microphones.Microphone{
			Position: m.Position,
			Aim:      spatial.Direction(m.AzimuthDeg, m.ElevationDeg),
			Pressure: pressure[m.Pattern],
		})
	}
	return mics
}

// selectChannels narrows the output to some channels, unless the renderer has done so.
func (out *Renderer) selectChannels(channels []int, rendererSelects bool) error {
	if channels == nil {
		for c := range out.Channels() {
			out.Numbers = append(out.Numbers, c+1)
		}
		return nil
	}
	if len(channels) == 0 {
		return errors.New("no outputs are chosen")
	}
	out.Numbers = slices.Clone(channels)
	if rendererSelects {
		return nil
	}
	count := out.Channels()
	for i, c := range channels {
		if c < 1 || c > count || slices.Contains(channels[:i], c) {
			return fmt.Errorf("output %d: want each of the channels 1 to %d once at most", c, count)
		}
	}
	some := &someChannels{Renderer: out.Renderer, channels: out.Numbers}
	for range count {
		some.all = append(some.all, make([]float32, block))
	}
	out.Renderer = some
	return nil
}

// someChannels keeps a few of a renderer's channels.
type someChannels struct {
	spatial.Renderer
	channels []int
	all      [][]float32
}

func (s *someChannels) Channels() int { return len(s.channels) }

func (s *someChannels) Render(out [][]float32, sources []spatial.Source) {
	s.Renderer.Render(s.all, sources)
	for i, c := range s.channels {
		copy(out[i], s.all[c-1])
	}
}

// RingSamples is how long the renderer, and the filters with the lowest corners before it, take to ring out.
func (out *Renderer) RingSamples() int { return out.TailSamples() + out.rate/10 }

// Close ends the renderer's threads.
func (out *Renderer) Close() {
	if out.array != nil {
		out.array.Close()
	}
}

// Plays reports whether a scene would build the same renderer.
func (out *Renderer) Plays(s *scene.Scene) bool {
	built := out.builtFor
	for _, change := range scene.Changes(built, &scene.Scene{Output: s.Output}) {
		old, _ := built.Lookup(change)
		p, _ := scene.LookupParam(change.Key)
		if p.Has(scene.BuildsRenderer) &&
			(p.Kind != scene.FileKind || built.Resolve(old.Text()) != s.Resolve(change.Value.Text())) {
			return false
		}
	}
	return slices.Equal(built.Output.Microphones, s.Output.Microphones)
}
