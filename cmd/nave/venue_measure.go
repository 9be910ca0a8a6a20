package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/survey"
	"github.com/nave/nave/spatial/layouts"
)

type venueMeasureFlags struct {
	rig    sweepRigFlags
	dir    string
	record []string
	input  int
	asJSON bool
}

func newVenueMeasureCommand() *cobra.Command {
	var f venueMeasureFlags
	cmd := &cobra.Command{
		Use:   "measure LAYOUT -o DIR [--record PORT...]",
		Short: "Sweep each loudspeaker to microphones in the hall, and add them to a venue",
		Long: `Plays a sweep on each loudspeaker, and adds a file for each microphone to the venue's folder. Put an
omnidirectional microphone in a seat, measure, move it, and measure again; three seats are enough to start with.
A run that is interrupted goes on where it stopped, if the microphones have not moved.`,
		Example: "  nave venue measure studio.csv -o hall\n" +
			"  nave venue measure studio.csv -o hall --record system:capture_1 system:capture_2\n" +
			"  nave venue measure studio.csv -o hall --input 3",
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.dir, "output", "o", "", "the venue's `folder`")
	flags.StringSliceVar(&f.record, "record", nil,
		"the microphones' `ports` (default: the card's first capture port, or that of --input)")
	plainNumber.intVar(flags, &f.input, "input", 0, "the microphone is no seat but input `N`; further ones follow it")
	flags.BoolVar(&f.asJSON, "json", false, "print the result as JSON")
	f.rig.add(cmd, "nave-venue", 16, 2)
	return cmd
}

func (f *venueMeasureFlags) parse(cmd *cobra.Command, morePorts []string) error {
	// Less would not hold the interface's latency, the travel time and the shortest of decays.
	const highestInput, shortestSilenceS = 1024, 0.1
	switch {
	case f.dir == "":
		return usagef("say which folder the venue is, with -o DIR")
	case len(morePorts) > 0 && len(f.record) == 0:
		return usagef("%q: want one layout, and ports after --record", morePorts[0])
	case cmd.Flags().Changed("input") && (f.input < 1 || f.input > highestInput):
		return usagef("--input %d: want 1 to %d", f.input, highestInput)
	case !(f.rig.silenceSeconds >= shortestSilenceS):
		return usagef("--silence %g: want %g s or more", f.rig.silenceSeconds, shortestSilenceS)
	}
	f.record = append(f.record, morePorts...)
	return f.rig.check()
}

func (f *venueMeasureFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.parse(cmd, args[1:]); err != nil {
		return err
	}
	layout, warnings, err := layouts.Open(args[0], "")
	if err != nil {
		return err
	}
	warn(cmd, warnings...)
	s := survey.Survey{
		Dir: f.dir, Layout: layout, FirstInput: f.input,
		Microphones: make([]string, max(len(f.record), 1)), // until their ports are known
		Progress:    func(text string) { fmt.Fprintln(cmd.ErrOrStderr(), printable(text)) },
	}
	if err := s.Check(f.rig.sweepAt(48000)); err != nil {
		return err
	}
	rig, err := f.rig.device.openRig(cmd, len(s.Microphones), layout.Speakers)
	if err != nil {
		return err
	}
	defer rig.Close()
	s.Microphones, err = f.rig.connect(cmd, rig, layout.Speakers, f.record, max(f.input, 1))
	if err != nil {
		return err
	}
	result, err := s.Run(cmd.Context(), rig, f.rig.sweepAt(rig.Rate()))
	if err != nil {
		return err
	}
	warn(cmd, result.Warnings...)
	result.Warnings = advice.AddAll(result.Warnings)
	return printResult(cmd, f.asJSON, result, strings.Join(result.Files, "\n")+"\n")
}
