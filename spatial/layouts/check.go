package layouts

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
)

// checkNumbers refuses what has overflowed while the file was read.
func checkNumbers(speakers []spatial.Speaker) error {
	for _, s := range speakers {
		normal := s.Normal == spatial.Vec{} || math.Abs(s.Normal.Len()-1) < 1e-6
		if !(normal && s.Position.Len() < 1e9 && s.GainDB < 1e4 && math.Abs(s.DelaySeconds) < 1e9) {
			return fmt.Errorf("loudspeaker %d has numbers that are far too large", s.Channel)
		}
	}
	return nil
}

// likelyMistakes returns a warning for each kind of probable mistake in a layout.
func likelyMistakes(layout spatial.Layout) (found []string) {
	const sameM, hallM = 0.005, 60
	var away, doubled []string
	farthestM := 0.0
	for i, s := range layout.Speakers {
		farthestM = max(farthestM, s.Position.Len())
		if s.Role != spatial.Subwoofer && s.Normal.Dot(s.Position.Unit()) > -1e-6 {
			away = append(away, fmt.Sprint(s.Channel))
		}
		twin := slices.IndexFunc(layout.Speakers[:i], func(t spatial.Speaker) bool {
			return t.Role == s.Role && t.Position.Sub(s.Position).Len() < sameM
		})
		if twin >= 0 {
			doubled = append(doubled, fmt.Sprintf("%d and %d", layout.Speakers[twin].Channel, s.Channel))
		}
	}
	if away != nil {
		found = append(found, "loudspeakers that face away from the listener: "+list(away))
	}
	if doubled != nil {
		found = append(found, "loudspeakers that coincide: "+list(doubled))
	}
	if farthestM > hallM {
		found = append(found, finding.NotInMetres.Text(farthestM))
	}
	const standingM = 0.9
	if ring := layout.WithRole(spatial.Array); len(ring) > 0 && layout.WithRole(spatial.Floor) == nil {
		byHeight := func(a, b spatial.Speaker) int { return cmp.Compare(a.Position.Z, b.Position.Z) }
		lowest := slices.MinFunc(ring, byHeight)
		if lowest.Position.Z > standingM {
			found = append(found, fmt.Sprintf("the lowest loudspeaker is %.2f m above the listener's ears; "+
				"if the heights count from the floor, subtract the height of the ears", lowest.Position.Z))
		}
	}
	return found
}

func list(items []string) string {
	const most = 8
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
