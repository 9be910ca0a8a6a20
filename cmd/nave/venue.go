package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/venuereport"
	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/scene"
)

type venueFlags struct {
	scene  sceneFlags
	plot   string
	asJSON bool
}

func newVenueCommand() *cobra.Command {
	var f venueFlags
	cmd := &cobra.Command{
		Use:   "venue DIR|SCENE.toml",
		Short: "Say what the hall that the loudspeakers stand in does to a church",
		Long: `Venue gives the decay of a measured hall in each octave. With --room, or for a scene that has a venue,
it also plays the church in the hall's seats, with and without compensation, and compares it with the same
in a free field. Each seat is judged by a compensation that was made from the others.
A folder is played with anchored timing. The exit code does not depend on the verdict.`,
		Example: "  nave venue hall\n  nave venue hall --room heslington --layout studio.csv --plot hall.png\n" +
			"  nave venue concert.toml --json",
		Args: cobra.ExactArgs(1),
		RunE: f.run,
	}
	f.scene.addSettings(cmd)
	flags := cmd.Flags()
	flags.Lookup("room").Usage = "the church: a room `folder`, or a name from 'nave room list'"
	flags.StringVar(&f.plot, "plot", "", "draw the result in this `PNG` file")
	flags.BoolVar(&f.asJSON, "json", false, "print the result as JSON")
	cmd.AddCommand(newVenueMeasureCommand())
	return cmd
}

func (f *venueFlags) run(cmd *cobra.Command, args []string) error {
	s, err := f.open(cmd, args[0])
	if err != nil {
		return err
	}
	if err := atomicfile.CheckDistinct(f.plot, append(sceneInputs(s), args[0])...); err != nil {
		return err
	}
	report, err := judgeVenue(cmd, s)
	if err != nil {
		return err
	}
	if f.plot != "" {
		if err := chart.Save(f.plot, report.Plot); err != nil {
			return err
		}
	}
	return printResult(cmd, f.asJSON, report, report.Table())
}

// judgeVenue also prints the report's warnings.
func judgeVenue(cmd *cobra.Command, s *scene.Scene) (*venuereport.Report, error) {
	report, err := venuereport.Judge(cmd.Context(), s)
	if err != nil {
		return nil, err
	}
	warn(cmd, report.Warnings...)
	report.Warnings = advice.AddAll(report.Warnings)
	return report, nil
}

// open returns the scene in a file, or one for a venue's folder, with the flags applied.
func (f *venueFlags) open(cmd *cobra.Command, path string) (s *scene.Scene, err error) {
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		opened, err := f.scene.open(cmd, path)
		if err == nil && opened.Output.Venue == "" {
			err = fmt.Errorf("%s has no venue; name its folder in output.venue", path)
		}
		return opened.Scene, err
	}
	flags := cmd.Flags()
	s = scene.Default()
	s.Output.Venue, s.Room.Timing = path, scene.Anchored
	if !flags.Changed("room") {
		s.Room.Reverb = scene.NoReverb
	}
	if !flags.Changed("layout") {
		s.Output.Renderer = scene.Panning
		s.Output.Layout, err = venuereport.StandInLayout(path)
		if err != nil {
			return nil, err
		}
		if flags.Changed("room") {
			warn(cmd, "the layout is not known, so the church is panned over a ring; for your own, pass --layout")
		}
	}
	return s, f.scene.apply(cmd, s)
}
