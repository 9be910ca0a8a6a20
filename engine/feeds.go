package engine

import (
	"fmt"
	"math"

	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/engine/internal/walls"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Feeds gives what the outputs play of each wall or facet: the room's filters, the
// rotation and the renderer, without a reverb in front of them.
type Feeds struct{ walls *walls.Feeds }

// WallFeeds returns the feeds of a scene's five walls, whatever its room is. It
// returns an error if s is nil or not valid, or if its layout cannot be used.
func WallFeeds(s *scene.Scene) (*Feeds, error) {
	s, err := validCopy(s, 0)
	if err != nil {
		return nil, err
	}
	feeds, err := walls.NewFeeds(s)
	if err != nil {
		return nil, err
	}
	return &Feeds{feeds}, nil
}

// RoomFeeds is WallFeeds for what the scene really plays, facets included. It also
// returns an error if the scene's room cannot be opened.
func RoomFeeds(s *scene.Scene) (*Feeds, error) {
	f, err := WallFeeds(s)
	if err != nil || !s.Room.Facets || !rooms.Convolves(s.Room.Reverb) {
		return f, err
	}
	measured, err := rooms.Open(s.Room.Use, s.Dir, s.Rate)
	if err != nil {
		return nil, err
	}
	if len(measured.Facets) == 0 {
		return f, nil
	}
	parts, err := measured.SplitFacets(s.Room.Shape(measured.Box))
	if err != nil {
		return nil, err
	}
	// Beside the algorithmic room, which plays five walls, each counts for half.
	facetsShare := 1.0
	if rooms.Simulates(s.Room.Reverb) {
		facetsShare = 0.5
	}
	f.walls.AddFacets(parts, facetsShare)
	return f, nil
}

// Layout returns the loudspeakers.
func (f *Feeds) Layout() spatial.Layout { return f.walls.Renderer.Layout }

// LatencySamples returns when the impulse of At reaches the listener.
func (f *Feeds) LatencySamples() int { return f.walls.Renderer.LatencySamples() }

// At returns, for each wall and each channel, the response to an impulse from
// that wall in the room turned by rotationDeg. The next call overwrites them.
// At panics if the angle is not finite.
func (f *Feeds) At(rotationDeg float64) (responses [spatial.Walls][][]float32) {
	checkAngle("At", rotationDeg)
	return f.walls.At(rotationDeg)
}

// Waves is At for the plane waves that really play, walls or facets. Their tails
// are uncorrelated, and each impulse carries its share of a power of 1.
func (f *Feeds) Waves(rotationDeg float64) (responses [][][]float32) {
	checkAngle("Waves", rotationDeg)
	return f.walls.Waves(rotationDeg)
}

func checkAngle(method string, deg float64) {
	if math.IsNaN(deg) || math.IsInf(deg, 0) {
		panic(fmt.Sprintf("engine: Feeds.%s got the angle %g", method, deg))
	}
}
