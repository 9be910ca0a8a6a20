package control

import (
	"errors"
	"fmt"

	"github.com/nave/nave/scene"
)

// ErrLocked is the cause of what the lock refuses.
var ErrLocked = errors.New("the show is locked")

// SetLocked sets the lock. It refuses adding, removing, importing, saving and changes of
// the cue list, and holds back edits of the scene's file. Cues, levels and positions still work.
func (h *Hub) SetLocked(locked bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.locked = locked
}

// CheckUnlocked returns ErrLocked while the lock is set.
func (h *Hub) CheckUnlocked() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.locked {
		return ErrLocked
	}
	return nil
}

// checkLock refuses what the lock guards against. h.mu is held.
func (h *Hub) checkLock(before, after *scene.Scene) error {
	if !h.locked {
		return nil
	}
	if what := listChange(before, after); what != "" {
		return fmt.Errorf("%s: %w", what, ErrLocked)
	}
	return nil
}
