// Package dsp holds the small building blocks of the audio path: levels,
// smoothing and filters. Nothing here allocates.
package dsp

import "math"

// Gain converts decibels to a factor.
func Gain(db float64) float64 { return math.Pow(10, db/20) }

// Decibels converts a factor to decibels.
func Decibels(gain float64) float64 { return 20 * math.Log10(gain) }

// Quiet is the level, −300 dB, below which a signal counts as silence. Products
// of two such values are still normal numbers, which keeps their cost down.
const Quiet = 1e-15

// Flush returns zero in place of a filter state that has decayed to nothing.
func Flush[T float32 | float64](x T) T {
	if -Quiet < x && x < Quiet {
		return 0
	}
	return x
}

// Smoothstep rises from 0 to 1 as u does, level at both ends.
func Smoothstep(u float64) float64 {
	switch {
	case u <= 0:
		return 0
	case u >= 1:
		return 1
	}
	return u * u * (3 - 2*u)
}
