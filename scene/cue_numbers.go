package scene

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// MaxCueNumber is the highest number that a cue may have.
const MaxCueNumber = 99999

// CallNumber returns what the operator calls the cue at a place: its Number, or else that place.
func (s *Scene) CallNumber(place int) float64 {
	if place < 1 || place > len(s.Cues) {
		return float64(place)
	}
	return s.Cues[place-1].Number.Or(float64(place))
}

// CueCalled returns the place of the cue that has a CallNumber, or 0. A cue's own
// Number goes before another's place.
func (s *Scene) CueCalled(number float64) (place int) {
	own := func(c Cue) bool { return c.Number.Set && sameNumber(c.Number.Value, number) }
	if i := slices.IndexFunc(s.Cues, own); i >= 0 {
		return i + 1
	}
	if number != math.Trunc(number) || number < 1 || number > float64(len(s.Cues)) || s.Cues[int(number)-1].Number.Set {
		return 0
	}
	return int(number)
}

// sameNumber compares as OSC sends.
func sameNumber(a, b float64) bool { return float32(a) == float32(b) }

// NumbersCues reports whether any cue has a Number.
func (s *Scene) NumbersCues() bool {
	return slices.ContainsFunc(s.Cues, func(c Cue) bool { return c.Number.Set })
}

// FixCueNumbers gives each cue its CallNumber as its own, so that it keeps that when the list changes.
func (s *Scene) FixCueNumbers() {
	s.Cues = slices.Clone(s.Cues)
	for i := range s.Cues {
		if place := i + 1; !s.Cues[i].Number.Set && s.CueCalled(float64(place)) == place {
			s.Cues[i].Number = Some(float64(place))
		}
	}
}

// FreeCueNumber returns a short number that no cue has, for a new cue after the one at a place.
func (s *Scene) FreeCueNumber(after int) float64 {
	low, high := s.CallNumber(after), math.Inf(1)
	for i := range s.Cues {
		if other := s.CallNumber(i + 1); other > low {
			high = min(high, other)
		}
	}
	for _, perUnit := range []float64{1, 2, 10, 100} {
		if number := (math.Floor(low*perUnit+1e-6) + 1) / perUnit; number < high {
			return number
		}
	}
	return (low + high) / 2
}

// checkCueNumbers refuses a Number that two cues have, and returns the place of the second.
func (s *Scene) checkCueNumbers() (place int, err error) {
	places := map[float32]int{}
	for i, cue := range s.Cues {
		if first := places[float32(cue.Number.Value)]; cue.Number.Set && first > 0 {
			return i + 1, fmt.Errorf("%s has the same number as %s", s.CueLabel(i+1), s.CueLabel(first))
		}
		places[float32(cue.Number.Value)] = i + 1
	}
	return 0, nil
}

// misleadingNumber says why a number would fire another cue than one expects of the cue at a place, or returns "".
func (s *Scene) misleadingNumber(place int) string {
	cue := &s.Cues[place-1]
	if cue.Number.Set {
		return ""
	}
	named, err := strconv.ParseFloat(cue.Name, 64)
	if err == nil && named > 0 && named <= MaxCueNumber && named != float64(place) {
		return fmt.Sprintf("%s is recalled by the number %d, its place, and not by %s; give it number = %[3]s",
			s.CueLabel(place), place, formatNumber(named))
	}
	if other := s.CueCalled(float64(place)); other != place {
		return fmt.Sprintf("the number %d recalls %s, and not the cue in that place; give this one a number too",
			place, s.CueLabel(other))
	}
	return ""
}

func formatNumber(number float64) string { return strconv.FormatFloat(number, 'f', -1, 64) }
