package remote

import (
	"math"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// coordinateSystem is one of ADM's two ways to give a position. Distances in it
// are shares of the object's greatest distance.
type coordinateSystem struct {
	low, high  [3]float64
	wraps      [3]bool
	fromMetres func(o *object, position spatial.Vec) [3]float64
	toMetres   func(o *object, coordinates [3]float64) spatial.Vec
}

// polar is azimuth and elevation in degrees, and distance.
var polar = coordinateSystem{
	low:   [3]float64{-180, -90, 0},
	high:  [3]float64{180, 90, 1},
	wraps: [3]bool{true, false, false},
	fromMetres: func(o *object, position spatial.Vec) [3]float64 {
		if position == o.polarPosition {
			return o.polar
		}
		return [3]float64{position.AzimuthDeg(), position.ElevationDeg(), position.Len() / o.maxDistanceM}
	},
	toMetres: func(o *object, aed [3]float64) spatial.Vec {
		o.polar = aed
		o.polarPosition = spatial.Direction(aed[0], aed[1]).Scale(aed[2] * o.maxDistanceM)
		return o.polarPosition
	},
}

// cartesian is right, front and up.
var cartesian = coordinateSystem{
	low:  [3]float64{-1, -1, -1},
	high: [3]float64{1, 1, 1},
	fromMetres: func(o *object, position spatial.Vec) [3]float64 {
		return [3]float64{position.X / o.maxDistanceM, position.Y / o.maxDistanceM, position.Z / o.maxDistanceM}
	},
	toMetres: func(o *object, xyz [3]float64) spatial.Vec {
		return spatial.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]}.Scale(o.maxDistanceM)
	},
}

func (c coordinateSystem) limit(axis int, x float64) float64 {
	if c.wraps[axis] {
		return wrapDeg(x)
	}
	return clamp(x, c.low[axis], c.high[axis])
}

// wrapDeg brings an angle into −180° to 180°. An infinite one becomes the nearer of those.
func wrapDeg(deg float64) float64 {
	if math.IsInf(deg, 0) {
		return math.Copysign(180, deg)
	}
	return math.Remainder(deg, 360)
}

// positionMethod returns the method for count coordinates, from the axis first on.
func (a *admState) positionMethod(system coordinateSystem, first, count int) method {
	position := param("source.position")
	get := func(s *scene.Scene, source int) []float64 {
		coordinates := system.fromMetres(a.object(s, source), s.Sources[source].Position)
		for axis, x := range coordinates {
			coordinates[axis] = system.limit(axis, x)
		}
		return coordinates[first : first+count]
	}
	set := func(s *scene.Scene, source int, values []float64) error {
		o := a.object(s, source)
		coordinates := system.fromMetres(o, s.Sources[source].Position)
		for i, x := range values {
			coordinates[first+i] = system.limit(first+i, x)
		}
		return control.Set(s, position, source, scene.Vector(system.toMetres(o, coordinates)))
	}
	return numericMethod(count, get, set)
}
