package spatial

import (
	"cmp"
	"math"
	"slices"
)

// SplitByHeight returns the layout with only the ring nearest ear height in the
// role Array. Those of the array that stand above or below that ring get the
// role Ceiling or Floor. The renderers do this to every layout, and doing it
// again changes nothing.
//
// The ring is the loudspeaker with the least elevation, and those within 5° of
// its elevation or of its horizontal plane. Loudspeakers within 15° belong to it
// too, unless they are stacked on one of those; and within 25° those that point
// level and fill a gap, as over a door.
func (l Layout) SplitByHeight() Layout {
	l.Speakers = slices.Clone(l.Speakers)
	for changed := true; changed; {
		var array []*Speaker
		for i := range l.Speakers {
			if s := &l.Speakers[i]; s.Role == Array && !math.IsNaN(s.Position.Len()) {
				array = append(array, s)
			}
		}
		changed = len(array) > 0 && splitOffRing(array)
	}
	return l
}

// splitOffRing gives other roles to the loudspeakers outside the ring, and reports whether there were any.
func splitOffRing(array []*Speaker) (changed bool) {
	const levelDeg, nearDeg, farDeg, stackedDeg = 5, 15, 25, 5
	reference := nearestEarHeight(array)
	riseDeg := func(s *Speaker) float64 { return s.Position.Sub(Vec{Z: reference.Z}).ElevationDeg() }
	var azimuths []float64
	var others []*Speaker
	for _, s := range array {
		if math.Abs(riseDeg(s)) > levelDeg && math.Abs(s.Position.ElevationDeg()-reference.ElevationDeg()) > levelDeg {
			others = append(others, s)
		} else {
			azimuths = append(azimuths, s.Position.AzimuthDeg())
		}
	}
	spacingDeg := medianGapDeg(azimuths)
	for _, s := range others {
		asideDeg := 180.0
		for _, deg := range azimuths {
			asideDeg = min(asideDeg, math.Abs(math.Remainder(deg-s.Position.AzimuthDeg(), 360)))
		}
		offDeg := max(math.Abs(riseDeg(s)), math.Abs(s.Position.ElevationDeg()))
		pointsLevel := s.Normal != Vec{} && math.Abs(s.Normal.Z) < 0.01
		switch {
		case offDeg <= nearDeg+1e-9 && asideDeg > min(spacingDeg/4, stackedDeg):
			continue
		case offDeg <= farDeg && pointsLevel && asideDeg > 0.75*spacingDeg:
			continue
		case s.Position.ElevationDeg() > reference.ElevationDeg():
			s.Role = Ceiling
		default:
			s.Role = Floor
		}
		changed = true
	}
	return changed
}

// nearestEarHeight returns the position with the least elevation. Of two that
// mirror each other it takes the lower, which leaves the other to play overhead.
func nearestEarHeight(speakers []*Speaker) Vec {
	offDeg := func(s *Speaker) float64 { return math.Abs(s.Position.ElevationDeg() + 0.01) }
	return slices.MinFunc(speakers, func(a, b *Speaker) int { return cmp.Compare(offDeg(a), offDeg(b)) }).Position
}

// medianGapDeg sorts azimuths, and returns the usual angle between neighbours.
func medianGapDeg(azimuths []float64) float64 {
	slices.Sort(azimuths)
	gaps := []float64{azimuths[0] + 360 - azimuths[len(azimuths)-1]}
	for i := 1; i < len(azimuths); i++ {
		gaps = append(gaps, azimuths[i]-azimuths[i-1])
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}
