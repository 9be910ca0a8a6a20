package rir

import (
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/acoustics"
)

// The direct sound is what lies within directMs of its peak. A floor reflection
// comes little later.
const directMs, directFadeMs = 2.5, 1.0

// directSound is what was taken out of a recording.
type directSound struct {
	at         int     // the sample of its peak
	level      float64 // of an impulse that is as loud
	azimuthDeg float64
	located    bool
	pressure   []float32 // its waveform, where there is one omni
}

// peak returns the place of the peak in pressure.
func (d *directSound) peak(rate int) int { return min(d.at, int(directMs*(float64(rate)/1000))) }

// firstPeak returns the peak of the first arrival in x from a sample on.
func firstPeak(x []float32, from, rate int) int {
	index, _ := spectrum.Peak(x[from:min(from+rate/1000+1, len(x))])
	return from + index
}

// cutDirect removes from x all up to the end of the direct sound, and returns that.
func cutDirect(x []float32, peak, rate int) []float32 {
	perMs := float64(rate) / 1000
	start := max(peak-int(directMs*perMs), 0)
	end := min(peak+int((directMs+directFadeMs/2)*perMs), len(x))
	direct := slices.Clone(x[start:end])
	for n := range direct {
		x[start+n] *= float32(spectrum.Rise((float64(start+n-peak)/perMs-directMs)/directFadeMs + 0.5))
		direct[n] -= x[start+n]
	}
	clear(x[:start])
	return direct
}

// removeDirect is for coincident channels, of which the first four are the
// pressure and three velocities.
func removeDirect(channels [][]float32, rate int, locate bool) directSound {
	d := directSound{at: firstPeak(channels[0], acoustics.Onset(channels[0]), rate)}
	var parts [][]float32
	for _, x := range channels {
		parts = append(parts, cutDirect(x, d.at, rate))
	}
	d.pressure = parts[0]
	d.level = bandLevel(d.pressure, rate)
	// The intensity, pressure times velocity, points at the source. Above the
	// middle frequencies a microphone's capsules are no longer in one place.
	var intensity [2]float64
	pressure := midBand(d.pressure, rate)
	for axis := range intensity {
		for n, v := range midBand(parts[axis+1], rate) {
			intensity[axis] += float64(v) * float64(pressure[n])
		}
	}
	d.located = locate && math.Hypot(intensity[0], intensity[1]) > 0.05*spectrum.Energy(pressure)
	if d.located {
		d.azimuthDeg = math.Atan2(intensity[1], intensity[0]) * 180 / math.Pi
	}
	return d
}

// rigM is the most by which the paths to two microphones of a rig differ.
const rigM = 2.3

// rigArrivals returns the direct sound's peak on each microphone, and the median.
func rigArrivals(walls [][]float32, rate int) (peaks [spatial.Walls]int, median int) {
	loudest := slices.Clone(walls[0])
	for _, x := range walls[1:] {
		for n, v := range x {
			loudest[n] = max(loudest[n], -loudest[n], v, -v)
		}
	}
	start := acoustics.Onset(loudest)
	end := min(start+int(rigM/spatial.SpeedOfSound*float64(rate)), len(loudest))
	_, highest := spectrum.Peak(loudest[start:end])
	var heard []int
	for w, x := range walls {
		strongest, own := spectrum.Peak(x[start:end])
		threshold := max(0.25*own, 0.02*highest)
		first := slices.IndexFunc(x[start:end], func(v float32) bool { return math.Abs(float64(v)) >= threshold })
		peaks[w] = start + strongest
		// A microphone with the loudspeaker in its null has no say in time zero.
		if first >= 0 {
			peaks[w] = firstPeak(x, start+first, rate)
			heard = append(heard, peaks[w])
		}
	}
	return peaks, spectrum.Median(heard)
}

// removeDirectFromRig is for five spaced supercardioids, each of which gets the
// direct sound at a time and a level of its own.
func removeDirectFromRig(walls [][]float32, rate int, distanceM float64) directSound {
	// For a source at ear height the five powers have this sum, whatever its azimuth.
	const rigPower = spatial.Walls*pressureShare*pressureShare + 2*(1-pressureShare)*(1-pressureShare)
	peaks, median := rigArrivals(walls, rate)
	var levels [spatial.Walls]float64
	power := 0.0
	for w, x := range walls {
		sign := math.Copysign(1, float64(x[peaks[w]]))
		levels[w] = sign * bandLevel(cutDirect(x, peaks[w], rate), rate)
		if distanceM > rigM {
			levels[w] *= 1 + float64(peaks[w]-median)/float64(rate)*spatial.SpeedOfSound/distanceM
		}
		power += levels[w] * levels[w]
	}
	d := directSound{at: median, level: math.Sqrt(power / rigPower)}
	// The loudest microphone faces the source, so its sign is the loudspeaker's.
	polarity := math.Copysign(1, slices.Max(levels[:])+slices.Min(levels[:]))
	left := polarity * (levels[spatial.LeftWall] - levels[spatial.RightWall])
	front := polarity * (levels[spatial.FrontWall] - levels[spatial.BackWall])
	d.located = math.Hypot(left, front) > 0.2*d.level
	if d.located {
		d.azimuthDeg = math.Atan2(left, front) * 180 / math.Pi
	}
	return d
}
