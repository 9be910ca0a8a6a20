package control

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/scene"
)

// CueList edits the list of cues.
type CueList struct{ editor *Editor }

// Store makes a cue of what the operator has changed since the present one. It follows
// that one, and becomes the present one. If a cue has the name already, the changes
// go into that cue instead.
func (l CueList) Store(name string) error {
	return l.store(func(piece *scene.Scene, present int) (int, error) {
		if i := slices.IndexFunc(piece.Cues, func(c scene.Cue) bool { return c.Name == name }); i >= 0 && name != "" {
			return i + 1, nil
		}
		piece.InsertCue(present, scene.Cue{Name: cmp.Or(name, freeCueName(piece))})
		return present + 1, nil
	})
}

// StoreAt is Store into the cue that has a number. The number after the last makes a new one.
func (l CueList) StoreAt(number int) error {
	return l.store(func(piece *scene.Scene, _ int) (int, error) {
		count := len(piece.Cues)
		if number < 1 || number > count+1 {
			return 0, fmt.Errorf("there is no cue %d: the scene has %d", number, count)
		}
		if number > count {
			piece.InsertCue(count, scene.Cue{Name: freeCueName(piece)})
		}
		return number, nil
	})
}

// Update puts what the operator has changed since the present cue into that cue.
func (l CueList) Update() error {
	return l.store(func(_ *scene.Scene, present int) (int, error) {
		if present == 0 {
			return 0, errors.New("there is no present cue to update")
		}
		return present, nil
	})
}

// freeCueName numbers a new cue by the length of the list.
func freeCueName(piece *scene.Scene) string {
	return freename.Numbered("cue ", len(piece.Cues)+1, "", func(name string) bool {
		return slices.ContainsFunc(piece.Cues, func(c scene.Cue) bool { return c.Name == name })
	})
}

// store puts the operator's changes into the cue that choose finds or inserts. The sound
// stays as it is, and that cue is the present one if it gives that sound.
func (l CueList) store(choose func(piece *scene.Scene, present int) (number int, err error)) error {
	return l.editor.play(func(now show) (next show, how transition, err error) {
		if err := l.editor.CheckUnlocked(); err != nil {
			return next, how, fmt.Errorf("storing a cue: %w", err)
		}
		settings, piece := now.changes()
		piece.Cues = slices.Clone(piece.Cues)
		number, err := choose(piece, now.cue)
		if err != nil {
			return next, how, err
		}
		piece.Cues[number-1].Put(settings...)
		how.edit.label = "storing " + piece.CueLabel(number)
		stored, err := now.cues.With(piece)
		if err == nil && len(scene.CueSettings(stored.At(number), now.state)) > 0 {
			number = now.cue
		}
		return now.storedAt(piece, number), how, err
	})
}

// edit is Edit for the cue that has an ID.
func (l CueList) edit(id int, edit func(s *scene.Scene, index int)) error {
	return l.editor.Edit(func(s *scene.Scene) error {
		number := s.CueNumber(id)
		if number == 0 {
			return errors.New("that cue is no longer there")
		}
		edit(s, number-1)
		return nil
	})
}

// Rename gives the cue that has an ID another name.
func (l CueList) Rename(id int, name string) error {
	return l.edit(id, func(s *scene.Scene, i int) { s.Cues[i].Name = name })
}

// SetFade sets the length of a cue's fade.
func (l CueList) SetFade(id int, seconds float64) error {
	return l.edit(id, func(s *scene.Scene, i int) { s.Cues[i].FadeS = seconds })
}

// SetTime sets when the clock fires a cue. Without a time it waits for Go.
func (l CueList) SetTime(id int, seconds scene.Optional[float64]) error {
	return l.edit(id, func(s *scene.Scene, i int) { s.Cues[i].At = seconds })
}

// Move gives a cue another place in the list, from 1. The sound stays as it is.
func (l CueList) Move(id, number int) error {
	return l.edit(id, func(s *scene.Scene, i int) {
		cue := s.Cues[i]
		others := slices.Delete(s.Cues, i, i+1)
		s.Cues = slices.Insert(others, min(max(number-1, 0), len(others)), cue)
	})
}

// Delete takes a cue out of the list. The sound stays as it is.
func (l CueList) Delete(id int) error {
	return l.edit(id, func(s *scene.Scene, i int) { s.Cues = slices.Delete(s.Cues, i, i+1) })
}
