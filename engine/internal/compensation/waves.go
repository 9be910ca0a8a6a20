package compensation

import (
	"cmp"
	"slices"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
)

// The plane waves that stand for any room at any rotation. They lie as a room's facets do,
// and the ceiling has the share that it has among five walls.
const (
	horizontalWaves = 16
	overheadWaves   = 4
	overheadDeg     = 55
	overheadShare   = 1.0 / spatial.Walls
)

// NewRenderer builds the renderer that plays, for one source at a rate.
type NewRenderer func(rate int) (*output.Renderer, error)

// waves is what the loudspeakers play of an impulse in each plane wave of a room, and last in the source.
type waves struct {
	rate, frames int
	feeds        [][]convolver.Path // Input is the channel
	shares       []float64          // of the room's power
}

func newWaves(build NewRenderer, rate int, source spatial.Vec) (*waves, error) {
	renderer, err := build(rate)
	if err != nil {
		return nil, err
	}
	defer renderer.Close()
	w := &waves{rate: rate}
	addRing := func(count int, elevationDeg, share float64) {
		for i := range count {
			direction := spatial.Direction(360*float64(i)/float64(count), elevationDeg)
			w.add(renderer, spatial.Source{Position: direction, Plane: true, Diffuse: true}, 1)
			w.shares = append(w.shares, share/float64(count))
		}
	}
	if renderer.Overhead() {
		addRing(horizontalWaves, 0, 1-overheadShare)
		addRing(overheadWaves, overheadDeg, overheadShare)
	} else {
		addRing(horizontalWaves, 0, 1)
	}
	const coreM = 1 // a source's default
	w.add(renderer, spatial.Source{Position: source, CoreM: coreM}, 1/max(source.Len(), coreM))
	return w, nil
}

// add renders an impulse, and leaves the renderer silent.
func (w *waves) add(renderer *output.Renderer, source spatial.Source, size float64) {
	frames := (renderer.RingSamples()/spatial.Block + 1) * spatial.Block
	feeds := slices.Collect(slices.Chunk(make([]float32, renderer.Channels()*frames), frames))
	source.Signal = make([]float32, spatial.Block)
	source.Signal[0] = float32(size)
	sources := []spatial.Source{source}
	out := make([][]float32, len(feeds))
	for start := 0; start < frames; start += spatial.Block {
		for c := range out {
			out[c] = feeds[c][start : start+spatial.Block]
		}
		renderer.Render(out, sources)
		sources[0].Signal = nil
	}
	var paths []convolver.Path
	for c, feed := range feeds {
		if _, end := spectrum.Sounding(feed); end > 0 {
			paths = append(paths, convolver.Path{Input: c, Response: slices.Clone(feed[:end])})
			w.frames = max(w.frames, end)
		}
	}
	w.feeds = append(w.feeds, paths)
}

// through returns so many samples of each wave, as it is heard through a response for each channel.
func (w *waves) through(responses [][]float32, frames int) ([][]float32, error) {
	const block = 4096
	config := convolver.Config{Inputs: len(responses), Outputs: 1, Block: block}
	heard := make([][]float32, len(w.feeds))
	errs := make([]error, len(w.feeds))
	workers.Each(len(w.feeds), func(wave int) {
		c, err := convolver.New(config, w.feeds[wave])
		if err != nil {
			errs[wave] = err
			return
		}
		in := slices.Collect(slices.Chunk(make([]float32, len(responses)*block), block))
		out := make([]float32, (frames+block-1)/block*block)
		for start := 0; start < frames; start += block {
			for _, feed := range w.feeds[wave] {
				x := responses[feed.Input]
				clear(in[feed.Input][copy(in[feed.Input], x[min(start, len(x)):]):])
			}
			c.Process(in, [][]float32{out[start : start+block]})
		}
		heard[wave] = out[:frames]
	})
	return heard, cmp.Or(errs...)
}
