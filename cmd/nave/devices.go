package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/device"
)

func newDevicesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the sound cards and ports to play on",
		Long: `Devices lists the cards and ports of JACK and PipeWire, for --connect, and the devices that
PortAudio can open with no server, for --device.`,
		Example: `  nave devices
  nave devices --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			list, err := device.Find()
			if err != nil {
				return err
			}
			return printResult(cmd, asJSON, list, describeDevices(list))
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return cmd
}

func describeDevices(list device.List) string {
	var text strings.Builder
	for _, server := range list.Servers {
		fmt.Fprintf(&text, "%s at %d Hz, for --connect:\n", server.Name, server.Rate)
		for _, card := range server.Cards {
			kind := "program"
			if card.Physical {
				kind = "card"
			}
			fmt.Fprintf(&text, "  %s %q: %d playback, %d capture\n",
				kind, card.Name, len(card.Playback), len(card.Capture))
			for _, port := range append(card.Playback, card.Capture...) {
				fmt.Fprintf(&text, "    %s\n", port)
			}
		}
	}
	if len(list.Devices) > 0 {
		text.WriteString("PortAudio, for --device:\n")
	}
	for _, d := range list.Devices {
		fmt.Fprintf(&text, "  %q: %d playback, %d capture, %d Hz", d.Label(), d.Outputs, d.Inputs, d.Rate)
		if d.Default {
			text.WriteString(" (default)")
		}
		text.WriteString("\n")
	}
	for _, reason := range list.Unavailable {
		fmt.Fprintf(&text, "not available: %s\n", reason)
	}
	return text.String()
}
