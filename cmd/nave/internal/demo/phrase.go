// Package demo makes something to play when the user has no files: a
// synthesised voice, and a scene in which it walks through the simulated church.
package demo

import (
	"math"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
)

// vowel is the frequencies of four formants, in Hz.
type vowel [4]float64

var (
	ah = vowel{680, 1100, 2650, 3300}
	eh = vowel{440, 1750, 2550, 3300}
	oh = vowel{430, 800, 2600, 3200}
	oo = vowel{340, 680, 2600, 3200}
)

// note is a pitch in semitones above the D below middle C. A note with no vowel
// is a rest, in which the room is heard alone.
type note struct {
	semitones, seconds float64
	vowel              vowel
}

// melody is a chant-like line in the Dorian mode.
var melody = []note{
	{0, 0.55, ah}, {7, 0.5, ah}, {9, 0.28, eh}, {10, 0.28, eh}, {7, 0.8, oo}, {7, 0.9, vowel{}},
	{12, 0.6, ah}, {10, 0.3, ah}, {9, 0.3, eh}, {7, 0.4, eh}, {5, 0.3, oh}, {7, 0.7, oh}, {7, 0.8, vowel{}},
	{5, 0.4, ah}, {3, 0.35, eh}, {2, 0.4, oo}, {0, 1.1, ah}, {0, 0.3, vowel{}},
}

const (
	baseHz    = 146.83
	harmonics = 48
	hop       = 64 // samples between updates of pitch and spectrum
)

// Phrase returns about nine seconds of dry singing, with its peak at −6 dBFS.
func Phrase(rate int) []float32 {
	var x []float32
	s := singer{rate: float64(rate), vowel: ah}
	for _, n := range melody {
		for t := 0.0; t < n.seconds; t += hop / s.rate {
			x = s.sing(x, n, t)
		}
	}
	gain := 0.5 / simd.Peak(x)
	simd.Ramp(x, x, gain, gain)
	return x
}

// singer is an additive voice: harmonics of a gliding pitch under formants.
type singer struct {
	rate, seconds, phase float64
	semitones, level     float64
	vowel                vowel
	amplitudes           [harmonics]float64
}

// sing appends one hop of a note that began t seconds ago.
func (s *singer) sing(x []float32, n note, t float64) []float32 {
	dt := hop / s.rate
	follow := func(value *float64, target, seconds float64) {
		*value += (target - *value) * dt / (seconds + dt)
	}
	follow(&s.semitones, n.semitones, 0.03)
	if n.vowel == (vowel{}) {
		follow(&s.level, 0, 0.025)
	} else {
		// Each syllable starts with a small accent.
		follow(&s.level, 0.8+0.3*math.Exp(-t/0.15), 0.04)
		for i, hz := range n.vowel {
			follow(&s.vowel[i], hz, 0.05)
		}
	}
	s.seconds += dt
	vibrato := 0.3*dsp.Smoothstep(t/0.7)*math.Sin(2*math.Pi*5.4*s.seconds) + 0.04*math.Sin(2*math.Pi*1.3*s.seconds)
	hz := baseHz * math.Exp2((s.semitones+vibrato)/12)

	from := s.amplitudes
	for k := range s.amplitudes {
		s.amplitudes[k] = dsp.Flush(s.level * s.spectrum(float64(k+1)*hz))
	}
	for i := range hop {
		s.phase += 2 * math.Pi * hz / s.rate
		sin, cos := math.Sincos(s.phase)
		// Each harmonic's sine follows from those of the two below it.
		var sum, below float64
		for k, a := range from {
			sum += (a + (s.amplitudes[k]-a)*float64(i)/hop) * sin
			sin, below = 2*cos*sin-below, sin
		}
		x = append(x, float32(sum))
	}
	return x
}

// spectrum returns the amplitude of a harmonic at hz.
func (s *singer) spectrum(hz float64) float64 {
	level := 0.25 / (1 + hz*hz/(350*350))
	for i, formant := range s.vowel {
		off := (hz - formant) / (60 + 25*float64(i))
		level += [4]float64{1, 0.45, 0.2, 0.12}[i] / math.Sqrt(1+off*off) / (1 + hz/4000)
	}
	return level * dsp.Smoothstep((min(7000, s.rate/2)-hz)/2000)
}
