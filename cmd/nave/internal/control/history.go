package control

import (
	"errors"
	"fmt"
	"reflect"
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
	gesture string
	at      time.Time
}

// difference says what an edit has changed. An edit that has changed nothing has no label.
type difference struct {
	label    string
	settings []scene.Setting
	dragged  bool // it is only numbers and positions
}

func changeBetween(before, after *scene.Scene) difference {
	d := difference{settings: scene.Changes(before, after), label: listChange(before, after)}
	for i := range after.Sources {
		src := &after.Sources[i]
		old := before.SourceIndex(src.ID)
		placed := slices.ContainsFunc(d.settings, scene.Setting{Key: "source.position", Target: src.ID}.SameParam)
		if d.label == "" && old >= 0 && !placed && !reflect.DeepEqual(before.Sources[old].Path.Nodes, src.Path.Nodes) {
			d.label = "the path of " + after.SourceLabel(i)
		}
	}
	if d.label != "" || len(d.settings) == 0 {
		return d
	}
	d.label = after.SettingName(d.settings[0])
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
		for i := range side.has.Cues {
			if side.lacks.CueNumber(side.has.Cues[i].ID) == 0 {
				return side.verb + " " + side.has.CueLabel(i+1)
			}
		}
	}
	for i := range min(len(before.Cues), len(after.Cues)) {
		switch old, now := &before.Cues[i], &after.Cues[i]; {
		case old.ID != now.ID:
			return "the order of the cues"
		case !old.Equal(now):
			return after.CueLabel(i + 1)
		}
	}
	return ""
}

func (hi *history) add(before, after show, d difference, gesture string) {
	if d.label == "" {
		return
	}
	next := step{before: before, after: after, difference: d, gesture: gesture, at: time.Now()}
	// A head tracker never lets go, and must not bury the other steps.
	tracking := false
	if d.dragged && !slices.ContainsFunc(d.settings, func(s scene.Setting) bool { return !turnsHead(s) }) {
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

// Undo takes back the latest edit. Cues that have been fired since stay fired.
func (h *Hub) Undo() error {
	return h.takeStep(&h.history.done, &h.history.undone, errors.New("there is nothing to undo"))
}

// Redo makes the edit again that Undo has taken back last.
func (h *Hub) Redo() error {
	return h.takeStep(&h.history.undone, &h.history.done, errors.New("there is nothing to redo"))
}

// takeStep walks the last step of one list backwards, and puts it on the other, turned round.
// Like Submit it does not wait for files, or an edit that came meanwhile would be the one undone.
func (h *Hub) takeStep(from, to *[]step, none error) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(*from) == 0 {
		return none
	}
	h.catchUp()
	last := (*from)[len(*from)-1]
	next := h.show.revisited(last.after, last.before)
	if err := h.checkLock(h.show.piece, next.piece); err != nil {
		return err
	}
	if err := h.play(next, transition{}); err != nil {
		return err
	}
	last.before, last.after = last.after, last.before
	*from = (*from)[:len(*from)-1]
	*to = append(*to, last)
	h.history.open = false
	return nil
}
