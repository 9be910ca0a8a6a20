package remote

import (
	"errors"
	"fmt"
	"maps"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
)

// cueArgs is a cue's place and its name.
func cueArgs(s *scene.Scene, number int) []osc.Arg {
	name := ""
	if number >= 1 && number <= len(s.Cues) {
		name = s.Cues[number-1].Name
	}
	return []osc.Arg{osc.Int(number), osc.Text(name)}
}

func addCueMethods(methods map[string]method, hub *control.Hub) {
	// toCue is a button for a command that takes a cue's name or number.
	toCue := func(act func(number int) error) func(call) error {
		return button(func(c call) error {
			number, err := findCue(c)
			if err != nil {
				return err
			}
			return act(number)
		})
	}
	start, stop := hub.Controls.Start, hub.Controls.Stop
	toSource := func(act func(id int) error) method {
		return method{command: button(func(c call) error { return act(c.scene.Sources[c.source].ID) }), isEdit: true}
	}
	toGroup := func(act func(id int) error) method {
		command := button(func(c call) error { return act(c.scene.Groups[c.source].ID) })
		return method{command: command, isEdit: true, perGroup: true}
	}
	maps.Copy(methods, map[string]method{
		"/nave/cue": {get: func(s *scene.Scene, _ int) []osc.Arg { return cueArgs(s, hub.Desk().Cue) }},
		"/nave/cue/number": {
			get: func(s *scene.Scene, _ int) []osc.Arg { return floats(s.Numbering().Of(hub.Desk().Cue)) },
		},
		"/nave/cue/standby": {
			get:     func(s *scene.Scene, _ int) []osc.Arg { return cueArgs(s, hub.Desk().Standby) },
			command: toCue(hub.Controls.Standby),
		},
		"/nave/cue/count":      countMethod(func(s *scene.Scene) int { return len(s.Cues) }),
		"/nave/cue/go":         {command: plainButton(hub.Controls.Go), opensFiles: true},
		"/nave/cue/back":       {command: plainButton(hub.Controls.Back), opensFiles: true},
		"/nave/cue/recall":     {command: toCue(hub.Controls.Recall), opensFiles: true},
		"/nave/cue/store":      {command: button(func(c call) error { return storeCue(hub, c) })},
		"/nave/cue/update":     {command: plainButton(hub.CueList.Update)},
		"/nave/panic":          {command: plainButton(hub.Controls.Panic), isPanic: true},
		"/nave/resume":         {command: plainButton(hub.Comeback.Resume), opensFiles: true},
		"/nave/source/#/start": toSource(start),
		"/nave/source/#/stop":  toSource(stop),
		"/nave/group/#/start":  toGroup(start),
		"/nave/group/#/stop":   toGroup(stop),
	})
}

// findCue returns the place of the cue that a call names. The scene before its first
// cue is the text "0", since the number is a button that is let go.
func findCue(c call) (number int, err error) {
	if len(c.args) == 1 && isText(c.args[0]) {
		number, err = c.scene.FindCue(c.args[0].Text)
		if err != nil && c.args[0].Text == "0" {
			err = nil
		}
		return number, err
	}
	called, err := calledNumber(c.args)
	number = c.scene.Numbering().PlaceOf(called)
	if err == nil && number == 0 {
		err = fmt.Errorf("there is no cue %g: the scene has %d", float32(called), len(c.scene.Cues))
	}
	return number, err
}

func storeCue(hub *control.Hub, c call) error {
	if len(c.args) == 0 || isText(c.args[0]) {
		return hub.CueList.Store(optionalName(c.args))
	}
	if c.args[0].Tag == 'T' { // a button
		return hub.CueList.Store("")
	}
	called, err := calledNumber(c.args)
	if err != nil {
		return err
	}
	return hub.CueList.StoreAt(called)
}

func calledNumber(args []osc.Arg) (float64, error) {
	list, err := numbers(args, 1)
	if err != nil {
		return 0, errors.New("it takes a cue's name or number")
	}
	return list[0], nil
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
