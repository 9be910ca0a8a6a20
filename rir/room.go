// Package rir holds a room's impulse responses: stored, imported from
// recordings, simulated, shaped, and split into early and late. A room has one
// response for each of five walls, and may have facets, which divide the same
// sound among more directions.
//
// In a Room, time zero is the arrival of the direct sound, the direct sound
// itself is gone, and the level is such that it would have been 1/distance.
package rir

import (
	"fmt"
	"slices"

	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
)

// Limits of a room.
const (
	maxSeconds         = 120
	minRate, maxRate   = 8000, 384000
	minSideM, maxSideM = 1, 500
	maxDistanceM       = 1000
	earHeightM         = 1.6
)

// Room is a shoebox and its responses.
type Room struct {
	Name, Credit string
	Box          spatial.Shoebox
	// Source is where the measuring loudspeaker stood, seen from the listener.
	Source spatial.Vec
	Rate   int
	Walls  [spatial.Walls][]float32
	// Facets is the same room from up to MaxFacets directions, or nil.
	Facets []Facet
	// Warnings is what was doubtful in the files that it was loaded from.
	Warnings []string
}

// Resample returns the room at another rate, as loud and as long as it was.
// It panics with "rir: cannot resample …" unless both rates are above zero.
func (r *Room) Resample(rate int) *Room {
	if rate <= 0 || r.Rate <= 0 {
		panic(fmt.Sprintf("rir: cannot resample a room from %d Hz to %d Hz", r.Rate, rate))
	}
	if rate == r.Rate {
		return r
	}
	other := *r
	other.Rate = rate
	other.Facets = slices.Clone(r.Facets)
	responses := other.responses()
	converter := resample.New(float64(r.Rate), float64(rate))
	workers.Each(len(responses), func(i int) { *responses[i] = converter.Response(*responses[i]) })
	return &other
}

// responses returns the places of the walls' and the facets' responses.
func (r *Room) responses() (all []*[]float32) {
	for w := range r.Walls {
		all = append(all, &r.Walls[w])
	}
	for i := range r.Facets {
		all = append(all, &r.Facets[i].Response)
	}
	return all
}

func (r *Room) samples(ms float64) int { return samplesIn(ms, r.Rate) }

func samplesIn(ms float64, rate int) int { return int(ms/1000*float64(rate) + 0.5) }

func checkRate(rate int) error {
	if rate < minRate || rate > maxRate {
		return fmt.Errorf("the rate is %d Hz; want %d to %d", rate, minRate, maxRate)
	}
	return nil
}

func checkSize(size spatial.Vec) error {
	if !(min(size.X, size.Y, size.Z) >= minSideM && max(size.X, size.Y, size.Z) <= maxSideM) {
		return fmt.Errorf("%g × %g × %g is no room: each side must be %d to %d m",
			size.X, size.Y, size.Z, minSideM, maxSideM)
	}
	return nil
}

// centredBox returns a room with the listener in the middle, at ear height.
func centredBox(size spatial.Vec) spatial.Shoebox {
	return spatial.Shoebox{Size: size, Listener: spatial.Vec{Z: min(earHeightM, size.Z/2)}}
}
