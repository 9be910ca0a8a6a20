package classify

import (
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// Direct says whether a response begins with a direct sound.
type Direct int

const (
	// Clear is a first arrival that is as strong as any later one, or has no reverberation.
	Clear Direct = iota
	// Doubtful is a first arrival that others outdo. It may be a reflection.
	Doubtful
	// Absent means that nothing stands out from the reverberation at the start.
	Absent
)

// arrival is the beginning of a response. Its times are in samples.
type arrival struct {
	start  int // after any stray clicks
	onset  int
	direct Direct
}

func findArrival(channels [][]float32, rate int) arrival {
	power := make([]float64, spectrum.Longest(channels))
	for _, x := range channels {
		for n, v := range x {
			power[n] += float64(v) * float64(v)
		}
	}
	a := arrival{start: afterClicks(power, rate)}
	a.onset = a.start + firstAbove(power[a.start:], onsetPower(power))
	a.direct = directOf(power[a.onset:], rate)
	return a
}

func firstAbove(power []float64, threshold float64) int {
	return max(slices.IndexFunc(power, func(p float64) bool { return p >= threshold }), 0)
}

// onsetPower is 20 dB below the peak, or higher if the noise reaches that.
func onsetPower(power []float64) float64 {
	const clearOfNoise = 36
	at, peak := spectrum.Peak(power)
	mean := func(x []float64) float64 { return sum(x) / float64(max(len(x), 1)) }
	noise := min(mean(power[:at/2]), mean(power[len(power)-len(power)/10:]))
	return max(peak/plus20dB, min(clearOfNoise*noise, peak/plus6dB))
}

func sum(x []float64) (total float64) {
	for _, v := range x {
		total += v
	}
	return total
}

// afterClicks returns a sample between the response and any weak clicks ahead of
// it. A weak direct sound is told from those by the reflections that follow it.
func afterClicks(power []float64, rate int) int {
	const tailFromMs, tailToMs, shortestGapMs, noiseMs, riseMs = 5, 100, 4, 50, 3
	ms := func(t int) int { return t * rate / 1000 }
	at, peak := spectrum.Peak(power)
	// Among single echoes, one may well be twice as strong as the direct sound.
	strongest := 0.25
	reverberation := quantile(part(power, at+ms(tailFromMs), at+ms(tailToMs)), 0.5)
	if reverberation > minus70dB*peak {
		strongest = 0.45
	}
	main := firstAbove(power, strongest*strongest*peak)
	first := firstAbove(power, onsetPower(power)/2)
	if main-first < ms(shortestGapMs) {
		return 0
	}
	noise := quantile(part(power, first-ms(noiseMs), first), 0.5)
	gap := quantile(power[(first+main)/2:main-ms(1)], 0.5)
	if gap > max(plus6dB*noise, reverberation/plus15dB, minus90dB*peak) {
		return 0
	}
	// The response's own rise belongs to it.
	start := main - ms(riseMs)
	if highest(power[first:start]) < plus15dB*gap {
		return 0
	}
	return start
}

// directOf judges the power of a response from its onset on.
func directOf(power []float64, rate int) Direct {
	first, following, rival := arrivalLevels(power, rate)
	split := 3 * rate / 1000
	// An impulse may have little energy beside dense reverberation, and yet stand above it.
	const noiseCrest = 24 // which Gaussian noise passes once in a million samples
	meanPower := following / float64(rate/1000)
	towers := highest(part(power, 0, split)) > max(1.5*highest(part(power, split, rate)), noiseCrest*meanPower)
	switch {
	case first < 3*following && !towers:
		return Absent
	case towers || first > plus30dB*following:
		return Clear
	case first < 0.9*rival || first < 5*following:
		return Doubtful
	}
	return Clear
}

// arrivalLevels returns the energy in a millisecond: the most within the first
// arrival, what is usual in the reverberation after it, and the most in that.
func arrivalLevels(power []float64, rate int) (first, following, rival float64) {
	const (
		stepsPerMs                  = 4
		arrivalMs, stretchMs, allMs = 4, 30, 300
	)
	energies := make([]float64, allMs*stepsPerMs)
	for i := range energies {
		from := int(math.Round(float64(i*rate) / (1000 * stepsPerMs)))
		energies[i] = sum(part(power, from, from+max(rate/1000, 1)))
	}
	later := energies[arrivalMs*stepsPerMs:]
	for stretch := range slices.Chunk(later, stretchMs*stepsPerMs) {
		following = max(following, quantile(stretch, 0.5))
	}
	return highest(energies[:(arrivalMs-1)*stepsPerMs]), following, highest(later)
}
