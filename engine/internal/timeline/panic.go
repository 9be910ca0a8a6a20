package timeline

import "github.com/nave/nave/scene"

// Panic is the fade with which everything stops. Two panics differ by their address.
type Panic struct {
	Stop
	// Rolls says that the transport runs on until the fade is over.
	Rolls bool
}

// panic stops every piece and the transport, and mutes the live inputs. In the
// middle of another panic it cuts. t.runs is t's own.
func (t *Timeline) panic(fade Timing, rolled bool, now Clocks) {
	if t.Panic != nil && t.Panic.Left(now) > 0 {
		fade.Length = 0
	}
	stop := Stop{Timing: fade, From: 1, Curve: scene.RaisedCosine}
	t.Panic = &Panic{Stop: stop, Rolls: rolled}
	t.Stopped = true
	t.firedAt = scene.Optional[int64]{}
	t.State = t.State.Copy()
	for i := range t.State.Sources {
		src := &t.State.Sources[i]
		before, has := t.runs[src.ID]
		stop.Muting = src.Input != 0 && (!has && !src.Mute || before.stop.Value.Muting)
		if src.Input != 0 && !has && !stop.Muting {
			continue // it is muted already
		}
		src.Mute = src.Mute || stop.Muting
		t.runs.stop(src.ID, before.cueID, stop, now)
		after := t.runs[src.ID]
		after.byPanic = before.byPanic || !has && src.Input == 0 && t.entranceBySettings(src).Kind != OnGo
		t.runs[src.ID] = after
	}
}

// Hush is the audio thread's factor on the room. It falls with a panic, and stays
// down until a source sounds again, so that the tail does not come back by itself.
type Hush struct {
	panic *Panic
	loss  float64 // 1 less the factor
	down  bool
}

// Next returns the factor for a block. p is the plan's panic, or nil.
func (h *Hush) Next(p *Panic, now Clocks, sounding bool) float64 {
	if p != nil && p != h.panic {
		h.panic, h.down = p, true
	}
	if !h.down {
		return 1
	}
	h.loss = max(h.loss, 1-h.panic.Level(now))
	if sounding {
		h.loss, h.down = 0, false
	}
	return 1 - h.loss
}
