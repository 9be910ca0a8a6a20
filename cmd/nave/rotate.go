package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/modes"
)

type rotateFlags struct {
	modes.Options
	size, offset, area, plot string
	write, asJSON            bool
}

func newRotateCommand() *cobra.Command {
	var f rotateFlags
	cmd := &cobra.Command{
		Use:   "rotate SCENE.toml [SEAT.wav...]",
		Short: "Find how far to turn the room against the playback room's standing waves",
		Long: `rotate drives a model of the playback room with the scene's wall feeds, from -45° to 45°,
and recommends the angle with the lowest peak between 30 and 250 Hz. Measured responses replace
the model: a file for each seat, with a channel for each of the layout's channels.`,
		Example: "  nave rotate scene.toml --playback-room 9x6.5x3.2 --plot rotation.png\n" +
			"  nave rotate scene.toml seats/*.wav --write",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.Responses = args[1:]
			if err := f.parse(); err != nil {
				return err
			}
			return f.run(cmd, args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.size, "playback-room", "", "the playback room's `WxDxH` in metres")
	inSeconds.floatVar(flags, &f.T60Seconds, "t60", 0.5, "its reverberation time at low frequencies, in seconds")
	flags.StringVar(&f.offset, "offset", "0,0", "`x,y` of the array's origin from the middle of the room")
	inMetres.floatVar(flags, &f.HeightM, "height", 1.6, "of the array and the ears above the floor, in metres")
	flags.StringVar(&f.area, "area", "", "the listening area's `WxD` in metres (default: half the array's)")
	flags.StringVar(&f.plot, "plot", "", "draw the result in this `PNG` file")
	flags.BoolVar(&f.write, "write", false, "store the angle in the scene, if one helps")
	flags.BoolVar(&f.asJSON, "json", false, "print the advice as JSON")
	return cmd
}

func (f *rotateFlags) parse() (err error) {
	if f.size == "" && len(f.Responses) == 0 {
		return usagef("give --playback-room WxDxH, or measured responses after the scene")
	}
	if f.T60Seconds <= 0 || f.HeightM <= 0 {
		return usagef("--t60 and --height must be above zero")
	}
	if f.size != "" {
		f.Size, err = parseSize("playback-room", f.size)
		if err != nil {
			return err
		}
	}
	if f.area != "" {
		n, ok := parseNumbers(f.area, "x")
		if !ok || len(n) != 2 || min(n[0], n[1]) <= 0 {
			return usagef("--area %q: want width and depth in metres, such as 3x2", f.area)
		}
		f.Area = spatial.Vec{X: n[0], Y: n[1]}
	}
	f.Offset, err = parsePosition("offset", f.offset)
	return err
}

func (f *rotateFlags) run(cmd *cobra.Command, path string) error {
	s, warnings, err := scene.Load(path)
	if err != nil {
		return err
	}
	inputs := slices.Concat(sceneInputs(s), []string{path}, f.Responses)
	if err := atomicfile.CheckDistinct(f.plot, inputs...); err != nil {
		return err
	}
	found, err := modes.Advise(cmd.Context(), s, f.Options)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	warn(cmd, append(warnings, found.Warnings...)...)
	if f.plot != "" {
		if err := chart.Save(f.plot, found.Plot); err != nil {
			return err
		}
	}
	if f.write && !found.Helps {
		warn(cmd, "no angle helps, so the scene stays as it is")
	} else if f.write {
		if err := scene.StoreRotation(path, found.BestDeg); err != nil {
			return err
		}
	}
	return printResult(cmd, f.asJSON, found, found.Summary())
}
