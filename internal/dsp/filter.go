package dsp

import "math"

// Response is the setting of a second-order Butterworth Filter: its corner, and
// how much of the input and of the band-pass and low-pass outputs it mixes.
// Any blend of two responses is stable, so a filter may glide between them.
type Response struct{ Corner, Input, Band, Low float64 }

// warp returns the analogue corner that the bilinear transform puts at hz.
func warp(hz float64, rate int) float64 {
	return math.Tan(math.Pi * min(hz/float64(rate), 0.49))
}

// Flat passes everything. Its corner matters only during a glide to another response.
func Flat(hz float64, rate int) Response { return Response{warp(hz, rate), 1, 0, 0} }

// Lowpass is 3 dB down at hz.
func Lowpass(hz float64, rate int) Response { return Response{warp(hz, rate), 0, 0, 1} }

// Highpass is 3 dB down at hz.
func Highpass(hz float64, rate int) Response { return Response{warp(hz, rate), 1, -math.Sqrt2, -1} }

// LowShelf gives db below hz, and half of that at hz.
func LowShelf(hz, db float64, rate int) Response {
	a := Gain(db / 2)
	return Response{warp(hz, rate) / math.Sqrt(a), 1, math.Sqrt2 * (a - 1), a*a - 1}
}

// HighShelf gives db above hz, and half of that at hz.
func HighShelf(hz, db float64, rate int) Response {
	a := Gain(db / 2)
	return Response{warp(hz, rate) * math.Sqrt(a), a * a, math.Sqrt2 * (1 - a) * a, 1 - a*a}
}

func (r Response) scale() float64 { return 1 / (1 + r.Corner*(r.Corner+math.Sqrt2)) }

// next takes a filter's two states one sample on. It must stay small enough to be inlined.
func (r Response) next(in, scale, band, low float64) (out float32, newBand, newLow float64) {
	b := scale*band + scale*r.Corner*(in-low)
	l := low + r.Corner*b
	return float32(r.Input*in + r.Band*b + r.Low*l), 2*b - band, 2*l - low
}

// Filter is a state-variable filter. Unlike a direct-form biquad it stays
// quiet while its response changes. The zero value is at rest.
type Filter struct{ band, low float64 }

// Process filters x in place while the response goes from one to the other.
func (f *Filter) Process(x []float32, from, to Response) {
	r := from
	band, low := f.band, f.low
	scale := r.scale()
	gliding := from != to
	step := 1 / float64(len(x))
	for n, sample := range x {
		x[n], band, low = r.next(float64(sample), scale, band, low)
		if gliding {
			r.Corner += step * (to.Corner - from.Corner)
			r.Input += step * (to.Input - from.Input)
			r.Band += step * (to.Band - from.Band)
			r.Low += step * (to.Low - from.Low)
			scale = r.scale()
		}
	}
	f.band, f.low = Flush(band), Flush(low)
}

// Idle reports whether the filter has rung out.
func (f *Filter) Idle() bool { return *f == Filter{} }

// SampleFilter is a Filter with a constant response, taken a sample at a time.
// A filter waits for its own last result, so several in one loop cost as much as one.
type SampleFilter struct {
	r                Response
	scale, band, low float64
}

// NewSampleFilter returns one at rest.
func NewSampleFilter(r Response) SampleFilter {
	return SampleFilter{r: r, scale: r.scale()}
}

// Next returns the output for the next input.
func (f *SampleFilter) Next(sample float32) (out float32) {
	out, f.band, f.low = f.r.next(float64(sample), f.scale, f.band, f.low)
	return out
}

// LinkwitzRiley is one band of a fourth-order crossover. Its Lowpass and
// Highpass at one frequency sum to an allpass.
type LinkwitzRiley [2]Filter

// Process filters x in place.
func (c *LinkwitzRiley) Process(x []float32, band Response) {
	c[0].Process(x, band, band)
	c[1].Process(x, band, band)
}

// Idle reports whether the crossover has rung out.
func (c *LinkwitzRiley) Idle() bool { return *c == LinkwitzRiley{} }
