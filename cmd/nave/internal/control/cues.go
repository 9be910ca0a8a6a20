package control

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nave/nave/scene"
)

// Go fires the next cue.
func (h *Hub) Go() error {
	return h.fire(scene.MaxFadeS, func(s show) (int, error) {
		if s.cue == len(s.piece.Cues) {
			return 0, errors.New("there is no next cue")
		}
		return s.cue + 1, nil
	})
}

// Back returns to the cue before. It mends a mistake, so its fade takes a second at most.
func (h *Hub) Back() error {
	return h.fire(1, func(s show) (int, error) {
		if s.cue == 0 {
			return 0, errors.New("there is no cue to go back from")
		}
		return s.cue - 1, nil
	})
}

// Recall fires a cue by its number. 0 is the scene before its first cue.
func (h *Hub) Recall(number int) error {
	return h.fire(scene.MaxFadeS, func(s show) (int, error) {
		if number < 0 || number > len(s.piece.Cues) {
			return 0, fmt.Errorf("there is no cue %d: the scene has %d", number, len(s.piece.Cues))
		}
		return number, nil
	})
}

func (h *Hub) fire(longestFadeS float64, choose func(show) (number int, err error)) error {
	return h.change(showChange{plan: func() (next show, how transition, err error) {
		number, err := choose(h.show)
		if err != nil {
			return next, how, err
		}
		if number > 0 {
			cue := &h.show.piece.Cues[number-1]
			how.fadeS = min(cue.FadeS, longestFadeS)
			if slices.ContainsFunc(cue.Set, startsFile) {
				how.seekS = cue.At // or the file would wait for that time, or be past its start
			}
		}
		return h.show.moved(number), how, nil
	}})
}

func startsFile(s scene.Setting) bool {
	return s.Key == "source.file" && s.Value.Text() != "" || s.Key == "source.paused" && !s.Value.Bool()
}

// StoreCue makes a cue of what hands have changed since the present one. It follows
// that one, and becomes the present one. If a cue has the name already, the changes
// go into that cue instead.
func (h *Hub) StoreCue(name string) error {
	return h.store(func(piece *scene.Scene, present int) (int, error) {
		if i := slices.IndexFunc(piece.Cues, func(c scene.Cue) bool { return c.Name == name }); i >= 0 && name != "" {
			return i + 1, nil
		}
		piece.InsertCue(present, scene.Cue{Name: cmp.Or(name, freeCueName(piece))})
		return present + 1, nil
	})
}

// StoreCueAt is StoreCue into the cue that has a number. The number after the last makes a new one.
func (h *Hub) StoreCueAt(number int) error {
	return h.store(func(piece *scene.Scene, _ int) (int, error) {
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

// UpdateCue puts what hands have changed since the present cue into that cue.
func (h *Hub) UpdateCue() error {
	return h.store(func(_ *scene.Scene, present int) (int, error) {
		if present == 0 {
			return 0, errors.New("there is no present cue to update")
		}
		return present, nil
	})
}

func freeCueName(piece *scene.Scene) string {
	for n := len(piece.Cues) + 1; ; n++ {
		name := fmt.Sprint("cue ", n)
		if !slices.ContainsFunc(piece.Cues, func(c scene.Cue) bool { return c.Name == name }) {
			return name
		}
	}
}

// store puts the hands' changes into the cue that choose finds or inserts. The sound
// stays as it is, and that cue is the present one if it gives that sound.
func (h *Hub) store(choose func(piece *scene.Scene, present int) (number int, err error)) error {
	var label string
	return h.change(showChange{
		plan: func() (next show, how transition, err error) {
			if h.locked {
				return next, how, fmt.Errorf("storing a cue: %w", ErrLocked)
			}
			settings, piece := h.show.changes()
			number, err := choose(piece, h.show.cue)
			if err != nil {
				return next, how, err
			}
			piece.Cues[number-1].Put(settings...)
			label = "storing " + piece.CueLabel(number)
			state, err := piece.AtCue(number)
			if err == nil && len(scene.CueSettings(state, h.show.state)) > 0 {
				number = h.show.cue
			}
			return h.show.storedAt(piece, number), how, err
		},
		done: func(before show) { h.history.add(before, h.show, difference{label: label}, "") },
	})
}

// editCue is Edit for the cue that has an ID.
func (h *Hub) editCue(id int, edit func(s *scene.Scene, index int)) error {
	return h.Edit(func(s *scene.Scene) error {
		number := s.CueNumber(id)
		if number == 0 {
			return errors.New("that cue is no longer there")
		}
		edit(s, number-1)
		return nil
	})
}

// RenameCue gives the cue that has an ID another name.
func (h *Hub) RenameCue(id int, name string) error {
	return h.editCue(id, func(s *scene.Scene, i int) { s.Cues[i].Name = name })
}

// SetCueFade sets the length of a cue's fade.
func (h *Hub) SetCueFade(id int, seconds float64) error {
	return h.editCue(id, func(s *scene.Scene, i int) { s.Cues[i].FadeS = seconds })
}

// SetCueTime sets when the clock fires a cue. Without a time it waits for Go.
func (h *Hub) SetCueTime(id int, seconds scene.Optional[float64]) error {
	return h.editCue(id, func(s *scene.Scene, i int) { s.Cues[i].At = seconds })
}

// MoveCue gives a cue another place in the list, from 1. The sound stays as it is.
func (h *Hub) MoveCue(id, number int) error {
	return h.editCue(id, func(s *scene.Scene, i int) {
		cue := s.Cues[i]
		others := slices.Delete(s.Cues, i, i+1)
		s.Cues = slices.Insert(others, min(max(number-1, 0), len(others)), cue)
	})
}

// DeleteCue takes a cue out of the list. The sound stays as it is.
func (h *Hub) DeleteCue(id int) error {
	return h.editCue(id, func(s *scene.Scene, i int) { s.Cues = slices.Delete(s.Cues, i, i+1) })
}
