package classify

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
)

const (
	fuma       = "fuma"
	ambix      = "ambix"
	n3d        = "n3d"
	aFormat    = "a-format"
	trueStereo = "true-stereo"
)

// HasBFormatCount reports whether an ambisonic order, from the first on, has so many channels.
func HasBFormatCount(count int) bool {
	root := int(math.Sqrt(float64(count)))
	return count >= 4 && root*root == count
}

func formatsOfCount(count int) []string {
	switch {
	case count == 4:
		return []string{fuma, ambix, n3d, aFormat, trueStereo}
	case HasBFormatCount(count):
		return []string{ambix, fuma, n3d}
	}
	return map[int][]string{1: {"mono"}, 2: {"stereo"}, 5: {"walls", "surround"}, 6: {"surround", "walls"}}[count]
}

// features are what tells the formats of four channels apart.
type features struct {
	// tailDB is the energy of the last three channels over that of the first, in the tail.
	tailDB float64
	// differenceDB is tailDB once the channels are turned from A-format into B-format.
	differenceDB float64
	// unevenDB is that of the strongest channel over the weakest.
	unevenDB float64
	// alike is the least correlation of two channels in the tail, at low frequencies.
	alike   float64
	hasTail bool
	// direct is how much of the first channel's direct sound each channel has.
	direct [4]float64
	// coincident is the share of the direct sounds' energy that is one waveform.
	coincident float64
	// staggered is true if a channel has an early arrival that the first lacks.
	staggered bool
	hasDirect bool
}

// tinyEnergy keeps the ratios of a silent channel finite.
const tinyEnergy = 1e-60

func findFeatures(channels [][]float32, rate int, a arrival) features {
	const midFromHz, midToHz, lowFromHz, lowToHz = 300, 3000, 150, 800
	f := features{hasDirect: a.direct != Absent, alike: 1}
	var direct, early, tail, low [4][]float32
	var energies [4]float64
	for i := range direct {
		x := part(channels[i], a.onset-rate/1000, a.onset+rate)
		mid := between(x, midFromHz, midToHz, rate)
		from := min(rate/12, len(x)/4)
		direct[i] = part(mid, 0, rate*7/2000)
		early[i] = part(mid, 0, rate/50)
		tail[i] = mid[from:]
		low[i] = between(x, lowFromHz, lowToHz, rate)[from:]
		energies[i] = spectrum.Energy(tail[i]) + tinyEnergy
	}
	f.staggered = staggered(early[:], rate)
	// A few echoes are no diffuse field.
	_, peak := spectrum.Peak(tail[0])
	f.hasTail = energies[0] > minus40dB*spectrum.Energy(direct[0]) && energies[0] > peak*peak*float64(rate)/1000
	f.tailDB = spectrum.Decibels(sum(energies[1:]) / energies[0])
	f.unevenDB = spectrum.Decibels(slices.Max(energies[:]) / slices.Min(energies[:]))
	var shared, total, common float64
	first := spectrum.Energy(direct[0]) + tinyEnergy
	for i := range direct {
		for j := range i {
			f.alike = min(f.alike, correlation(low[i], low[j]))
		}
		for j := range tail {
			common += dot(tail[i], tail[j]) / 4
		}
		f.direct[i] = dot(direct[0], direct[i]) / first
		shared += f.direct[i] * f.direct[i] * first
		total += spectrum.Energy(direct[i])
	}
	f.differenceDB = spectrum.Decibels(max(sum(energies[:])-common, tinyEnergy) / max(common, tinyEnergy))
	f.coincident = shared / (total + tinyEnergy)
	return f
}

// staggered reports whether a strong peak of any channel is missing from the first. In
// B-format that is the pressure, which hears everything.
func staggered(early [][]float32, rate int) bool {
	_, first := spectrum.Peak(early[0])
	for _, x := range early[1:] {
		at, peak := spectrum.Peak(x)
		_, there := spectrum.Peak(part(early[0], at-rate/4000, at+rate/4000+1))
		if peak > first/4 && there < peak/5 {
			return true
		}
	}
	return false
}

// Each cost below is a sum of squared deviations, in units of what real files show.
const (
	gainSpreadDB, directSpreadDB         = 1.3, 2
	elevationSpreadDeg, azimuthSpreadDeg = 15, 45
	usualCoincident                      = 0.9
	usualUnevenDB                        = 2
)

func squared(x float64) float64 { return x * x }

