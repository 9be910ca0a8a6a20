package sources

import (
	"sync/atomic"

	"github.com/nave/nave/engine/internal/player"
	"github.com/nave/nave/engine/internal/timeline"
)

const noSeek = -1

// playtime is the clock of a source's file and path.
type playtime struct {
	frame    int64 // at the start of the block
	origin   int64 // the transport's frame at the source's frame 0
	entrance timeline.Entrance
	// anchor is the origin that the entrance has given it, to which it returns after a move of its own.
	anchor int64
	// These hold for one block.
	running, moved bool

	absent, leaving    bool // from the scene; and still heard
	begun, independent bool
	buffering          timeline.Buffering // as the transport's, after a seek of this source alone
}

// follow sets the source's time for a block. One that is fading out of the scene
// plays on, and only then goes to where a cue may bring it back.
func (t *playtime) follow(p *sourcePlan, seekTo *atomic.Int64, tr *timeline.Transport, audible bool) {
	wasLeaving := t.leaving
	t.absent = p.removed
	t.leaving = p.removed && audible
	t.moved = !t.begun || !t.leaving && (p.entrance != t.entrance || wasLeaving)
	if t.moved {
		t.restart(p, tr)
	}
	if tr.Sought && tr.Seek.Skips && t.entrance.Take != 0 {
		t.origin = tr.Frame - t.frame
		t.anchor = t.origin
	} else if !p.independent && (tr.Sought || t.independent) {
		t.moved = true
		if t.entrance.HasNoTime() { // so it is never waited for
			t.anchor = min(t.anchor, tr.Frame)
		} else {
			t.anchor = t.entrance.Frame
		}
		t.origin = t.anchor
		t.buffering = 0
		t.frame = tr.Frame - t.origin
		if t.entrance.Waits() {
			t.frame = 0
		}
	}
	t.independent = p.independent
	t.begun = true
	if seekTo.Load() != noSeek {
		t.frame = max(seekTo.Swap(noSeek), 0)
		t.moved = true
		t.buffering = timeline.AfterSeek
		if t.entrance.HasNoTime() && tr.Sought {
			t.anchor = tr.Frame - t.frame // both are placed anew
		}
	}
	held := t.entrance.Waits() || t.buffering > 0
	if held || p.independent {
		t.origin = tr.Frame - t.frame
	}
	t.frame = tr.Frame - t.origin
	t.running = !p.Paused && !held && (p.independent || tr.Rolling)
}

func (t *playtime) restart(p *sourcePlan, tr *timeline.Transport) {
	t.entrance = p.entrance
	t.anchor = p.entrance.Frame
	if p.entrance.Kind == timeline.OnGo {
		t.anchor = tr.Frame
	}
	switch {
	case p.entrance.Kind == timeline.AtTime && p.entrance.Take != 0 && t.begun && !tr.Sought:
		t.frame = min(tr.Frame-p.entrance.Frame, 0) // a cue that comes late loses nothing of its pieces
	case p.entrance.Kind == timeline.AtTime, p.entrance.Kind == timeline.Resumed:
		t.frame = tr.Frame - p.entrance.Frame
	case p.entrance.Kind == timeline.OnGo, p.entrance.Kind == timeline.AwaitingCue, !t.begun && p.fromTheTop:
		t.frame = 0
	case p.entrance.Kind == timeline.WithPiece && !p.independent:
		t.frame = tr.Frame
	}
	t.origin = tr.Frame - t.frame
}

func (t *playtime) request(p *sourcePlan) player.Request {
	return player.Request{Frame: t.frame, Playing: t.running, Loop: p.Loop}
}

// finishBlock takes whether the source's file could start at once.
func (t *playtime) finishBlock(ready bool, tr *timeline.Transport) {
	t.buffering = t.buffering.Next(ready)
	if !ready && !t.independent && !t.entrance.Waits() {
		tr.Unready = true
	}
	if t.running {
		t.frame += block
	}
}
