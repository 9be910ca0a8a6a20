package classify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// spectrogram is the power of a signal by frame and bin.
type spectrogram struct {
	frames      [][]float64
	binHz, hopS float64
}

func newSpectrogram(x []float32, rate int) spectrogram {
	const (
		mostFrames = 4000
		highestHz  = 20000
	)
	size := spectrum.Size(min(rate/16, max(len(x)/24, 64)))
	hop := max(size/4, len(x)/mostFrames)
	s := spectrogram{binHz: float64(rate) / float64(size), hopS: float64(hop) / float64(rate)}
	window := slices.Repeat([]float64{1}, size)
	spectrum.Fade(window, size/2, size/2)
	frame := make([]float64, size)
	for start := -size / 2; start < len(x)-size/2; start += hop {
		clear(frame)
		for n := max(-start, 0); n < min(size, len(x)-start); n++ {
			frame[n] = window[n] * float64(x[start+n])
		}
		bins := spectrum.Forward(frame, size)
		powers := make([]float64, min(len(bins), int(highestHz/s.binHz)))
		for k := range powers {
			powers[k] = spectrum.Power(bins[k])
		}
		s.frames = append(s.frames, powers)
	}
	return s
}

// sweeps reports whether the thirds of an octave sound one after another.
func (s spectrogram) sweeps() bool {
	const (
		fewestBands = 7
		leastShare  = 0.55
		shortestS   = 0.04
	)
	arrivals := s.bandArrivals()
	if len(arrivals) == 0 || float64(slices.Max(arrivals)-slices.Min(arrivals))*s.hopS < shortestS {
		return false
	}
	inOrder := longestRise(arrivals)
	slices.Reverse(arrivals)
	// A room's low bands come late too, so a falling sweep has to show more.
	inOrder = max(inOrder, longestRise(arrivals)*3/4)
	return inOrder >= fewestBands && float64(inOrder) >= leastShare*float64(len(arrivals))
}

// bandArrivals returns the frame at which each third of an octave first comes near
// its peak, from the lowest up. Faint bands are left out.
func (s spectrogram) bandArrivals() (arrivals []int) {
	const lowestHz, faintDB = 50, -35
	if len(s.frames) == 0 {
		return nil
	}
	var bands [][]float64
	loudest := 0.0
	for from := max(int(lowestHz/s.binHz), 2); from < len(s.frames[0]); {
		to := max(int(math.Round(float64(from)*math.Cbrt(2))), from+1)
		band := make([]float64, len(s.frames))
		for f, frame := range s.frames {
			band[f] = floats.Sum(part(frame, from, to))
		}
		bands = append(bands, band)
		loudest = max(loudest, highest(band))
		from = to
	}
	for _, band := range bands {
		if peak := highest(band); peak > loudest*spectrum.PowerRatio(faintDB) {
			arrivals = append(arrivals, slices.IndexFunc(band, func(p float64) bool { return p >= peak/3 }))
		}
	}
	return arrivals
}

// longestRise returns the length of the longest strictly rising subsequence.
func longestRise(x []int) int {
	var ends []int
	for _, v := range x {
		at, _ := slices.BinarySearch(ends, v)
		if at == len(ends) {
			ends = append(ends, v)
		}
		ends[at] = v
	}
	return len(ends)
}

// tonalShare returns the share of the energy that lies in peaks of the spectrum,
// above the frequencies at which a room has single modes.
func (s spectrogram) tonalShare() float64 {
	const (
		lowestHz, highestHz = 180, 6000
		reach               = 10 // bins
		peakDB              = 12
	)
	loudest := 0.0
	for _, frame := range s.frames {
		loudest = max(loudest, floats.Sum(frame))
	}
	ratio := spectrum.PowerRatio(peakDB)
	var tonal, total float64
	for f := 0; f < len(s.frames); f += 2 {
		frame := s.frames[f]
		for k := int(lowestHz/s.binHz) + 1; k < min(int(highestHz/s.binHz), len(frame)); k++ {
			total += frame[k]
			if frame[k] < minus70dB*loudest {
				continue
			}
			around := part(frame, k-reach, k+reach+1)
			if 2*floats.Count(func(p float64) bool { return p*ratio < frame[k] }, around) > len(around) {
				tonal += frame[k]
			}
		}
	}
	return tonal / (total + math.SmallestNonzeroFloat64)
}
