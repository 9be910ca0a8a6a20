package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
)

type speakersFlags struct {
	device           deviceFlags
	outputs          string
	levelDB, seconds float64
	noConnect, loop  bool
}

func newSpeakersCommand() *cobra.Command {
	var f speakersFlags
	cmd := &cobra.Command{
		Use:     "speakers LAYOUT",
		Short:   "Play pink noise on each loudspeaker in turn, and say where it should be",
		Example: "  nave speakers ring:64:1.5\n  nave speakers studio.asd --outputs 17 --loop --level -40",
		Args:    cobra.ExactArgs(1),
		RunE:    f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.device.client, "name", "nave-speakers", "the JACK client's `name`")
	flags.StringVar(&f.outputs, "outputs", "", "only these `channels`, such as 1-64")
	inDB.floatVar(flags, &f.levelDB, "level", -30, "RMS level in `dBFS`")
	inSeconds.floatVar(flags, &f.seconds, "seconds", 1, "`time` for each loudspeaker")
	flags.BoolVar(&f.loop, "loop", false, "go round until interrupted")
	flags.BoolVar(&f.noConnect, "no-connect", false, "do not connect each channel to the playback port of its number")
	f.device.add(cmd)
	return cmd
}

func (f *speakersFlags) run(cmd *cobra.Command, args []string) error {
	chosen, err := parseOutputs(f.outputs)
	switch {
	case err != nil:
		return err
	case !(f.levelDB <= -12):
		return usagef("--level %g: noise clips above -12 dBFS", f.levelDB)
	case !(f.seconds >= 0.1 && f.seconds <= 60):
		return usagef("--seconds %g: want 0.1 to 60", f.seconds)
	}
	layout, warnings, err := layouts.Open(args[0], "")
	if err != nil {
		return err
	}
	warn(cmd, warnings...)
	speakers := slices.DeleteFunc(layout.Speakers, func(s spatial.Speaker) bool {
		return chosen != nil && !slices.Contains(chosen, s.Channel)
	})
	if len(speakers) == 0 {
		return usagef("--outputs %s: the layout has none of these", f.outputs)
	}
	rig, err := f.device.openRig(cmd, 0, speakers)
	if err != nil {
		return err
	}
	defer rig.Close()
	if !f.noConnect {
		if _, err := f.device.connectSpeakers(cmd, rig, speakers, 1); err != nil {
			return err
		}
	}
	return f.playBursts(cmd, rig, speakers)
}

func (f *speakersFlags) playBursts(cmd *cobra.Command, rig *measure.Rig, speakers []spatial.Speaker) error {
	burst := measure.PinkBurst(rig.Rate(), f.seconds, f.levelDB)
	for i := 0; i < len(speakers) || f.loop; i++ {
		output := i % len(speakers)
		s := speakers[output]
		fmt.Fprintf(cmd.OutOrStdout(), "channel %d: %s, at %.0f° and %.2f m\n",
			s.Channel, s.Role, s.Position.AzimuthDeg(), s.Position.Len())
		_, _, err := rig.Play(cmd.Context(), measure.Trimmed(burst, s.GainDB), output, 0)
		if errors.Is(err, context.Canceled) {
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}
