package modes

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/stat"

	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/format/audiofile"
)

// The band that is evaluated, and the rate at which the engine runs for it.
const (
	lowHz, highHz = 30, 250
	rate          = 8000
)

// band takes spectra at evenly spaced frequencies between lowHz and highHz.
type band struct {
	hz     []float64
	first  int
	fft    *fourier.FFT
	folded []float64
	bins   []complex128
}

// newBand spaces the frequencies at about half a mode's width, which is 2.2 Hz / t60,
// but no closer than 0.5 Hz.
func newBand(t60 float64) *band {
	size := 4096
	for size < 16384 && rate/float64(size) > 1.2/t60 {
		size *= 2
	}
	b := &band{first: lowHz*size/rate + 1, fft: fourier.NewFFT(size), folded: make([]float64, size)}
	for k := b.first; k*rate <= highHz*size; k++ {
		b.hz = append(b.hz, float64(k*rate)/float64(size))
	}
	return b
}

// spectrum returns nil for silence. Folding a long signal leaves its spectrum exact at the bins.
func (b *band) spectrum(x []float32) []complex128 {
	if !slices.ContainsFunc(x, func(v float32) bool { return v != 0 }) {
		return nil
	}
	clear(b.folded)
	for i, v := range x {
		b.folded[i&(len(b.folded)-1)] += float64(v)
	}
	b.bins = b.fft.Coefficients(b.bins, b.folded)
	return slices.Clone(b.bins[b.first:][:len(b.hz)])
}

// drive holds the spectrum of each plane wave on each channel.
type drive [][][]complex128

func (b *band) drive(feeds [][][]float32) drive {
	d := make(drive, len(feeds))
	for w, channels := range feeds {
		for _, feed := range channels {
			d[w] = append(d[w], b.spectrum(feed))
		}
	}
	return d
}

// power returns the power at each seat, as a share of what the room gives in a
// free field. One wave's loudspeakers add in pressure; the waves add in power,
// because their late parts are uncorrelated.
func (t transfers) power(d drive, driveBin, bin, seats int) []float64 {
	power := make([]float64, seats)
	pressure := make([]complex128, seats)
	for _, channels := range d {
		clear(pressure)
		for c, feed := range channels {
			if feed != nil && t[c] != nil {
				cmplxs.AddScaled(pressure, feed[driveBin], t[c][bin])
			}
		}
		for i, p := range pressure {
			power[i] += real(p)*real(p) + imag(p)*imag(p)
		}
	}
	return power
}

func decibels(power float64) float64 { return 10 * math.Log10(power+1e-20) }

// evaluate measures what the seats hear of the room at one angle.
func (t transfers) evaluate(deg float64, d drive, hz []float64, seats int) Angle {
	a := Angle{Deg: deg}
	for f := range hz {
		power := t.power(d, f, f, seats)
		a.levelsDB = append(a.levelsDB, decibels(stat.Mean(power, nil)))
		for i, p := range power {
			power[i] = decibels(p)
		}
		if seats > 1 {
			a.SpreadDB += stat.PopStdDev(power, nil) / float64(len(hz))
		}
	}
	a.PeakDB = slices.Max(a.levelsDB)
	a.MeanDB = stat.Mean(a.levelsDB, nil)
	a.PeakHz = hz[slices.Index(a.levelsDB, a.PeakDB)]
	return a
}

// measured reads a file for each seat, with a channel for each loudspeaker.
func (b *band) measured(ctx context.Context, paths []string, channels int) (transfers, []string, error) {
	t := make(transfers, channels)
	var warnings []string
	for seat, path := range paths {
		audio, err := audiofile.ReadAll(path)
		if err != nil {
			return nil, nil, err
		}
		if len(audio.Channels) != channels {
			return nil, nil, fmt.Errorf("%s has %d channels and the layout %d; "+
				"want a file for each seat, with a response for each channel", path, len(audio.Channels), channels)
		}
		converter := resample.New(float64(audio.Rate), rate)
		silent := true
		for c, response := range audio.Channels {
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
			for len(t[c]) < len(b.hz) {
				t[c] = append(t[c], make([]complex128, len(paths)))
			}
			// The silence in front takes the resampler's ringing before an early onset.
			padded := append(make([]float32, audio.Rate/10), response...)
			for f, v := range b.spectrum(converter.Response(padded)) {
				t[c][f][seat] = v
				silent = false
			}
		}
		if silent {
			return nil, nil, fmt.Errorf("%s is silent", path)
		}
		warnings = append(warnings, audio.Warnings...)
	}
	return t, warnings, nil
}
