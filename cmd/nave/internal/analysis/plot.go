package analysis

import (
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/nave/nave/internal/format/chart"
)

// octaveColours runs from dark to light as the octaves rise, so that the order
// can be read without telling hues apart.
var octaveColours = []color.RGBA{
	{68, 1, 84, 255}, {70, 50, 127, 255}, {54, 92, 141, 255}, {39, 127, 142, 255},
	{31, 161, 135, 255}, {74, 194, 109, 255}, {159, 218, 58, 255}, {230, 200, 30, 255},
}

var paleBlue = color.RGBA{170, 200, 225, 255}

func newPanel(title, x, y string) *chart.Panel {
	p := chart.New(title, x, y)
	p.Legend.Top = true
	grid := plotter.NewGrid()
	grid.Vertical.Color = color.Gray{Y: 230}
	grid.Horizontal.Color = grid.Vertical.Color
	p.Add(grid)
	return p
}

func addLine(p *chart.Panel, name string, points plotter.XYs, c color.Color, dashes ...vg.Length) {
	line, err := plotter.NewLine(points)
	if err != nil || len(points) == 0 {
		return
	}
	line.Color = c
	line.Width = 1.2
	line.Dashes = dashes
	p.Add(line)
	if name != "" {
		p.Legend.Add(name, line)
	}
}

func setFrequencyAxis(p *chart.Panel, lowHz, highHz float64) {
	var ticks plot.ConstantTicks
	for _, hz := range []float64{31.5, 63, 125, 250, 500, 1000, 2000, 4000, 8000, 16000} {
		ticks = append(ticks, plot.Tick{Value: hz, Label: fmt.Sprint(hz)})
	}
	p.X.Scale = plot.LogScale{}
	p.X.Tick.Marker = ticks
	p.X.Min, p.X.Max = lowHz, highHz
}

// setLevelAxis limits a panel to so many decibels below its highest level.
func setLevelAxis(p *chart.Panel, db float64) {
	p.Y.Max = 10 * math.Ceil(max(p.Y.Max, silenceDB)/10+0.1)
	p.Y.Min = p.Y.Max - db
	var ticks plot.ConstantTicks
	for level := p.Y.Max; level >= p.Y.Min && len(ticks) < 20; level -= 10 {
		ticks = append(ticks, plot.Tick{Value: level, Label: fmt.Sprint(level + 0)})
	}
	p.Y.Tick.Marker = ticks
}

// Plot draws a channel, counted from 1, as a PNG. 0 is a room's walls and direct
// sound together, or a file's first channel.
func (r *Report) Plot(w io.Writer, channel int) error {
	c := r.Channels[max(channel-1, 0)]
	if channel == 0 && r.Listener != nil {
		c = *r.Listener
	}
	x := c.samples[c.ZeroSample:]
	return chart.Write(w, 400, 250,
		[]*chart.Panel{r.earlyPanel(c, x), responsePanel(c.Name, x, r.Rate)},
		[]*chart.Panel{decayPanel(c), timesPanel(c)},
		[]*chart.Panel{spectrumPanel(x, r.Rate), clarityPanel(c)})
}

func responsePanel(name string, x []float32, rate int) *chart.Panel {
	p := newPanel(fmt.Sprintf("Response: %.60s", name), "time (s)", "level (dB)")
	peak, rms := envelopes(x, rate, 500)
	addLine(p, "peak", peak, paleBlue)
	addLine(p, "RMS", rms, chart.Blue)
	setLevelAxis(p, 120)
	return p
}

func spectrumPanel(x []float32, rate int) *chart.Panel {
	p := newPanel("Spectrum, in thirds of an octave", "frequency (Hz)", "gain (dB)")
	addLine(p, "", smoothSpectrum(x, rate, 1.0/3), chart.Blue)
	setFrequencyAxis(p, 20, 20000)
	setLevelAxis(p, 50)
	return p
}

func (r *Report) earlyPanel(c Channel, x []float32) *chart.Panel {
	p := newPanel(fmt.Sprintf("%.80q: the first 200 ms", r.Name), "time (ms)", "amplitude")
	var wave plotter.XYs
	for n, v := range x[:min(len(x), r.Rate/5)] {
		wave = append(wave, plotter.XY{X: 1000 * float64(n) / float64(r.Rate), Y: float64(v)})
	}
	addLine(p, "", wave, chart.Blue)
	low, high := p.Y.Min, p.Y.Max
	mark := func(name string, ms Figure, colour color.Color, dashes ...vg.Length) {
		if ms.Known() {
			vertical := plotter.XYs{{X: float64(ms), Y: low}, {X: float64(ms), Y: high}}
			addLine(p, fmt.Sprintf("%s, %.0f ms", name, ms), vertical, colour, dashes...)
		}
	}
	mark("measured mixing time", c.MixingMs, chart.Orange)
	mark("√V", r.SqrtVolumeMs, color.Black, 4, 3)
	p.X.Min, p.X.Max = -1, 200
	return p
}

func decayPanel(c Channel) *chart.Panel {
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
	p.X.Min, p.X.Max = 0, max(1.1*p.X.Max, 0.1)
	p.Y.Max = -1 // rounds up to an axis that ends at 0 dB
	setLevelAxis(p, 70)
	return p
}

func addFigures(p *chart.Panel, c Channel, name string, figure func(Band) Figure, colour color.Color,
	dashes ...vg.Length) {
	var points plotter.XYs
	for _, b := range c.Bands {
		if figure(b).Known() {
			points = append(points, plotter.XY{X: b.Hz, Y: float64(figure(b))})
		}
	}
	addLine(p, name, points, colour, dashes...)
	setFrequencyAxis(p, 50, 10000)
}

func timesPanel(c Channel) *chart.Panel {
	p := newPanel("Decay times", "octave (Hz)", "time for 60 dB (s)")
	addFigures(p, c, "T30", func(b Band) Figure { return b.T30 }, chart.Blue)
	addFigures(p, c, "T20", func(b Band) Figure { return b.T20 }, color.Black, 1.5, 2.5)
	addFigures(p, c, "EDT", func(b Band) Figure { return b.EDT }, chart.Orange, 5, 3)
	p.Y.Min, p.Y.Max = 0, max(1.3*p.Y.Max, 0.1)
	return p
}

func clarityPanel(c Channel) *chart.Panel {
	p := newPanel("Clarity", "octave (Hz)", "early over late energy (dB)")
	addFigures(p, c, "C80", func(b Band) Figure { return b.C80 }, chart.Blue)
	addFigures(p, c, "C50", func(b Band) Figure { return b.C50 }, chart.Orange, 5, 3)
	p.Y.Min, p.Y.Max = min(p.Y.Min-1, -5), max(p.Y.Max+4, 5)
	return p
}
