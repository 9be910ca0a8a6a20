package control

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/nave/nave/measurements"
	"github.com/nave/nave/scene"
)

// watcher follows the scene's file. It asks for the file's size and time, which
// unlike the system's notifications works on network drives, through links, and
// with editors that replace the file.
type watcher struct {
	seen    os.FileInfo // at the last look
	read    os.FileInfo // when the file was last read
	refused error       // why the text that it has does not play
}

func sameVersion(a, b os.FileInfo) bool {
	return a != nil && b != nil && os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

// watchFile takes up an edit once the editor has stopped writing. h.fileMu is held,
// here and in the two methods below.
func (h *Hub) watchFile() {
	before := h.watcher.seen
	h.watcher.seen, _ = os.Stat(h.document().Path())
	if sameVersion(before, h.watcher.seen) {
		h.takeUpIfEdited()
	}
}

func (h *Hub) takeUpIfEdited() {
	old := h.document()
	info, err := os.Stat(old.Path())
	if old.Text() == "" || err != nil || !info.Mode().IsRegular() || sameVersion(info, h.watcher.read) {
		return
	}
	d, warnings, err := scene.Open(old.Path())
	switch {
	case err != nil, d.Text() == old.Text():
	case h.CheckUnlocked() != nil:
		h.setProblem(&h.problems.file, old.Path()+" has been edited, and is taken up when the lock is off")
		return
	default:
		err = h.takeUp(d, warnings)
	}
	h.watcher.read = info
	h.watcher.refused = err
	problem := ""
	if err != nil {
		problem = fmt.Sprintf("%v; the scene plays on as it was", err)
	}
	h.setProblem(&h.problems.file, problem)
}

func (h *Hub) takeUp(d *scene.Document, warnings []string) error {
	fixed, err := h.merge(d, "the edit of "+d.Path(), func(d *scene.Document, before, after *scene.Scene) {
		h.stored.document = d
		h.stored.baseline = h.stored.baseline.Merge(before, after)
		h.stored.takenUp++
	})
	if err != nil {
		return fmt.Errorf("%s: %w", d.Path(), err)
	}
	h.Tell("took up the edit of %s", d.Path())
	if len(fixed) > 0 {
		keys := strings.Join(fixed, ", ")
		warnings = append(warnings, keys+" cannot change while playing, and waits for the next start")
	}
	for _, warning := range warnings {
		h.notify(warning, true)
	}
	return nil
}

func (h *Hub) document() *scene.Document {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.stored.document
}

// merge plays what another version of the scene's file changes, as one step of the
// history, but for the keys that it returns. done is called with h.mu held.
func (h *Hub) merge(
	d *scene.Document, label string, done func(d *scene.Document, before, after *scene.Scene),
) (fixed []string, err error) {
	old := h.document()
	before := old.Scene()
	if s := d.Scene(); s.Room.Use != before.Room.Use {
		if _, err := measurements.Locate(s.Room.Use, s.Dir); err != nil {
			return nil, err
		}
	}
	var after *scene.Scene
	var following *scene.Document
	err = h.change(showChange{
		whole: true,
		plan: func() (show, transition, error) {
			following = d.Following(old, h.show.piece)
			after = following.Scene()
			fixed = keepFixed(after, before)
			after.Output.Microphones = h.show.piece.Output.Microphones
			next, err := h.show.merged(before, after)
			return next, transition{}, err
		},
		done: func(was show) {
			if !before.Equal(after) {
				h.history.add(was, h.show, difference{label: label}, "")
			}
			done(following, before, after)
		},
	})
	return fixed, err
}

// keepFixed puts back what cannot change while playing, and returns its keys.
func keepFixed(s, before *scene.Scene) (keys []string) {
	for _, old := range scene.Changes(s, before) {
		if p, _ := scene.LookupParam(old.Key); !p.Live && !p.PerSource() {
			s.Restore(old)
			keys = append(keys, old.Key)
		}
	}
	if !slices.Equal(s.Output.Microphones, before.Output.Microphones) {
		keys = append(keys, "output.microphone")
	}
	return keys
}
