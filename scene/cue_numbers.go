package scene

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// MaxCueNumber is the highest number that a cue may have.
const MaxCueNumber = 99999

// Numbering is what the operator calls the cues of a list: each one's Number, or else its place, from 1.
type Numbering []Cue

// Numbering returns that of the scene's cues.
func (s *Scene) Numbering() Numbering { return s.Cues }

// Of returns what the cue at a place is called.
func (n Numbering) Of(place int) float64 {
	if place < 1 || place > len(n) {
		return float64(place)
	}
	return n[place-1].Number.Or(float64(place))
}

// PlaceOf returns the place of the cue that is called by a number, or 0. A cue's own
// Number goes before another's place.
func (n Numbering) PlaceOf(number float64) int {
	own := func(c Cue) bool { return c.Number.Set && sameNumber(c.Number.Value, number) }
	if i := slices.IndexFunc(n, own); i >= 0 {
		return i + 1
	}
	if number != math.Trunc(number) || number < 1 || number > float64(len(n)) || n[int(number)-1].Number.Set {
		return 0
	}
	return int(number)
}

// sameNumber compares as OSC sends.
func sameNumber(a, b float64) bool { return float32(a) == float32(b) }

// HasOwn reports whether any cue has a Number.
func (n Numbering) HasOwn() bool {
	return slices.ContainsFunc(n, func(c Cue) bool { return c.Number.Set })
}

// Fixed returns a copy of the cues in which each has what it is called as its own Number,
// so that it keeps that when the list changes.
func (n Numbering) Fixed() []Cue {
	fixed := slices.Clone(n)
	for i := range fixed {
		if place := i + 1; !fixed[i].Number.Set && fixed.PlaceOf(float64(place)) == place {
			fixed[i].Number = Some(float64(place))
		}
	}
	return fixed
}

// FreeAfter returns a short number that no cue has, for a new cue after the one at a place.
func (n Numbering) FreeAfter(place int) float64 {
	low, high := n.Of(place), math.Inf(1)
	for i := range n {
		if other := n.Of(i + 1); other > low {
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

func (n Numbering) label(place int) string {
	label := "cue " + formatNumber(n.Of(place))
	if place < 1 || place > len(n) || n[place-1].Name == "" {
		return label
	}
	return fmt.Sprintf("%s (%.60q)", label, n[place-1].Name)
}

// check refuses a Number that two cues have, and returns the place of the second.
func (n Numbering) check() (place int, err error) {
	places := map[float32]int{}
	for i, cue := range n {
		if first := places[float32(cue.Number.Value)]; cue.Number.Set && first > 0 {
			return i + 1, fmt.Errorf("%s has the same number as %s", n.label(i+1), n.label(first))
		}
		places[float32(cue.Number.Value)] = i + 1
	}
	return 0, nil
}

// misleading says why a number would fire another cue than one expects of the cue at a place, or returns "".
func (n Numbering) misleading(place int) string {
	cue := &n[place-1]
	if cue.Number.Set {
		return ""
	}
	named, err := strconv.ParseFloat(cue.Name, 64)
	if err == nil && named > 0 && named <= MaxCueNumber && named != float64(place) {
		return fmt.Sprintf("%s is recalled by the number %d, its place, and not by %s; give it number = %[3]s",
			n.label(place), place, formatNumber(named))
	}
	if other := n.PlaceOf(float64(place)); other != place {
		return fmt.Sprintf("the number %d recalls %s, and not the cue in that place; give this one a number too",
			place, n.label(other))
	}
	return ""
}

func formatNumber(number float64) string { return strconv.FormatFloat(number, 'f', -1, 64) }
