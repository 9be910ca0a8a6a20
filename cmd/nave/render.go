package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/nave/nave/render"
	"github.com/nave/nave/scene"
)

type renderFlags struct {
	path           string
	options        render.Options
	overrides      sceneFlags
	outputs        string
	from, duration string
	bits           int
	peakDB         float64
	json           bool
}

// silenceDB stands for the peak of silence, since JSON has no infinity.
const silenceDB = -300

type renderResult struct {
	Rate           int     `json:"rate"`
	Channels       int     `json:"channels"`
	Frames         int64   `json:"frames"`
	LatencySamples int     `json:"latency_samples"`
	PeakDB         float64 `json:"peak_db"`
	MergeMs        float64 `json:"merge_ms"`
}

func newRenderCommand() *cobra.Command {
	var f renderFlags
	cmd := &cobra.Command{
		Use:   "render SCENE.toml|AUDIO -o OUT.wav",
		Short: "Render a scene, or one audio file, to a file with a channel for each output",
		Long: `Render plays a scene to the end of its reverb and writes a channel for each output.
Given an audio file in place of a scene, it places that file with --at.
--room, --layout, --rotate, --renderer and --set override the scene. Its timed cues play as they do live.`,
		Example: `  nave render scene.toml -o out.wav
  nave render voice.wav --room heslington --layout ring:64:1.5 --at 0,5 --rotate 10 -o out.wav
  nave render scene.toml --renderer binaural --from 90s --duration 20s -o preview.wav`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.path, "output", "o", "", "`file` to write: .wav, or .amb or .fmh for Furse-Malham")
	flags.StringVar(&f.options.Walls, "walls", "", "also write the five wall signals to this `file`")
	inSamples.intVar(flags, &f.options.Block, "block", 0, "`samples` a call; the result does not depend on it")
	flags.StringVar(&f.outputs, "outputs", "", "render only these `channels`, such as 1-64")
	flags.StringVar(&f.from, "from", "0s", "start at this `time` of the piece, such as 10s or 1m30s")
	flags.StringVar(&f.duration, "duration", "", "stop the sources after this `time`; the tail follows")
	inBits.intVar(flags, &f.bits, "bits", 32, "32 for float, or 16 or 24 for dithered integers")
	inDB.floatVar(flags, &f.peakDB, "normalize", 0, "bring the peak to this many `dB`FS, such as -1")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	f.overrides.add(cmd)
	return cmd
}

func (f *renderFlags) run(cmd *cobra.Command, input string) error {
	if err := f.parse(cmd); err != nil {
		return err
	}
	s, err := f.overrides.open(cmd, input)
	if err != nil {
		return err
	}
	f.options.SceneFile = input
	f.options.Engine.Cue = s.cue
	if f.duration != "" && s.cue > 0 && f.options.Engine.From == 0 {
		// It counts from where the file starts.
		f.options.Engine.Duration += time.Duration(s.Cues[s.cue-1].At.Or(0) * float64(time.Second))
	}
	r, err := renderFile(cmd, s.Scene, f.path, f.options)
	var badName *render.NameError
	if errors.As(err, &badName) {
		return usagef("%v", badName)
	}
	if err != nil {
		return err
	}
	text := fmt.Sprintf("%s: %d channels, %.1f s at %d Hz, peak %.1f dBFS, latency %d samples\n",
		f.path, r.Channels, float64(r.Frames)/float64(r.Rate), r.Rate, r.PeakDB, r.LatencySamples)
	result := renderResult{r.Rate, r.Channels, r.Frames, r.LatencySamples, r.PeakDB, r.MergeMs}
	return printResult(cmd, f.json, result, text)
}

// renderFile is render.File with its progress and warnings on standard error.
func renderFile(cmd *cobra.Command, s *scene.Scene, path string, o render.Options) (render.Result, error) {
	const steps = 1000
	bar := newProgressBar(cmd, steps, "rendering")
	defer func() { _ = bar.Clear() }()
	o.Progress = func(done, total int64) { _ = bar.Set64(steps * done / total) }
	o.OnWarning = func(warning string) {
		_ = bar.Clear()
		warn(cmd, warning)
	}
	return render.File(cmd.Context(), s, path, o)
}

func (f *renderFlags) parse(cmd *cobra.Command) (err error) {
	o := &f.options
	if f.path == "" {
		return usagef("say where to write with -o OUT.wav")
	}
	if cmd.Flags().Changed("block") && (o.Block < 1 || o.Block > render.MaxBlock) {
		return usagef("--block %d: want 1 to %d samples", o.Block, render.MaxBlock)
	}
	o.Encoding, err = parseBits(f.bits, render.PCM16, render.PCM24, render.Float32)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("normalize") {
		if !(-100 <= f.peakDB && f.peakDB <= 0) {
			return usagef("--normalize %g: want a peak from -100 to 0 dBFS", f.peakDB)
		}
		o.NormalizeDB = scene.Some(f.peakDB)
	}
	o.Engine.Outputs, err = parseOutputs(f.outputs)
	if err != nil {
		return err
	}
	return f.parseTimes()
}

func (f *renderFlags) parseTimes() error {
	from, err := parseTime("from", f.from)
	if err != nil {
		return err
	}
	f.options.Engine.From = from
	if f.duration == "" {
		return nil
	}
	duration, err := parseTime("duration", f.duration)
	if err != nil {
		return err
	}
	if duration == 0 {
		return usagef("--duration %s: want a time above zero", f.duration)
	}
	f.options.Engine.Duration = from + duration
	return nil
}
