// Package halltest simulates loudspeakers in a hall. Only tests use it.
package halltest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/spatial"
)

// Hall adds reverberation to ideal loudspeakers, which have a gain of 1 at 1 m.
type Hall struct {
	Rate int
	// Reverberation returns what follows the direct sound from a channel in a seat. Without it, this is a free field.
	Reverberation func(seat, channel int) []float32
}

// Diffuse returns a hall whose reverberation is white noise that begins 5 ms after the direct sound and
// decays by 60 dB. Its energy is given beside that of a loudspeaker's direct sound at 1 m.
func Diffuse(rate int, t60S, energy float64) Hall {
	return Hall{rate, func(seat, channel int) []float32 {
		random := rand.New(rand.NewPCG(uint64(seat), uint64(channel)))
		x := make([]float32, int(t60S*float64(rate)))
		factor := math.Pow(10, -3/(t60S*float64(rate)))
		size := math.Sqrt(energy * (1 - factor*factor))
		for n := rate / 200; n < len(x); n++ {
			x[n] = float32(size * random.NormFloat64())
			size *= factor
		}
		return x
	}}
}

// Place returns where a seat is. The seats lie on a spiral, from 0.3 to 0.9 m round the origin.
func Place(seat int) spatial.Vec {
	const goldenDeg = 137.5
	_, share := math.Modf(0.3 + 0.382*float64(seat))
	return spatial.Direction(20+goldenDeg*float64(seat), 0).Scale(0.3 + 0.6*share)
}

// Responses returns what a seat hears of each channel of a layout.
func (h Hall) Responses(layout spatial.Layout, seat int) [][]float32 {
	const reach = 24 // of the fractional delay
	responses := make([][]float32, layout.Channels())
	for _, s := range layout.Speakers {
		distanceM := s.Position.Sub(Place(seat)).Len()
		at := reach + distanceM/spatial.SpeedOfSound*float64(h.Rate)
		x := make([]float32, int(at))
		if h.Reverberation != nil {
			x = append(x, h.Reverberation(seat, s.Channel)...)
		}
		x = append(x, make([]float32, max(int(at)+reach+1-len(x), 0))...)
		for n := int(at) - reach + 1; n <= int(at)+reach; n++ {
			u := math.Pi*(float64(n)-at) + 1e-12
			x[n] += float32(math.Sin(u) / u * (1 + math.Cos(u/reach)) / 2 / distanceM)
		}
		responses[s.Channel-1] = x
	}
	return responses
}

// Store writes the seats from 1 to a count into a new folder, and returns that.
func (h Hall) Store(t testing.TB, layout spatial.Layout, seats int) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for seat := 1; seat <= seats; seat++ {
		path := filepath.Join(dir, fmt.Sprintf("seat-%d.wav", seat))
		if err := audiofile.WriteAll(path, h.Rate, h.Responses(layout, seat)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}
