package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/demo"
	"github.com/nave/nave/cmd/nave/internal/remote"
	"github.com/nave/nave/cmd/nave/internal/web"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// uiFolder holds the scene that plays when none is named, and what is saved from it.
const uiFolder = "nave-demo"

func newUICommand() *cobra.Command {
	var f liveFlags
	cmd := &cobra.Command{
		Use:   "ui [SCENE.toml|AUDIO]",
		Short: "Play a scene in the browser, for headphones",
		Long: `UI serves the control page and sends the browser a binaural rendering. It needs neither JACK nor
loudspeakers. A scene that is saved keeps its own renderer and layout.
With no scene a voice sings in the simulated church, from ` + uiFolder + `/ui.toml, which is made if need be.`,
		Example: "  nave ui\n  nave ui voice.wav\n  nave ui scene.toml --http 0.0.0.0:8080 --token SECRET",
		Args:    cobra.MaximumNArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return uiRun(cmd, &f, optionalArgument(args)) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.http, "http", "127.0.0.1:8080", "`address` of the page")
	flags.StringVar(&f.token, "token", "", "the `secret` that the page asks for; needed beyond this computer")
	flags.StringVar(&f.osc, "osc", "off", "`address` to listen for OSC on; answers go to the sender's port")
	f.addDesk(cmd)
	return cmd
}

func uiRun(cmd *cobra.Command, f *liveFlags, input string) (err error) {
	if f.http == "off" {
		return usagef("--http off: nave ui plays only through its page")
	}
	if input == "" {
		input, err = uiDemo(uiFolder)
		if err != nil {
			return err
		}
	}
	hub, err := f.openHub(cmd, input)
	if err != nil {
		return err
	}
	defer hub.Close()
	preview, warnings, err := web.NewPreview(hub)
	if err != nil {
		return err
	}
	warn(cmd, warnings...)
	page, err := web.Listen(listenAddress(f.http), hub, web.Options{Token: f.token, Preview: preview})
	if err != nil {
		return err
	}
	defer page.Close()
	if f.osc != "off" {
		osc, err := remote.Listen(listenAddress(f.osc), 0, hub)
		if err != nil {
			return err
		}
		defer osc.Close()
		fmt.Fprintln(cmd.ErrOrStderr(), "OSC on", osc.Address())
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Put on headphones, open %s and press Listen. Ctrl-C stops.\n", page.URL())
	preview.Run(cmd.Context())
	return hub.Recording.Stop()
}

// uiDemo returns a scene in dir with the demo's voice, looping and free to be dragged.
// One that is there already is kept, since the user may have saved it.
func uiDemo(dir string) (string, error) {
	path := filepath.Join(dir, "ui.toml")
	if _, err := os.Stat(filepath.Join(dir, "phrase.wav")); errors.Is(err, os.ErrNotExist) {
		if _, err := demo.Write(dir); err != nil {
			return "", err
		}
	}
	if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) {
		return path, err
	}
	s := scene.Default()
	s.Dir = dir
	s.Room.RotationDeg = 10
	s.Room.GainDB = -4
	voice := scene.DefaultSource()
	voice.Name = "voice"
	voice.File = "phrase.wav"
	voice.Loop = true
	voice.Position = spatial.Vec{X: -2, Y: 3}
	s.AddSource(voice)
	return path, s.Save(path)
}
