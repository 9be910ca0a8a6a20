package rir

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/spatial"
)

// Validate says what keeps a room that a program has made from being played: a
// rate, a size, a position, a length or facets beyond those of a stored room, no
// response at all, or a sample that is not finite.
func (r *Room) Validate() error {
	if r.Rate < audiofile.MinRate || r.Rate > audiofile.MaxRate {
		return fmt.Errorf("its rate is %d Hz; want %d to %d", r.Rate, audiofile.MinRate, audiofile.MaxRate)
	}
	if err := checkSize(r.Box.Size); err != nil {
		return err
	}
	if r.Box.Clamp(spatial.Vec{}).Len() != 0 {
		return errors.New("the listener is outside the room; count from the middle of the floor")
	}
	if !(r.Source.Len() <= maxDistanceM) {
		return fmt.Errorf("the source is at %v; want it within %d m", r.Source, maxDistanceM)
	}
	if len(r.Facets) > MaxFacets {
		return fmt.Errorf("it has %d facets, and the limit is %d", len(r.Facets), MaxFacets)
	}
	for i, f := range r.Facets {
		if !(math.Abs(f.AzimuthDeg) <= math.MaxFloat32 && math.Abs(f.ElevationDeg) <= 90) {
			return fmt.Errorf("facet %d is at %g°, and %g° up; want that within ±90°",
				i+1, f.AzimuthDeg, f.ElevationDeg)
		}
	}
	responses := slices.Concat(r.Walls[:], responsesOf(r.Facets))
	frames := spectrum.Longest(responses)
	if frames == 0 {
		return errors.New("it has no responses")
	}
	if frames > maxSeconds*r.Rate {
		return fmt.Errorf("its responses last %d s, and the limit is %d s", frames/r.Rate, maxSeconds)
	}
	return checkFinite(responses)
}
