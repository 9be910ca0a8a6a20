package engine

import (
	"math"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/spatial"
)

// Meters is what the engine is doing, at most a few blocks ago. Peaks are
// factors, with 1 at full scale.
type Meters struct {
	// Outputs has a peak for each output, before the limiter. It falls by 30 dB
	// a second, so that a reader who looks seldom misses little.
	Outputs []float32
	// Peak is the highest sample that has gone out so far.
	Peak float32
	// LimiterDB is the limiter's gain: 0 or below.
	LimiterDB float64
	// RotationDeg is the room's angle with its drift, from −180 to 180.
	RotationDeg float64
	Sources     []SourceMeter
	// Facets has the facets that play, and is empty while the five walls do.
	Facets []FacetMeter
}

// SourceMeter is the state of one source.
type SourceMeter struct {
	ID       int
	Peak     float32 // after its gain, falling like those of the outputs
	Position spatial.Vec
	// Seconds is the place in its file, or without one the time of its path.
	Seconds       float64
	LengthSeconds float64
	// Underruns counts the times that the disk fell behind.
	Underruns int64
	// OwnStart says that its place does not follow from the transport's time: it is independent, or Go has started it.
	OwnStart bool
}

// FacetMeter is the state of one facet.
type FacetMeter struct {
	// The direction is the room's own, before the rotation.
	AzimuthDeg, ElevationDeg float64
	Wall                     spatial.Wall
	Peak                     float32 // falling like those of the outputs
}

// meters may be called from any goroutine.
func (a *processor) meters() Meters {
	m, p := &a.master.Meters, a.schedule.latest()
	readings := Meters{
		Outputs:     make([]float32, len(m.Outputs)),
		Peak:        float32(m.Highest.Load()),
		LimiterDB:   dsp.Decibels(m.Limiter.Load()),
		RotationDeg: math.Remainder(a.walls.RotationDeg.Load(), 360),
	}
	for c := range m.Outputs {
		readings.Outputs[c] = float32(m.Outputs[c].Load())
	}
	for _, source := range p.sources.Meters(float64(p.room.Rate)) {
		readings.Sources = append(readings.Sources, SourceMeter(source))
	}
	for _, facet := range a.walls.FacetMeters(p.room) {
		readings.Facets = append(readings.Facets, FacetMeter(facet))
	}
	return readings
}
