package testenv

import (
	"math"
	"math/cmplx"

	"github.com/nave/nave/spatial"
)

// Bin returns the Fourier transform of x at one frequency.
func Bin(x []float32, hz float64, rate int) complex128 {
	turn := cmplx.Rect(1, -2*math.Pi*hz/float64(rate))
	for len(x) > 0 && x[len(x)-1] == 0 {
		x = x[:len(x)-1]
	}
	var sum complex128
	for n := len(x) - 1; n >= 0; n-- {
		sum = sum*turn + complex(float64(x[n]), 0)
	}
	return sum
}

// Listener hears feeds at one frequency as ideal loudspeakers: gain 1 at 1 m,
// falling as 1/r.
type Listener struct {
	layout spatial.Layout
	hz     float64
	bins   []complex128
}

// Listen takes a feed for every channel of the layout. Time zero is latency
// samples into the feeds.
func Listen(layout spatial.Layout, feeds [][]float32, hz float64, rate, latency int) Listener {
	l := Listener{layout: layout, hz: hz}
	advance := cmplx.Rect(1, 2*math.Pi*hz*float64(latency)/float64(rate))
	for _, s := range layout.Speakers {
		l.bins = append(l.bins, advance*Bin(feeds[s.Channel-1], hz, rate))
	}
	return l
}

// At returns the sound pressure at a seat.
func (l Listener) At(seat spatial.Vec) (pressure complex128) {
	for i, s := range l.layout.Speakers {
		r := s.Position.Sub(seat).Len()
		pressure += l.bins[i] * cmplx.Rect(1/r, -2*math.Pi*l.hz*r/spatial.SpeedOfSound)
	}
	return pressure
}

// Planar returns silent channels.
func Planar(channels, frames int) [][]float32 {
	planes := make([][]float32, channels)
	for c := range planes {
		planes[c] = make([]float32, frames)
	}
	return planes
}

// Window returns the frames from start to end of every channel.
func Window(planes [][]float32, start, end int) [][]float32 {
	window := make([][]float32, len(planes))
	for c := range planes {
		window[c] = planes[c][start:end]
	}
	return window
}
