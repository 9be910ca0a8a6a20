package control

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nave/nave/engine"
)

// Notice is something that the user should be told.
type Notice struct {
	Serial int    `json:"serial"`
	Text   string `json:"text"`
	Failed bool   `json:"failed"`
}

// Report tells the user of a failure, if err is one. After a room that has
// failed, the scene goes back to the one that plays.
func (h *Hub) Report(err error) {
	if err == nil {
		return
	}
	var failure *engine.RoomError
	if errors.As(err, &failure) {
		h.restoreRoom(failure)
	}
	h.notify(err.Error(), true)
}

func (h *Hub) restoreRoom(failure *engine.RoomError) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.catchUp()
	if h.show.state.Room != failure.Failed {
		return // the engine goes on to the room that has been chosen since
	}
	s := h.show.state.Clone()
	s.Room = failure.Playing
	h.retract(s)
}

// Tell tells the user something.
func (h *Hub) Tell(format string, args ...any) { h.notify(fmt.Sprintf(format, args...), false) }

func (h *Hub) notify(text string, failed bool) {
	const kept = 8
	n := Notice{Serial: 1, Text: text, Failed: failed}
	h.mu.Lock()
	if len(h.notices) > 0 {
		n.Serial += h.notices[len(h.notices)-1].Serial
	}
	// Callers of Notices still hold the old slice.
	earlier := h.notices[max(len(h.notices)-kept+1, 0):]
	h.notices = append(slices.Clone(earlier), n)
	h.mu.Unlock()
	if h.OnNotice != nil {
		h.OnNotice(n)
	}
}

// Notices returns the latest notices, oldest first.
func (h *Hub) Notices() []Notice {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.notices
}
