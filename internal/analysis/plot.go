package analysis

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// octaveColours runs from dark to light as the octaves rise, so that the order
// can be read without telling hues apart.
var octaveColours = []color.RGBA{
	{68, 1, 84, 255}, {70, 50, 127, 255}, {54, 92, 141, 255}, {39, 127, 142, 255},
	{31, 161, 135, 255}, {74, 194, 109, 255}, {159, 218, 58, 255}, {230, 200, 30, 255},
}

var blue, orange, pale = color.RGBA{0, 114, 178, 255}, color.RGBA{213, 94, 0, 255}, color.RGBA{170, 200, 225, 255}

func newPanel(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text, p.Legend.Top = title, x, y, true
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 230}, color.Gray{Y: 230}
	p.Add(grid)
	return p
}

func addLine(p *plot.Plot, name string, points plotter.XYs, c color.Color, dashes ...vg.Length) {
	if line, err := plotter.NewLine(points); err == nil && len(points) > 0 {
		line.Color, line.Width, line.Dashes = c, 1.2, dashes
		if p.Add(line); name != "" {
			p.Legend.Add(name, line)
		}
	}
}

func overOctaves(p *plot.Plot, lowHz, highHz float64) {
	var ticks plot.ConstantTicks
	for _, hz := range []float64{31.5, 63, 125, 250, 500, 1000, 2000, 4000, 8000, 16000} {
		ticks = append(ticks, plot.Tick{Value: hz, Label: fmt.Sprint(hz)})
	}
	p.X.Scale, p.X.Tick.Marker, p.X.Min, p.X.Max = plot.LogScale{}, ticks, lowHz, highHz
}

// showTop limits a panel to so many decibels below its highest level.
func showTop(p *plot.Plot, db float64) {
	p.Y.Max = 10 * math.Ceil(p.Y.Max/10+0.1)
	p.Y.Min = p.Y.Max - db
}

// Plot draws a channel, counted from 1, as a PNG. 0 is a room's walls and direct
// sound together, or a file's first channel.
func (r *Report) Plot(w io.Writer, channel int) error {
	c := r.Channels[max(channel-1, 0)]
	if channel == 0 && r.Listener != nil {
		c = *r.Listener
	}
	x := c.samples[c.ZeroSample:]
	response := newPanel(fmt.Sprintf("Response: %.60s", c.Name), "time (s)", "level (dB)")
	peak, rms := envelopes(x, r.Rate, 500)
	addLine(response, "peak", peak, pale)
	addLine(response, "RMS", rms, blue)
	showTop(response, 120)

	spectrum := newPanel("Spectrum, in thirds of an octave", "frequency (Hz)", "gain (dB)")
	addLine(spectrum, "", smoothSpectrum(x, r.Rate, 1.0/3), blue)
	overOctaves(spectrum, 20, 20000)
	showTop(spectrum, 50)

	image := vgimg.NewWith(vgimg.UseWH(800, 700), vgimg.UseDPI(100))
	area := draw.New(image)
	tiles := draw.Tiles{Rows: 3, Cols: 2, PadX: 20, PadY: 16, PadTop: 8, PadBottom: 8, PadLeft: 8, PadRight: 16}
	r.earlyPanel(c, x).Draw(draw.Crop(tiles.At(area, 0, 0), 0, (800-8-16+20)/2, 0, 0))
	for i, panel := range []*plot.Plot{response, decayPanel(c), timesPanel(c), spectrum} {
		panel.Draw(tiles.At(area, i%2, 1+i/2))
	}
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

func (r *Report) earlyPanel(c Channel, x []float32) *plot.Plot {
	p := newPanel(fmt.Sprintf("%.80q: the first 200 ms", r.Name), "time (ms)", "amplitude")
	var wave plotter.XYs
	for n, v := range x[:min(len(x), r.Rate/5)] {
		wave = append(wave, plotter.XY{X: 1000 * float64(n) / float64(r.Rate), Y: float64(v)})
	}
	addLine(p, "", wave, blue)
	low, high := p.Y.Min, p.Y.Max
	mark := func(name string, ms Figure, colour color.Color, dashes ...vg.Length) {
		if ms.known() {
			addLine(p, fmt.Sprintf("%s, %.0f ms", name, ms), plotter.XYs{{X: float64(ms), Y: low}, {X: float64(ms), Y: high}}, colour, dashes...)
		}
	}
	mark("measured mixing time", c.MixingMs, orange)
	mark("√V", r.SqrtVolumeMs, color.Black, 4, 3)
	p.X.Min, p.X.Max = -1, 200
	return p
}

func decayPanel(c Channel) *plot.Plot {
	p := newPanel("Decay in each octave", "time (s)", "energy still to come (dB)")
	for i, b := range c.Bands {
		var curve plotter.XYs
		for ms, db := range b.decay {
			if db > -75 {
				curve = append(curve, plotter.XY{X: float64(ms) / 1000, Y: db})
			}
		}
		addLine(p, fmt.Sprintf("%g Hz", b.Hz), curve, octaveColours[i%len(octaveColours)])
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, max(1.1*p.X.Max, 0.1), -70, 0
	return p
}

func timesPanel(c Channel) *plot.Plot {
	p := newPanel("Decay times", "octave (Hz)", "time for 60 dB (s)")
	add := func(name string, figure func(Band) Figure, colour color.Color, dashes ...vg.Length) {
		var points plotter.XYs
		for _, b := range slices.DeleteFunc(slices.Clone(c.Bands), func(b Band) bool { return !figure(b).known() }) {
			points = append(points, plotter.XY{X: b.Hz, Y: float64(figure(b))})
		}
		addLine(p, name, points, colour, dashes...)
	}
	add("T30", func(b Band) Figure { return b.T30 }, blue)
	add("T20", func(b Band) Figure { return b.T20 }, color.Black, 1.5, 2.5)
	add("EDT", func(b Band) Figure { return b.EDT }, orange, 5, 3)
	overOctaves(p, 50, 10000)
	p.Y.Min, p.Y.Max = 0, max(1.3*p.Y.Max, 0.1)
	return p
}
