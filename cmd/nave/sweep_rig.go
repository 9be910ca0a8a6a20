package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/device"
	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/sweep"
)

// sweepRigFlags say how each loudspeaker is swept, and how it and the microphones are reached.
type sweepRigFlags struct {
	device                  deviceFlags
	noConnect               bool
	order                   int
	levelDB, silenceSeconds float64
}

func (f *sweepRigFlags) add(cmd *cobra.Command, client string, order int, silenceSeconds float64) {
	flags := cmd.Flags()
	plainNumber.intVar(flags, &f.order, "order", order, "each sweep has 2^`N` samples")
	inDB.floatVar(flags, &f.levelDB, "level", -20, "the sweep's peak in `dBFS`")
	inSeconds.floatVar(flags, &f.silenceSeconds, "silence", silenceSeconds, "`seconds` recorded after each sweep")
	flags.StringVar(&f.device.client, "name", client, "the JACK client's `name`")
	flags.BoolVar(&f.noConnect, "no-connect", false, "connect no loudspeaker, and wait until the ports are connected")
	f.device.add(cmd)
}

func (f *sweepRigFlags) sweepAt(rate int) sweep.Config {
	config := sweep.Default(rate)
	config.Order = f.order
	config.LevelDB = f.levelDB
	config.SilenceSeconds = f.silenceSeconds
	return config
}

func (f *sweepRigFlags) check() error {
	const shortestOrder = 13 // below it the sweep's fades reach into the band that is measured
	if f.order < shortestOrder {
		return usagef("--order %d: want %d or more", f.order, shortestOrder)
	}
	if err := f.sweepAt(48000).Validate(); err != nil {
		return usageError{err}
	}
	return nil
}

// connect patches the loudspeakers and the microphones, and returns the ports of those. With
// none to record, the one microphone is on the card's capture port of that number.
func (f *sweepRigFlags) connect(
	cmd *cobra.Command, rig *measure.Rig, speakers []spatial.Speaker, record []string, capture int,
) ([]string, error) {
	if f.noConnect {
		return f.connectByHand(cmd, rig, record)
	}
	// A channel that is left out would pass for a dead loudspeaker.
	links, err := f.device.connectSpeakers(cmd, rig, speakers, len(speakers))
	if err != nil {
		return nil, err
	}
	if len(record) == 0 {
		ports, err := device.PortsBeside(rig.Graph(), links[0].To, audio.Capture, capture)
		if err != nil {
			return nil, fmt.Errorf("%w; name the microphone's port with --record", err)
		}
		record = ports[capture-1:]
	}
	for _, port := range record {
		fmt.Fprintln(cmd.ErrOrStderr(), "the microphone is on", printable(port))
	}
	return record, rig.Patch(nil, record)
}

func (f *sweepRigFlags) connectByHand(cmd *cobra.Command, rig *measure.Rig, record []string) ([]string, error) {
	if rig.System().Backend == audio.PortAudio {
		return nil, usagef("--no-connect waits for a patchbay, which needs JACK or PipeWire; use --connect")
	}
	if len(record) == 0 {
		record = []string{rig.Input(1)}
	} else if err := rig.Patch(nil, record); err != nil {
		return nil, err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "waiting for %s and the outputs to be connected\n", rig.Input(1))
	return record, rig.AwaitLinks(cmd.Context())
}
