package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/align"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
)

type alignFlags struct {
	rig                         sweepRigFlags
	outPath, microphone, record string
	asJSON                      bool
}

type alignResult struct {
	Rate     int             `json:"rate"`
	Speakers []align.Finding `json:"speakers"`
	Warnings []string        `json:"warnings"`
}

func newAlignCommand() *cobra.Command {
	var f alignFlags
	cmd := &cobra.Command{
		Use:   "align LAYOUT -o ALIGNED.csv",
		Short: "Measure each loudspeaker's delay and gain, and find dead, swapped and inverted ones",
		Long: `Plays a sweep on each loudspeaker to one omnidirectional microphone at the listener's place, and
writes the layout with the delays and gains that correct what its geometry does not explain.
A swap shows only between loudspeakers at different distances from the microphone, so on a ring
measure once more from off the centre, with --microphone.`,
		Example: "  nave align studio.csv -o aligned.csv --record system:capture_3\n" +
			"  nave align ring:64:1.5 -o check.csv --microphone 0.2,0.7",
		Args: cobra.ExactArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.outPath, "output", "o", "", "write the aligned layout to this .csv or .tsv `file`")
	flags.StringVar(&f.microphone, "microphone", "0,0,0", "the microphone's `position`, from the listener")
	flags.StringVar(&f.record, "record", "", "the microphone's `port` (default: the card's first capture port)")
	flags.BoolVar(&f.asJSON, "json", false, "print the findings as JSON")
	f.rig.add(cmd, "nave-align", 15, 0.5)
	return cmd
}

func (f *alignFlags) run(cmd *cobra.Command, args []string) error {
	microphone, err := parsePosition("microphone", f.microphone)
	switch {
	case err != nil:
		return err
	case f.outPath == "":
		return usagef("say where the aligned layout goes, with -o ALIGNED.csv")
	}
	if err := f.rig.check(); err != nil {
		return err
	}
	layout, warnings, err := layouts.Open(args[0], "")
	if err != nil {
		return err
	}
	warn(cmd, warnings...)
	if err := f.check(layout, microphone); err != nil {
		return err
	}
	rig, err := f.rig.device.openRig(cmd, 1, layout.Speakers)
	if err != nil {
		return err
	}
	defer rig.Close()
	var record []string
	if f.record != "" {
		record = []string{f.record}
	}
	if _, err := f.rig.connect(cmd, rig, layout.Speakers, record, 1); err != nil {
		return err
	}
	announce := func(s spatial.Speaker) { fmt.Fprintf(cmd.ErrOrStderr(), "measuring channel %d\n", s.Channel) }
	arrivals, err := align.Measure(cmd.Context(), rig, layout.Speakers, f.rig.sweepAt(rig.Rate()), announce)
	if err != nil {
		return err
	}
	result, err := align.Judge(layout, microphone, arrivals)
	if err != nil {
		return err
	}
	// The findings come first, so that a full disk does not lose the measurement.
	warn(cmd, result.Warnings...)
	if f.asJSON {
		err = printJSON(cmd, alignResult{rig.Rate(), result.Findings, advice.AddAll(result.Warnings)})
	} else {
		printFindings(cmd, result)
	}
	if err != nil {
		return err
	}
	return layouts.Save(f.outPath, result.Layout)
}

// check finds what would otherwise fail only after minutes of sweeps.
func (f *alignFlags) check(layout spatial.Layout, microphone spatial.Vec) error {
	if err := checkLayoutOutput(f.outPath, layout); err != nil {
		return err
	}
	if err := align.Check(layout, microphone); err != nil {
		return fmt.Errorf("layout %s: %w", layout.Name, err)
	}
	trial, err := atomicfile.Create(f.outPath)
	if err != nil {
		return err
	}
	trial.Discard()
	return nil
}

func printFindings(cmd *cobra.Command, result align.Result) {
	out := cmd.OutOrStdout()
	fmt.Fprintln(out, "channel  delay ms  gain dB  SNR dB")
	for i, f := range result.Findings {
		var notes []string
		switch {
		case f.Dead:
			notes = append(notes, "dead")
		case !f.Measured && f.SNRDB == 0:
			notes = append(notes, "switched off")
		case result.Layout.Speakers[i].Role == spatial.Subwoofer:
			notes = append(notes, "subwoofer: it sounds, and keeps its trims")
		}
		if f.Inverted {
			notes = append(notes, "inverted")
		}
		if f.PlaysFrom != 0 {
			notes = append(notes, fmt.Sprintf("swapped: plays from loudspeaker %d", f.PlaysFrom))
		}
		figures := fmt.Sprintf("%9s %8s %7s", "-", "-", "-")
		if f.Measured {
			figures = fmt.Sprintf("%+9.3f %+8.2f %7.0f", f.DelayMs, f.GainDB, f.SNRDB)
		}
		line := fmt.Sprintf("%7d %s  %s", f.Channel, figures, strings.Join(notes, ", "))
		fmt.Fprintln(out, strings.TrimRight(line, " "))
	}
}
