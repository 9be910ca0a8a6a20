package sources

import (
	"github.com/nave/nave/engine/internal/glide"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/engine/internal/walls"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/spatial"
)

const block = spatial.Block

// Block is what every source needs to know of the present block. It belongs to the audio thread.
type Block struct {
	Rate        int
	Pace        glide.Paces
	Live        bool
	End         int64 // where an engine that is not live stops its sources
	TailSamples int   // of the renderer
	Walls       *walls.Walls
	Slots       []spatial.Source // the renderer's

	Clock     int64 // the block's first sample
	Transport timeline.Transport
	Ports     [][block]float32
	Gain      float64 // the master's
	Wait      bool    // for the disk
	// Sounding says, after Play, that a source has a signal and is not being stopped.
	Sounding bool

	sends       *sendPlan
	roomChanged bool
	signal      [block]float32 // of the source being played
}

// EndClocks returns the moment at which the block ends.
func (b *Block) EndClocks() timeline.Clocks {
	return timeline.Clocks{Engine: b.Clock + block, Transport: b.Transport.BlockEnd()}
}

// Play sends a block of each source to the renderer's slots and to the walls.
func (p *Plan) Play(b *Block) {
	b.roomChanged = b.sends != nil && b.sends != &p.sends && b.sends.settings != p.sends.settings
	b.sends = &p.sends
	b.Sounding = false
	for i := range p.sources {
		prefetch(p.sources[i+1:])
		p.sources[i].state.play(&p.sources[i], b)
	}
}

// prefetch announces the sources that play next. A source's state is found
// through its plan, so that comes a turn earlier.
func prefetch(next []sourcePlan) {
	if len(next) > 0 {
		simd.PrefetchValue(next[0].state)
		simd.PrefetchValue(next[0].state.emitter.Line)
	}
	if len(next) > 1 {
		simd.PrefetchValue(&next[1])
	}
}
