package gainmatrix

import (
	"github.com/nave/nave/internal/dsp/rendercheck"
	"github.com/nave/nave/spatial"
)

type renderer struct {
	name     string // for panics
	matrix   *Matrix
	trims    Trims
	overhead bool
}

// NewRenderer returns the renderer that plays a matrix through trims.
func NewRenderer(name string, matrix *Matrix, trims Trims, overhead bool) spatial.Renderer {
	return &renderer{name, matrix, trims, overhead}
}

func (r *renderer) Channels() int       { return r.matrix.channels }
func (r *renderer) LatencySamples() int { return r.trims.LatencySamples }
func (r *renderer) TailSamples() int    { return r.trims.TailSamples + spatial.Block }
func (r *renderer) Overhead() bool      { return r.overhead }

func (r *renderer) Render(out [][]float32, sources []spatial.Source) {
	rendercheck.Block(r.name, out, r.matrix.channels, sources, len(r.matrix.slots))
	r.matrix.Render(out, sources)
	r.trims.Apply(out, sources)
}
