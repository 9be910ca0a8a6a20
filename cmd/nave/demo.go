package main

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/demo"
	"github.com/nave/nave/render"
	"github.com/nave/nave/scene"
)

func newDemoCommand() *cobra.Command {
	var dir string
	var full bool
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Render a synthesised voice in the simulated church; needs no files",
		Long: `Demo writes a dry phrase, a scene, that scene for headphones, and its first two
seconds on a ring of 64 loudspeakers. Edit the scene and run it again to hear the change.`,
		Example: "  nave demo\n  nave demo -o first-try --full",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return runDemo(cmd, dir, full) },
	}
	cmd.Flags().StringVarP(&dir, "output", "o", "nave-demo", "`folder` to write to")
	cmd.Flags().BoolVar(&full, "full", false, "write all of the scene for the loudspeakers, as 32-bit float: 167 MB")
	return cmd
}

func runDemo(cmd *cobra.Command, dir string, full bool) error {
	scenePath, err := demo.Write(dir)
	if err != nil {
		return err
	}
	s, warnings, err := scene.Load(scenePath)
	if err != nil {
		return err
	}
	warn(cmd, warnings...)
	arrayPath := filepath.Join(dir, "array.wav")
	array := render.Options{SceneFile: scenePath}
	part := "the same"
	if !full {
		array.Engine.Duration = 2 * time.Second
		array.Encoding = render.PCM16
		part = "its first two seconds (--full for all)"
	}
	result, err := renderFile(cmd, s, arrayPath, array)
	if err != nil {
		return err
	}

	// 16 bits at a safe level play in every program.
	stereoPath := filepath.Join(dir, "stereo.wav")
	stereo := render.Options{SceneFile: scenePath, Encoding: render.PCM16, NormalizeDB: scene.Some(-3.0)}
	s.Output.Renderer = scene.Binaural
	if _, err := renderFile(cmd, s, stereoPath, stereo); err != nil {
		return err
	}
	const listing = `%s  listen to this on headphones
%s   %s for %d loudspeakers
%s  the dry voice
%s  the scene: edit it and run the demo again
`
	phrasePath := filepath.Join(dir, "phrase.wav")
	_, err = fmt.Fprintf(cmd.OutOrStdout(), listing,
		stereoPath, arrayPath, part, result.Channels, phrasePath, scenePath)
	return err
}
