package sweep

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// cellsPerOctave is the resolution at which a sweep's ends are found.
const cellsPerOctave = 384

// edge is one end of a band: a raised cosine between two frequencies.
type edge struct {
	passHz, stopHz float64
	power          float64 // of the sweep's spectrum where it has begun to fall
}

func (e edge) gain(hz float64) float64 {
	if e.passHz == e.stopHz { // the sweep runs to the end of the spectrum
		return 1
	}
	return spectrum.Rise((hz - e.stopHz) / (e.passHz - e.stopHz))
}

// band is the part of the spectrum that a sweep excites.
type band struct {
	rate      int
	low, high edge
	power     []float64 // mean of the sweep's spectrum in each cell, from 1 Hz up
	middleHz  float64   // half of the energy lies below
}

func cellHz(cell int) float64 { return math.Exp2(float64(cell) / cellsPerOctave) }

// findBand reads the band from the sweep's spectrum, and so needs to know
// nothing of how the sweep was made.
func findBand(bins []complex128, rate int) band {
	nyquist := float64(rate) / 2
	cells := int(math.Log2(nyquist)*cellsPerOctave) + 1
	b := band{rate: rate, power: make([]float64, cells)}
	// Weighted by √f, a linear and an exponential sweep are both nearly level.
	level, energy := make([]float64, cells), make([]float64, cells)
	bin := func(cell int) int { return min(int(cellHz(cell)/nyquist*float64(len(bins)-1)), len(bins)-1) }
	for c := range cells {
		inCell := bins[bin(c):max(bin(c+1), bin(c)+1)]
		for _, v := range inCell {
			b.power[c] += spectrum.Power(v) / float64(len(inCell))
		}
		level[c] = b.power[c] * math.Sqrt(cellHz(c))
		energy[c] = b.power[c] * cellHz(c)
	}
	b.middleHz = cellHz(quantile(energy, 0.5))
	// The treble is weighted up, or a sweep with strong bass would seem to end early.
	treble := make([]float64, cells)
	for c := range treble {
		treble[c] = energy[c] * cellHz(c)
	}

	// A steep edge rings for long, so each is widened inwards if need be.
	if pass, stop, ok := findEdge(level, quantile(energy, 0.02), -1); ok {
		stopHz := cellHz(stop)
		passHz := max(cellHz(pass), stopHz+min(0.4*stopHz, 40))
		b.low = edge{passHz: passHz, stopHz: stopHz, power: b.power[pass]}
	}
	b.high = edge{passHz: nyquist, stopHz: nyquist}
	if pass, stop, ok := findEdge(level, quantile(treble, 0.98), 1); ok {
		stopHz := cellHz(stop)
		passHz := min(cellHz(pass), stopHz-min(0.1*stopHz, 200))
		b.high = edge{passHz: passHz, stopHz: stopHz, power: b.power[pass]}
	}
	return b
}

// quantile returns the cell by which the given share of a total has gathered.
func quantile(amounts []float64, share float64) int {
	sums := floats.CumSum(make([]float64, len(amounts)), amounts)
	cell, _ := slices.BinarySearch(sums, share*sums[len(sums)-1])
	return cell
}

// findEdge walks outwards from a cell inside the band. The band ends where the
// level falls 6 dB faster than any emphasis would make it, and is over where
// it has fallen 20 dB.
func findEdge(level []float64, inside, step int) (pass, stop int, ok bool) {
	const recent = 2 * cellsPerOctave / 3
	within := func(c int) bool { return c >= 0 && c < len(level) }
	faintest := slices.Max(level) * spectrum.PowerRatio(-40)
	for pass = inside; within(pass + step); pass += step {
		back := min(max(pass-step*recent, 0), len(level)-1)
		plateau := slices.Max(level[min(pass, back) : max(pass, back)+1])
		if level[pass+step] >= max(plateau/4, faintest) {
			continue
		}
		stop = pass + step
		for within(stop+step) && level[stop] > plateau/100 && (stop-pass)*step < cellsPerOctave {
			stop += step
		}
		return pass, stop, true
	}
	return 0, 0, false
}

// gain returns the zero-phase band-pass that every response is seen through.
func (b band) gain(hz float64) float64 { return b.low.gain(hz) * b.high.gain(hz) }

// invert returns the band-pass over the sweep's bin at hz. Outside the band it
// is never stronger than at the band's edge, so no noise is raised there.
func (b band) invert(bin complex128, hz float64) complex128 {
	gain := b.gain(hz)
	power := spectrum.Power(bin)
	if gain == 0 || power == 0 {
		return 0
	}
	cell := min(int(math.Log2(max(hz, 1))*cellsPerOctave), len(b.power)-1)
	floor := b.power[cell] / 100 // bounds the gain in a notch
	switch {
	case hz < b.low.passHz:
		floor = max(floor, gain*math.Sqrt(power*b.low.power))
	case hz > b.high.passHz:
		floor = max(floor, gain*math.Sqrt(power*b.high.power))
	}
	scale := gain / max(power, floor)
	return complex(scale*real(bin), -scale*imag(bin))
}

func (b band) binHz(k, bins int) float64 {
	return float64(k) * float64(b.rate) / float64(2*(bins-1))
}

// ringing returns how long before an impulse the band-pass has put out
// −50 dB of its energy, in whole tens of milliseconds.
func (b band) ringing() int {
	bins := make([]complex128, spectrum.Size(b.rate)/2+1)
	for k := range bins {
		bins[k] = complex(b.gain(b.binHz(k, len(bins))), 0)
	}
	kernel := spectrum.Inverse(bins)
	allowed := spectrum.Energy(kernel) * spectrum.PowerRatio(-50)
	n := len(kernel) / 2
	for ; n > 0 && allowed > 0; n-- {
		allowed -= kernel[n] * kernel[n]
	}
	return (n*100/b.rate + 1) * b.rate / 100
}

// divide takes a device's response out of each channel, but not the device's
// delay up to its peak. A dip is filled by 20 dB at most.
func (b band) divide(channels [][]float64, device []float64) {
	size := spectrum.Size(len(channels[0]) + len(device))
	peak, _ := spectrum.Peak(device)
	filter := spectrum.Forward(device, size)
	advance(filter, float64(peak))
	// The mean gives each octave of the band the same weight.
	mean, weight := 0.0, 0.0
	for k := 1; k < len(filter); k++ {
		w := b.gain(b.binHz(k, len(filter))) / float64(k)
		mean += w * spectrum.Power(filter[k])
		weight += w
	}
	for k, bin := range filter {
		scale := b.gain(b.binHz(k, len(filter))) / max(spectrum.Power(bin), mean/weight/100)
		filter[k] = cmplx.Conj(bin) * complex(scale, 0)
	}
	for _, x := range channels {
		bins := spectrum.Forward(x, size)
		cmplxs.Mul(bins, filter)
		copy(x, spectrum.Inverse(bins))
	}
}
