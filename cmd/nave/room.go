package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/internal/atomicfile"
	"github.com/nave/nave/rir"
)

func init() { commands = append(commands, newRoomCommand) }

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

// roomResult is what a command that stores a room prints.
type roomResult struct {
	Room    string     `json:"room"`
	Name    string     `json:"name"`
	Rate    int        `json:"rate"`
	Frames  int        `json:"frames"`
	Size    [3]float64 `json:"size"`
	Source  [3]float64 `json:"source"`
	MergeMs float64    `json:"merge_ms"`
	*rir.Report
}

// storeRoom saves a room and says so. report is nil for a simulated one.
func storeRoom(cmd *cobra.Command, room *rir.Room, report *rir.Report, dir string, asJSON bool) error {
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	if err := room.Save(dir); err != nil {
		return err
	}
	result := roomResult{dir, room.Name, room.Rate, len(room.Walls[0]), triple(room.Box.Size), triple(room.Source), rir.DefaultShape(room.Box).MergeMs, report}
	var notes []string
	if report != nil {
		warn(cmd, report.Warnings...)
		notes = report.Notes
	}
	if asJSON {
		return printJSON(cmd, result)
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: %q, %.2f s at %d Hz, %g × %g × %g m, merge point %.0f ms\n", dir, room.Name,
		float64(result.Frames)/float64(room.Rate), room.Rate, result.Size[0], result.Size[1], result.Size[2], result.MergeMs)
	for _, note := range notes {
		fmt.Fprintln(cmd.OutOrStdout(), " ", note)
	}
	return err
}

func newRoomImportCommand() *cobra.Command {
	var (
		o                 rir.ImportOptions
		format, size, dir string
		asJSON            bool
	)
	cmd := &cobra.Command{
		Use:   "import FILE... -o DIR",
		Short: "Make a room of impulse responses: five walls, B-format, stereo or mono",
		Long: `Import finds and removes the direct sound, calibrates the level by it, decorrelates
the walls and fades out the noise floor. Several files are taken as the channels
of one recording, in the order given. It prints every gain and every estimate.`,
		Example: `  nave room import church.wav --format fuma --size 12x20x8.3 --distance 4.5 -o church
  nave room import left.wav right.wav front.wav back.wav ceiling.wav -o chapel`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) (err error) {
			wanted := rir.Format(strings.ToLower(format))
			switch {
			case dir == "":
				return usagef("say where to store the room with -o DIR")
			case wanted != "" && !slices.Contains(rir.Formats(), wanted):
				return usagef("--format %q: want one of %v", format, rir.Formats())
			case cmd.Flags().Changed("distance") && !(o.DistanceM > 0):
				return usagef("--distance %g: want metres above zero", o.DistanceM)
			case size != "":
				if o.Size, err = parseSize("size", size); err != nil {
					return err
				}
			}
			for _, output := range rir.Files(dir) {
				if err := atomicfile.CheckDistinct(output, paths...); err != nil {
					return err
				}
			}
			rec, err := rir.ReadRecording(paths...)
			if err != nil {
				return err
			}
			rec.Format, o.Name = cmp.Or(wanted, rec.Format), cmp.Or(o.Name, filepath.Base(dir))
			room, report, err := rir.Import(rec, o)
			if err != nil {
				return fmt.Errorf("%s: %w", strings.Join(paths, ", "), err)
			}
			return storeRoom(cmd, room, &report, dir, asJSON)
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&dir, "output", "o", "", "`folder` to store the room in")
	flags.StringVar(&format, "format", "", "walls, fuma, ambix, stereo, mono or surround")
	flags.StringVar(&size, "size", "", "the room's `WxDxH` in metres (default: estimated)")
	flags.Float64Var(&o.DistanceM, "distance", 0, "`metres` from the loudspeaker to the microphone (default: estimated)")
	flags.Float64Var(&o.TurnDeg, "turn", 0, "turn a B-format room to the left by so many `degrees`")
	flags.BoolVar(&o.KeepColour, "keep-colour", false, "leave the measuring loudspeaker's frequency response in")
	flags.StringVar(&o.Name, "name", "", "the room's name (default: the folder's)")
	flags.StringVar(&o.Credit, "credit", "", "who measured it, and the licence")
	flags.BoolVar(&asJSON, "json", false, "print the result as JSON")
	return cmd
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
				if s.Size, err = parseSize("size", size); err != nil {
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
	flags.Float64Var(&s.T60S, "t60", 0, "reverberation time at 1 kHz in `seconds` (default 2.6)")
	flags.Float64Var(&s.Absorption, "absorption", 0, "the walls' `share` of absorption, in place of --t60")
	flags.Float64Var(&s.DistanceM, "distance", 0, "`metres` to the loudspeaker (default: a quarter of the depth, up to 6)")
	flags.IntVar(&s.Rate, "rate", 48000, "sample rate in `Hz`")
	flags.Uint64Var(&s.Seed, "seed", 0, "another `number` gives another tail")
	flags.BoolVar(&asJSON, "json", false, "print the result as JSON")
	cmd.MarkFlagsMutuallyExclusive("t60", "absorption")
	return cmd
}
