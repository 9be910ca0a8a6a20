package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/scene"
)

func init() { commands = append(commands, newRenderCommand) }

type renderFlags struct {
	job            renderJob
	overrides      sceneFlags
	outputs        string
	from, duration string
	bits           int
	peakDB         float64
	json           bool
}

func newRenderCommand() *cobra.Command {
	var f renderFlags
	cmd := &cobra.Command{
		Use:   "render SCENE.toml|AUDIO -o OUT.wav",
		Short: "Render a scene, or one audio file, to a file with a channel for each output",
		Long: `Render plays a scene to the end of its reverb and writes a channel for each output.
Given an audio file in place of a scene, it places that file with --at.
--room, --layout, --rotate, --renderer and --set override the scene.`,
		Example: `  nave render scene.toml -o out.wav
  nave render voice.wav --room heslington --layout ring:64:1.5 --at 0,5 --rotate 10 -o out.wav
  nave render scene.toml --renderer binaural --from 90s --duration 20s -o preview.wav`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.job.files.Outputs, "output", "o", "", "`file` to write: .wav, or .amb or .fmh for Furse-Malham")
	flags.StringVar(&f.job.files.Walls, "walls", "", "also write the five wall signals to this `file`")
	flags.IntVar(&f.job.files.Block, "block", 0, "`samples` a call; the result does not depend on it")
	flags.StringVar(&f.outputs, "outputs", "", "render only these `channels`, such as 1-64")
	flags.StringVar(&f.from, "from", "0s", "start at this `time` of the piece, such as 10s or 1m30s")
	flags.StringVar(&f.duration, "duration", "", "stop the sources after this `time`; the tail follows")
	flags.IntVar(&f.bits, "bits", 32, "32 for float, or 16 or 24 for dithered integers")
	flags.Float64Var(&f.peakDB, "normalize", 0, "bring the peak to this many `dB`FS, such as -1")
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
	if err := f.fitExtension(cmd, s); err != nil {
		return err
	}
	f.job.scenePath = input
	result, err := f.job.run(cmd, s)
	if err != nil {
		return err
	}
	if f.json {
		return printJSON(cmd, result)
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: %d channels, %.1f s at %d Hz, peak %.1f dBFS, latency %d samples\n",
		f.job.files.Outputs, result.Channels, float64(result.Frames)/float64(result.Rate), result.Rate, result.PeakDB, result.LatencySamples)
	return err
}

func (f *renderFlags) parse(cmd *cobra.Command) (err error) {
	const longestBlock = 1 << 16
	job := &f.job
	if job.files.Outputs == "" {
		return usagef("say where to write with -o OUT.wav")
	}
	for _, path := range []string{job.files.Outputs, job.files.Walls} {
		if ext := strings.ToLower(filepath.Ext(path)); slices.Contains([]string{".flac", ".mp3", ".ogg", ".opus", ".m4a", ".aif", ".aiff", ".caf", ".toml"}, ext) {
			return usagef("%s: nave writes WAV, not %s; write a .wav and convert it with sox or ffmpeg", path, ext)
		}
	}
	if block := job.files.Block; cmd.Flags().Changed("block") && (block < 1 || block > longestBlock) {
		return usagef("--block %d: want 1 to %d samples", block, longestBlock)
	}
	if job.files.Encoding, err = parseBits(f.bits); err != nil {
		return err
	}
	if cmd.Flags().Changed("normalize") {
		if !(-100 <= f.peakDB && f.peakDB <= 0) {
			return usagef("--normalize %g: want a peak from -100 to 0 dBFS", f.peakDB)
		}
		job.peakDB = scene.Some(f.peakDB)
	}
	if job.options.Outputs, err = parseChannels("outputs", f.outputs); err != nil {
		return err
	}
	if job.options.From, err = parseTime("from", f.from); err != nil || f.duration == "" {
		return err
	}
	duration, err := parseTime("duration", f.duration)
	if err == nil && duration == 0 {
		return usagef("--duration %s: want a time above zero", f.duration)
	}
	job.options.Duration = job.options.From + duration
	return err
}

// fitExtension makes the scene give what a .amb or .fmh file is defined to hold.
func (f *renderFlags) fitExtension(cmd *cobra.Command, s *scene.Scene) error {
	ext := strings.ToLower(filepath.Ext(f.job.files.Outputs))
	if ext != ".amb" && ext != ".fmh" {
		return nil
	}
	out := &s.Output
	if out.Renderer != scene.Ambisonics || out.Decode || f.job.options.Outputs != nil {
		return usagef("%s: a %s file holds all channels of an Ambisonic signal; use --renderer ambisonics, or write a .wav", f.job.files.Outputs, ext)
	}
	if out.Format != scene.FuMa {
		warn(cmd, fmt.Sprintf("%s files are always Furse-Malham, so this one is too; write a .wav for AmbiX", ext))
	}
	if ext == ".fmh" && out.Order != 2 {
		warn(cmd, ".fmh files are always second order, so this one is too")
		out.Order = 2
	}
	out.Format, f.job.files.BFormat = scene.FuMa, ext == ".amb"
	return nil
}
