package control

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/scene"
)

// How other versions of the scene's file get into the show. f.mu is held in all of this.

// reloadIfEdited plays what an editor has changed, at once or when it has stopped writing.
func (f *File) reloadIfEdited(atOnce bool) {
	old := f.stored.Get().document
	path := old.Path()
	if changed, settled := f.watcher.Look(path); !changed || !settled && !atOnce || old.Text() == "" || !isFile(path) {
		return
	}
	read := f.watcher
	read.Note(path)
	d, warnings, err := scene.Open(path)
	switch {
	case err != nil, d.Text() == old.Text():
	case f.editor.CheckUnlocked() != nil:
		f.notices.setProblem(ofFile, path+" has been edited, and is reloaded when the lock is off")
		return
	default:
		err = f.reload(d, warnings)
	}
	f.watcher, f.refused = read, err
	problem := ""
	if err != nil {
		problem = fmt.Sprintf("%v; the scene plays on as it was", err)
	}
	f.notices.setProblem(ofFile, problem)
}

func (f *File) reload(d *scene.Document, warnings []string) error {
	file := f.stored.Get()
	m := merge{origin: file.document, edited: d, label: "the edit of " + d.Path()}
	if err := m.play(f.editor, file.document); err != nil {
		return err
	}
	f.store(m.following, file.baseline.MergeCopy(m.before, m.after), file.reloads+1)
	f.notices.Tell("reloaded %s, which has been edited", d.Path())
	if len(m.fixed) > 0 {
		keys := strings.Join(m.fixed, ", ")
		warnings = append(warnings, keys+" cannot change while playing, and waits for the next start")
	}
	for _, warning := range warnings {
		f.notices.Report(errors.New(warning))
	}
	return nil
}

// restoreAutosave plays what an autosave has changed of the text that it came from,
// which need not be the one that the file has now.
func (f *File) restoreAutosave(path string) error {
	edited, _, err := scene.Open(path)
	if err != nil {
		return err
	}
	f.editor.mu.Lock()
	begun := f.editor.handFired
	f.editor.mu.Unlock()
	if err := f.editor.CheckUnlocked(); err != nil && begun { // after a crash nave comes back locked
		return err
	}
	present := f.stored.Get().document
	m := merge{origin: present, edited: edited, label: "recovering " + path, isAutosave: true, begun: begun}
	known := present.Text()
	if origin, _, err := scene.Open(originPath(path)); err == nil {
		m.origin, known = origin, origin.Text()
	} else if isNewer(present.Path(), path) {
		m.removesNothing, known = true, ""
	}
	// Where both have changed one setting, the autosave's holds.
	if err := f.keepCopy(known, "has changed since the autosave was made"); err != nil {
		return err
	}
	output := slices.DeleteFunc(scene.Changes(m.origin.Scene(), edited.Scene()), func(s scene.Setting) bool {
		p, _ := scene.LookupParam(s.Key)
		return p.Live || !strings.HasPrefix(s.Key, "output.")
	})
	if len(output) > 0 {
		if err := f.setOutput(output); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	if err := m.play(f.editor, present); err != nil {
		return err
	}
	// It is this run's own now, and goes once another holds its changes.
	if f.autosave.path == "" {
		f.autosave = autosave{path: path}
	} else {
		_ = retireAutosave(path) // or else it is offered again
	}
	f.writeAutosave()
	f.notices.Tell("recovered the unsaved changes; save to keep them")
	return nil
}

// merge is the edits that lead from one version of the scene's file to another.
type merge struct {
	origin, edited *scene.Document
	label          string
	removesNothing bool // the origin is a guess, and may have more than the true one had
	isAutosave     bool
	begun          bool // a hand has fired a cue

	// What play has found.
	following     *scene.Document // edited, with the IDs of the show
	before, after *scene.Scene
	fixed         []string // the keys that cannot change while playing
	unstored      []scene.Setting
	unstoredAt    int // the ID of the cue that was the present one
}

// play makes the edits as one step of the history. present is the document that the show stems from.
func (m *merge) play(ed *Editor, present *scene.Document) (err error) {
	if s := m.edited.Scene(); s.Room.Use != m.origin.Scene().Room.Use {
		_, err = measurements.Locate(s.Room.Use, s.Dir)
	}
	if err == nil {
		err = ed.playReady(true, func(now show) (next show, how transition, err error) {
			m.prepare(present, now.piece)
			if !m.before.Equal(m.after) {
				how.edit.label = m.label
			}
			next, err = now.merged(m.before, m.after)
			if err == nil && m.unstored != nil {
				next, how.edit.label = m.withUnstored(next), m.label
			}
			if now.progress.Panicked() && !m.begun {
				how.action = engine.Panic // or a microphone of the autosave would be open
			}
			return next, how, err
		})
	}
	if err != nil {
		return fmt.Errorf("%s: %w", m.edited.Path(), err)
	}
	return nil
}

func (m *merge) prepare(present *scene.Document, piece *scene.Scene) {
	origin := m.origin
	if origin != present {
		origin = origin.Following(present, piece)
	}
	m.following = m.edited.Following(origin, piece)
	before, after := origin.Scene(), m.following.Scene()
	if m.removesNothing {
		dropAllBut(before, after)
	}
	keepBothGroups(piece, before, after)
	isUnstored := func(c scene.Cue) bool { return c.Name == unstoredCue && before.CueNumber(c.ID) == 0 }
	if i := slices.IndexFunc(after.Cues, isUnstored); i >= 0 && m.isAutosave {
		m.unstored = after.Cues[i].Set
		if i > 0 {
			m.unstoredAt = after.Cues[i-1].ID
		}
		after.Cues = slices.Delete(after.Cues, i, i+1)
	}
	m.before, m.after, m.fixed = before, after, keepFixed(after, before)
	after.Output.Microphones = piece.Output.Microphones
}

// withUnstored makes the autosave's unstored changes those of a hand again, so that the cues keep their
// numbers. A show that has not begun goes to the cue that they belong to, and is paused there.
func (m *merge) withUnstored(s show) show {
	s.cues = s.pieceOf(s.piece)
	if cue := s.piece.CueNumber(m.unstoredAt); !m.begun && cue != s.cue {
		s = s.recalled(cue)
		s.stopped = true
	}
	state := s.state.Copy()
	if state.ApplyCue(&scene.Cue{Set: m.unstored}) == nil {
		s.state = state
	}
	return s
}

// dropAllBut takes out of a scene the sources, groups and cues that another lacks.
func dropAllBut(s, other *scene.Scene) {
	s.Sources = slices.DeleteFunc(s.Sources, func(x scene.Source) bool { return other.SourceIndex(x.ID) < 0 })
	s.Groups = slices.DeleteFunc(s.Groups, func(x scene.Group) bool { return other.GroupIndex(x.ID) < 0 })
	s.Cues = slices.DeleteFunc(s.Cues, func(x scene.Cue) bool { return other.CueNumber(x.ID) == 0 })
}

// keepBothGroups numbers the name of a group that an edit adds, if the piece has added one of that name too.
func keepBothGroups(piece, before, after *scene.Scene) {
	isNew := func(g scene.Group) bool { return before.GroupIndex(g.ID) < 0 }
	taken := func(name string) bool {
		return slices.ContainsFunc(piece.Groups, func(g scene.Group) bool { return g.Name == name && isNew(g) })
	}
	for i, g := range after.Groups {
		if isNew(g) {
			name := scene.Text(freename.First(g.Name, " ", "", taken))
			_ = after.Set("group.name", i, name) // Validate reports a clash
		}
	}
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
