package walls

import "github.com/nave/nave/internal/dsp"

// equaliser is the setting of one filter on all walls and facets.
type equaliser struct{ corner, input, band, low dsp.Smoother }

// filterGlide is a filter's response at the start and at the end of a block.
type filterGlide struct{ from, to dsp.Response }

func (q *equaliser) next(target dsp.Response, pace dsp.Pace) (g filterGlide) {
	g.from.Corner, g.to.Corner = q.corner.Next(target.Corner, pace)
	g.from.Input, g.to.Input = q.input.Next(target.Input, pace)
	g.from.Band, g.to.Band = q.band.Next(target.Band, pace)
	g.from.Low, g.to.Low = q.low.Next(target.Low, pace)
	return g
}

func (g *filterGlide) apply(filter *dsp.Filter, signal []float32) {
	flat := dsp.Response{Corner: g.to.Corner, Input: 1}
	if g.from == flat && g.to == flat {
		*filter = dsp.Filter{}
		return
	}
	filter.Process(signal, g.from, g.to)
}
