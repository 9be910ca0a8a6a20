package remote

import (
	"errors"
	"fmt"
	"math"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
)

func presentCueMethod(hub *control.Hub) method {
	return method{get: func(s *scene.Scene, _ int) []osc.Arg {
		number, name := hub.Desk().Cue, ""
		if number >= 1 && number <= len(s.Cues) {
			name = s.Cues[number-1].Name
		}
		return []osc.Arg{osc.Int(number), osc.Text(name)}
	}}
}

// recallCue takes the scene before its first cue as the text "0", since the number is a button that is let go.
func recallCue(hub *control.Hub, c call) error {
	number, err := cueNumber(c.args)
	if len(c.args) == 1 && isText(c.args[0]) {
		number, err = c.scene.FindCue(c.args[0].Text)
		if err != nil && c.args[0].Text == "0" {
			err = nil
		}
	}
	if err != nil {
		return err
	}
	return hub.Controls.Recall(number)
}

func storeCue(hub *control.Hub, c call) error {
	if len(c.args) == 0 || isText(c.args[0]) {
		return hub.CueList.Store(optionalName(c.args))
	}
	if c.args[0].Tag == 'T' { // a button
		return hub.CueList.Store("")
	}
	number, err := cueNumber(c.args)
	if err != nil {
		return err
	}
	return hub.CueList.StoreAt(number)
}

func cueNumber(args []osc.Arg) (int, error) {
	list, err := numbers(args, 1)
	if err != nil {
		return 0, errors.New("it takes a cue's name or number")
	}
	if list[0] != math.Trunc(list[0]) || math.Abs(list[0]) > scene.MaxCues {
		return 0, fmt.Errorf("there is no cue %g", list[0])
	}
	return int(list[0]), nil
}

func transportMethod(hub *control.Hub) method {
	return method{
		get:        func(*scene.Scene, int) []osc.Arg { return floats(hub.Desk().Seconds) },
		command:    withNumber(func(_ call, seconds float64) error { return hub.Controls.SeekTransport(seconds) }),
		isEdit:     true,
		opensFiles: true,
	}
}

func lockMethod(hub *control.Hub) method {
	return method{
		get: func(*scene.Scene, int) []osc.Arg {
			if hub.Editor.CheckUnlocked() != nil {
				return []osc.Arg{osc.Int(1)}
			}
			return []osc.Arg{osc.Int(0)}
		},
		command: withNumber(func(_ call, on float64) error {
			hub.Editor.SetLocked(on != 0)
			return nil
		}),
	}
}