// bFormatCost holds the features against B-format whose first order has a gain over
// SN3D's, and whose axes to the front, the left and up are the given channels.
func (f features) bFormatCost(gainDB float64, front, left, up int) (cost float64) {
	if f.hasTail {
		cost += min(squared((f.tailDB-gainDB)/gainSpreadDB), 9) + squared(max(f.alike-0.1, 0)/0.07)
	}
	if !f.hasDirect {
		return cost + 1
	}
	if f.staggered {
		cost += 12
	}
	level := math.Hypot(f.direct[front], f.direct[left])
	elevationDeg := math.Atan2(math.Abs(f.direct[up]), level) * 180 / math.Pi
	azimuthDeg := math.Atan2(f.direct[left], f.direct[front]) * 180 / math.Pi
	directDB := spectrum.Decibels(squared(level) + squared(f.direct[up]) + minus60dB)
	cost += min(squared((directDB-gainDB)/directSpreadDB), 6)
	if f.hasTail {
		// Whatever the gain of W, it is the same for the direct sound and the tail.
		cost += min(squared((directDB-f.tailDB)/gainSpreadDB), 9)
	}
	cost += min(squared(elevationDeg/elevationSpreadDeg), 12) + min(squared(azimuthDeg/azimuthSpreadDeg), 1.5)
	return cost + min(squared(max(usualCoincident-f.coincident, 0)/0.1), 12)
}

// aFormatCost expects four like capsules, which share much of the bass.
func (f features) aFormatCost() float64 {
	if !f.hasTail {
		// Cardioids hear a direct sound in one polarity.
		return 6 + squared(min(slices.Min(f.direct[:]), 0)/0.1)
	}
	uneven := squared(max(f.unevenDB-usualUnevenDB, 0) / 2)
	cost := 1 + squared(max(0.45-f.alike, 0)/0.08)
	if !f.hasDirect || f.staggered {
		return cost + uneven
	}
	// Narrower capsules share less, but their sums and differences are still B-format.
	d := f.direct
	pressure, up := sum(d[:]), d[0]-d[1]-d[2]+d[3]
	level := math.Hypot(d[0]+d[1]-d[2]-d[3], d[0]-d[1]+d[2]-d[3])
	directDB := spectrum.Decibels((squared(level) + squared(up) + minus60dB) / (squared(pressure) + minus60dB))
	elevationDeg := math.Atan2(math.Abs(up), level) * 180 / math.Pi
	asBFormat := 3.5 + squared((directDB-f.differenceDB)/gainSpreadDB) + squared(elevationDeg/elevationSpreadDeg) +
		squared(max(usualCoincident-f.coincident, 0)/0.1) + squared(max(f.differenceDB-4, 0)/0.3)
	return min(cost, asBFormat) + uneven
}

// trueStereoCost expects like tails from two sources, whose direct sounds differ in
// time or else are strongest on their own sides.
func (f features) trueStereoCost() (cost float64) {
	if f.hasTail {
		cost += squared(max(f.unevenDB-usualUnevenDB, 0)/2.5) + squared(max(f.alike-0.25, 0)/0.08)
	}
	if !f.hasDirect {
		return cost + 0.5
	}
	if f.staggered {
		return cost + 3
	}
	mirrored := squared((f.direct[3]-1)/0.25) + squared((f.direct[1]-f.direct[2])/0.2)
	return cost + 3 + min(mirrored, squared(max(f.coincident-0.6, 0)/0.09))
}

// rankFormats returns the formats that 4, 9, 16… channels fit, the likeliest first.
func rankFormats(channels [][]float32, rate int, a arrival) []string {
	const margin = 5
	f := findFeatures(channels, rate, a)
	costs := map[string]float64{
		fuma:  f.bFormatCost(spectrum.Decibels(2), 1, 2, 3),
		ambix: f.bFormatCost(0, 3, 1, 2),
		n3d:   f.bFormatCost(spectrum.Decibels(3), 3, 1, 2) + 0.5,
	}
	if len(channels) == 4 {
		costs[aFormat] = f.aFormatCost()
		costs[trueStereo] = f.trueStereoCost()
	}
	formats := slices.SortedFunc(maps.Keys(costs), func(a, b string) int {
		return cmp.Or(cmp.Compare(costs[a], costs[b]), cmp.Compare(a, b))
	})
	best := costs[formats[0]]
	return slices.DeleteFunc(formats, func(format string) bool { return costs[format] > best+margin })
}
