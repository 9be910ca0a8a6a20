package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/tools/sweep"
)

// deconvolveArrangements names each sweep.Arrangement for --files.
var deconvolveArrangements = []string{
	sweep.Guess:    "auto",
	sweep.Together: "together",
	sweep.Apart:    "apart",
	sweep.Takes:    "takes",
}

type deconvolveFlags struct {
	files               measure.Files
	options             sweep.Options
	output, arrangement string
	driftPPM            float64
	asJSON              bool
}

func newDeconvolveCommand() *cobra.Command {
	var f deconvolveFlags
	cmd := &cobra.Command{
		Use:   "deconvolve RECORDING... --sweep SWEEP.wav -o IR.wav",
		Short: "Turn recordings of a sweep into impulse responses",
		Long: `Find the sweep in the recordings, average its repeats, take out harmonic
distortion, and write one impulse response for each channel, at its true gain.

The output starts shortly before the earliest direct sound, and keeps the delays
between channels. A channel's delay is how much later its direct sound is in the
recording than in the sweep's file, or than in the loopback if there is one.

Timing chirps in the sweep's file, or repeats of the sweep, show how far the
recorder's clock drifted from the player's, and that is corrected.

Several files are, with --files:
  together  channels that started at the same sample
  apart     channels recorded one after another; each file is aligned by itself
  takes     repeats of one measurement, to be averaged
  auto      takes if they have the same response on two or more channels; apart
            if each has a loopback or they start over 0.25 s apart; else together`,
		Example: `  nave deconvolve recording.wav --sweep sweep.wav -o response.wav
  nave deconvolve take-1.wav take-2.wav --sweep sweep.wav --loopback 6 -o response.wav`,
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.files.Sweep, "sweep", "", "the `file` that was played, from any program")
	flags.StringVarP(&f.output, "output", "o", "", "the responses' `file`")
	flags.StringVar(&f.arrangement, "files", "auto",
		"`how` several files belong together: auto, together, apart or takes")
	plainNumber.intVar(flags, &f.options.Loopback, "loopback", 0, "the recorded `channel` that was wired to the output")
	flags.StringVar(&f.files.Loudspeaker, "speaker", "",
		"`file` with the loudspeaker's own impulse response, to divide out")
	inSeconds.floatVar(flags, &f.options.LengthSeconds, "length", 0,
		"`seconds` of response after the direct sound (default: all that was recorded)")
	inPPM.floatVar(flags, &f.driftPPM, "drift", 0,
		"`ppm` by which the recorder's clock ran faster than the player's (default: measured from chirps or repeats)")
	plainNumber.intVar(flags, &f.options.Take, "take", 0,
		"use only sweep `N` of those recorded (default: the mean of the good ones)")
	flags.BoolVar(&f.asJSON, "json", false, "print the result as JSON")
	return cmd
}

func (f *deconvolveFlags) check() error {
	switch {
	case f.files.Sweep == "":
		return usagef("name the sweep that was played with --sweep")
	case f.output == "":
		return usagef("name the response's file with -o")
	case f.options.Arrangement < 0:
		return usagef("--files %q: want auto, together, apart or takes", f.arrangement)
	}
	if err := f.options.Validate(); err != nil {
		return usageError{err}
	}
	if err := audiofile.CheckName(f.output); err != nil {
		return usageError{err}
	}
	inputs := slices.Concat(f.files.Recordings, []string{f.files.Sweep, f.files.Loudspeaker})
	return atomicfile.CheckDistinct(f.output, inputs...)
}

func (f *deconvolveFlags) run(cmd *cobra.Command, recordings []string) error {
	f.files.Recordings = recordings
	f.options.Arrangement = sweep.Arrangement(slices.Index(deconvolveArrangements, f.arrangement))
	if cmd.Flags().Changed("drift") {
		f.options.DriftPPM = &f.driftPPM
	}
	if cmd.Flags().Changed("take") && f.options.Take < 1 {
		return usagef("--take %d: takes count from 1", f.options.Take)
	}
	if err := f.check(); err != nil {
		return err
	}
	result, rate, err := f.files.Deconvolve(cmd.Context(), f.options)
	if err != nil {
		return err
	}
	warn(cmd, result.Warnings...)
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	if err := audiofile.WriteAll(f.output, rate, result.Responses()); err != nil {
		return err
	}
	if f.asJSON {
		return printJSON(cmd, newDeconvolveReport(result, rate))
	}
	if len(recordings) > 1 {
		fmt.Fprintf(cmd.OutOrStdout(), "%d files, read as with --files %s\n",
			len(recordings), deconvolveArrangements[result.Arrangement])
	}
	return deconvolveTable(cmd.OutOrStdout(), f.output, result, rate)
}
