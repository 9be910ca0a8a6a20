package align

import (
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/spatial"
)

// EvenDistances delays and lowers each loudspeaker to match the farthest. Subwoofers are only delayed.
func EvenDistances(speakers []spatial.Speaker) {
	farthestM := 0.0
	for _, s := range speakers {
		farthestM = max(farthestM, s.Position.Len())
	}
	for i := range speakers {
		s := &speakers[i]
		distanceM := s.Position.Len()
		if distanceM == 0 {
			continue // its place is not known
		}
		s.DelaySeconds += (farthestM - distanceM) / spatial.SpeedOfSound
		if s.Role != spatial.Subwoofer {
			s.GainDB += dsp.Decibels(distanceM / farthestM)
		}
	}
}
