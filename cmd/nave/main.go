// Command nave plays sound sources in a measured church over a loudspeaker array.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/nave/nave/internal/dsp/simd"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

// longestStop is how long a clean stop may take, so that a signal ends nave within five seconds.
const longestStop = 4200 * time.Millisecond

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal has asked for a clean stop, a second one kills.
	context.AfterFunc(ctx, func() {
		stop()
		time.AfterFunc(longestStop, giveUp)
	})
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// giveUp ends a nave that hangs, as it may in a call to a server or a driver.
func giveUp() {
	// Standard error may be what hangs.
	time.AfterFunc(100*time.Millisecond, func() { os.Exit(exitFailure) })
	fmt.Fprintln(os.Stderr, "nave: interrupted, and gave up waiting for a server, a device or a disk")
}

// run executes one command line and returns its exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false
	noteStart(root, &started)

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "nave: %v\nRun '%s --help' for usage.\n",
			printable(advice.Add(err.Error())), cmd.CommandPath())
		return exitUsage
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "nave: interrupted")
	default:
		fmt.Fprintf(stderr, "nave: %s\n", printable(advice.Add(err.Error())))
	}
	return exitFailure
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "nave",
		Short:         "Play sources in a measured church over a loudspeaker array",
		Example:       "  nave demo\n  nave render voice.wav --layout ring:64:1.5 --at 0,5 -o out.wav",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		newAlignCommand(),
		newAnalyzeCommand(),
		newBenchCommand(),
		newDeconvolveCommand(),
		newDemoCommand(),
		newDevicesCommand(),
		newFieldCommand(),
		newLayoutCommand(),
		newLiveCommand(),
		newMeasureCommand(),
		newRenderCommand(),
		newRoomCommand(),
		newRotateCommand(),
		newSpeakersCommand(),
		newSweepCommand(),
		newUICommand(),
		newVenueCommand(),
	)
	return root
}

// noteStart sets started once a command's own work begins. Whatever fails
// before that is cobra's check of the flags and arguments: wrong usage.
func noteStart(cmd *cobra.Command, started *bool) {
	if work := cmd.RunE; work != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			if err := simd.Check(); err != nil {
				return err
			}
			return work(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		noteStart(sub, started)
	}
}
