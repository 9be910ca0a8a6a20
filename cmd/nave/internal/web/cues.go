package web

import (
	"fmt"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/scene"
)

type cueState struct {
	ID       int          `json:"id"`
	Name     string       `json:"name"`
	AtS      *float64     `json:"at_s"` // null if it waits for Go
	FadeS    float64      `json:"fade_s"`
	Settings []cueSetting `json:"settings"`
}

type cueSetting struct {
	Name  string      `json:"name"` // as in the scene file
	Value scene.Value `json:"value"`
}

func cueStatesOf(s *scene.Scene) []cueState {
	states := make([]cueState, len(s.Cues))
	for i, cue := range s.Cues {
		states[i] = cueState{ID: cue.ID, Name: cue.Name, FadeS: cue.FadeS, Settings: []cueSetting{}}
		if cue.At.Set {
			states[i].AtS = &cue.At.Value
		}
		for _, setting := range cue.Set {
			states[i].Settings = append(states[i].Settings, cueSetting{s.SettingName(setting), setting.Value})
		}
	}
	return states
}

// sameCueStates reports whether two scenes have the same cues, and the same names for what those set.
func sameCueStates(a, b *scene.Scene) bool {
	sameSource := func(x, y scene.Source) bool { return x.Name == y.Name && x.Number == y.Number }
	sameGroup := func(x, y scene.Group) bool { return x.Name == y.Name }
	return a.SameCues(b) &&
		slices.EqualFunc(a.Sources, b.Sources, sameSource) &&
		slices.EqualFunc(a.Groups, b.Groups, sameGroup)
}

func recallCue(h *control.Hub, c command) error {
	current, _ := h.Scene()
	number := current.CueNumber(c.ID)
	if number == 0 {
		return fmt.Errorf("there is no cue with the ID %d", c.ID)
	}
	return h.Controls.Recall(number)
}

func moveCue(h *control.Hub, c command) error {
	number, err := c.number()
	if err != nil {
		return err
	}
	return h.CueList.Move(c.ID, int(min(max(number, 0), scene.MaxCues+1)))
}

func setCueFade(h *control.Hub, c command) error {
	seconds, err := c.number()
	if err != nil {
		return err
	}
	return h.CueList.SetFade(c.ID, seconds)
}

// setCueTime makes a cue wait for Go if the command has no value.
func setCueTime(h *control.Hub, c command) error {
	if !c.Value.IsSet() {
		return h.CueList.SetTime(c.ID, scene.Optional[float64]{})
	}
	seconds, err := c.number()
	if err != nil {
		return err
	}
	return h.CueList.SetTime(c.ID, scene.Some(seconds))
}
