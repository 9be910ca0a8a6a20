package rir

import (
	"cmp"
	"slices"

	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
)

// FacetParts is a facet's shaped response, in two parts as in Parts.
type FacetParts struct {
	// Facet gives the direction, and has no response.
	Facet Facet
	// Wall is the wall whose early bus feeds it.
	Wall        spatial.Wall
	Early, Late []float32
}

// SplitFacets is Split for the facets. Where Shape.Channels gives a wall another's
// response, that wall's facets are turned to face as this one does, and each is
// added to the nearest of its own.
func (r *Room) SplitFacets(s Shape) ([]FacetParts, error) {
	if err := r.checkShape(s, responsesOf(r.Facets)); err != nil {
		return nil, err
	}
	var facets []Facet
	var parts []FacetParts
	for w, from := range s.Channels {
		for _, f := range r.facetsFor(spatial.Wall(w), from) {
			facets = append(facets, f)
			f.Response = nil
			parts = append(parts, FacetParts{Facet: f, Wall: spatial.Wall(w)})
		}
	}
	envelope := r.decayEnvelope(responsesOf(r.Facets), s.Decay)
	stretch := resample.New(1, s.Stretch)
	workers.Each(len(parts), func(i int) {
		parts[i].Early, parts[i].Late = r.cut(r.shaped(facets[i].Response, s, envelope, stretch), s)
	})
	return parts, nil
}

func responsesOf(facets []Facet) (responses [][]float32) {
	for _, f := range facets {
		responses = append(responses, f.Response)
	}
	return responses
}

func (r *Room) facetsOf(w spatial.Wall) (facets []Facet) {
	for _, f := range r.Facets {
		if f.Wall(r.Box) == w {
			facets = append(facets, f)
		}
	}
	return facets
}

// facetsFor returns wall w's facets with the responses of another wall's.
func (r *Room) facetsFor(w, from spatial.Wall) []Facet {
	own := r.facetsOf(w)
	if from == w {
		return own
	}
	if own == nil {
		own = []Facet{{AzimuthDeg: w.Direction().AzimuthDeg(), ElevationDeg: w.Direction().ElevationDeg()}}
	}
	frames := spectrum.Longest(responsesOf(r.Facets))
	for i := range own {
		own[i].Response = make([]float32, frames)
	}
	for _, f := range r.facetsOf(from) {
		direction := turnBetween(f.Direction(), from, w)
		nearest := slices.MaxFunc(own, func(a, b Facet) int {
			return cmp.Compare(a.Direction().Dot(direction), b.Direction().Dot(direction))
		})
		addScaled(nearest.Response, f.Response, 1)
	}
	return own
}

// turnBetween applies to v the turn that takes one wall to another.
func turnBetween(v spatial.Vec, from, to spatial.Wall) spatial.Vec {
	a, b := from.Direction(), to.Direction()
	if a.Dot(b) < 0 {
		return v.Turn(180)
	}
	// A quarter turn in the plane of the two takes a to b, and b to −a.
	alongA, alongB := v.Dot(a), v.Dot(b)
	return v.Add(a.Scale(-alongB - alongA)).Add(b.Scale(alongA - alongB))
}
