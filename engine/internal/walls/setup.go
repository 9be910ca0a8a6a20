package walls

import (
	"fmt"
	"math"
	"runtime/debug"
	"slices"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine/internal/algorithmic"
	"github.com/nave/nave/engine/internal/glide"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/internal/dsp/delay"
	"github.com/nave/nave/spatial"
)

// The limits of an engine that changes, in which any later room fits, and how much
// of them gets its memory before a room needs it.
const (
	liveEarlySeconds, initialEarlySeconds = 12, 3
	liveLateSeconds, initialLateSeconds   = 120, 12
	liveWallM, initialWallM               = 500, 50
)

// Config is what the walls are built for.
type Config struct {
	Sources  int
	Overhead bool // the renderer can play from above
	Sums     bool
	Changes  bool // other rooms may follow
	// Clock, if set, tells a live engine's time in samples. Then a facet that has died away gives its
	// slot to another. A file's samples would depend on that, by their rounding.
	Clock func() int64
}

// New returns the walls with a room's responses.
func New(room *rooms.Room, c Config) (w *Walls, err error) {
	w = &Walls{rate: room.Rate, pace: glide.NewPaces(room.Rate), driftTurns: math.NaN()}
	w.planes = newPlanes(room.Rate, c.Overhead)
	farthestM := max(room.Box.Size.X, room.Box.Size.Y, room.Box.Size.Z)
	config := convolver.Config{
		Inputs:           len(w.Buses),
		Outputs:          facetOutput(len(room.FacetParts)),
		Block:            block,
		CrossfadeSamples: room.Rate / 20,
	}
	if c.Changes {
		farthestM = liveWallM
		config.Outputs = facetOutput(rooms.FacetSlots)
		earlyTaps := slices.Repeat([]int{liveEarlySeconds * room.Rate}, spatial.Walls)
		config.MaxTaps = append(earlyTaps, liveLateSeconds*room.Rate)
		earlyTaps = slices.Repeat([]int{initialEarlySeconds * room.Rate}, spatial.Walls)
		config.InitialTaps = append(earlyTaps, initialLateSeconds*room.Rate)
	}
	for bus := range w.Buses {
		w.in = append(w.in, w.Buses[bus].Signal[:])
		w.Buses[bus].Resting = make([]delay.Fixed, 0, c.Sources)
	}
	w.wet = slices.Collect(slices.Chunk(make([]float32, config.Outputs*block), block))
	for wall := range spatial.Walls {
		w.signals[wall] = make([]float32, block)
		w.paths[wall].line = delay.NewLine(room.Samples(farthestM))
	}
	if c.Sums {
		w.Sums = new([spatial.Walls][block]float32)
	}
	w.facets.overhead = c.Overhead
	w.facets.clock = c.Clock
	w.facets.restSamples = facetRestS * int64(room.Rate)
	w.facets.delaySamples = room.Samples(farthestM)
	if c.Changes {
		w.facets.delaySamples = max(room.Samples(initialWallM), room.WallDelaySamples())
	}
	w.facets.table.Store(new(facetTable))
	w.designed = room.Algorithmic
	if w.designed != nil {
		w.Algorithmic = algorithmic.NewRoom(w.designed, c.Changes)
	}
	if !room.HasNewResponses() {
		return w, nil
	}
	w.convolver, err = convolver.New(config, w.takePaths(room, nil))
	if err == nil {
		w.responses = w.convolver.Playing()
		room.Responses = w.responses
	}
	return w, err
}

// takePaths gives a room's facets slots other than the held ones, and returns all its paths.
func (w *Walls) takePaths(room *rooms.Room, held []int) []convolver.Path {
	var facetPaths []convolver.Path
	room.FacetSlots, facetPaths = w.facets.route(room.FacetParts, held)
	paths := append(room.WallPaths, facetPaths...)
	room.WallPaths, room.FacetParts = nil, nil
	return paths
}

// Prepare makes a room's new responses ready for the convolver. One goroutine at a time may call it.
func (w *Walls) Prepare(room *rooms.Room, held []int) (err error) {
	w.facets.lengthen(room.WallDelaySamples())
	if !room.HasNewResponses() {
		return nil
	}
	var freeMemory func()
	if room.ShortOfMemory() {
		freeMemory = debug.FreeOSMemory
	}
	room.Responses, err = w.convolver.Prepare(w.takePaths(room, held), freeMemory)
	if err != nil {
		return fmt.Errorf("cannot play these responses: %w", err)
	}
	return nil
}

// Heard returns the responses that play, or nil during a change. Any goroutine may call it.
func (w *Walls) Heard() *convolver.Responses { return w.heard.Load() }

// FacetMeter is the state of one facet.
type FacetMeter struct {
	AzimuthDeg, ElevationDeg float64
	Wall                     spatial.Wall
	Peak                     float32
}

// FacetMeters returns the readings of a room's facets. Any goroutine may call it.
func (w *Walls) FacetMeters(room *rooms.Room) (meters []FacetMeter) {
	for i, s := range *w.facets.table.Load() {
		if slices.Contains(room.FacetSlots, i) {
			meters = append(meters, FacetMeter{s.azimuthDeg, s.elevationDeg, s.wall, float32(s.state.peak.Load())})
		}
	}
	return meters
}
