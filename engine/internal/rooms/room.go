// Package rooms loads, shapes and prepares the room that plays and the one that stands by.
// Nothing here runs on the audio thread, which only reads a Room.
package rooms

import (
	"math"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine/internal/algorithmic"
	"github.com/nave/nave/engine/internal/compensation"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// LateBus is the convolver's input after the five early ones.
const LateBus = spatial.Walls

// Room is the part of a room's settings that takes time to work out. It does not change once it plays.
type Room struct {
	Settings scene.Room
	Rate     int
	use      use

	// Measured lacks its facets' responses if they take too much memory to be kept beside their spectra.
	Measured    *rir.Room
	EarlyFacets []rir.Facet // have their first 100 ms at least
	spectraOnly bool

	Box         spatial.Shoebox
	Shape       rir.Shape
	Algorithmic *algorithmic.Plan // nil if it is not heard
	TailSamples int
	echoSamples int // the longest delay of the algorithmic room

	compensation     scene.Compensation
	hall             measuredHall
	heard            heard
	convolvedEnergy  float64 // of the responses before they were compensated
	AlgorithmicLevel compensation.Level
	// These are set only in the room for which the venue was read.
	venueErr      error
	VenueWarnings []string

	// One of these holds new responses, until the walls have made the two below of them.
	WallPaths  []convolver.Path
	FacetParts []rir.FacetParts
	Responses  *convolver.Responses // nil in an engine that never convolves
	FacetSlots []int
}

// use is a scene's room.use, and the path that it leads to.
type use struct{ name, path string }

func useOf(s *scene.Scene) use { return use{s.Room.Use, s.Resolve(s.Room.Use)} }

func (u use) isNamedBy(s *scene.Scene) bool {
	return s.Room.Use == u.name || s.Resolve(s.Room.Use) == u.path
}

// Convolves reports whether the measured room is heard.
func Convolves(r scene.Reverb) bool { return r == scene.ConvolutionReverb || r == scene.BothReverbs }

// Simulates reports whether the algorithmic room is heard.
func Simulates(r scene.Reverb) bool { return r == scene.AlgorithmicReverb || r == scene.BothReverbs }

// HasNewResponses reports whether the walls have yet to get the room's responses.
func (r *Room) HasNewResponses() bool { return r.WallPaths != nil || r.FacetParts != nil }

// ShortOfMemory reports whether garbage should be given back while the room is transformed.
func (r *Room) ShortOfMemory() bool { return r.spectraOnly }

// restore returns settings with all that needs preparing put back as it is here.
func (r *Room) restore(settings scene.Room) scene.Room {
	restored := settings.PreparedAs(r.Settings)
	if r.Algorithmic == nil && Simulates(settings.Reverb) {
		restored.Reverb = r.Settings.Reverb
	}
	return restored
}

// Plays reports whether the room needs no preparing for a state, which may be nil.
func (r *Room) Plays(s *scene.Scene) bool {
	return s != nil && s.Compensation() == r.compensation &&
		(s.Room == r.Settings && r.Algorithmic != nil || r.restore(s.Room) == s.Room)
}

// isLarge reports whether the room's memory is worth giving back to the system.
func (r *Room) isLarge() bool {
	const largeSamples = 2 << 20
	return len(r.Measured.Walls[0])*(spatial.Walls+len(r.Measured.Facets)) > largeSamples
}

// Samples returns how long sound takes for a distance, rounded up.
func (r *Room) Samples(metres float64) int {
	return int(math.Ceil(metres / spatial.SpeedOfSound * float64(r.Rate)))
}

// WallDelaySamples returns the longest delay from a wall to the listener, at any rotation.
func (r *Room) WallDelaySamples() (longest int) {
	for w := range spatial.Wall(spatial.Walls) {
		longest = max(longest, r.Samples(r.Box.Distance(w)))
	}
	return longest
}

// MaxDelaySamples returns the longest delay to the listener or into a reverb, for a
// source that stays within a distance.
func (r *Room) MaxDelaySamples(farthestM float64) int {
	// No first-order image is farther away than twice the diagonal.
	longest := r.Samples(max(farthestM, r.Measured.Source.Len()+2*r.Box.Size.Len()))
	if r.Algorithmic != nil {
		longest = max(longest, r.Samples(farthestM)+r.echoSamples)
	}
	return longest
}
