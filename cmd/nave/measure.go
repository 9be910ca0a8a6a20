package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/device"
	"github.com/nave/nave/cmd/nave/internal/measure"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/sweep"
)

type measureFlags struct {
	room         roomFlags
	device       deviceFlags
	sweep        sweep.Config
	play, record []string
	loopback     string
	speakerFile  string
	takes        int
}

func newMeasureCommand() *cobra.Command {
	f := measureFlags{sweep: sweep.Default(48000)}
	f.sweep.LevelDB = -18
	cmd := &cobra.Command{
		Use:   "measure -o DIR",
		Short: "Play a sweep, record five microphones, and store the room",
		Long: `Measure plays a sweep on one loudspeaker and records the left, right, front, back and ceiling
microphones. The sweep and the raw takes go to a new folder in DIR as they are made, so
that 'nave deconvolve' and 'nave room import' can start from them again.`,
		Example: `  nave measure --size 12x20x8.3 --distance 6 --takes 3 -o church
  nave measure --play system:playback_3 --loopback system:capture_8 --level -12 -o church`,
		Args: cobra.NoArgs,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.device.client, "client", "nave-measure", "the JACK client's `name`")
	flags.StringSliceVar(&f.play, "play", nil, "`ports` to play on (default: the card's first)")
	flags.StringSliceVar(&f.record, "record", nil, "the five `ports` to record (default: a card's first five)")
	flags.StringVar(&f.loopback, "loopback", "", "a `port` that is wired to the output")
	flags.StringVar(&f.speakerFile, "speaker", "", "`file` with the loudspeaker's own impulse response, to divide out")
	plainNumber.intVar(flags, &f.takes, "takes", 1, "`number` of sweeps to average")
	sweepFlags(cmd, &f.sweep)
	f.room.add(cmd)
	f.device.add(cmd)
	return cmd
}

func (f *measureFlags) run(cmd *cobra.Command, _ []string) error {
	switch {
	case f.takes < 1 || f.takes > 32:
		return usagef("--takes %d: want 1 to 32", f.takes)
	case f.record != nil && len(f.record) != spatial.Walls:
		return usagef("--record has %d ports; want five: left, right, front, back, ceiling", len(f.record))
	}
	if err := f.room.parse(cmd); err != nil {
		return err
	}
	if err := sweepAtRate(cmd, f.sweep, sweepHighestRate).Validate(); err != nil {
		return usageError{err}
	}
	files, err := f.recordTakes(cmd)
	if err != nil {
		return err
	}
	files.Loudspeaker = f.speakerFile
	o := sweep.Options{Arrangement: sweep.Takes}
	if f.loopback != "" {
		o.Loopback = spatial.Walls + 1
	}
	takesDir := filepath.Dir(files.Sweep)
	result, rate, err := files.Deconvolve(cmd.Context(), o)
	if err != nil {
		return fmt.Errorf("%w; the takes are kept in %s", err, takesDir)
	}
	warn(cmd, result.Warnings...)
	responses := filepath.Join(takesDir, "responses.wav")
	if err := audiofile.WriteAll(responses, rate, result.Responses()); err != nil {
		return err
	}
	if err := deconvolveTable(cmd.ErrOrStderr(), responses, result, rate); err != nil {
		return err
	}
	recording := rir.Recording{Rate: rate, Channels: result.Responses(), Format: rir.FiveWalls}
	return f.room.store(cmd, recording, responses)
}

// sweepHighestRate lets a sweep's flags be checked before the server's rate is known.
const sweepHighestRate = 384000

func (f *measureFlags) recordTakes(cmd *cobra.Command) (files measure.Files, err error) {
	inputs := spatial.Walls
	if f.loopback != "" {
		inputs++
	}
	rig, err := f.device.openRig(cmd, inputs, []spatial.Speaker{{Channel: 1}})
	if err != nil {
		return files, err
	}
	defer rig.Close()
	if err := f.connect(cmd, rig); err != nil {
		return files, err
	}
	signal, err := sweep.Generate(sweepAtRate(cmd, f.sweep, rig.Rate()))
	if err != nil {
		return files, usageError{err}
	}
	files, err = measure.NewTakes(f.room.dir, rig.Rate(), signal)
	if err != nil {
		return files, err
	}
	seconds := float64(len(signal)) / float64(rig.Rate())
	for take := 1; take <= f.takes; take++ {
		fmt.Fprintf(cmd.ErrOrStderr(), "take %d of %d: %.0f s\n", take, f.takes, seconds)
		dropouts, err := files.RecordTake(cmd.Context(), rig, signal)
		if err != nil {
			return files, err
		}
		if dropouts > 0 {
			warn(cmd, fmt.Sprintf("%s had %d xruns during take %d; "+
				"if it sounds rough, measure again with a longer period", rig.System().Backend, dropouts, take))
		}
	}
	return files, nil
}

// connect connects the loudspeaker, the microphones and the loopback.
func (f *measureFlags) connect(cmd *cobra.Command, rig *measure.Rig) error {
	play, record, err := f.ports(rig)
	if err != nil {
		return err
	}
	if f.loopback != "" {
		record = append(slices.Clone(record), f.loopback)
	}
	if err := rig.Patch(play, record); err != nil {
		return err
	}
	summary := fmt.Sprintf("playing on %s; recording %s", strings.Join(play, ", "), strings.Join(record, ", "))
	_, err = fmt.Fprintln(cmd.ErrOrStderr(), printable(summary))
	return err
}

// ports returns those that the flags name. What they leave open comes from one card, if one has both.
func (f *measureFlags) ports(rig *measure.Rig) (play, record []string, err error) {
	graph := rig.Graph()
	play, record = f.play, f.record
	if f.device.connect != "" {
		matched := device.Match(rig, f.device.connect, audio.Playback)
		if len(matched) == 0 {
			return nil, nil, device.NoMatch(graph, f.device.connect, audio.Playback)
		}
		play = matched[:1]
	}
	if len(record) == 0 {
		record, err = device.PortsBeside(graph, cmp.Or(play...), audio.Capture, spatial.Walls)
		if err != nil {
			return nil, nil, fmt.Errorf("%w; name the five microphones' ports with --record", err)
		}
	}
	if len(play) == 0 {
		play, err = device.PortsBeside(graph, record[0], audio.Playback, 1)
		if err != nil {
			return nil, nil, fmt.Errorf("%w; name the loudspeaker's port with --play", err)
		}
	}
	return play, record, nil
}
