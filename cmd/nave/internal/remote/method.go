package remote

import (
	"fmt"
	"slices"

	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
)

const (
	// numberMark stands for a source's or a group's number in the addresses of methods.
	numberMark = "#"
	// noSource is the index for an address that has no number.
	noSource = -1
)

// method is what an address does. source is an index into the scene's sources,
// or with perGroup into its groups.
type method struct {
	// get answers a message without arguments.
	get func(s *scene.Scene, source int) []osc.Arg
	// A method has at most one of set, command and prepareWrite. set edits the scene.
	set func(s *scene.Scene, source int, args []osc.Arg) error
	// command does what is no parameter, and waits for nothing unless opensFiles is set.
	command func(c call) error
	// prepareWrite returns work that waits for the disk, such as saving.
	prepareWrite func(name string) func() error

	perGroup      bool // the number in its address is a group's
	isEdit        bool // a command that only edits the scene, so the engine can time it as it does set
	isLevel       bool // a gain, a mute or a solo, which never waits for a file
	isPanic       bool // it waits for nothing either, and also stops what it has passed
	opensFiles    bool // a command that waits for them, and does not use submit
	removesSource bool // later sources may get other numbers
}

// call is what a command is given.
type call struct {
	scene  *scene.Scene
	source int
	args   []osc.Arg
	// submit edits the scene, and tells the sender later if a file of it fails.
	submit func(edit func(*scene.Scene) error) error
}

// button returns a command that does nothing when its button is let go.
func button(press func(call) error) func(call) error {
	return func(c call) error {
		if isRelease(c.args) {
			return nil
		}
		return press(c)
	}
}

// plainButton is a button that needs nothing of its call.
func plainButton(press func() error) func(call) error {
	return button(func(call) error { return press() })
}

// withNumber returns a command that takes one number.
func withNumber(command func(call, float64) error) func(call) error {
	return func(c call) error {
		values, err := numbers(c.args, 1)
		if err != nil {
			return err
		}
		return command(c, values[0])
	}
}

// numbers returns a message's arguments, which must be count numbers.
func numbers(args []osc.Arg, count int) ([]float64, error) {
	if len(args) != count || slices.ContainsFunc(args, isText) {
		return nil, fmt.Errorf("it takes %d numbers", count)
	}
	list := make([]float64, count)
	for i, a := range args {
		list[i] = a.Number
	}
	return list, nil
}

func isText(a osc.Arg) bool { return a.Tag == 's' }

func floats(list ...float64) (args []osc.Arg) {
	for _, x := range list {
		args = append(args, osc.Float(x))
	}
	return args
}

// isRelease reports whether a command comes from a button that is let go. On a
// controller that sends 1 when it is pressed, and 0 afterwards.
func isRelease(args []osc.Arg) bool { return len(args) == 1 && !isText(args[0]) && args[0].Number == 0 }

// optionalName returns a command's first argument, or "".
func optionalName(args []osc.Arg) string {
	if len(args) == 0 {
		return ""
	}
	return args[0].Text
}
