// Package resample changes the rate of a signal with a windowed sinc. It adds no
// delay, is flat to 90% of the lower Nyquist frequency, and keeps images and
// aliases 100 dB down.
package resample

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/blas/gonum"
)

const (
	zeroCrossings = 68 // to either side
	cutoff        = 0.95
	kaiserBeta    = 10.8
	// A ratio with more phases than this blends neighbouring ones.
	mostPhases = 1024
	blendSteps = 1 << 20
)

// Converter is a filter for one ratio. Output sample n lies at n·step/unit of
// the input.
type Converter struct {
	ratio      float64 // of the old rate to the new
	step, unit uint64
	perPhase   uint64 // units
	taps       int
	table      []float32
}

// New returns the converter between two rates. It panics unless both are finite and above zero.
func New(fromRate, toRate float64) *Converter {
	if !(fromRate > 0 && toRate > 0) || math.IsInf(fromRate+toRate, 0) {
		panic(fmt.Sprintf("resample: cannot convert from %g Hz to %g Hz", fromRate, toRate))
	}
	c := &Converter{ratio: fromRate / toRate, unit: mostPhases * blendSteps, perPhase: blendSteps}
	c.step = uint64(math.Round(c.ratio * float64(c.unit)))
	from, to := uint64(fromRate), uint64(toRate)
	if float64(from) == fromRate && float64(to) == toRate {
		if divisor := gcd(from, to); to/divisor <= mostPhases {
			c.step = from / divisor
			c.unit = to / divisor
			c.perPhase = 1
		}
	}
	c.fillTable(min(1, toRate/fromRate))
	return c
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// fillTable designs every phase of a filter that passes a share of the input's band.
func (c *Converter) fillTable(band float64) {
	halfTaps := int(math.Ceil(zeroCrossings / band))
	phases := int(c.unit / c.perPhase)
	c.taps = 2 * halfTaps
	c.table = make([]float32, 0, c.taps*(phases+1))
	peak := besselI0(kaiserBeta)
	for phase := range phases + 1 {
		for k := range c.taps {
			t := float64(k-halfTaps+1) - float64(phase)/float64(phases)
			x := math.Pi*cutoff*band*t + 1e-20
			sinc := cutoff * band * math.Sin(x) / x
			edge := t / float64(halfTaps)
			window := besselI0(kaiserBeta * math.Sqrt(max(1-edge*edge, 0)))
			c.table = append(c.table, float32(sinc*window/peak))
		}
	}
}

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-9*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

func (c *Converter) locate(output int64) (input int64, rest uint64) {
	high, low := bits.Mul64(uint64(output), c.step)
	whole, rest := bits.Div64(high, low, c.unit)
	return int64(whole), rest
}

// Frames returns how many output samples lie within so many of the input.
func (c *Converter) Frames(input int64) int64 {
	high, low := bits.Mul64(uint64(input), c.unit)
	whole, rest := bits.Div64(high, low, c.step)
	return int64(whole + min(rest, 1))
}

// Span returns the stretch of input that count output samples from first on are
// made of. It may start before zero.
func (c *Converter) Span(first int64, count int) (start int64, length int) {
	start, _ = c.locate(first)
	last, _ := c.locate(first + int64(max(count-1, 0)))
	return start - int64(c.taps/2-1), int(last-start) + c.taps
}

// Convert fills dst with the output from sample first on. src is its Span.
func (c *Converter) Convert(dst, src []float32, first int64) {
	var blas gonum.Implementation
	_, at := c.locate(first)
	for n := range dst {
		x := src[at/c.unit:]
		rest := at % c.unit
		row := c.table[int(rest/c.perPhase)*c.taps:]
		dst[n] = blas.Sdot(c.taps, x, 1, row, 1)
		if blend := rest % c.perPhase; blend != 0 {
			dst[n] += float32(blend) / blendSteps * (blas.Sdot(c.taps, x, 1, row[c.taps:], 1) - dst[n])
		}
		at += c.step
	}
}

// Signal returns x at the new rate, with its amplitude kept.
func (c *Converter) Signal(x []float32) []float32 {
	if c.ratio == 1 {
		return slices.Clone(x)
	}
	y := make([]float32, c.Frames(int64(len(x))))
	start, length := c.Span(0, len(y))
	padded := make([]float32, length)
	copy(padded[-start:], x)
	c.Convert(y, padded, 0)
	return y
}

// Response returns an impulse response at the new rate, with its gain kept. More
// samples add up to more, so they are scaled by the old rate over the new.
func (c *Converter) Response(x []float32) []float32 {
	y := c.Signal(x)
	for n := range y {
		y[n] *= float32(c.ratio)
	}
	return y
}

// Signal converts a single signal. Several should share a Converter: designing it can take longer than running it.
func Signal(x []float32, fromRate, toRate float64) []float32 { return New(fromRate, toRate).Signal(x) }

// Response converts a single impulse response.
func Response(x []float32, fromRate, toRate float64) []float32 {
	return New(fromRate, toRate).Response(x)
}
