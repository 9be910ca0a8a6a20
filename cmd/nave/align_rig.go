package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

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
	flags.String("name", "nave-align", "the JACK client's `name`")
	flags.StringVar(&f.record, "record", "", "the microphone's `port` (default: the card's first capture port)")
	flags.BoolVar(&f.noConnect, "no-connect", false, "connect no loudspeaker, and wait until the ports are connected")
	f.device.add(cmd)
}

// open returns a connected rig with an output for each loudspeaker, and one input.
func (f *alignRigFlags) open(cmd *cobra.Command, speakers []spatial.Speaker) (*measure.Rig, error) {
	var channels []int
	for _, s := range speakers {
		channels = append(channels, s.Channel)
	}
	rig, err := f.device.openRig(cmd, "name", 1, channels)
	if err != nil {
		return nil, err
	}
	if err := f.connect(cmd, rig, speakers); err != nil {
		rig.Close()
		return nil, err
	}
	return rig, nil
}

func (f *alignRigFlags) connect(cmd *cobra.Command, rig *measure.Rig, speakers []spatial.Speaker) error {
	if f.noConnect {
		return f.connectByHand(cmd, rig)
	}
	plan := f.device.planSpeakers(rig, speakers)
	if plan.Problem != nil {
		return plan.Problem // a channel that is left out would pass for a dead loudspeaker
	}
	if err := connectPlan(cmd, rig, plan); err != nil {
		return err
	}
	port := f.record
	if port == "" {
		card, ok := device.CardBeside(rig.Graph(), plan.Links[0].To, audio.Capture, 1)
		if !ok {
			return errors.New("no card has a capture port; name the microphone's port with --record")
		}
		port = card.Ports[0]
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "the microphone is on", printable(port))
	return rig.Connect(audio.Link{From: port, To: rig.Input(1)})
}

func (f *alignRigFlags) connectByHand(cmd *cobra.Command, rig *measure.Rig) error {
	if rig.System().Backend == audio.PortAudio {
		return usagef("--no-connect waits for a patchbay, which needs JACK or PipeWire; use --connect")
	}
	if f.record != "" {
		if err := rig.Connect(audio.Link{From: f.record, To: rig.Input(1)}); err != nil {
			return err
		}
	}
	return awaitLinks(cmd, rig)
}

// awaitLinks returns once the microphone and a loudspeaker are connected, and nothing has changed for a second.
func awaitLinks(cmd *cobra.Command, rig *measure.Rig) error {
	fmt.Fprintf(cmd.ErrOrStderr(), "waiting for %s and the outputs to be connected\n", rig.Input(1))
	outputPrefix := strings.TrimSuffix(rig.Input(1), "in_1")
	var before []audio.Link
	for !rig.Gone() {
		links := rig.Graph().Links
		isInput := func(l audio.Link) bool { return l.To == rig.Input(1) }
		isOutput := func(l audio.Link) bool { return strings.HasPrefix(l.From, outputPrefix) }
		if slices.Equal(links, before) && slices.ContainsFunc(links, isInput) && slices.ContainsFunc(links, isOutput) {
			return rig.Connect() // which takes up the rate that the links have brought
		}
		before = links
		select {
		case <-cmd.Context().Done():
			return cmd.Context().Err()
		case <-time.After(time.Second):
		}
	}
	return fmt.Errorf("%s has gone", rig.System().Backend)
}
