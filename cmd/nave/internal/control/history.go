package control

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/nave/nave/scene"
)

const (
	maxSteps = 1000
	// dragPause is the longest rest within a drag of a controller that does not say when it lets go.
	dragPause = 400 * time.Millisecond
)

// history is the edits that can be undone, and those that have been.
type history struct {
	done, undone []step
	open         bool // the latest step may be a drag that goes on
	headTurnedAt time.Time
}

type step struct {
	before, after show
	difference
	at time.Time
}

// difference says what an edit has changed. An edit that has changed nothing has no label.
type difference struct {
	label    string
	settings []scene.Setting
	named    bool // the label is the key of its first setting
	dragged  bool // it is only numbers and positions
	gesture  string
}

func changeBetween(before, after *scene.Scene) difference {
	d := difference{settings: scene.Changes(before, after), label: listChange(before, after)}
	for i := range after.Sources {
		src := &after.Sources[i]
		old := before.SourceIndex(src.ID)
		if d.label != "" || old < 0 || before.Sources[old].Position != src.Position {
			continue
		}
		if !(scene.Path{Nodes: src.Path.Nodes}).Equal(scene.Path{Nodes: before.Sources[old].Path.Nodes}) {
			d.label = "the path of " + after.SourceLabel(i)
		}
	}
	if d.label != "" || len(d.settings) == 0 {
		return d
	}
	d.label, d.named = after.SettingName(d.settings[0]), true
	if len(d.settings) > 1 {
		d.label += fmt.Sprintf(" and %d more", len(d.settings)-1)
	}
	continuous := []scene.Kind{scene.NumberKind, scene.PositionKind, scene.SizeKind, scene.SurfacesKind}
	d.dragged = !slices.ContainsFunc(d.settings, func(s scene.Setting) bool {
		p, _ := scene.LookupParam(s.Key)
		return !slices.Contains(continuous, p.Kind)
	})
	return d
}

// listChange says how the sources, the groups or the cues differ as lists, or returns "".
func listChange(before, after *scene.Scene) string {
	sameCues := before.SameCues(after)
	for _, side := range []struct {
		verb       string
		has, lacks *scene.Scene
	}{{"adding", after, before}, {"removing", before, after}} {
		for _, g := range side.has.Groups {
			if side.lacks.GroupIndex(g.ID) < 0 {
				return fmt.Sprintf("%s group %.60q", side.verb, g.Name)
			}
		}
		for i := range side.has.Sources {
			if side.lacks.SourceIndex(side.has.Sources[i].ID) < 0 {
				return side.verb + " " + side.has.SourceLabel(i)
			}
		}
		for i := 0; !sameCues && i < len(side.has.Cues); i++ {
			if side.lacks.CueNumber(side.has.Cues[i].ID) == 0 {
				return side.verb + " " + side.has.CueLabel(i+1)
			}
		}
	}
	for i := 0; !sameCues && i < min(len(before.Cues), len(after.Cues)); i++ {
		switch old, now := &before.Cues[i], &after.Cues[i]; {
		case old.ID != now.ID:
			return "the order of the cues"
		case !old.Equal(now):
			return "the edit of " + after.CueLabel(i+1)
		}
	}
	return ""
}

func (hi *history) add(before, after show, d difference) {
	if d.label == "" {
		return
	}
	before, after = before.timeless(), after.timeless()
	before.cues, after.cues = nil, nil
	next := step{before: before, after: after, difference: d, at: time.Now()}
	// A head tracker never lets go, and must not bury the other steps.
	tracking := false
	if d.dragged && !slices.ContainsFunc(d.settings, func(s scene.Setting) bool { return !s.Has(scene.TurnsHead) }) {
		tracking = next.at.Sub(hi.headTurnedAt) <= dragPause
		hi.headTurnedAt = next.at
	}
	if last := len(hi.done) - 1; hi.open && next.continues(&hi.done[last]) {
		hi.done[last].after = after
		hi.done[last].at = next.at
		return
	}
	if tracking {
		return
	}
	if len(hi.done) == maxSteps {
		hi.done = slices.Delete(hi.done, 0, 1)
	}
	hi.done = append(hi.done, next)
	hi.undone = nil
	hi.open = true
}

// continues reports whether a step is the next move of the drag that made the last.
func (s *step) continues(last *step) bool {
	switch {
	case s.before.firings != last.after.firings:
		return false
	case s.gesture != "" || last.gesture != "":
		return s.gesture == last.gesture
	case !s.dragged || !last.dragged || s.at.Sub(last.at) > dragPause:
		return false
	}
	return slices.ContainsFunc(s.settings, func(x scene.Setting) bool {
		return slices.ContainsFunc(last.settings, x.SameParam)
	})
}

// dropIfVoid forgets the latest step if the show is as it was before it.
func (hi *history) dropIfVoid(now show) {
	last := len(hi.done) - 1
	if last >= 0 && hi.done[last].before.piece.Equal(now.piece) && hi.done[last].before.state.Equal(now.state) {
		hi.done = hi.done[:last]
		hi.open = false
	}
}

// settingWords says which settings lead from one of a named step's shows to the other.
func (s *step) settingWords(from, to show) string {
	words := CueWords(to.state, &scene.Cue{Set: scene.Changes(from.state, to.state)})
	return cmp.Or(shortList(words, "; "), s.label)
}

// undoneWords is for a step that is done. It says what undoing takes back, and what it brings back.
func (s *step) undoneWords() string {
	if s.named {
		made, back := s.settingWords(s.before, s.after), s.settingWords(s.after, s.before)
		return fmt.Sprintf("undid “%s”, and brought back “%s”", made, back)
	}
	before, after := s.before.piece, s.after.piece
	for i := range before.Cues {
		cue, edited := &before.Cues[i], after.CueNumber(before.Cues[i].ID)
		if edited > 0 && !cue.Equal(&after.Cues[edited-1]) && len(before.Cues) == len(after.Cues) {
			back := cmp.Or(shortList(CueWords(before, cue), "; "), "nothing")
			return fmt.Sprintf("undid %s, and cue %g is again “%s”", s.label, before.Numbering().Of(i+1), back)
		}
	}
	return "undid " + s.label
}

// redoneWords is for a step that is undone, and so turned round.
func (s *step) redoneWords() string {
	if s.named {
		return "redid “" + s.settingWords(s.after, s.before) + "”"
	}
	return "redid " + s.label
}

// lastWords says what walking the last of some steps backwards would set, or else gives its label.
func lastWords(steps []step) string {
	if len(steps) == 0 || !steps[len(steps)-1].named {
		return lastLabel(steps)
	}
	last := &steps[len(steps)-1]
	return last.settingWords(last.after, last.before)
}

func lastLabel(steps []step) string {
	if len(steps) == 0 {
		return ""
	}
	return steps[len(steps)-1].label
}

// lastRiseDB returns the largest rise of a level if the last of some steps is walked backwards.
func lastRiseDB(steps []step) (riseDB float64) {
	if len(steps) == 0 {
		return 0
	}
	last := &steps[len(steps)-1]
	for _, to := range scene.Changes(last.after.state, last.before.state) {
		from, _ := last.after.state.Lookup(to)
		if p, _ := scene.LookupParam(to.Key); p.Unit == "dB" && from.IsSet() && to.Value.IsSet() {
			riseDB = max(riseDB, to.Value.Number()-from.Number())
		}
	}
	return riseDB
}
