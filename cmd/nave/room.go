package main

import (
	"fmt"
	"math"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/nave/nave/rir"
)

func newRoomCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "room",
		Short:   "Import, fetch, simulate, check and export rooms",
		Example: "  nave room list\n  nave room get heslington",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return usagef("say what to do: import, list, get, simulate, verify or export")
		},
	}
	cmd.AddCommand(newRoomImportCommand(), newRoomSimulateCommand(), newRoomListCommand(), newRoomGetCommand(),
		newRoomVerifyCommand(), newRoomExportCommand())
	return cmd
}

// shareBar shows a share of some work on a terminal.
type shareBar struct{ bar *progressbar.ProgressBar }

const shareBarSteps = 100

func newShareBar(cmd *cobra.Command, label string) shareBar {
	return shareBar{newProgressBar(cmd, shareBarSteps, label)}
}

func (b shareBar) Done(share float64) { _ = b.bar.Set(int(math.Round(shareBarSteps * share))) }

// roomResult is what a command that stores a room prints.
type roomResult struct {
	Room    string     `json:"room"`
	Name    string     `json:"name"`
	Rate    int        `json:"rate"`
	Frames  int        `json:"frames"`
	Size    [3]float64 `json:"size"`
	Source  [3]float64 `json:"source"`
	MergeMs float64    `json:"merge_ms"`
	Facets  int        `json:"facets"`
	// Previous is the folder with the room that was replaced.
	Previous string `json:"previous,omitempty"`
	*rir.Report
}

// storeRoom saves a room and says so. report is nil for a simulated one.
func storeRoom(cmd *cobra.Command, room *rir.Room, report *rir.Report, dir string, asJSON bool) error {
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	kept, err := room.Replace(dir)
	if kept != "" {
		warn(cmd, fmt.Sprintf("replaced the room in %s; its old files are kept in %s", dir, kept))
	}
	if err != nil {
		return err
	}
	result := roomResult{
		Room: dir, Name: room.Name, Rate: room.Rate, Frames: len(room.Walls[0]),
		Size: triple(room.Box.Size), Source: triple(room.Source),
		MergeMs: rir.DefaultShape(room.Box).MergeMs, Facets: len(room.Facets), Previous: kept, Report: report,
	}
	text := fmt.Sprintf("%s: %q, %.2f s at %d Hz, %g × %g × %g m, merge point %.0f ms\n",
		dir, room.Name, float64(result.Frames)/float64(room.Rate), room.Rate,
		result.Size[0], result.Size[1], result.Size[2], result.MergeMs)
	if report != nil {
		warn(cmd, report.Warnings...)
		report.Notes, report.Warnings = advice.AddAll(report.Notes), advice.AddAll(report.Warnings)
		for _, note := range report.Notes {
			text += "  " + note + "\n"
		}
	}
	return printResult(cmd, asJSON, result, text)
}

func newRoomSimulateCommand() *cobra.Command {
	var (
		s         rir.Simulation
		size, dir string
		asJSON    bool
	)
	cmd := &cobra.Command{
		Use:     "simulate -o DIR",
		Short:   "Simulate a room; with no other flags, the built-in church",
		Example: "  nave room simulate -o church\n  nave room simulate --size 9x18x7 --t60 1.4 -o chapel",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if dir == "" {
				return usagef("say where to store the room with -o DIR")
			}
			if size != "" {
				s.Size, err = parseSize("size", size)
				if err != nil {
					return err
				}
			}
			room, err := rir.Simulate(s)
			if err != nil {
				return usageError{err}
			}
			return storeRoom(cmd, room, nil, dir, asJSON)
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&dir, "output", "o", "", "`folder` to store the room in")
	flags.StringVar(&size, "size", "", "the room's `WxDxH` in metres (default 16x32x12.5)")
	inSeconds.floatVar(flags, &s.T60S, "t60", 0, "reverberation time at 1 kHz in `seconds` (default 2.6)")
	asShare.floatVar(flags, &s.Absorption, "absorption", 0, "the walls' `share` of absorption, in place of --t60")
	inMetres.floatVar(flags, &s.DistanceM, "distance", 0,
		"`metres` to the loudspeaker (default: a quarter of the depth, up to 6)")
	inHz.intVar(flags, &s.Rate, "rate", 48000, "sample rate in `Hz`")
	flags.Uint64Var(&s.Seed, "seed", 0, "another `number` gives another tail")
	plainNumber.assign(flags.Lookup("seed"))
	flags.BoolVar(&asJSON, "json", false, "print the result as JSON")
	cmd.MarkFlagsMutuallyExclusive("t60", "absorption")
	return cmd
}
