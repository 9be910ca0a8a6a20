package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/tools/field"
)

func newFieldCommand() *cobra.Command {
	var o field.Options
	var output string
	cmd := &cobra.Command{
		Use:     "field SCENE.toml -o FILE.png",
		Short:   "Draw the sound field that the loudspeakers make",
		Example: "  nave field scene.toml --hz 800 -o field.png\n  nave field scene.toml --error -o error.png",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if output == "" {
				return usagef("give the picture's name with -o")
			}
			o.Instant = cmd.Flags().Changed("ms")
			s, warnings, err := scene.Load(args[0])
			if err != nil {
				return err
			}
			if err := atomicfile.CheckDistinct(output, append(sceneInputs(s), args[0])...); err != nil {
				return err
			}
			f, err := field.Synthesise(cmd.Context(), s, o)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			warn(cmd, append(warnings, f.Warnings...)...)
			return chart.Save(output, f.Plot)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `PNG` file")
	inHz.floatVar(cmd.Flags(), &o.Hz, "hz", 500, "the frequency of the tone, or the middle of the pulse's band")
	inMs.floatVar(cmd.Flags(), &o.InstantMs, "ms", 0, "draw a pulse this long after it has left the sources")
	plainNumber.intVar(cmd.Flags(), &o.Source, "source", 0, "play only this source, counted from 1")
	cmd.Flags().BoolVar(&o.Room, "with-room", false, "let the room sound too: its facets, or its five walls")
	cmd.Flags().BoolVar(&o.Error, "error", false, "map one source's error against the ideal wave")
	return cmd
}
