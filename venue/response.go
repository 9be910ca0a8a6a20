package venue

import (
	"errors"
	"math"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/acoustics"
)

const (
	// The direct sound peaks within riseS of its onset, and ends directS later, before the floor's reflection.
	riseS, directS = 0.001, 0.0025
	// leadS is kept ahead of the onset, for the ringing of converters.
	leadS = 0.005
	// blockS is long enough for the level of noise to vary by only a few decibels.
	blockS = 0.02

	// heardDB is how far a response's loudest block is above its end at least. Noise alone stays within that.
	heardDB = 6
	// A reverberation that is followed down by less than leastRangeDB gives no slope to continue it with.
	// Below goodRangeDB, more than a thousandth of its energy is such a continuation.
	leastRangeDB, goodRangeDB = 15, 30
	// negligibleDB is a reverberation, beside the direct sound, that changes a level by under 0.05 dB.
	negligibleDB = -20
	// steadyDB is the most by which noise falls over the last half of a response.
	steadyDB = 3
)

// response is one loudspeaker's, with the places and levels by which it is judged.
type response struct {
	speaker spatial.Speaker
	samples []float32 // without the digital silence at the end
	rate    int

	from, peak int // where the direct sound begins, and where it is highest

	energy, directEnergy float64
	// The mean power of the loudest block, of the loudest after the direct sound, and of the last tenth.
	loudest, reverberation, end float64
}

func (r *response) count(seconds float64) int { return int(seconds * float64(r.rate)) }

func (r *response) afterDirect() []float32 {
	return r.samples[min(r.peak+r.count(directS), len(r.samples)):]
}

// examine measures a response whose samples are finite.
func examine(x []float32, rate int, speaker spatial.Speaker) *response {
	_, end := spectrum.Sounding(x)
	r := &response{speaker: speaker, samples: x[:end], rate: rate}
	onset := acoustics.Onset(r.samples)
	rise, _ := spectrum.Peak(x[onset:min(onset+r.count(riseS), end)])
	r.from, r.peak = max(onset-r.count(leadS), 0), onset+rise
	after := r.afterDirect()
	r.energy = spectrum.Energy(r.samples[r.from:])
	r.directEnergy = spectrum.Energy(r.samples[r.from : end-len(after)])
	r.loudest = r.loudestBlock(r.samples[r.from:])
	r.reverberation = r.loudestBlock(after)
	r.end = spectrum.MeanSquare(after[len(after)*9/10:])
	return r
}

func (r *response) loudestBlock(x []float32) (power float64) {
	block := r.count(blockS)
	for start := 0; start < len(x); start += block {
		power = max(power, spectrum.Energy(x[start:min(start+block, len(x))])/float64(min(block, len(x))))
	}
	return power
}

// isHeard reports whether there is more than silence or noise.
func (r *response) isHeard() bool {
	steadyNoise := r.endsInNoise() && r.loudest < r.end*spectrum.PowerRatio(heardDB)
	return r.energy > 0 && (!steadyNoise || r.hasDirectSound())
}

// hasDirectSound reports whether the first peak stands out from the block that follows it.
func (r *response) hasDirectSound() bool {
	// Reverberation alone gives about 0 dB, and a direct sound that is 15 dB below a long one's energy 9 dB.
	const peakS, standsOutDB = 0.0005, 5
	first := r.samples[max(r.peak-r.count(peakS/2), 0):min(r.peak+r.count(peakS/2), len(r.samples))]
	next := r.afterDirect()[:min(r.count(blockS), len(r.afterDirect()))]
	return spectrum.MeanSquare(first) > spectrum.MeanSquare(next)*spectrum.PowerRatio(standsOutDB)
}

// rangeDB returns how far the reverberation falls before the noise or the end. That is without limit if there is none.
func (r *response) rangeDB() float64 {
	if r.energy-r.directEnergy <= r.directEnergy*spectrum.PowerRatio(negligibleDB) {
		return math.Inf(1)
	}
	return spectrum.Decibels(r.reverberation / r.end)
}

// endsInNoise tells a response that has sunk into noise from one that was cut while it still fell.
func (r *response) endsInNoise() bool {
	// In a shorter time even a large hall's reverberation falls by less than steadyDB.
	const shortestS = 0.2
	after := r.afterDirect()
	middle := spectrum.MeanSquare(after[len(after)*5/10 : len(after)*6/10])
	return len(after) > r.count(shortestS) && middle < r.end*spectrum.PowerRatio(steadyDB)
}

// shortfall says why the reverberation is not followed further down than it is, and how far it should be.
func (r *response) shortfall(wantDB float64) error {
	rangeDB := math.Floor(max(r.rangeDB(), 0))
	if r.endsInNoise() {
		return finding.NoisyResponse.Err(rangeDB, wantDB)
	}
	return finding.CutResponse.Err(float64(len(r.samples)-r.peak)/float64(r.rate), rangeDB, wantDB)
}

func (r *response) fault() error {
	switch {
	case !r.isHeard():
		return finding.DeadLoudspeaker.Err("its response is only silence or noise")
	case r.rangeDB() < leastRangeDB:
		return r.shortfall(leastRangeDB)
	}
	return nil
}

var errNotFinite = errors.New("it has samples that are not finite")

func isFinite(x []float32) bool { return spectrum.Energy(x) < math.Inf(1) }

// CheckResponse returns an error if one loudspeaker's response is not finite, is only
// silence or noise, or is too noisy or too short to be used.
func CheckResponse(x []float32, rate int) error {
	if rate < minRate {
		return errors.New("its rate is too low")
	}
	if !isFinite(x) {
		return errNotFinite
	}
	return examine(x, rate, spatial.Speaker{}).fault()
}
