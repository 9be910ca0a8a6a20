package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/cmd/nave/internal/live"
	"github.com/nave/nave/cmd/nave/internal/remote"
	"github.com/nave/nave/cmd/nave/internal/web"
)

type liveFlags struct {
	overrides                 sceneFlags
	device                    deviceFlags
	outputs                   string
	osc, http, token, record  string
	replyPort                 uint16
	noConnect, paused, asJSON bool
	recover, resume           bool
}

func newLiveCommand() *cobra.Command {
	var f liveFlags
	cmd := &cobra.Command{
		Use:   "live [SCENE.toml|AUDIO]",
		Short: "Play a scene on JACK, PipeWire or a sound card, with OSC and a control page",
		Long: `Live plays a scene until it is interrupted, and then fades out. It plays on JACK if that runs, else on
PipeWire, else on the default sound card.
With no scene, the input in_1 sounds five metres in front, in the simulated church.`,
		Example: "  nave live scene.toml\n  nave live scene.toml --outputs 65-128 --osc 0.0.0.0:4001 --http off",
		Args:    cobra.MaximumNArgs(1),
		RunE:    f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.device.client, "name", "nave", "the JACK client's `name`")
	flags.BoolVar(&f.noConnect, "no-connect", false, "leave the outputs unconnected")
	flags.StringVar(&f.outputs, "outputs", "", "render only these `channels`, such as 1-64")
	flags.StringVar(&f.osc, "osc", "127.0.0.1:4001", "`address` to listen for OSC on, a multicast group, or off")
	flags.Uint16Var(&f.replyPort, "osc-reply", 4002, "`port` of the sender to answer on; 0 is the one it sent from")
	plainNumber.assign(flags.Lookup("osc-reply"))
	flags.StringVar(&f.http, "http", "127.0.0.1:8080", "`address` of the control page, or off")
	flags.StringVar(&f.token, "token", "", "the `secret` that the page asks for; needed beyond this computer")
	flags.StringVar(&f.record, "record", "", "record the outputs to this new `file` in the scene's folder")
	flags.BoolVar(&f.paused, "paused", false, "wait for /nave/play before files and paths start")
	flags.BoolVar(&f.asJSON, "json", false, "print the counts at exit as JSON")
	f.addDesk(cmd)
	f.device.add(cmd)
	return cmd
}

// optionalArgument returns a command's only argument, or "".
func optionalArgument(args []string) string {
	if len(args) == 0 {
		return ""
	}
	return args[0]
}

func (f *liveFlags) run(cmd *cobra.Command, args []string) error {
	outputs, err := parseOutputs(f.outputs)
	if err != nil {
		return err
	}
	opener, err := f.device.opener()
	if err != nil {
		return err
	}
	hub, err := f.openHub(cmd, optionalArgument(args))
	if err != nil {
		return err
	}
	defer hub.Close()
	options := live.Options{Device: opener, Outputs: outputs, NoConnect: f.noConnect, Connect: f.device.connect}
	host, err := live.Join(hub, options)
	if err != nil {
		return err
	}
	defer host.Stop()
	warnOfPeriod(cmd, host.System())
	warn(cmd, hub.Engine().Warnings()...)
	addresses, closeServers, err := f.serve(hub)
	defer closeServers()
	if err == nil && f.record != "" {
		err = hub.Recording.Start(f.record)
	}
	if err != nil {
		return err
	}

	e := hub.Engine()
	fmt.Fprintf(cmd.ErrOrStderr(), "playing %d outputs at %d Hz on %s, with a latency of %d samples%s\n",
		len(e.Channels()), e.Rate(), printable(host.System().String()), e.LatencySamples(), addresses)
	host.Run(cmd.Context(), func() { showStatusLine(cmd, hub) })
	eraseStatusLine(cmd)
	return cmp.Or(hub.Recording.Stop(), f.report(cmd, hub, host))
}

// serve starts the OSC server and the page, and says where they are.
func (f *liveFlags) serve(hub *control.Hub) (addresses string, closeAll func(), err error) {
	var closers []func()
	closeAll = func() {
		for _, closeOne := range closers {
			closeOne()
		}
	}
	if f.osc != "off" {
		server, err := remote.Listen(listenAddress(f.osc), f.replyPort, hub)
		if err != nil {
			return "", closeAll, err
		}
		addresses += "; OSC on " + server.Address()
		closers = append(closers, server.Close)
	}
	if f.http != "off" {
		server, err := web.Listen(listenAddress(f.http), hub, web.Options{Token: f.token})
		if err != nil {
			return "", closeAll, err
		}
		addresses += "; the page is at " + server.URL()
		closers = append(closers, server.Close)
	}
	return addresses, closeAll, nil
}
