package walls

import (
	"math"
	"slices"

	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Feeds gives what a renderer plays of each wall or facet, without a reverb in front of it.
type Feeds struct {
	Renderer *output.Renderer
	plan     Plan

	// What Waves plays: the share of the tail's power on each wall, and the facets.
	wallShare float64
	facets    []facetWave

	responses [][][]float32 // by wall, then by facet
}

// facetWave is the facets that play from one direction.
type facetWave struct {
	direction spatial.Vec
	share     float64 // of the tail's power
}

// NewFeeds returns the feeds of a scene's five walls.
func NewFeeds(s *scene.Scene) (*Feeds, error) {
	renderer, err := output.NewRenderer(s, output.Config{Rate: s.Rate, Slots: wallSlots})
	plan := NewPlan(&s.Room, &rooms.Room{Rate: s.Rate})
	return &Feeds{Renderer: renderer, plan: plan, wallShare: 1.0 / spatial.Walls}, err
}

// AddFacets gives a share of the tail's power to facets.
func (f *Feeds) AddFacets(parts []rir.FacetParts, share float64) {
	waves := make([]facetWave, len(parts))
	total := math.SmallestNonzeroFloat64
	for i, place := range placeFacets(parts, f.Renderer.Overhead()) {
		waves[i].direction = place.direction
		played := i
		if place.host != noHost {
			played = place.host
		}
		energy := spectrum.Energy(parts[i].Early) + spectrum.Energy(parts[i].Late)
		waves[played].share += energy
		total += energy
	}
	for i := range waves {
		waves[i].share *= share / total
	}
	f.wallShare *= 1 - share
	f.facets = slices.DeleteFunc(waves, func(w facetWave) bool { return !(w.share > 0) })
}

// At returns the response of each channel to an impulse from each wall.
func (f *Feeds) At(rotationDeg float64) (responses [spatial.Walls][][]float32) {
	for w := range spatial.Wall(spatial.Walls) {
		responses[w] = f.ofWall(w, 1, rotationDeg)
	}
	return responses
}

// Waves is At for the walls or facets that really play, each with its share of a power of 1.
func (f *Feeds) Waves(rotationDeg float64) (responses [][][]float32) {
	if f.wallShare > 0 {
		for w := range spatial.Wall(spatial.Walls) {
			responses = append(responses, f.ofWall(w, math.Sqrt(f.wallShare), rotationDeg))
		}
	}
	for i, wave := range f.facets {
		direction := wave.direction.Turn(rotationDeg)
		place := func(slots *[wallSlots]spatial.Source, signal []float32) {
			slots[0] = spatial.Source{Signal: signal, Position: direction, Plane: true, Diffuse: true}
		}
		responses = append(responses, f.render(spatial.Walls+i, math.Sqrt(wave.share), place))
	}
	return responses
}

func (f *Feeds) ofWall(w spatial.Wall, size, rotationDeg float64) [][]float32 {
	planes := newPlanes(f.plan.room.Rate, f.Renderer.Overhead())
	return f.render(int(w), size, func(slots *[wallSlots]spatial.Source, signal []float32) {
		var signals [spatial.Walls][]float32
		signals[w] = signal
		planes.place(slots, &signals, rotationDeg)
	})
}

// render plays a filtered impulse from where place puts it, into one of f.responses.
func (f *Feeds) render(index int, size float64, place func(*[wallSlots]spatial.Source, []float32)) [][]float32 {
	renderer := f.Renderer
	frames := (renderer.RingSamples()/block + 1) * block
	for len(f.responses) <= index {
		memory := make([]float32, len(renderer.Numbers)*frames)
		f.responses = append(f.responses, slices.Collect(slices.Chunk(memory, frames)))
	}
	response := f.responses[index]
	var path wallPath
	settings := wallBlock{
		low:      filterGlide{f.plan.low, f.plan.low},
		high:     filterGlide{f.plan.high, f.plan.high},
		gainFrom: 1, gainTo: 1,
	}
	slots := new([wallSlots]spatial.Source)
	out := make([][]float32, len(response))
	signal := make([]float32, block)
	signal[0] = float32(size)
	for start := 0; start < frames; start += block {
		path.filter(signal, &settings)
		place(slots, signal)
		for c := range out {
			out[c] = response[c][start : start+block]
		}
		renderer.Render(out, slots[:])
		clear(signal)
	}
	// The renderer must ring out before the slots take other directions.
	clear(slots[:])
	for c := range out {
		out[c] = signal
	}
	for range renderer.TailSamples()/block + 2 {
		renderer.Render(out, slots[:])
	}
	return response
}
