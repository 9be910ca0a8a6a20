package wfs

import (
	"math"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/spatial"
)

// aliasingKnee puts the prefilter's upper corner a little above the aliasing
// frequency. Its knee is soft, and would otherwise cost 1.5 dB there.
const aliasingKnee = 1.7

// shelf is a first-order high shelf: a one-pole low-pass that follows the input
// by a share each sample, plus gain times what the low-pass leaves.
type shelf struct{ follow, gain float32 }

// slope is √(jω) between two corners and flat outside, as three shelves at
// equal ratios. It is minimum phase, so it has the +45° and no latency.
type slope [3]shelf

// newSlope takes the corners in radians a sample. The lowest shelf starts no
// earlier than firstZero, which sharpens the lower knee. The gain is 1 at 0 Hz.
func newSlope(low, high, firstZero float64) (s slope) {
	low = min(low, high)
	quarterStep := math.Pow(high/low, 1/(4.0*float64(len(s))))
	halfStep := quarterStep * quarterStep
	for i, zero := range [3]float64{
		min(max(firstZero, low*quarterStep), high/halfStep),
		low * quarterStep * halfStep * halfStep,
		high / (quarterStep * halfStep),
	} {
		pole := zero * halfStep
		z, p := (2-zero)/(2+zero), (2-pole)/(2+pole)
		s[i] = shelf{float32(1 - p), float32(z * (1 - p) / (p * (1 - z)))}
	}
	return s
}

// prefilter is the state of a slope.
type prefilter [3]float32

// process filters x in place while the slope goes from one to the other.
func (f *prefilter) process(x *[spatial.Block]float32, from, to *slope) {
	if *from == *to {
		f.steady(x, to)
	} else {
		f.gliding(x, from, to)
	}
	for i, state := range f {
		f[i] = dsp.Flush(state)
	}
}

func (f *prefilter) steady(x *[spatial.Block]float32, s *slope) {
	a, b, c := f[0], f[1], f[2]
	s0, s1, s2 := s[0], s[1], s[2]
	for n, v := range x {
		a, v = s0.step(a, v)
		b, v = s1.step(b, v)
		c, x[n] = s2.step(c, v)
	}
	*f = prefilter{a, b, c}
}

func (f *prefilter) gliding(x *[spatial.Block]float32, from, to *slope) {
	a, b, c := f[0], f[1], f[2]
	s0, s1, s2 := from[0], from[1], from[2]
	d0, d1, d2 := s0.towards(to[0]), s1.towards(to[1]), s2.towards(to[2])
	for n, v := range x {
		a, v = s0.step(a, v)
		b, v = s1.step(b, v)
		c, x[n] = s2.step(c, v)
		s0, s1, s2 = s0.plus(d0), s1.plus(d1), s2.plus(d2)
	}
	*f = prefilter{a, b, c}
}

func (s shelf) step(low, in float32) (newLow, out float32) {
	low = (1-s.follow)*low + s.follow*in
	return low, low + s.gain*(in-low)
}

func (s shelf) towards(to shelf) shelf {
	return shelf{(to.follow - s.follow) / spatial.Block, (to.gain - s.gain) / spatial.Block}
}

func (s shelf) plus(d shelf) shelf { return shelf{s.follow + d.follow, s.gain + d.gain} }
