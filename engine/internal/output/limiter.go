package output

import (
	"math"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
)

// Lookahead is how many samples the outputs are held back, so that the limiter
// is down before a peak arrives. They are held back without a limiter too,
// which keeps the latency of files and of live use the same.
const Lookahead = 32

// limiter keeps every output below a threshold. One gain serves all channels,
// since a gain for each would bend the wave fronts. Below the threshold it
// leaves the samples alone.
type limiter struct {
	gain        float32
	allowed     float32 // by the block before, whose last samples are still held
	holdBlocks  int
	heldFor     int // blocks
	releaseRate float32
}

func newLimiter(rate int) limiter {
	const holdSeconds, releaseSeconds = 0.06, 0.25
	blocksPerSecond := float64(rate) / block
	return limiter{
		gain:        1,
		allowed:     1,
		holdBlocks:  int(holdSeconds * blocksPerSecond),
		releaseRate: float32(1 - math.Exp(-1/(releaseSeconds*blocksPerSecond))),
	}
}

// process limits the block that is about to go out, the start of each held
// channel. peak is that of the newest block. It returns the gain reached.
func (l *limiter) process(held [][]float32, peak, threshold float32) float32 {
	allowed := float32(1)
	if threshold > 0 && peak > threshold {
		// Slightly lower, so that rounding cannot carry a sample over.
		allowed = threshold / peak * (1 - 1e-6)
	}
	ceiling := min(allowed, l.allowed)
	l.allowed = allowed
	from := l.gain
	switch {
	case ceiling < from:
		l.gain = ceiling
		l.heldFor = 0
		l.attack(held, from)
		return l.gain
	case from == 1:
		return 1
	case ceiling < 1 && ceiling < 1.05*from:
		l.heldFor = 0
	case l.heldFor < l.holdBlocks:
		l.heldFor++
	default:
		// An exponential never reaches its target, so the target is 1% higher.
		l.gain = min(from+l.releaseRate*(1.01*ceiling-from), ceiling)
	}
	for _, x := range held {
		simd.Ramp(x[:block], x, from, l.gain)
	}
	return l.gain
}

// attack lowers the gain over the held samples, which come before the peak.
func (l *limiter) attack(held [][]float32, from float32) {
	var gains [Lookahead]float32
	for n := range gains {
		gains[n] = from + (l.gain-from)*float32(dsp.Smoothstep(float64(n)/Lookahead))
	}
	for _, x := range held {
		for n, gain := range gains {
			x[n] *= gain
		}
		simd.Ramp(x[Lookahead:block], x[Lookahead:], l.gain, l.gain)
	}
}
