package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/measurements"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial/layouts"
)

// sceneFlags make a scene from one audio file, or override a scene file.
type sceneFlags struct {
	room, layout, renderer, at string
	cue                        string
	rotateDeg                  float64
	settings                   []string
}

func (f *sceneFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.at, "at", "0,5", "where an audio file sounds: `x,y[,z]` in metres right, front and up")
	flags.StringVar(&f.cue, "cue", "", "start at the cue that has this `name` or number")
	f.addSettings(cmd)
}

// addSettings adds only the flags that set parameters.
func (f *sceneFlags) addSettings(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.room, "room", "",
		"a room `folder`, or a name from 'nave room list' (default: the simulated church)")
	flags.StringVar(&f.layout, "layout", "", "a layout `file`, or a generator such as ring:64:1.5")
	inDegrees.floatVar(flags, &f.rotateDeg, "rotate", 0, "turn the room to the left by so many `degrees`")
	flags.StringVar(&f.renderer, "renderer", "", "wfs, panning, ambisonics, binaural or microphones")
	flags.StringArrayVar(&f.settings, "set", nil,
		"change any scene parameter: `key=value`, such as room.timing=anchored")
	renderers, _ := scene.LookupParam("output.renderer")
	completions := cobra.FixedCompletions(renderers.Choices, cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc("renderer", completions)
}

// openedScene is a scene with the flags applied.
type openedScene struct {
	*scene.Scene
	document *scene.Document // without them; nil for an audio file
	cue      int             // to start at
}

// open returns the scene for a scene file or an audio file, or with no name for
// the first input.
func (f *sceneFlags) open(cmd *cobra.Command, input string) (o openedScene, err error) {
	o.Scene, o.document, err = f.load(cmd, input)
	if err == nil {
		err = f.apply(cmd, o.Scene)
	}
	if err == nil {
		err = o.Validate()
	}
	if err != nil || f.cue == "" || f.cue == "0" {
		return o, err
	}
	o.cue, err = o.FindCue(f.cue)
	if err != nil {
		return o, usagef("--cue: %w", err)
	}
	return o, nil
}

func (f *sceneFlags) apply(cmd *cobra.Command, s *scene.Scene) error {
	for _, o := range []struct {
		flag, key string
		value     scene.Value
	}{
		{"room", "room.use", scene.Text(fromWorkingDir(f.room, s))},
		{"layout", "output.layout", scene.Text(fromWorkingDir(f.layout, s))},
		{"rotate", "room.rotation", scene.Number(f.rotateDeg)},
		{"renderer", "output.renderer", scene.Text(f.renderer)},
	} {
		if cmd.Flags().Changed(o.flag) {
			if err := s.Set(o.key, 0, o.value); err != nil {
				return usagef("--%s: %w", o.flag, err)
			}
		}
	}
	for _, setting := range f.settings {
		if err := applySetting(s, setting); err != nil {
			return usagef("--set %s: %w", setting, err)
		}
	}
	return nil
}

// sceneExtensions include those of layouts, so that the scene reader can say what they are.
var sceneExtensions = []string{
	".toml", ".asd", ".xml", ".csv", ".tsv", ".json", ".txt", ".spk", ".yaml", ".yml", ".ambdec",
}

func (f *sceneFlags) load(cmd *cobra.Command, input string) (*scene.Scene, *scene.Document, error) {
	if !slices.Contains(sceneExtensions, strings.ToLower(filepath.Ext(input))) {
		s, err := f.oneSourceScene(input)
		return s, nil, err
	}
	if cmd.Flags().Changed("at") {
		return nil, nil, usagef("--at places an audio file; the sources of %s have positions of their own", input)
	}
	d, warnings, err := scene.Open(input)
	if err != nil {
		return nil, nil, err
	}
	warn(cmd, warnings...)
	return d.Scene(), d, nil
}

// oneSourceScene plays a file, or with no name the first input, at --at.
func (f *sceneFlags) oneSourceScene(file string) (*scene.Scene, error) {
	at, err := parsePosition("at", f.at)
	if err != nil {
		return nil, err
	}
	source := scene.DefaultSource()
	if file == "" {
		source.Name = "input 1"
		source.Input = 1
	} else {
		source.Name = filepath.Base(file)
		source.File = file
	}
	s := scene.Default()
	index := s.AddSource(source)
	if err := s.Set("source.position", index, scene.Vector(at)); err != nil {
		return nil, usagef("--at: %w", err)
	}
	return s, nil
}

// sceneInputs returns every file that playing a scene reads.
func sceneInputs(s *scene.Scene) []string {
	located := s.Clone()
	located.Room.Use, _ = measurements.Locate(s.Room.Use, s.Dir)
	if absolute, err := filepath.Abs(located.Room.Use); err == nil && located.Room.Use != "" {
		located.Room.Use = absolute
	}
	return append(located.Files(), layouts.Files(s.Output.Layout, s.Dir)...)
}

// fromWorkingDir makes a path on the command line lead to the same place from
// the scene's folder. What is no path, such as a generator or a room's name, stays.
func fromWorkingDir(text string, s *scene.Scene) string {
	path, _, _ := strings.Cut(text, "+ceiling:")
	_, err := os.Stat(path)
	if matches, _ := filepath.Glob(path); s.Dir == "" || err != nil && matches == nil {
		return text
	}
	if absolute, err := filepath.Abs(text); err == nil {
		return absolute
	}
	return text
}

// applySetting takes key=value, with the value as in JSON or as bare text.
// A source's key sets every source, and a group's every group.
func applySetting(s *scene.Scene, setting string) error {
	key, text, _ := strings.Cut(setting, "=")
	param, err := scene.LookupParam(key)
	if err != nil {
		return err
	}
	var value scene.Value
	if json.Unmarshal([]byte(text), &value) != nil {
		value = scene.Text(fromWorkingDir(text, s))
		if slices.Contains(param.Choices, text) {
			value = scene.Text(text)
		}
	}
	count := 1
	switch {
	case param.PerSource():
		count = len(s.Sources)
	case param.PerGroup():
		count = len(s.Groups)
	}
	for i := range count {
		if err := s.Set(key, i, value); err != nil {
			return err
		}
	}
	return nil
}
