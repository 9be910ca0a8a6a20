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
func (l CueList) Store(name string) error { return l.StoreAs(scene.Cue{Name: name}) }

// StoreAs is Store for a new cue that has more than a name, such as a number or a fade.
func (l CueList) StoreAs(cue scene.Cue) error {
	return l.store(func(piece *scene.Scene, present int) (int, error) {
		named := func(c scene.Cue) bool { return c.Name == cue.Name && c.Name != "" }
		if i := slices.IndexFunc(piece.Cues, named); i >= 0 {
			return i + 1, nil
		}
		insertCue(piece, present, cue)
		return present + 1, nil
	})
}

// StoreAt is Store into the cue that is called by a number. The number after the last makes a new one.
func (l CueList) StoreAt(called float64) error {
	return l.store(func(piece *scene.Scene, _ int) (int, error) {
		count := len(piece.Cues)
		if number := piece.Numbering().PlaceOf(called); number > 0 {
			return number, nil
		}
		if called != piece.Numbering().FreeAfter(count) {
			return 0, fmt.Errorf("there is no cue %g: the scene has %d", called, count)
		}
		insertCue(piece, count, scene.Cue{})
		return count + 1, nil
	})
}

// insertCue leaves the other cues their numbers, if the list or the cue has any.
func insertCue(piece *scene.Scene, index int, cue scene.Cue) {
	cue.Name = cmp.Or(cue.Name, freeCueName(piece))
	differsFromPlace := cue.Number.Set && (index < len(piece.Cues) || cue.Number.Value != float64(index+1))
	switch {
	case piece.Numbering().HasOwn() || differsFromPlace:
		piece.Cues = piece.Numbering().Fixed()
		cue.Number = scene.Some(cue.Number.Or(piece.Numbering().FreeAfter(index)))
	default:
		cue.Number = scene.Optional[float64]{} // its place says it
	}
	piece.InsertCue(index, cue)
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
		changes, piece := now.changes()
		piece.Cues = slices.Clone(piece.Cues)
		number, err := choose(piece, now.cue)
		if err != nil {
			return next, how, err
		}
		piece.Cues[number-1].Put(changes.Set...)
		piece.Cues[number-1].PutPieces(changes.Start, changes.Stop)
		how.edit.label = "storing " + piece.CueLabel(number)
		stored, err := now.cues.With(piece)
		if err == nil && len(scene.CueSettings(stored.At(number), now.state)) > 0 {
			number = now.cue
		}
		return now.storedAt(piece, number), how, err
	})
}

// edit is Edit for the cue that has an ID. The sound stays as it is.
func (l CueList) edit(id int, edit func(s *scene.Scene, index int) error) error {
	return l.editor.Edit(func(s *scene.Scene) error {
		number := s.CueNumber(id)
		if number == 0 {
			return errors.New("that cue is no longer there")
		}
		return edit(s, number-1)
	})
}

// Change edits the cue that has an ID, without firing it. change must replace the cue's lists, not write into them.
func (l CueList) Change(id int, change func(*scene.Cue)) error {
	return l.edit(id, func(s *scene.Scene, i int) error {
		change(&s.Cues[i])
		return nil
	})
}

// Renumber gives a cue a number. The others keep theirs.
func (l CueList) Renumber(id int, number float64) error {
	return l.edit(id, func(s *scene.Scene, i int) error {
		s.Cues = s.Numbering().Fixed()
		s.Cues[i].Number = scene.Some(number)
		return nil
	})
}

// Put makes a cue set a parameter to the nearest value in its range.
func (l CueList) Put(id int, setting scene.Setting) error {
	p, err := scene.LookupParam(setting.Key)
	if err != nil {
		return err
	}
	setting.Value = p.Clamp(setting.Value)
	current, _ := l.editor.Scene()
	if p.Has(scene.NamesAudio | scene.NamesRoom | scene.NamesVenue) {
		if err := cmp.Or(checkAllowed(current, setting.Value.Text()), current.FindNamed(setting)); err != nil {
			return err
		}
	}
	return l.Change(id, func(cue *scene.Cue) { cue.Put(setting) })
}

// Move gives a cue another place in the list, from 1. In a list with numbers, every cue keeps its own.
func (l CueList) Move(id, number int) error {
	return l.edit(id, func(s *scene.Scene, i int) error {
		cue := takeCue(s, i)
		s.Cues = slices.Insert(s.Cues, min(max(number-1, 0), len(s.Cues)), cue)
		return nil
	})
}

// Delete takes a cue out of the list.
func (l CueList) Delete(id int) error {
	return l.edit(id, func(s *scene.Scene, i int) error {
		takeCue(s, i)
		return nil
	})
}

func takeCue(s *scene.Scene, index int) scene.Cue {
	if s.Numbering().HasOwn() {
		s.Cues = s.Numbering().Fixed()
	}
	cue := s.Cues[index]
	s.Cues = slices.Delete(s.Cues, index, index+1)
	return cue
}
