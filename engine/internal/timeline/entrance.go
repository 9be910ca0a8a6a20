package timeline

import (
	"slices"

	"github.com/nave/nave/scene"
)

// Entrance says when a source's file and path begin. When it changes, they begin anew.
type Entrance struct {
	Kind  EntranceKind
	CueID int   // of the cue that starts them
	Frame int64 // on the transport, for AtTime and Resumed
	// Take tells one start from another. It is 0 where settings have begun the source.
	Take int64
}

func timedEntrance(cueID int, frame int64) Entrance {
	return Entrance{AtTime, cueID, frame, -1 - frame}
}

// EntranceKind is what starts a source.
type EntranceKind uint8

// The kinds of entrance.
const (
	WithPiece    EntranceKind = iota // at the transport's 0
	AtTime                           // a timed cue has started it, given it its file, or unpaused it
	OnGo                             // a hand has, or a cue that waits for Go
	AwaitingCue                      // it is paused at its beginning, for a cue
	AwaitingPlay                     // the scene has it paused, so it has no place in the piece yet
	OnPlay                           // it goes on from where it has waited
	Resumed                          // it goes on from where another engine had it
)

// Waits reports whether the source has yet to be started.
func (e Entrance) Waits() bool { return e.Kind == AwaitingCue || e.Kind == AwaitingPlay }

// HasNoTime reports whether the source lies on the transport only by when a hand has started it.
func (e Entrance) HasNoTime() bool { return e.Kind == OnGo || e.Kind == Resumed }

// FrameAt returns the source's frame in an engine that starts at a frame of the transport.
func (e Entrance) FrameAt(transport int64) int64 {
	if e.Kind == AwaitingCue {
		return 0
	}
	return transport - e.Frame
}

// EntranceOf returns the entrance of a source of the state, which it keeps until its stop is over.
func (t Timeline) EntranceOf(src *scene.Source) Entrance {
	switch r := t.runs[src.ID]; {
	case r.stop.Set && r.stop.Value.Length == 0 && !r.stop.Value.Muting:
		return Entrance{Kind: AwaitingCue}
	case r.entrance.Set:
		return r.entrance.Value
	}
	return t.entranceBySettings(src)
}

func (t Timeline) entranceBySettings(src *scene.Source) Entrance {
	s := t.Piece.scene
	index := s.SourceIndex(src.ID)
	if index < 0 {
		return Entrance{}
	}
	pauses := t.Piece.named.of(scene.Setting{Key: "source.paused", Target: src.ID})
	paused := s.Sources[index].Paused
	if past := pauses.upTo(t.Cue); len(past) > 0 {
		paused = past[len(past)-1].value.Bool()
	}
	switch {
	case paused && !src.Paused:
		return Entrance{Kind: OnPlay}
	case paused && pauses != nil:
		return Entrance{Kind: AwaitingCue}
	case paused:
		return Entrance{Kind: AwaitingPlay}
	}
	number := 0
	for _, param := range starting {
		number = max(number, t.Piece.lastChange(scene.Setting{Key: param.Key, Target: src.ID}, t.Cue))
	}
	switch timing, timed := t.timingOf(number); {
	case number == 0:
		return Entrance{}
	case timed:
		return Entrance{Kind: AtTime, CueID: s.Cues[number-1].ID, Frame: timing.Start}
	}
	return Entrance{Kind: OnGo, CueID: s.Cues[number-1].ID}
}

// lastChange returns the last cue up to one that gives a text or a switch another value, or 0.
func (p *Piece) lastChange(setting scene.Setting, cue int) int {
	past := p.named.of(setting).upTo(cue)
	for i, now := range slices.Backward(past) {
		before, _ := p.scene.Lookup(setting)
		if i > 0 {
			before = past[i-1].value
		}
		if now.value.Text() != before.Text() || now.value.Bool() != before.Bool() {
			return now.cue
		}
	}
	return 0
}
