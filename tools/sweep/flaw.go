package sweep

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// At any moment a recorded sweep is a few tones, so each sample can be predicted
// from those before it. A dropout, a click or a cough cannot.

// flaw is the worst thing that happened to a take while its sweep played.
type flaw struct {
	found bool
	// broken is true for a jump in the waveform, which no sound in a room makes.
	broken bool
	at     int     // samples from the sweep's start
	hz     float64 // of the sweep at that time
	error  float64 // the energy that it may have put in the wrong place, over the response's
}

// findFlaw looks through the recording x while a take's sweep plays.
func findFlaw(x []float64, t *take, v *inverse) (worst flaw) {
	const (
		// Gaussian noise stays below six times its RMS.
		standsOut, faint        = 12, 0.05
		standsFarOut, inaudible = 300, 0.002
	)
	arrival, response := t.arrival(), t.channels[t.clearest]
	// A sweep's own ends are abrupt, and so are their echoes.
	margin := max(len(v.sweep)/100, t.axis.rate/50)
	from, to := max(arrival+len(v.sweep)/20, 0), min(arrival+len(v.sweep)-margin, len(x))
	block := t.axis.rate / 500
	if to-from < 50*block {
		return worst
	}
	residual := predictionError(x, stretch{from, to})
	signalRMS := math.Sqrt(spectrum.MeanSquare(x[from:to]))
	var levels []float64
	for part := range slices.Chunk(residual, block) {
		levels = append(levels, math.Sqrt(spectrum.MeanSquare(part)))
	}
	for b := 0; b < len(levels); b++ {
		_, peak := spectrum.Peak(residual[b*block : min((b+1)*block, len(residual))])
		if peak < inaudible*signalRMS {
			continue
		}
		usual := usualLevel(levels, b)
		if peak < standsFarOut*usual && (peak < standsOut*usual || peak < faint*signalRMS) {
			continue
		}
		end := b + 1
		for end < len(levels) && levels[end] > max(2*usual, levels[b]/100) {
			end++
		}
		f := flaw{found: true, at: from + b*block - arrival}
		f.hz = v.timing.hzAt(f.at)
		event := residual[max(b-1, 0)*block : min(end*block, len(residual))]
		f.broken = isJump(event, block) || hasSilence(x[from+max(b-1, 0)*block:min(from+(end+1)*block, to)])
		f.error = spectrum.Energy(event) * v.noiseGain / spectrum.Energy(response)
		if f.broken {
			// All that the sweep excites from here on may be out of step with the rest.
			before := spectrum.Energy(x[from:from+b*block]) / spectrum.Energy(x[from:to])
			f.error = max(f.error, 2*min(before, 1-before))
		}
		// A very fast sweep changes within a frame, and so seems to be noise.
		if f.error > worst.error && (f.broken || t.axis.gap > 2*predictorFrame) {
			worst = f
		}
		b = end
	}
	return worst
}

// usualLevel returns the level that the blocks round one have without any event.
func usualLevel(levels []float64, b int) float64 {
	const near, far = 25, 400 // blocks of 2 ms
	before, after := levels[max(b-near, 0):b+1], levels[b:min(b+near, len(levels))]
	wide := levels[max(b-far, 0):min(b+far, len(levels))]
	// A level that creeps up is the sweep's own doing, however high it gets.
	return max(spectrum.Median(before), min(spectrum.Median(after), spectrum.Median(wide)))
}

// isJump reports whether the peak of an event is gone again within the predictor's
// reach. A second one may end a stretch that was replaced.
func isJump(event []float64, block int) bool {
	const crest = 8
	at, peak := spectrum.Peak(event)
	rest := excerpt(event, at, 3*block)
	for range 2 {
		at, _ := spectrum.Peak(rest)
		clear(rest[max(at-predictorOrder, 0):min(at+predictorOrder, len(rest))])
	}
	return peak*peak > crest*crest*spectrum.MeanSquare(rest)
}

// hasSilence reports whether x stands still for a while, as where a driver fills a gap.
func hasSilence(x []float64) bool {
	const shortest = 16
	run := 0
	for n := 1; n < len(x) && run < shortest; n++ {
		run++
		if x[n] != x[n-1] {
			run = 0
		}
	}
	return run == shortest
}

const predictorOrder, predictorFrame = 12, 1024

// predictionError returns what linear prediction leaves of a stretch of x.
func predictionError(x []float64, s stretch) []float64 {
	const hop, size = predictorFrame / 4, predictorFrame
	window := slices.Repeat([]float64{1}, size)
	spectrum.Fade(window, size/2, size/2)
	residual := make([]float64, s.samples())
	for from := s.from; from < s.to; from += hop {
		frame := excerpt(x, from+hop/2-size/2, size)
		floats.Mul(frame, window)
		filter := errorFilter(frame)
		for n := max(from, predictorOrder); n < min(from+hop, s.to); n++ {
			for k, a := range filter {
				residual[n-s.from] += a * x[n-k]
			}
		}
	}
	return residual
}

// errorFilter returns the prediction error filter of a frame, by Levinson's recursion.
func errorFilter(frame []float64) (a [predictorOrder + 1]float64) {
	var r [predictorOrder + 1]float64
	for lag := range r {
		r[lag] = floats.Dot(frame[lag:], frame[:len(frame)-lag])
	}
	a[0] = 1
	// A trace of white noise keeps the recursion stable for a pure tone.
	power := r[0] * (1 + 1e-7)
	for order := 1; order <= predictorOrder && power > 0; order++ {
		reflection := 0.0
		for k := range order {
			reflection -= a[k] * r[order-k] / power
		}
		previous := a
		for k := 1; k <= order; k++ {
			a[k] += reflection * previous[order-k]
		}
		power *= 1 - reflection*reflection
	}
	return a
}

// findLateNoise looks for a sound in the recording x after a take's sweep, where the
// room should only decay: a door, or a timing chirp that the sweep's file lacks.
func findLateNoise(x []float64, t *take, v *inverse) flaw {
	const riseDB, harmlessDB = 10, -45
	block, memory := t.axis.rate/50, t.axis.rate/5
	arrival, response := t.arrival(), t.channels[t.clearest]
	// The next sweep may be heard a little before its strongest arrival.
	end := min(arrival+len(v.sweep)+min(t.recorded-memory, len(response)-t.axis.anchor), len(x))
	for from := max(arrival+len(v.sweep), memory+block); from+block <= end; from += block {
		before := slices.Max(blockPowers(x[from-block-memory:from-block], block))
		if spectrum.MeanSquare(x[from:from+block]) <= before*spectrum.PowerRatio(riseDB) {
			continue
		}
		event := slices.Clone(x[from-block : min(from+t.axis.rate/2, end)])
		spectrum.Fade(event, block/2, block/2)
		// Its low frequencies land later than its high ones, and may miss the response.
		firstLag := from - block - arrival - len(v.sweep)
		inResponse := excerpt(v.apply(event, len(v.sweep)), -firstLag, len(response)-t.axis.anchor)
		share := spectrum.Energy(inResponse) / spectrum.Energy(response)
		if share > spectrum.PowerRatio(harmlessDB) {
			return flaw{found: true, at: from - arrival, error: share}
		}
		from += t.axis.rate / 2
	}
	return flaw{}
}
