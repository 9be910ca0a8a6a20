package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/device"
	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/spatial"
)

// alignRigFlags say how nave align reaches the loudspeakers and the microphone.
type alignRigFlags struct {
	device    deviceFlags
	record    string
	noConnect bool
}

func (f *alignRigFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.device.client, "name", "nave-align", "the JACK client's `name`")
	flags.StringVar(&f.record, "record", "", "the microphone's `port` (default: the card's first capture port)")
	flags.BoolVar(&f.noConnect, "no-connect", false, "connect no loudspeaker, and wait until the ports are connected")
	f.device.add(cmd)
}

func (f *alignRigFlags) connect(cmd *cobra.Command, rig *measure.Rig, speakers []spatial.Speaker) error {
	if f.noConnect {
		return f.connectByHand(cmd, rig)
	}
	// A channel that is left out would pass for a dead loudspeaker.
	links, err := f.device.connectSpeakers(cmd, rig, speakers, len(speakers))
	if err != nil {
		return err
	}
	ports := []string{f.record}
	if f.record == "" {
		ports, err = device.PortsBeside(rig.Graph(), links[0].To, audio.Capture, 1)
		if err != nil {
			return fmt.Errorf("%w; name the microphone's port with --record", err)
		}
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "the microphone is on", printable(ports[0]))
	return rig.Patch(nil, ports)
}

func (f *alignRigFlags) connectByHand(cmd *cobra.Command, rig *measure.Rig) error {
	if rig.System().Backend == audio.PortAudio {
		return usagef("--no-connect waits for a patchbay, which needs JACK or PipeWire; use --connect")
	}
	if f.record != "" {
		if err := rig.Patch(nil, []string{f.record}); err != nil {
			return err
		}
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "waiting for %s and the outputs to be connected\n", rig.Input(1))
	return rig.AwaitLinks(cmd.Context())
}
