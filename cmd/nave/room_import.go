package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/rir"
)

// roomFlags describe a room that is made of a recording.
type roomFlags struct {
	options   rir.ImportOptions
	size, dir string
	asJSON    bool
}

func (f *roomFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&f.dir, "output", "o", "", "`folder` to store the room in")
	flags.StringVar(&f.size, "size", "", "the room's `WxDxH` in metres (default: estimated)")
	inMetres.floatVar(flags, &f.options.DistanceM, "distance", 0,
		"`metres` from the loudspeaker to the microphone (default: estimated)")
	flags.StringVar(&f.options.Name, "name", "", "the room's name (default: the folder's)")
	flags.StringVar(&f.options.Credit, "credit", "", "who measured it, and the licence")
	flags.BoolVar(&f.asJSON, "json", false, "print the result as JSON")
}

func (f *roomFlags) parse(cmd *cobra.Command) (err error) {
	switch {
	case f.dir == "":
		return usagef("say where to store the room with -o DIR")
	case cmd.Flags().Changed("distance") && !(f.options.DistanceM > 0):
		return usagef("--distance %g: want metres above zero", f.options.DistanceM)
	case f.size != "":
		f.options.Size, err = parseSize("size", f.size)
	}
	f.options.Name = cmp.Or(f.options.Name, filepath.Base(f.dir))
	return err
}

// store imports a recording, which errors call by the name given.
func (f *roomFlags) store(cmd *cobra.Command, rec rir.Recording, name string) error {
	f.options.Progress = newShareBar(cmd, "importing")
	room, report, err := rir.Import(rec, f.options)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return storeRoom(cmd, room, &report, f.dir, f.asJSON)
}

// parseFormat reads --format, which may be left out.
func parseFormat(text string) (rir.Format, error) {
	format := rir.Format(strings.ToLower(text))
	if format != "" && !slices.Contains(rir.Formats(), format) {
		return "", usagef("--format %q: want one of %v", text, rir.Formats())
	}
	return format, nil
}

func newRoomImportCommand() *cobra.Command {
	var (
		f      roomFlags
		format string
	)
	cmd := &cobra.Command{
		Use:   "import FILE... -o DIR",
		Short: "Make a room of impulse responses: five walls, ambisonic, surround, stereo or mono",
		Long: `Import finds and removes the direct sound, calibrates the level by it, fades out
the noise floor, and makes five walls and twenty facets. Several files are taken as the channels
of one recording, in the order given. It prints every gain and every estimate.

It refuses a sweep, music, noise or a reversed response. A room that is in DIR already
is kept in DIR/previous.`,
		Example: `  nave room import church.wav --format fuma --size 12x20x8.3 --distance 4.5 -o church
  nave room import left.wav right.wav front.wav back.wav ceiling.wav -o chapel`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			wanted, err := parseFormat(format)
			if err != nil {
				return err
			}
			if err := f.parse(cmd); err != nil {
				return err
			}
			for _, output := range rir.Files(f.dir) {
				if err := atomicfile.CheckDistinct(output, paths...); err != nil {
					return err
				}
			}
			rec, err := rir.ReadRecording(paths...)
			if err != nil {
				return err
			}
			rec.Format = cmp.Or(wanted, rec.Format)
			return f.store(cmd, rec, strings.Join(paths, ", "))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&format, "format", "", "walls, fuma, ambix, n3d, a-format, stereo, true-stereo, mono or surround")
	inDegrees.floatVar(flags, &f.options.TurnDeg, "turn", 0, "turn a B-format room to the left by so many `degrees`")
	flags.BoolVar(&f.options.Flatten, "flatten", false,
		"equalise the room by its direct sound; this can colour the tail")
	flags.BoolVar(&f.options.KeepColour, "keep-colour", false,
		"leave the room as it was recorded, which is the default")
	flags.BoolVar(&f.options.NoDirect, "no-direct", false,
		"the response has no direct sound: remove nothing, and take the level from volume and decay")
	flags.BoolVar(&f.options.Force, "force", false,
		"take it for a response that starts with its direct sound, whatever it seems to be")
	cmd.MarkFlagsMutuallyExclusive("flatten", "keep-colour")
	f.add(cmd)
	return cmd
}
