package venuereport

import (
	"fmt"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nave/nave/internal/format/chart"
)

// Plot draws the hall's decay and level per octave, and a church's errors with and without compensation, as a PNG.
func (r *Report) Plot(w io.Writer) error {
	const width, height = 340, 250
	decay := newOctavePanel("Decay time", "s")
	decay.curve("hall", chart.Orange, func(i int) Figure { return r.Octaves[i].DecayS })
	level := newOctavePanel("The hall's reverberation", "dB beside the direct sound")
	level.curve("", chart.Orange, func(i int) Figure { return r.Octaves[i].LevelDB })
	c := r.Church
	if c == nil {
		return chart.Write(w, width, height, []*chart.Panel{decay.finish(), level.finish()})
	}
	decay.curve("church", chart.Green, func(i int) Figure { return c.Octaves[i].FreeField.T30 })
	var errors []*chart.Panel
	for _, k := range checks {
		p := newOctavePanel("Error in "+k.label, strings.TrimSpace(k.unit)+" beside a free field")
		for _, limit := range []float64{float64(k.noticeable), -float64(k.noticeable)} {
			p.Line("", color.Gray{200}, plotter.XYs{{X: p.X.Min, Y: limit}, {X: p.X.Max, Y: limit}})
		}
		p.curve("without compensation", chart.Orange, func(i int) Figure { return k.of(c.Octaves[i].off(without)) })
		p.curve("with", chart.Blue, func(i int) Figure { return k.of(c.Octaves[i].off(with)) })
		errors = append(errors, p.finish())
	}
	return chart.Write(w, width, height,
		[]*chart.Panel{decay.finish(), errors[0], errors[1]}, []*chart.Panel{level.finish(), errors[2], errors[3]})
}

// octavePanel has the octaves along its width, and zero within its height.
type octavePanel struct{ *chart.Panel }

func newOctavePanel(title, unit string) octavePanel {
	const margin = 0.3 // of an octave
	p := chart.New(title, "octave, Hz", unit)
	var ticks plot.ConstantTicks
	for i, hz := range octavesHz {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: fmt.Sprint(hz)})
	}
	p.X.Tick.Marker = ticks
	p.X.Min, p.X.Max = -margin, float64(len(octavesHz)-1)+margin
	p.Y.Min, p.Y.Max = 0, 0
	p.Legend.Top = true
	return octavePanel{p}
}

func (p octavePanel) curve(name string, c color.Color, of func(octave int) Figure) {
	var points plotter.XYs
	for i := range octavesHz {
		if f := of(i); f.Known() {
			points = append(points, plotter.XY{X: float64(i), Y: float64(f)})
		}
	}
	if points != nil {
		p.Line(name, c, points)
		p.Marks("", draw.GlyphStyle{Color: c, Radius: 2.5, Shape: draw.CircleGlyph{}}, points)
	}
}

// finish makes room for the legend above the curves.
func (p octavePanel) finish() *chart.Panel {
	const legendShare = 0.25
	p.Y.Max += legendShare * (p.Y.Max - p.Y.Min)
	return p.Panel
}
