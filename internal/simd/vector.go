package simd

import "math"

// Peak returns the largest magnitude in x. It is NaN if x holds one.
func Peak(x []float32) float32 {
	// Magnitudes order as their bits do, with NaN above infinity.
	peak, done := peakVectors(x)
	for _, v := range x[done:] {
		peak = max(peak, math.Float32bits(v)&^(1<<31))
	}
	return math.Float32frombits(peak)
}

// Ramp sets dst to src times a gain that starts at from and would reach to one
// sample after the end. dst may be src.
func Ramp(dst, src []float32, from, to float32) {
	src = src[:len(dst)]
	step := (to - from) / float32(len(dst))
	for n := rampVectors(dst, src, from, step, false); n < len(dst); n++ {
		dst[n] = src[n] * (from + float32(n)*step)
	}
}

// AddRamp is Ramp, but adds to dst.
func AddRamp(dst, src []float32, from, to float32) {
	src = src[:len(dst)]
	step := (to - from) / float32(len(dst))
	for n := rampVectors(dst, src, from, step, true); n < len(dst); n++ {
		dst[n] += src[n] * (from + float32(n)*step)
	}
}
