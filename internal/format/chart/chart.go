// Package chart gives nave's pictures one look, in colours that colour-blind
// readers can tell apart.
package chart

import (
	"image/color"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Colours of Okabe and Ito's palette.
var (
	Blue   = color.RGBA{0, 114, 178, 255}
	Orange = color.RGBA{230, 159, 0, 255}
	Green  = color.RGBA{0, 158, 115, 255}
)

// Panel is one plot of a picture.
type Panel struct {
	*plot.Plot
	equalScales bool // a metre is as long on both axes
	colourBar   *plot.Plot
	lines       []*plotter.Line
}

// New returns an empty panel with labelled axes.
func New(title, xLabel, yLabel string) *Panel {
	p := plot.New()
	p.Title.Text = title
	p.X.Label.Text = xLabel
	p.Y.Label.Text = yLabel
	p.Title.Padding = 6
	return &Panel{Plot: p}
}

// Line adds a curve, with an entry in the legend unless name is empty.
func (p *Panel) Line(name string, c color.Color, points plotter.XYs) {
	line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: 1.5}}
	p.Add(line)
	p.lines = append(p.lines, line)
	if name != "" {
		p.Legend.Add(name, line)
	}
}

// Marks adds symbols, with an entry in the legend unless name is empty.
func (p *Panel) Marks(name string, style draw.GlyphStyle, points plotter.XYs) {
	if len(points) == 0 {
		return
	}
	marks := &plotter.Scatter{XYs: points, GlyphStyle: style}
	p.Add(marks)
	if name != "" {
		p.Legend.Add(name, marks)
	}
}

// Write draws rows of panels, each of the given size in points. It makes a PNG,
// unless w comes from Save and the file's name asks for something else.
func Write(w io.Writer, width, height vg.Length, rows ...[]*Panel) error {
	tiles := draw.Tiles{
		Rows: len(rows), Cols: len(rows[0]),
		PadX: 16, PadY: 12,
		PadLeft: 8, PadRight: 12, PadTop: 8, PadBottom: 8,
	}
	canvas := newCanvas(w, width*vg.Length(tiles.Cols), height*vg.Length(tiles.Rows))
	_, dark := w.(darkWriter)
	if dark {
		canvas.SetColor(darkGround)
		canvas.Fill(draw.New(canvas).Path())
	}
	for y, row := range rows {
		for x, panel := range row {
			if dark {
				panel.darken()
			}
			panel.draw(tiles.At(draw.New(canvas), x, y))
		}
	}
	_, err := canvas.WriteTo(w)
	return err
}

func (p *Panel) draw(c draw.Canvas) {
	const barWidth, gap = 56, 10
	if p.colourBar != nil {
		c.Max.X -= barWidth + gap
	}
	if p.equalScales {
		size := p.DataCanvas(c).Size()
		x, y := vg.Length(p.X.Max-p.X.Min), vg.Length(p.Y.Max-p.Y.Min)
		metre := min(size.X/x, size.Y/y)
		spareX, spareY := (size.X-metre*x)/2, (size.Y-metre*y)/2
		c = draw.Crop(c, spareX, -spareX, spareY, -spareY)
	}
	p.Draw(c)
	if p.colourBar != nil {
		c = p.DataCanvas(c)
		c.Min.X, c.Max.X = c.Max.X+gap, c.Max.X+gap+barWidth
		p.colourBar.Draw(c)
	}
}
