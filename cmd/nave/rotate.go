package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/modes"
	"github.com/nave/nave/venue"
)

type rotateFlags struct {
	modes.Options
	size, offset, area, plot string
	write, asJSON            bool
}

func newRotateCommand() *cobra.Command {
	var f rotateFlags
	cmd := &cobra.Command{
		Use:   "rotate SCENE.toml [VENUE | SEAT.wav...]",
		Short: "Find how far to turn the room against the playback room's standing waves",
		Long: `rotate drives a model of the playback room with the scene's wall feeds, from -45° to 45°,
and recommends the angle with the lowest peak between 30 and 250 Hz. Measured responses replace
the model: a file for each seat, with a channel for each of the layout's channels, or a venue's folder
of such files. With neither, the scene's own venue is used.`,
		Example: "  nave rotate scene.toml --playback-room 9x6.5x3.2 --plot rotation.png\n" +
			"  nave rotate scene.toml hall --write",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.parse(); err != nil {
				return err
			}
			return f.run(cmd, args[0], args[1:])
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

// seatFiles returns some paths, with the seats of each venue in place of its folder.
func seatFiles(paths []string) (seats []string, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			seats = append(seats, path)
			continue
		}
		folder, err := venue.Find(path)
		if err != nil {
			return nil, err
		}
		seats = append(seats, folder.Seats...)
	}
	return seats, nil
}

func (f *rotateFlags) run(cmd *cobra.Command, path string, measured []string) error {
	s, warnings, err := scene.Load(path)
	if f.size == "" && len(measured) == 0 {
		if err != nil {
			return usagef("give --playback-room WxDxH, or a scene that has a venue: %w", err)
		}
		if s.Output.Venue == "" {
			return usagef("give --playback-room WxDxH, or a venue or measured responses after the scene")
		}
		measured = []string{s.Resolve(s.Output.Venue)}
	}
	if err != nil {
		return err
	}
	f.Responses, err = seatFiles(measured)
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
