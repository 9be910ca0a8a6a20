package sweep

import (
	"fmt"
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
	error  float64 // the energy that it may have put in the wrong place, over the response's
}

// findFlaw looks through a recording x of a sweep that arrives at a sample, and
// gives the response.
func (v *inverse) findFlaw(x []float64, arrival int, response []float64) (worst flaw) {
	const (
		// Gaussian noise stays below six times its RMS.
		standsOut, faint        = 12, 0.05
		standsFarOut, inaudible = 300, 0.002
	)
	// A sweep's own ends are abrupt, and so are their echoes.
	margin := max(len(v.sweep)/100, v.rate/50)
	from, to := max(arrival+len(v.sweep)/20, 0), min(arrival+len(v.sweep)-margin, len(x))
	block := v.rate / 500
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
		event := residual[max(b-1, 0)*block : min(end*block, len(residual))]
		f.broken = isJump(event, block) || hasSilence(x[from+max(b-1, 0)*block:min(from+(end+1)*block, to)])
		f.error = spectrum.Energy(event) * v.noiseGain / spectrum.Energy(response)
		if f.broken {
			// All that the sweep excites from here on may be out of step with the rest.
			before := spectrum.Energy(x[from:from+b*block]) / spectrum.Energy(x[from:to])
			f.error = max(f.error, 2*min(before, 1-before))
		}
		// A very fast sweep changes within a frame, and so seems to be noise.
		if f.error > worst.error && (f.broken || v.gap > 2*predictorFrame) {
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

// describe says what happened to a take, to follow "has".
func (v *inverse) describe(t *take) string {
	seconds := v.seconds(t.origin + v.anchor() + t.flaw.at)
	if t.flaw.at >= len(v.sweep) {
		return fmt.Sprintf("a noise at %.2f s, after the sweep, or a timing chirp that the sweep's file lacks", seconds)
	}
	what := "a noise"
	if t.flaw.broken {
		what = "a dropout (missing samples) or a click"
	}
	return fmt.Sprintf("%s at %.2f s, where the sweep is near %.0f Hz", what, seconds, v.hzAt(t.flaw.at))
}

// bestTake returns the first take that has no flaw, or else the one with the least.
func bestTake(takes []*take) *take {
	best := takes[0]
	for _, t := range takes {
		if t.flaw.error < best.flaw.error {
			best = t
		}
	}
	return best
}
