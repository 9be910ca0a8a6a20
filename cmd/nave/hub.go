package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/scene"
)

// addDesk adds the flags of the commands that have a hub.
func (f *liveFlags) addDesk(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.recover, "recover", false, "restore the unsaved changes and recordings of the last run")
	cmd.Flags().BoolVar(&f.resume, "resume", false, "after a crash, play on from where the show was, without asking")
	f.overrides.add(cmd)
}

// openHub returns the hub for the command's scene.
func (f *liveFlags) openHub(cmd *cobra.Command, input string) (*control.Hub, error) {
	s, err := f.overrides.open(cmd, input)
	if err != nil {
		return nil, err
	}
	if !strings.EqualFold(filepath.Ext(input), ".toml") {
		// What is no scene file of ours is saved under a name that is free.
		s.document = scene.NewDocument(s.Scene, freename.File(filepath.Join(s.Dir, "scene.toml")))
	}
	hub := control.Open(s.document, s.Scene, s.cue)
	hub.RecoverAtStart, hub.ResumeAtStart = f.recover, f.resume
	hub.OnNotice = func(n control.Notice) {
		eraseStatusLine(cmd)
		if n.Failed {
			warn(cmd, n.Text)
		} else {
			fmt.Fprintln(cmd.ErrOrStderr(), printable(n.Text))
		}
	}
	offers := hub.Desk().Offers
	if len(offers) > 0 && !f.recover {
		for _, offer := range offers {
			warn(cmd, offer.Text)
		}
		fmt.Fprintln(cmd.ErrOrStderr(), "to recover that, use the page, send /nave/recover, or start with --recover")
	}
	for _, notice := range hub.Recent() { // from opening it
		hub.OnNotice(notice)
	}
	if place := hub.Comeback.Offer(); place != "" && !f.resume {
		warn(cmd, place+", and is silent now")
		fmt.Fprintln(cmd.ErrOrStderr(), "to play on, use the page, send /nave/resume, or start with --resume")
	}
	return hub, hub.Controls.SetPaused(f.paused)
}
