package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/jconvolver"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/scene"
)

func newRoomExportCommand() *cobra.Command {
	var (
		target        string
		rate          int
		split, asJSON bool
	)
	cmd := &cobra.Command{
		Use:     "export [ROOM] -o DIR|FILE.conf",
		Short:   "Write a room as a jconvolver configuration and its WAV",
		Example: "  nave room export heslington --rate 48000 -o heslington.conf",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if target == "" {
				return usagef("say where to write with -o DIR or -o FILE.conf")
			}
			s := scene.Default()
			if err := s.Set("rate", 0, scene.Number(float64(rate))); err != nil && rate != 0 {
				return usagef("--rate: %w", err)
			}
			s.Room.Use = optionalArgument(args)
			room, err := measurements.Open(s.Room.Use, "", rate)
			if err != nil {
				return err
			}
			warn(cmd, room.Warnings...)
			config, responses := jconvolver.Files(target)
			if err := atomicfile.CheckDistinct(responses, sceneInputs(s)...); err != nil {
				return err
			}
			if lostShare := jconvolver.Fit(room); lostShare > 0 {
				warn(cmd, fmt.Sprintf("jconvolver takes %d samples at most, so the room was cut at %.1f s, "+
					"where %.0f dB of its energy is left; a lower --rate keeps more",
					jconvolver.MostFrames, jconvolver.MostFrames/float64(room.Rate), spectrum.Decibels(lostShare)))
			}
			if err := jconvolver.Export(room, target, split); err != nil {
				return err
			}
			return printResult(cmd, asJSON, map[string]string{"config": config, "responses": responses},
				fmt.Sprintf("%s and %s, at %d Hz\n", config, responses, room.Rate))
		},
	}
	cmd.Flags().StringVarP(&target, "output", "o", "", "`folder`, or a file name that ends in .conf")
	inHz.intVar(cmd.Flags(), &rate, "rate", 0, "resample to so many `Hz` (default: the room's own rate)")
	cmd.Flags().BoolVar(&split, "split", false, "five early inputs and a late one, in place of one input")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	return cmd
}
