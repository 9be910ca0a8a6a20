package convolver

import (
	"fmt"
	"math"

	"github.com/nave/nave/internal/dsp/fft"
)

const (
	channelLimit     = 1024
	tapLimit         = 1 << 26 // 174 s at 384 kHz
	crossfadeLimit   = 1 << 22
	defaultCrossfade = 2048
)

// Config is the shape of a Convolver.
type Config struct {
	// Inputs and Outputs count the channels, from 1 to 1024 each.
	Inputs, Outputs int
	// Block is the usual length of a call to Process. It changes the cost and
	// not the result. Calls of one power of two, 32 or more, are the cheapest.
	Block int
	// MaxTaps is, for each input, the longest response that Swap may bring, up
	// to 2²⁶. It costs four bytes a tap and no time. There is always room for
	// responses as long as the first ones, so it may be nil.
	MaxTaps []int
	// InitialTaps, if set, is for each input how much of MaxTaps gets its memory
	// at once. A longer response brings its own, and for a start hears only so
	// much of the past.
	InitialTaps []int
	// CrossfadeSamples is the length of the crossfade after a Swap. Zero means
	// 2048.
	CrossfadeSamples int
}

// Path leads from an input through a response to an output. Channels count
// from 0. Paths to the same output add up.
type Path struct {
	Input, Output int
	// Response is the impulse response. Leading and trailing zeros cost no time.
	Response []float32
}

// maxTapsFor checks the configuration and returns each input's longest response.
func (c Config) maxTapsFor(paths []Path) ([]int, error) {
	switch {
	case c.Inputs < 1 || c.Inputs > channelLimit || c.Outputs < 1 || c.Outputs > channelLimit:
		return nil, fmt.Errorf("convolver: %d inputs and %d outputs: each must be 1 to %d",
			c.Inputs, c.Outputs, channelLimit)
	case c.Block < 1:
		return nil, fmt.Errorf("convolver: a block of %d samples: it must be 1 or more", c.Block)
	case c.MaxTaps != nil && len(c.MaxTaps) != c.Inputs:
		return nil, fmt.Errorf("convolver: MaxTaps has %d entries for %d inputs", len(c.MaxTaps), c.Inputs)
	case c.InitialTaps != nil && len(c.InitialTaps) != c.Inputs:
		return nil, fmt.Errorf("convolver: InitialTaps has %d entries for %d inputs", len(c.InitialTaps), c.Inputs)
	case c.CrossfadeSamples < 0 || c.CrossfadeSamples > crossfadeLimit:
		return nil, fmt.Errorf("convolver: a crossfade of %d samples: it must be 0 to %d",
			c.CrossfadeSamples, crossfadeLimit)
	}
	maxTaps := make([]int, c.Inputs)
	copy(maxTaps, c.MaxTaps)
	for _, p := range paths {
		if p.Input >= 0 && p.Input < c.Inputs {
			maxTaps[p.Input] = max(maxTaps[p.Input], len(p.Response))
		}
	}
	for input, taps := range maxTaps {
		if taps < 0 || taps > tapLimit {
			return nil, fmt.Errorf("convolver: input %d: %d taps: it must be 0 to %d", input, taps, tapLimit)
		}
	}
	return maxTaps, nil
}

// span is a path without its trailing zeros, and the place of its first tap
// that is not zero.
type span struct {
	Path
	first int
}

// findSpans checks the paths and returns those that are not all zeros.
func findSpans(paths []Path, outputs int, maxTaps []int) ([]span, error) {
	var spans []span
	for i, p := range paths {
		if p.Input < 0 || p.Input >= len(maxTaps) || p.Output < 0 || p.Output >= outputs {
			return nil, fmt.Errorf("convolver: path %d: from input %d to output %d, "+
				"but there are %d inputs and %d outputs, counted from 0",
				i, p.Input, p.Output, len(maxTaps), outputs)
		}
		first := len(p.Response)
		end := 0
		for n, tap := range p.Response {
			magnitude := math.Abs(float64(tap))
			if !(magnitude <= fft.Loudest) {
				return nil, fmt.Errorf("convolver: path %d: tap %d is %g", i, n, tap)
			}
			if magnitude >= fft.Quietest {
				first = min(first, n)
				end = n + 1
			}
		}
		if end > maxTaps[p.Input] {
			return nil, fmt.Errorf("convolver: path %d: %d taps, but input %d has room for %d (see MaxTaps)",
				i, end, p.Input, maxTaps[p.Input])
		}
		if end > 0 {
			p.Response = p.Response[:end]
			spans = append(spans, span{p, first})
		}
	}
	return spans, nil
}
