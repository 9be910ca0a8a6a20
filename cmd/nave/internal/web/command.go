package web

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/scene"
)

// command is one thing that the page asks for. Do says which fields count.
type command struct {
	Do       string                 `json:"do"`
	Source   int                    `json:"source"` // an ID, which outlasts the removal of other sources
	ID       int                    `json:"id"`     // of a group, a cue or an offer
	Key      string                 `json:"key"`
	Value    scene.Value            `json:"value"`
	Name     string                 `json:"name"`
	Numbers  []float64              `json:"numbers"`
	Path     pathState              `json:"path"`
	Settings map[string]scene.Value `json:"settings"`
	// Gesture is the same for the edits of one drag, which are then one step to undo.
	Gesture string `json:"gesture"`
}

type receipt struct {
	Revision int `json:"revision"`         // a state from here on shows the command's effect
	Source   int `json:"source,omitempty"` // the ID of a new source, or of the first of several
	Group    int `json:"group,omitempty"`  // the ID of a new group
}

type hubCommand func(*control.Hub, command) error

// hubCommands are those that the hub has a method for, beside the cueCommands.
var hubCommands = map[string]hubCommand{
	"play":           func(h *control.Hub, _ command) error { return h.Controls.SetPaused(false) },
	"pause":          func(h *control.Hub, _ command) error { return h.Controls.SetPaused(true) },
	"rewind":         func(h *control.Hub, _ command) error { return h.Controls.Rewind() },
	"seek":           seek,
	"start":          func(h *control.Hub, c command) error { return h.Controls.Start(cmp.Or(c.Source, c.ID)) },
	"stop":           func(h *control.Hub, c command) error { return h.Controls.Stop(cmp.Or(c.Source, c.ID)) },
	"panic":          func(h *control.Hub, _ command) error { return h.Controls.Panic() },
	"resume":         func(h *control.Hub, _ command) error { return h.Comeback.Resume() },
	"dismiss_place":  func(h *control.Hub, _ command) error { return h.Comeback.Dismiss() },
	"new":            func(h *control.Hub, c command) error { return h.Scenes.New(c.Name) },
	"open":           func(h *control.Hub, c command) error { return h.Scenes.Open(c.Name) },
	"output":         setOutput,
	"save":           func(h *control.Hub, c command) error { return h.File.Save(c.Name) },
	"record":         func(h *control.Hub, c command) error { return h.Recording.Start(c.Name) },
	"stop_recording": func(h *control.Hub, _ command) error { return h.Recording.Stop() },
	"undo":           func(h *control.Hub, _ command) error { return h.Editor.Undo() },
	"redo":           func(h *control.Hub, _ command) error { return h.Editor.Redo() },
	"lock":           lock,
	"accept":         func(h *control.Hub, c command) error { return h.File.Accept(c.ID) },
	"dismiss":        func(h *control.Hub, c command) error { return h.File.Dismiss(c.ID) },
}

// edits are the commands that change a draft of the scene, and say in the receipt what they have added.
var edits = map[string]func(command, *scene.Scene, *receipt) error{
	"set":          command.set,
	"add":          command.addSource,
	"remove":       command.removeSource,
	"add_group":    command.addGroup,
	"remove_group": command.removeGroup,
	"patch":        command.patch,
	"clear_solo":   command.clearSolo,
	"path":         editPath(command.replacePath),
	"transform":    editPath(command.transformPath),
	"generate":     editPath(command.generatePath),
}

func (s *Server) command(r *http.Request) (done receipt, err error) {
	c, err := readJSON[command](r)
	if err := cmp.Or(err, s.checkLock(c)); err != nil {
		return done, err
	}
	switch {
	case cueCommands[c.Do] != nil:
		err = cueCommands[c.Do](s.hub, c)
	case hubCommands[c.Do] != nil:
		err = hubCommands[c.Do](s.hub, c)
	case edits[c.Do] != nil:
		err = s.hub.Editor.EditIn(c.Gesture, func(draft *scene.Scene) error { return edits[c.Do](c, draft, &done) })
	case c.Do == "add_file":
		done, err = addFile(s.hub.Editor.AddFile, c.Name)
	case c.Do == "add_mixed_file":
		done, err = addFile(s.hub.Editor.AddMixedFile, c.Name)
	default:
		err = fmt.Errorf("%.40q is not a command", c.Do)
	}
	_, done.Revision = s.hub.Scene()
	return done, err
}

// number returns the command's value, which must be a number.
func (c command) number() (float64, error) {
	if c.Value != scene.Number(c.Value.Number()) {
		return 0, fmt.Errorf("%s needs a number as its value", c.Do)
	}
	return c.Value.Number(), nil
}

func withNumber(act func(*control.Hub, command, float64) error) hubCommand {
	return func(h *control.Hub, c command) error {
		x, err := c.number()
		if err != nil {
			return err
		}
		return act(h, c, x)
	}
}

// seek moves one source, or without one the transport.
func seek(h *control.Hub, c command) error {
	const longestS = 100 * 3600
	seconds := min(max(c.Value.Number(), 0), longestS)
	if c.Source == 0 {
		return h.Controls.SeekTransport(seconds)
	}
	current, _ := h.Scene()
	_, err := c.sourceIndex(current)
	if err == nil {
		h.Controls.SeekSource(c.Source, seconds)
	}
	return err
}

func lock(h *control.Hub, c command) error {
	if c.Value != scene.Bool(true) && c.Value != scene.Bool(false) {
		return errors.New("lock needs true or false as its value")
	}
	h.Editor.SetLocked(c.Value.Bool())
	return nil
}

// setOutput takes the parameters of the output that choose the loudspeakers.
func setOutput(h *control.Hub, c command) error {
	var settings []scene.Setting
	for key, value := range c.Settings {
		if !slices.Contains([]string{"output.renderer", "output.layout", "output.connect"}, key) {
			return fmt.Errorf("%.40q does not choose the loudspeakers", key)
		}
		settings = append(settings, scene.Setting{Key: key, Value: value})
	}
	return h.Scenes.SetOutput(settings...)
}

func addFile(add func(string) (control.Added, error), name string) (receipt, error) {
	added, err := add(name)
	if err != nil {
		return receipt{}, err
	}
	return receipt{Source: added.SourceIDs[0], Group: added.GroupID}, nil
}
