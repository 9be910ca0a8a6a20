package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/device"
	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/portaudio"
	"github.com/nave/nave/spatial"
)

// deviceFlags say what a command plays on.
type deviceFlags struct {
	card    portaudio.Options
	connect string
	client  string
}

func (f *deviceFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.connect, "connect", "", "play on the ports of this card or `pattern`; see 'nave devices'")
	flags.StringVar(&f.card.Device, "device", "", "play on the card of this `name` through PortAudio, with no server")
	flags.StringVar(&f.card.InputDevice, "input-device", "", "with PortAudio, record from the card of this `name`")
	inSamples.intVar(flags, &f.card.Period, "period", portaudio.DefaultPeriod,
		"with PortAudio, the `frames` of a cycle")
	for _, rival := range []string{"no-connect", "play"} {
		if flags.Lookup(rival) != nil {
			cmd.MarkFlagsMutuallyExclusive("connect", rival)
		}
	}
}

// opener returns what opens the client.
func (f *deviceFlags) opener() (device.Opener, error) {
	const shortest, longest = 16, 8192
	if f.card.Period < shortest || f.card.Period > longest {
		return device.Opener{}, usagef("--period %d: want %d to %d", f.card.Period, shortest, longest)
	}
	return device.Opener{Name: f.client, PortAudio: f.card}, nil
}

// warnOfPeriod says so if --period was given in vain.
func warnOfPeriod(cmd *cobra.Command, system audio.System) {
	if cmd.Flags().Changed("period") && system.Backend != audio.PortAudio {
		warn(cmd, fmt.Sprintf("--period is for --device; %s sets its own", system.Backend))
	}
}

// openRig returns a rig with ports in_1… and an out_N for each loudspeaker, and says what it runs on.
func (f *deviceFlags) openRig(cmd *cobra.Command, inputs int, speakers []spatial.Speaker) (*measure.Rig, error) {
	opener, err := f.opener()
	if err != nil {
		return nil, err
	}
	var outputs []int
	for _, s := range speakers {
		outputs = append(outputs, s.Channel)
	}
	opener.PortAudio.Rate = 48000
	opener.PortAudio.Outputs = slices.Max(outputs)
	opener.PortAudio.Inputs = inputs
	client, err := opener.Open()
	if err != nil {
		return nil, err
	}
	rig, err := measure.NewRig(client, inputs, outputs)
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "using %s at %d Hz\n", printable(rig.System().String()), rig.Rate())
	warnOfPeriod(cmd, rig.System())
	return rig, nil
}

// connectSpeakers gives each loudspeaker the port that the layout names, or else the one of its channel's number.
// It fails if fewer than so many could sound.
func (f *deviceFlags) connectSpeakers(
	cmd *cobra.Command, rig *measure.Rig, speakers []spatial.Speaker, fewest int,
) ([]audio.Link, error) {
	var outputs []device.Output
	for _, s := range speakers {
		outputs = append(outputs, device.Output{Channel: s.Channel, Place: s.Channel - 1, Port: s.Port})
	}
	plan := device.PlanOutputs(rig, outputs, f.connect)
	if len(plan.Links) < fewest {
		return nil, plan.Problem
	}
	if plan.Problem != nil {
		warn(cmd, plan.Problem.Error())
	}
	if err := rig.Connect(plan.Links...); err != nil {
		return nil, err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "the outputs go to", printable(plan.Summary))
	return plan.Links, nil
}
