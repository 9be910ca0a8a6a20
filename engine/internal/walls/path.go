package walls

import (
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/delay"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/spatial"
)

// wallBlock is what all walls and facets share in one block.
type wallBlock struct {
	rotationDeg  float64
	delaySamples [spatial.Walls]float64 // from each wall to the listener
	resized      bool

	convolving           bool
	onFrom, onTo         float32 // the convolution reverb's switch
	mirrorFrom, mirrorTo float64 // 1 under mirror timing, and 0 under anchored
	low, high            filterGlide
	gainFrom, gainTo     float32
}

// wallPath leads from the convolver to the plane wave of one wall or facet.
type wallPath struct {
	line      *delay.Line
	tap       delay.Tap
	low, high dsp.Filter
}

// addDelayed adds the convolver's output to signal. Mirror timing delays it by the
// wall's distance, and anchored timing does not.
func (p *wallPath) addDelayed(signal, wet []float32, wall spatial.Wall, b *wallBlock) {
	if simd.Peak(wet) < dsp.Quiet || !b.convolving {
		wet = nil
	}
	if wet != nil && (b.mirrorFrom != 1 || b.mirrorTo != 1) {
		simd.AddRamp(signal, wet, float32(1-b.mirrorFrom)*b.onFrom, float32(1-b.mirrorTo)*b.onTo)
	}
	p.line.Write(wet)
	p.tap.Add(signal, p.line, b.delaySamples[wall], b.mirrorTo*float64(b.onTo), b.resized)
}

// filter applies the room's filters and its gain.
func (p *wallPath) filter(signal []float32, b *wallBlock) {
	b.low.apply(&p.low, signal)
	b.high.apply(&p.high, signal)
	simd.Ramp(signal, signal, b.gainFrom, b.gainTo)
}
