package chart

import (
	"image/color"
	"io"

	"gonum.org/v1/plot"
)

// The colours of the control page.
var (
	darkGround = color.RGBA{0x0c, 0x10, 0x16, 255}
	darkText   = color.RGBA{0xdd, 0xe3, 0xec, 255}
	darkAxis   = color.RGBA{0x8c, 0x97, 0xa8, 255}
	darkBlue   = color.RGBA{0x55, 0xc8, 0xd8, 255}
)

type darkWriter struct{ io.Writer }

// OnDark returns a writer for which Write draws in the colours and the type of the control page.
func OnDark(w io.Writer) io.Writer { return darkWriter{w} }

func (p *Panel) darken() {
	const sans = "Sans"
	for _, each := range []*plot.Plot{p.Plot, p.colourBar} {
		if each == nil {
			continue
		}
		each.BackgroundColor = darkGround
		each.Title.TextStyle.Color, each.Legend.TextStyle.Color = darkText, darkText
		each.Title.TextStyle.Font.Variant, each.Legend.TextStyle.Font.Variant = sans, sans
		for _, axis := range []*plot.Axis{&each.X, &each.Y} {
			axis.Color, axis.Tick.Color = darkAxis, darkAxis
			axis.Label.TextStyle.Color, axis.Tick.Label.Color = darkText, darkText
			axis.Label.TextStyle.Font.Variant, axis.Tick.Label.Font.Variant = sans, sans
		}
	}
	for _, line := range p.lines {
		if line.Color == color.Color(Blue) {
			line.Color = darkBlue
		}
	}
}
