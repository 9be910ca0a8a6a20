package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/align"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/format/chart"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
	"github.com/nave/nave/wfs"
)

type layoutSpeaker struct {
	Channel  int          `json:"channel"`
	Position [3]float64   `json:"position"`
	Normal   [3]float64   `json:"normal"`
	Role     spatial.Role `json:"role"`
	Gain     float64      `json:"gain"`
	DelayMs  float64      `json:"delay_ms"`
	Port     string       `json:"port,omitempty"`
}

type layoutResult struct {
	Channels   int             `json:"channels"`
	AliasingHz float64         `json:"aliasing_hz"`
	Speakers   []layoutSpeaker `json:"speakers"`
}

type layoutFlags struct {
	asJSON, even      bool
	plotPath, outPath string
	scale             float64
}

func newLayoutCommand() *cobra.Command {
	var f layoutFlags
	cmd := &cobra.Command{
		Use:   "layout LAYOUT...",
		Short: "Show a loudspeaker layout as nave reads it, or write it as a table",
		Long: `A layout is a table with named columns; a file of the SoundScape Renderer, the SFS Toolbox, WONDER,
IEM, SPARTA, SpatGRIS, TASCAR, the EBU ADM Renderer or AmbDec; several files or a folder that make
one array; or ring:N:RADIUS, rect:WxD:SPACING, line:N:SPACING:DISTANCE, stereo or quad.
+ceiling:N:HEIGHT adds ceiling loudspeakers after the others.`,
		Example: "  nave layout ring:64:1.5+ceiling:4:2\n  nave layout studio.asd --json\n" +
			"  nave layout dome.xml --scale 4 -o dome.csv",
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.asJSON, "json", false, "print the layout as JSON")
	flags.StringVar(&f.plotPath, "plot", "", "draw the layout in this `PNG` file")
	flags.StringVarP(&f.outPath, "output", "o", "", "write the layout as a table to this .csv or .tsv `file`")
	plainNumber.floatVar(flags, &f.scale, "scale", 1, "multiply all lengths by this `factor`")
	flags.BoolVar(&f.even, "even-distances", false,
		"add the delays and gains that make all loudspeakers seem equally far, for panning and Ambisonics")
	return cmd
}

func (f *layoutFlags) run(cmd *cobra.Command, args []string) error {
	if !(f.scale >= 1e-6 && f.scale <= 1e6) {
		return usagef("--scale %g: want a factor above zero, such as 4, or 0.001 for millimetres", f.scale)
	}
	layout, warnings, err := layouts.Open(strings.Join(args, ","), "")
	if err != nil {
		return err
	}
	if f.scale != 1 {
		warnings = slices.DeleteFunc(slices.DeleteFunc(warnings, finding.NotInMetres.In), finding.UnitRadius.In)
	}
	warn(cmd, warnings...)
	if f.outPath != "" {
		if err := checkLayoutOutput(f.outPath, layout, f.plotPath); err != nil {
			return err
		}
	}
	for i, s := range layout.Speakers {
		layout.Speakers[i].Position = s.Position.Scale(f.scale)
	}
	if f.even {
		align.EvenDistances(layout.Speakers)
	}
	result := describeLayout(layout)
	if f.plotPath != "" {
		if err := layoutPlot(f.plotPath, layout, result.AliasingHz); err != nil {
			return err
		}
	}
	if f.outPath != "" {
		if err := layouts.Save(f.outPath, layout); err != nil {
			return err
		}
	}
	return printResult(cmd, f.asJSON, result, result.text())
}

// checkLayoutOutput refuses a name that is no table's, or is that of the layout's own file or of another output.
func checkLayoutOutput(path string, layout spatial.Layout, others ...string) error {
	if err := layouts.CheckName(path); err != nil {
		return usagef("%v", err)
	}
	return atomicfile.CheckDistinct(path, append(layouts.Files(layout.Name, ""), others...)...)
}

func describeLayout(layout spatial.Layout) layoutResult {
	result := layoutResult{Channels: layout.Channels(), AliasingHz: wfs.AliasingHz(layout)}
	for _, s := range layout.Speakers {
		result.Speakers = append(result.Speakers, layoutSpeaker{
			Channel:  s.Channel,
			Position: triple(s.Position),
			Normal:   triple(s.Normal),
			Role:     s.Role,
			Gain:     dsp.Gain(s.GainDB),
			DelayMs:  math.Round(1e12*s.DelaySeconds) / 1e9,
			Port:     s.Port,
		})
	}
	return result
}

func layoutPlot(path string, layout spatial.Layout, aliasingHz float64) error {
	if err := atomicfile.CheckDistinct(path, layouts.Files(layout.Name, "")...); err != nil {
		return err
	}
	title := fmt.Sprintf("%d loudspeakers; aliasing above %.0f Hz", len(layout.Speakers), aliasingHz)
	return chart.Save(path, func(w io.Writer) error {
		return chart.Write(w, 600, 640, []*chart.Panel{chart.Layout(title, layout)})
	})
}

func (r layoutResult) text() string {
	out := new(strings.Builder)
	fmt.Fprintln(out, "channel     x m     y m     z m   faces  role")
	for _, s := range r.Speakers {
		azimuthDeg := spatial.Vec{X: s.Normal[0], Y: s.Normal[1]}.AzimuthDeg()
		faces := fmt.Sprintf("%.0f°", math.Round(azimuthDeg)+0) // adding 0 turns −0 into 0
		if s.Normal[2] < -0.99 {
			faces = "down"
		} else if s.Normal[2] > 0.99 {
			faces = "up"
		}
		x, y, z := s.Position[0], s.Position[1], s.Position[2]
		fmt.Fprintf(out, "%7d %7.3f %7.3f %7.3f %7s  %s", s.Channel, x, y, z, faces, s.Role)
		if s.Gain != 1 || s.DelayMs != 0 {
			fmt.Fprintf(out, ", %+.1f dB, %g ms", dsp.Decibels(s.Gain), s.DelayMs)
		}
		if s.Port != "" {
			fmt.Fprintf(out, ", on %s", s.Port)
		}
		fmt.Fprintln(out)
	}
	fmt.Fprintf(out, "%d loudspeakers on %d channels; aliasing above %.0f Hz\n",
		len(r.Speakers), r.Channels, r.AliasingHz)
	return out.String()
}
