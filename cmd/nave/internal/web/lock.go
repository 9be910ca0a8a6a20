package web

import (
	"fmt"
	"slices"

	"github.com/nave/nave/scene"
)

// The lock guards against a slip of the hand, so it refuses the page more than it does OSC, whose messages are meant.

var lockedCommands = []string{"rewind", "seek", "undo", "redo", "patch"}

// checkLock refuses what would cut off a piece, change what a source plays, or load another room or venue.
func (s *Server) checkLock(c command) error {
	p, _ := scene.LookupParam(c.Key)
	if !slices.Contains(lockedCommands, c.Do) && (c.Do != "set" || !isLocked(p)) {
		return nil
	}
	if err := s.hub.Editor.CheckUnlocked(); err != nil {
		return fmt.Errorf("%w; unlock it first", err)
	}
	return nil
}

func isLocked(p scene.Param) bool {
	return p.Has(scene.NamesRoom | scene.NamesVenue | scene.ChoosesSignal)
}

// lockedKeys returns those of the parameters that the page may not set while the lock is on.
func lockedKeys() (keys []string) {
	for _, p := range scene.Params() {
		if isLocked(p) {
			keys = append(keys, p.Key)
		}
	}
	return keys
}
