package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/fidelity"
	"github.com/nave/nave/cmd/nave/internal/venuereport"
	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial/layouts"
	"github.com/nave/nave/venue"
)

type verifyFlags struct {
	layout, format, head, hrir, plot, venue string
	asJSON                                  bool
}

type verifyResult struct {
	*fidelity.Report
	Venue *venuereport.Report `json:"venue,omitempty"`
}

func newRoomVerifyCommand() *cobra.Command {
	var f verifyFlags
	cmd := &cobra.Command{
		Use:   "verify ROOM RECORDING...",
		Short: "Measure, in a grid of seats, how like the recording the rendered room is",
		Long: `Verify renders an impulse from the measuring position, listens to the loudspeakers in twenty
seats, and compares that with the recording that the room was made of. It does so with the facets and
with the five walls, under both timings, and ends with a verdict on the first: facets, anchored.
With --venue it also plays the room in that hall's seats, each with a compensation made from the others.
Several files are the channels of one recording. The exit code does not depend on the verdict.`,
		Example: `  nave room verify heslington impulseresponseheslingtonchurch-001.wav --plot seats.png
  nave room verify st-albans stalbans_a_wxyz.wav --head stalbans_a_binaural.wav`,
		Args: cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], args[1:]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.layout, "layout", "ring:64:1.5", "the loudspeakers: a `file` or a generator")
	flags.StringVar(&f.format, "format", "",
		"the recording's `format`, as for import (default: told from the channels)")
	flags.StringVar(&f.head, "head", "", "a dummy head's response in the same room, as a stereo `file`, for IACC")
	flags.StringVar(&f.hrir, "hrir", "", "`file` of head responses to listen through "+
		"(default: libmysofa's KEMAR if it is installed, else the head model)")
	flags.StringVar(&f.venue, "venue", "", "also measure in the seats of the venue in this `folder`")
	flags.StringVar(&f.plot, "plot", "", "draw maps of the seats, or the venue's errors, in this `PNG` file")
	flags.BoolVar(&f.asJSON, "json", false, "print the result as JSON")
	return cmd
}

func (f *verifyFlags) run(cmd *cobra.Command, use string, recordings []string) error {
	s := scene.Default()
	s.Room.Use, s.Room.Timing = use, scene.Anchored
	s.Output.Layout, s.Output.Venue = f.layout, f.venue
	inputs := slices.Concat(sceneInputs(s), recordings, []string{f.head, f.hrir})
	if err := atomicfile.CheckDistinct(f.plot, inputs...); err != nil {
		return err
	}
	options, err := f.open(cmd, use, recordings)
	if err != nil {
		return err
	}
	inVenue, err := f.inVenue(cmd, s)
	if err != nil {
		return err
	}
	options.Progress = newShareBar(cmd, "measuring")
	report, err := fidelity.Verify(cmd.Context(), options)
	if err != nil {
		return fmt.Errorf("%s: %w", strings.Join(recordings, ", "), err)
	}
	plot, text := report.Plot, report.Table()
	if inVenue != nil {
		plot, text = inVenue.Plot, text+"\n"+inVenue.Table()
		report.Passed = report.Passed && !inVenue.Church.With.Noticeable()
		report.Verdict += " " + strings.Join(inVenue.Verdict, " ")
	}
	if f.plot != "" {
		if err := chart.Save(f.plot, plot); err != nil {
			return err
		}
	}
	return printResult(cmd, f.asJSON, verifyResult{report, inVenue}, text)
}

// inVenue returns nil without --venue.
func (f *verifyFlags) inVenue(cmd *cobra.Command, s *scene.Scene) (*venuereport.Report, error) {
	if f.venue == "" {
		return nil, nil
	}
	folder, err := venue.Find(f.venue)
	if err != nil {
		return nil, err
	}
	if len(folder.Seats) == 1 {
		return nil, fmt.Errorf("venue %s has one seat, and a seat is judged only by a compensation made from others; "+
			"add one with `nave venue measure`", f.venue)
	}
	return judgeVenue(cmd, s)
}

// open reads everything that the flags and arguments name.
func (f *verifyFlags) open(cmd *cobra.Command, use string, recordings []string) (o fidelity.Options, err error) {
	format, err := parseFormat(f.format)
	if err != nil {
		return o, err
	}
	o.Recording, err = rir.ReadRecording(recordings...)
	if err != nil {
		return o, err
	}
	o.Recording.Format = cmp.Or(format, o.Recording.Format)
	if f.head != "" {
		o.Head, err = rir.ReadRecording(f.head)
		if err != nil {
			return o, err
		}
		if len(o.Head.Channels) != 2 {
			return o, fmt.Errorf("%s has %d channels, and a dummy head has two", f.head, len(o.Head.Channels))
		}
	}
	o.Room, err = measurements.Open(use, "", 0)
	if err != nil {
		return o, err
	}
	layout, warnings, err := layouts.Open(f.layout, "")
	o.Layout = layout
	o.HRIR = cmp.Or(f.hrir, fidelity.SystemHRIR())
	warn(cmd, slices.Concat(o.Recording.Warnings, o.Head.Warnings, o.Room.Warnings, warnings)...)
	if f.head != "" && o.HRIR == "" {
		warn(cmd, "IACC is taken through the head model; pass measured head responses with --hrir")
	}
	return o, err
}
