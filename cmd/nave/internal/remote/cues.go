package remote

import (
	"errors"
	"fmt"
	"math"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
)

// addDeskMethods adds the cues, the transport's time, the history and the lock.
func addDeskMethods(methods map[string]method, hub *control.Hub) {
	pressing := func(press func() error) func(call) error { return func(call) error { return press() } }
	methods["/nave/cue/go"] = buttonWithFiles(pressing(hub.Controls.Go))
	methods["/nave/cue/back"] = buttonWithFiles(pressing(hub.Controls.Back))
	methods["/nave/recover"] = buttonWithFiles(pressing(hub.File.Recover))
	methods["/nave/cue/update"] = button(pressing(hub.CueList.Update))
	methods["/nave/undo"] = button(pressing(hub.Editor.Undo))
	methods["/nave/redo"] = button(pressing(hub.Editor.Redo))
	methods["/nave/cue"] = method{get: func(s *scene.Scene, _ int) []osc.Arg { return presentCue(hub, s) }}
	methods["/nave/cue/count"] = method{get: func(s *scene.Scene, _ int) []osc.Arg {
		return []osc.Arg{osc.Int(len(s.Cues))}
	}}
	methods["/nave/cue/recall"] = buttonWithFiles(func(c call) error { return recallCue(hub, c) })
	methods["/nave/cue/store"] = button(func(c call) error { return storeCue(hub, c) })
	methods["/nave/seek"] = transportMethod(hub)
	methods["/nave/lock"] = lockMethod(hub)
}

// buttonWithFiles is for a step to another state of the show, whose files may have to be opened first.
func buttonWithFiles(press func(call) error) method {
	m := button(press)
	m.opensFiles = true
	return m
}

func presentCue(hub *control.Hub, s *scene.Scene) []osc.Arg {
	number, name := hub.Desk().Cue, ""
	if number >= 1 && number <= len(s.Cues) {
		name = s.Cues[number-1].Name
	}
	return []osc.Arg{osc.Int(number), osc.Text(name)}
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
		get: func(*scene.Scene, int) []osc.Arg { return floats(hub.Desk().Seconds) },
		command: func(c call) error {
			seconds, err := numbers(c.args, 1)
			if err != nil {
				return err
			}
			return hub.Controls.SeekTransport(seconds[0])
		},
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
		command: func(c call) error {
			on, err := numbers(c.args, 1)
			if err == nil {
				hub.Editor.SetLocked(on[0] != 0)
			}
			return err
		},
	}
}
