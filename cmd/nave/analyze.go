package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/analysis"
	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/scene"
)

type analyzeFlags struct {
	plot, size string
	channel    int
	asJSON     bool
}

func newAnalyzeCommand() *cobra.Command {
	var f analyzeFlags
	cmd := &cobra.Command{
		Use:     "analyze FILE|ROOM",
		Short:   "Give the ISO 3382 figures of a response or a room, per octave",
		Example: "  nave analyze response.wav\n  nave analyze heslington --plot heslington.png",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&f.plot, "plot", "", "draw response, decay and spectrum to this PNG `file`")
	plainNumber.intVar(cmd.Flags(), &f.channel, "channel", 0,
		"the `channel` to draw (default: the first, or all of a room)")
	cmd.Flags().StringVar(&f.size, "size", "", "the room's `WxDxH` in metres, for √V")
	cmd.Flags().BoolVar(&f.asJSON, "json", false, "print the figures as JSON")
	return cmd
}

func (f *analyzeFlags) run(cmd *cobra.Command, name string) error {
	s := scene.Default()
	s.Room.Use = name
	if err := atomicfile.CheckDistinct(f.plot, append(sceneInputs(s), name)...); err != nil {
		return err
	}
	report, err := analyze(cmd, name)
	if err != nil {
		return err
	}
	report.Reason = advice.Add(report.Reason)
	if f.size != "" {
		size, err := parseSize("size", f.size)
		if err != nil {
			return err
		}
		report.SetSize(size)
	}
	if f.channel < 0 || f.channel > len(report.Channels) {
		return usagef("--channel %d: %s has %d", f.channel, name, len(report.Channels))
	}
	if f.plot != "" {
		if err := chart.Save(f.plot, func(w io.Writer) error { return report.Plot(w, f.channel) }); err != nil {
			return err
		}
	}
	return printResult(cmd, f.asJSON, report, report.Table())
}

// namesAudioFile tells an audio file from a room. What does not exist is taken for
// a file if it has an extension, and otherwise for a name in the catalogue.
func namesAudioFile(name string) bool {
	ext := strings.ToLower(filepath.Ext(name))
	if ext == ".toml" {
		return false
	}
	info, err := os.Stat(name)
	if err != nil {
		return ext != ""
	}
	return !info.IsDir()
}

func analyze(cmd *cobra.Command, name string) (*analysis.Report, error) {
	if namesAudioFile(name) {
		report, warnings, err := analysis.OfFile(cmd.Context(), name)
		warn(cmd, warnings...)
		return report, err
	}
	room, err := measurements.Open(name, "", 0)
	if err != nil {
		return nil, err
	}
	warn(cmd, room.Warnings...)
	return analysis.OfRoom(cmd.Context(), room)
}
