package control

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/nave/nave/measurements"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// How cues and edits read to an operator.

// CueWords returns a phrase for each start, each stop and each setting of a cue, in that order.
func CueWords(s *scene.Scene, cue *scene.Cue) []string {
	words := []string{}
	for _, id := range cue.Start {
		words = append(words, "start "+nameOf(s, id))
	}
	for _, id := range cue.Stop {
		words = append(words, "stop "+nameOf(s, id))
	}
	for _, setting := range cue.Set {
		words = append(words, settingWords(s, setting))
	}
	return words
}

// nameOf returns what the source or the group that has an ID is called.
func nameOf(s *scene.Scene, id int) string {
	if i := s.GroupIndex(id); i >= 0 {
		return s.Groups[i].Name
	}
	if i := s.SourceIndex(id); i >= 0 {
		return cmp.Or(s.Sources[i].Name, fmt.Sprint("source ", s.SourceNumber(i)))
	}
	return "a source that is gone"
}

func settingWords(s *scene.Scene, setting scene.Setting) string {
	p, _ := scene.LookupParam(setting.Key)
	table, name, _ := strings.Cut(p.Key, ".")
	subject, v := table, setting.Value
	if setting.Target != 0 {
		subject = nameOf(s, setting.Target)
	}
	either := func(on, off string) string {
		if v.Bool() {
			return on
		}
		return off
	}
	switch {
	case name == "gain":
		return subject + " to " + valueWords(p, v)
	case name == "mute":
		return either("mute ", "unmute ") + subject
	case name == "paused":
		return either("pause ", "play ") + subject
	case name == "position":
		return subject + " to " + placeWords(v.Vec())
	case p.Has(scene.NamesRoom):
		return "change to " + roomTitle(v.Text())
	case p.Has(scene.NamesAudio) && v.Text() != "":
		return subject + " plays " + filepath.Base(v.Text())
	case p.Kind == scene.SwitchKind:
		return subject + ": " + strings.ToLower(p.Label) + either(" on", " off")
	}
	return subject + ": " + strings.ToLower(p.Label) + " to " + valueWords(p, v)
}

func roomTitle(use string) string {
	if use == "" || strings.EqualFold(use, measurements.Simulated) {
		return "the simulated church"
	}
	if entry, err := measurements.Lookup(use); err == nil {
		return entry.Title
	}
	return filepath.Base(use)
}

func valueWords(p scene.Param, v scene.Value) string {
	switch {
	case !v.IsSet():
		return "automatic"
	case len(v.Numbers()) == 0:
		return cmp.Or(strings.Join(v.Texts(), ", "), "none")
	case p.Has(scene.SetsLevel) && v.Number() <= scene.SilentDB:
		return "−∞ dB"
	}
	var numbers []string
	for _, x := range v.Numbers() {
		numbers = append(numbers, numberWords(x, 100))
	}
	if p.Unit == "" || p.Unit == "°" {
		return strings.Join(numbers, ", ") + p.Unit
	}
	return strings.Join(numbers, ", ") + " " + p.Unit
}

func numberWords(x, stepsPerUnit float64) string {
	rounded := math.Round(x*stepsPerUnit)/stepsPerUnit + 0 // which is never −0
	return strings.Replace(strconv.FormatFloat(rounded, 'f', -1, 64), "-", "−", 1)
}

func placeWords(at spatial.Vec) string {
	words := numberWords(math.Hypot(at.X, at.Y), 10) + " m"
	switch deg := math.Round(at.AzimuthDeg()); {
	case deg == 0:
		words += " in front"
	case math.Abs(deg) == 180:
		words += " behind"
	case deg > 0:
		words += fmt.Sprintf(", %g° left", deg)
	default:
		words += fmt.Sprintf(", %g° right", -deg)
	}
	if at.Z != 0 {
		words += ", " + numberWords(at.Z, 10) + " m up"
	}
	return words
}

// clockWords returns a time as 0:36.
func clockWords(seconds float64) string {
	whole := int(max(seconds, 0))
	return fmt.Sprintf("%d:%02d", whole/60, whole%60)
}
