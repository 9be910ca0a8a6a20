package timeline

import (
	"slices"
	"strings"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Clocks is a moment by both of the engine's clocks.
type Clocks struct {
	Engine    int64 // runs for as long as the engine plays
	Transport int64
}

// Timing is when a fade runs. That of a timed cue follows the transport, so that it
// pauses with the files; that of a cue fired by hand runs on.
type Timing struct {
	Start, Length int64
	OnTransport   bool
}

// Left returns the samples until the fade has ended.
func (t Timing) Left(now Clocks) int64 {
	at := now.Engine
	if t.OnTransport {
		at = now.Transport
	}
	return min(max(t.Start+t.Length-at, 0), t.Length)
}

type fade struct {
	scene.Fade
	Timing
}

func (f *fade) valueAt(now Clocks) scene.Setting {
	return f.At(1 - float64(f.Left(now))/float64(f.Length))
}

// Fades is the parameters that are on their way to a state.
type Fades []fade

// Follow brings a state to a moment, and reports whether any fade goes on. It does not allocate.
func (fades Fades) Follow(state *scene.Scene, now Clocks) (running bool) {
	for i := range fades {
		state.Restore(fades[i].valueAt(now))
		running = running || fades[i].Left(now) > 0
	}
	return running
}

// Values returns the value of each parameter whose fade has not ended.
func (fades Fades) Values(now Clocks) (values []scene.Setting) {
	for i := range fades {
		if fades[i].Left(now) > 0 {
			values = append(values, fades[i].valueAt(now))
		}
	}
	return values
}

func (fades Fades) index(setting scene.Setting) int {
	return slices.IndexFunc(fades, func(f fade) bool { return f.SameParam(setting) })
}

// without changes the list in place.
func (fades Fades) without(held ...scene.Setting) Fades {
	return slices.DeleteFunc(fades, func(f fade) bool { return slices.ContainsFunc(held, f.SameParam) })
}

// fadingTo returns the timeline on its way to another state, with a list of fades of its own.
// Each parameter that changes starts from where it is now, even in the middle of a fade.
func (t Timeline) fadingTo(state *scene.Scene, timing Timing, curve scene.Curve, now Clocks) Timeline {
	before := t.State
	t.State, t.firedFrom = state, nil
	t.Fades = slices.DeleteFunc(slices.Clone(t.Fades), func(f fade) bool { return f.Left(now) == 0 })
	if timing.Length > 0 {
		t.CueFade = timing
	}
	if state.Room != before.Room && state.Room.PreparedAs(before.Room) != state.Room ||
		state.Compensation() != before.Compensation() {
		t.RoomFade = timing
	}
	if timing.Length == 0 && len(t.Fades) == 0 {
		return t
	}
	begin := func(from scene.Value, to scene.Setting) {
		t.Fades = t.Fades.without(to)
		if f, fades := state.NewFade(from, to); fades && timing.Length > 0 && !to.Has(scene.GlidesByItself) {
			t.Fades = append(t.Fades, fade{f.Along(curve), timing})
		}
	}
	for _, change := range scene.Changes(before, state) {
		from, _ := before.Lookup(change)
		if i := t.Fades.index(change); i >= 0 {
			from = t.Fades[i].valueAt(now).Value
		}
		begin(from, change)
	}
	for i := range state.Sources {
		src := &state.Sources[i]
		old := before.SourceIndex(src.ID)
		if old >= 0 && len(src.Path.Nodes) == 0 && len(before.Sources[old].Path.Nodes) > 0 {
			begin(scene.Vector(t.PlaceOnPath(before, old, timing)), positionOf(src))
		}
	}
	return t
}

// MovesByCue reports whether a source's place is in a fade, or has just been set by a cue.
func (t Timeline) MovesByCue(src *scene.Source, g scene.Group) bool {
	if from := t.firedFrom; from != nil {
		i := from.SourceIndex(src.ID)
		if i >= 0 && from.GroupOf(&from.Sources[i]).Place(from.Sources[i].Position) != g.Place(src.Position) {
			return true
		}
	}
	for i := range t.Fades {
		if f := &t.Fades[i]; (f.Target == src.ID || f.Target == g.ID) && f.Has(scene.MovesSource) {
			return true
		}
	}
	return false
}

// BeforeRoomFades moves a frame back to the start of any fade of the room that it lies in.
func (t Timeline) BeforeRoomFades(frame int64) int64 {
	ofRoom := func(x scene.Setting) bool { return strings.HasPrefix(x.Key, "room.") }
	for i, cue := range slices.Backward(t.Piece.scene.Cues) {
		fade, timed := t.timingOf(i + 1)
		if timed && fade.Start <= frame && frame < fade.Start+fade.Length && slices.ContainsFunc(cue.Set, ofRoom) {
			frame = max(fade.Start-1, 0) / spatial.Block * spatial.Block
		}
	}
	return frame
}
