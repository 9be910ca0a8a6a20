package web

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/scene"
)

type cueState struct {
	ID       int          `json:"id"`
	Name     string       `json:"name"`
	Number   float64      `json:"number"`
	AtS      *float64     `json:"at_s"`    // null unless it has a time on the transport
	AfterS   *float64     `json:"after_s"` // null unless it follows the cue before by a time
	AfterEnd bool         `json:"after_end"`
	FadeS    float64      `json:"fade_s"`
	Curve    scene.Curve  `json:"curve"`
	Start    []int        `json:"start"` // the IDs of sources and groups
	Stop     []int        `json:"stop"`
	Settings []cueSetting `json:"settings"`
	// Words has a phrase for each start, each stop and each setting, in that order.
	Words []string `json:"words"`
}

type cueSetting struct {
	Name   string      `json:"name"` // as in the scene file
	Value  scene.Value `json:"value"`
	Key    string      `json:"key"`
	Target int         `json:"target"` // the ID of its source or group, or 0
}

func cueStatesOf(s *scene.Scene) []cueState {
	states := make([]cueState, len(s.Cues))
	for i, cue := range s.Cues {
		states[i] = cueState{
			ID:       cue.ID,
			Name:     cue.Name,
			Number:   s.Numbering().Of(i + 1),
			AtS:      orNull(cue.At),
			AfterS:   orNull(cue.AfterS),
			AfterEnd: cue.AfterEnd,
			FadeS:    cue.FadeS,
			Curve:    cue.Curve,
			Start:    append([]int{}, cue.Start...),
			Stop:     append([]int{}, cue.Stop...),
			Settings: []cueSetting{},
			Words:    control.CueWords(s, &cue),
		}
		if cue.Curve == "" {
			states[i].Curve = scene.EvenInDB
		}
		for _, x := range cue.Set {
			states[i].Settings = append(states[i].Settings, cueSetting{s.SettingName(x), x.Value, x.Key, x.Target})
		}
	}
	return states
}

func orNull(x scene.Optional[float64]) *float64 {
	if !x.Set {
		return nil
	}
	return &x.Value
}

// sameCueStates reports whether two scenes have the same cues, and the same names for what those set.
func sameCueStates(a, b *scene.Scene) bool {
	sameSource := func(x, y scene.Source) bool { return x.Name == y.Name && x.Number == y.Number }
	sameGroup := func(x, y scene.Group) bool { return x.Name == y.Name }
	return a.SameCues(b) &&
		slices.EqualFunc(a.Sources, b.Sources, sameSource) &&
		slices.EqualFunc(a.Groups, b.Groups, sameGroup)
}

// cueCommands run and edit the cue list.
var cueCommands = map[string]hubCommand{
	"go":         goOn,
	"back":       func(h *control.Hub, _ command) error { return h.Controls.Back() },
	"recall":     toCue(control.Controls.Recall),
	"standby":    toCue(control.Controls.Standby),
	"store_cue":  storeCue,
	"update_cue": func(h *control.Hub, _ command) error { return h.CueList.Update() },
	"delete_cue": func(h *control.Hub, c command) error { return h.CueList.Delete(c.ID) },
	"move_cue": withNumber(func(h *control.Hub, c command, place float64) error {
		return h.CueList.Move(c.ID, int(min(max(place, 0), scene.MaxCues+1)))
	}),
	"cue_number": withNumber(func(h *control.Hub, c command, x float64) error { return h.CueList.Renumber(c.ID, x) }),
	"cue_fade": withNumber(func(h *control.Hub, c command, seconds float64) error {
		return h.CueList.Change(c.ID, func(cue *scene.Cue) { cue.FadeS = seconds })
	}),
	"cue_time": timeCue(func(cue *scene.Cue, seconds scene.Optional[float64]) { cue.At = seconds }),
	"cue_after": timeCue(func(cue *scene.Cue, seconds scene.Optional[float64]) {
		cue.AfterS, cue.AfterEnd = seconds, !seconds.Set
	}),
	"rename_cue": changeCue(func(cue *scene.Cue, c command) { cue.Name = c.Name }),
	"cue_curve":  changeCue(func(cue *scene.Cue, c command) { cue.Curve = scene.Curve(c.Name) }),
	"cue_start":  changeCue(func(cue *scene.Cue, c command) { cue.PutPieces([]int{c.Source}, nil) }),
	"cue_stop":   changeCue(func(cue *scene.Cue, c command) { cue.PutPieces(nil, []int{c.Source}) }),
	"cue_unset":  changeCue(takeOut),
	"cue_set": func(h *control.Hub, c command) error {
		return h.CueList.Put(c.ID, scene.Setting{Key: c.Key, Target: c.Source, Value: c.Value})
	},
}

// goOn with true also starts the transport, as the page's Go does.
func goOn(h *control.Hub, c command) error {
	if c.Value == scene.Bool(true) {
		return h.Controls.GoAndPlay()
	}
	return h.Controls.Go()
}

func toCue(act func(control.Controls, int) error) hubCommand {
	return func(h *control.Hub, c command) error {
		current, _ := h.Scene()
		number := current.CueNumber(c.ID)
		if number == 0 {
			return fmt.Errorf("there is no cue with the ID %d", c.ID)
		}
		return act(h.Controls, number)
	}
}

// storeCue takes a fade as its value, and a number as its numbers.
func storeCue(h *control.Hub, c command) error {
	cue := scene.Cue{Name: c.Name, FadeS: c.Value.Number(), Curve: scene.RaisedCosine}
	switch len(c.Numbers) {
	case 0:
	case 1:
		cue.Number = scene.Some(c.Numbers[0])
	default:
		return errors.New("a cue has one number")
	}
	return h.CueList.StoreAs(cue)
}

func changeCue(change func(*scene.Cue, command)) hubCommand {
	return func(h *control.Hub, c command) error {
		return h.CueList.Change(c.ID, func(cue *scene.Cue) { change(cue, c) })
	}
}

// timeCue gives a cue a time in place of any that it has. The command's value may be left out.
func timeCue(set func(*scene.Cue, scene.Optional[float64])) hubCommand {
	return func(h *control.Hub, c command) error {
		seconds, err := c.number()
		if err != nil && c.Value.IsSet() {
			return err
		}
		return h.CueList.Change(c.ID, func(cue *scene.Cue) {
			cue.At, cue.AfterS, cue.AfterEnd = scene.Optional[float64]{}, scene.Optional[float64]{}, false
			set(cue, scene.Optional[float64]{Value: seconds, Set: c.Value.IsSet()})
		})
	}
}

// takeOut takes a setting out of a cue, or with no key its start or stop of a source or a group.
func takeOut(cue *scene.Cue, c command) {
	cue.Set = slices.DeleteFunc(slices.Clone(cue.Set), scene.Setting{Key: c.Key, Target: c.Source}.SameParam)
	if c.Key == "" {
		named := func(id int) bool { return id == c.Source }
		cue.Start = slices.DeleteFunc(slices.Clone(cue.Start), named)
		cue.Stop = slices.DeleteFunc(slices.Clone(cue.Stop), named)
	}
}
