package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// take is the response to one playing of the sweep, on every channel. It holds
// the harmonics too, and has its strongest peak at the sample axis.anchor.
type take struct {
	name     string
	axis     timeAxis
	channels [][]float64
	clearest int // the channel whose peak stands out most
	origin   int // where in the recording a sweep begins whose response is at sample 0
	// recorded is how long the recording goes on after the sweep, until its end
	// or the next sweep. It is negative if the sweep was cut short.
	recorded int
	clipped  []int // samples of each channel
	flaw     flaw
	// afterFalseStart is true if a sweep that gave no take comes before this one.
	afterFalseStart bool
	drift           drift    // which has been undone
	warnings        []string // about its recording as a whole
}

// arrival returns the sample of the recording at which the sweep arrives.
func (t *take) arrival() int { return t.origin + t.axis.anchor }

// cutShort reports whether the recording ends more than an eighth of an octave
// before the sweep does.
func (t *take) cutShort() bool { return t.recorded < -t.axis.gap/8 }

// clearestChannel returns the microphone whose peak stands highest above its noise.
func (t *take) clearestChannel(loopback int) (clearest int) {
	best := 0.0
	for c, x := range t.channels {
		_, peak := spectrum.Peak(x)
		ratio := peak * peak / (t.axis.noisePower(x, t.axis.anchor, 0) + math.SmallestNonzeroFloat32)
		if c+1 != loopback && ratio > best {
			clearest = c
			best = ratio
		}
	}
	return clearest
}

// noiseShare returns the power of a take's noise over that of its peak.
func (t *take) noiseShare() float64 {
	x := t.channels[t.clearest]
	_, peak := spectrum.Peak(x)
	return t.axis.noisePower(x, t.axis.anchor, 0) / (peak * peak)
}

// describeFlaw says what happened to a take, to follow "has".
func (t *take) describeFlaw() string {
	seconds := t.axis.seconds(t.arrival() + t.flaw.at)
	if t.flaw.at >= t.axis.sweep {
		return fmt.Sprintf("a noise at %.2f s, after the sweep, or a timing chirp that the sweep's file lacks", seconds)
	}
	what := "a noise"
	if t.flaw.broken {
		what = "a dropout (missing samples) or a click"
	}
	return fmt.Sprintf("%s at %.2f s, where the sweep is near %.0f Hz", what, seconds, t.flaw.hz)
}

// bestTake returns the first take that has no flaw, or else the one with the least.
func bestTake(takes []*take) *take {
	return slices.MinFunc(takes, func(a, b *take) int { return cmp.Compare(a.flaw.error, b.flaw.error) })
}
