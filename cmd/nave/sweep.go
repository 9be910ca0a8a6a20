package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/tools/sweep"
)

func newSweepCommand() *cobra.Command {
	config := sweep.Default(48000)
	var output string
	var bits int
	cmd := &cobra.Command{
		Use:   "sweep -o SWEEP.wav",
		Short: "Write an exponential sine sweep for measuring a room",
		Long: `Write an exponential sine sweep. Play it in the room, record until the room is
quiet again, and give the recording and this file to 'nave deconvolve'.
Use --markers unless one device both plays and records.`,
		Example: `  nave sweep --markers -o sweep.wav
  nave sweep --order 20 --from 40 --level -12 --silence 10 --bits 24 -o long.wav`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if output == "" {
				return usagef("name the sweep's file with -o")
			}
			encoding, err := parseBits(bits, audiofile.PCM16, audiofile.PCM24, audiofile.Float32)
			if err != nil {
				return err
			}
			return writeSweep(cmd, output, sweepAtRate(cmd, config, config.Rate), encoding)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the sweep's `file`")
	inHz.intVar(cmd.Flags(), &config.Rate, "rate", config.Rate, "sample rate in `Hz`")
	inBits.intVar(cmd.Flags(), &bits, "bits", 32, "16 or 24 for integers, 32 for float")
	cmd.Flags().BoolVar(&config.Markers, "markers", false,
		"add a timing chirp before and after, for a recorder that runs on its own clock")
	sweepFlags(cmd, &config)
	return cmd
}

func writeSweep(cmd *cobra.Command, path string, c sweep.Config, encoding audiofile.Encoding) error {
	samples, err := sweep.Generate(c)
	if err != nil {
		return usageError{err}
	}
	file, err := audiofile.Create(path, audiofile.Format{Rate: c.Rate, Channels: 1, Encoding: encoding})
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := file.Write([][]float32{samples}); err != nil {
		return err
	}
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	if err := file.Commit(); err != nil {
		return err
	}
	seconds := float64(len(samples)) / float64(c.Rate)
	fmt.Fprintf(cmd.OutOrStdout(), "%s: %g to %g Hz at %g dBFS, %.2f s at %d Hz\n",
		path, c.FromHz, c.ToHz, c.LevelDB, seconds, c.Rate)
	return nil
}

// sweepFlags adds the flags that shape a sweep, with c's values as defaults.
func sweepFlags(cmd *cobra.Command, c *sweep.Config) {
	flags := cmd.Flags()
	plainNumber.intVar(flags, &c.Order, "order", c.Order, "the sweep has 2^`N` samples")
	inHz.floatVar(flags, &c.FromHz, "from", c.FromHz, "lowest frequency in `Hz`")
	inHz.floatVar(flags, &c.ToHz, "to", c.ToHz, "highest frequency in `Hz`; left out, it stays below half the rate")
	inDB.floatVar(flags, &c.LevelDB, "level", c.LevelDB, "peak level in `dBFS`")
	inMs.floatVar(flags, &c.FadeInMs, "fade-in", c.FadeInMs, "fade at the start, in `ms`")
	inMs.floatVar(flags, &c.FadeOutMs, "fade-out", c.FadeOutMs, "fade at the end, in `ms`")
	inSeconds.floatVar(flags, &c.SilenceSeconds, "silence", c.SilenceSeconds,
		"`seconds` of silence after the sweep, for the room to die away")
}

// sweepAtRate returns c for a rate, which sets its top unless the user did.
func sweepAtRate(cmd *cobra.Command, c sweep.Config, rate int) sweep.Config {
	c.Rate = rate
	if !cmd.Flags().Changed("to") {
		c.ToHz = sweep.Default(rate).ToHz
	}
	return c
}
