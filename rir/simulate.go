package rir

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
)

// Simulation describes a room to simulate. Zero values are those of Church.
type Simulation struct {
	Size spatial.Vec
	// T60S is the reverberation time at 1 kHz.
	T60S float64
	// Absorption is the share of energy lost at a wall. It gives T60S by
	// Eyring's formula, if that is not set.
	Absorption float64
	// DistanceM is how far in front the measuring loudspeaker stands.
	DistanceM float64
	Rate      int
	Seed      uint64
}

// Church returns the built-in simulated church. It is the same on every run.
// The rate must be 8000 to 384000 Hz, or 0 for 48000. For any other it panics
// with "rir: cannot simulate the church: the rate is …".
func Church(rate int) *Room {
	room, err := Simulate(Simulation{Rate: rate})
	if err != nil {
		panic("rir: cannot simulate the church: " + err.Error())
	}
	room.Name = "Simulated church"
	return room
}

// Simulate returns a shoebox: image sources at first, which scatter more with
// each reflection, and a diffuse tail that dies sooner at high frequencies. Its
// walls are what five supercardioids on a rig of 2 m would hear. Its facets have
// each image from its own direction.
func Simulate(s Simulation) (*Room, error) {
	if err := s.complete(); err != nil {
		return nil, err
	}
	r := &Room{
		Name: "Simulated room", Credit: "Simulated by nave",
		Box: centredBox(s.Size), Source: spatial.Vec{Y: s.DistanceM}, Rate: s.Rate,
	}
	// Off the axis, left and right differ, as in any real room.
	r.Box.Listener.X, r.Box.Listener.Y = math.Round(-4*s.Size.X)/100, math.Round(-10*s.Size.Y)/100
	images, grid := imageSources(r.Box, r.Source), newFacetGrid(r.Box)
	r.Facets = grid.with(make([][]float32, len(grid.facets)))
	responses := r.responses()
	workers.Each(len(responses), func(i int) {
		*responses[i] = s.diffuse(rand.New(rand.NewPCG(s.Seed, uint64(i))))
	})
	for w := range spatial.Wall(spatial.Walls) {
		s.addToWall(r, w, images)
	}
	s.addToFacets(r, grid, images)
	return r, nil
}

func (s *Simulation) complete() error {
	const longestS = 60
	s.Size = cmp.Or(s.Size, spatial.Vec{X: 16, Y: 32, Z: 12.5})
	s.Rate = cmp.Or(s.Rate, 48000)
	s.DistanceM = cmp.Or(s.DistanceM, min(s.Size.Y/4, 6))
	if err := cmp.Or(checkSize(s.Size), checkRate(s.Rate)); err != nil {
		return err
	}
	switch {
	case !(s.Absorption >= 0 && s.Absorption < 1):
		return fmt.Errorf("the absorption is %g; want more than 0 and less than 1", s.Absorption)
	case !(s.DistanceM > 0 && s.DistanceM < 0.6*s.Size.Y):
		return fmt.Errorf("a loudspeaker %g m in front is not inside the room", s.DistanceM)
	case s.T60S == 0 && s.Absorption > 0:
		s.T60S = 6 * math.Ln10 * s.freePathM() / (-math.Log(1-s.Absorption) * spatial.SpeedOfSound)
	case s.T60S == 0:
		s.T60S = 2.6
	}
	if !(s.T60S >= 0.05 && s.T60S <= longestS) {
		return fmt.Errorf("the reverberation time is %.3g s; want 0.05 to %d", s.T60S, longestS)
	}
	return nil
}

// freePathM is the mean path length between two reflections, 4V/S.
func (s *Simulation) freePathM() float64 {
	return 2 * s.Size.X * s.Size.Y * s.Size.Z / (s.Size.X*s.Size.Y + s.Size.Y*s.Size.Z + s.Size.Z*s.Size.X)
}

// specularKept is the share of a reflection's energy that is not scattered.
// Without scattering, the images of a box line up into a chirp.
const specularKept = 0.65

// diffuse returns one microphone's share of the scattered sound. A diffuse field
// brings the power 4πc/V a second, and five microphones share it.
func (s *Simulation) diffuse(random *rand.Rand) []float32 {
	rate := float64(s.Rate)
	x := make([]float32, int(1.5*s.T60S*rate))
	level := math.Sqrt(4 * math.Pi * spatial.SpeedOfSound / (s.Size.X * s.Size.Y * s.Size.Z) / rate / spatial.Walls)
	// Bands of independent noise between Butterworth edges add up flat in power.
	edges := []float64{0, 350, 2800, 7000, rate}
	for b, share := range []float64{1.15, 1, 0.68, 0.36} { // of the reverberation time
		if edges[b] > 0.45*rate {
			break
		}
		fall := -3 * math.Ln10 / (share * s.T60S)
		gain := level * math.Exp(fall*s.DistanceM/spatial.SpeedOfSound)
		step := math.Exp(fall / rate)
		hasHighpass, hasLowpass := edges[b] > 0, edges[b+1] <= 0.45*rate
		highpass := dsp.NewSampleFilter(dsp.Highpass(edges[b], s.Rate))
		lowpass := dsp.NewSampleFilter(dsp.Lowpass(edges[b+1], s.Rate))
		for n := range x {
			v := float32(gain * random.NormFloat64())
			gain = dsp.Flush(gain * step)
			if hasHighpass {
				v = highpass.Next(v)
			}
			if hasLowpass {
				v = lowpass.Next(v)
			}
			x[n] += v
		}
	}
	// What has not been scattered yet is still in the images.
	for n := range x {
		reflections := float64(n) / rate * spatial.SpeedOfSound / s.freePathM()
		if reflections > mostReflections {
			break
		}
		x[n] *= float32(math.Sqrt(1-math.Pow(specularKept, reflections)) * spectrum.Rise(2*reflections))
	}
	spectrum.Fade(x, 0, len(x)/10)
	return x
}

const mostReflections = 12

// image is a mirror image of the loudspeaker.
type image struct {
	position    spatial.Vec
	reflections int
}

func imageSources(box spatial.Shoebox, source spatial.Vec) (images []image) {
	low, _ := box.Corners()
	// Along one axis, image i of a point p lies at i·size + p, mirrored if i is odd.
	along := func(i int, p, low, size float64) float64 {
		if i%2 != 0 {
			p = 2*low + size - p
		}
		return float64(i)*size + p
	}
	abs := func(i int) int { return max(i, -i) }
	for i := -mostReflections; i <= mostReflections; i++ {
		for j := abs(i) - mostReflections; j <= mostReflections-abs(i); j++ {
			for k := abs(i) + abs(j) - mostReflections; k <= mostReflections-abs(i)-abs(j); k++ {
				position := spatial.Vec{
					X: along(i, source.X, low.X, box.Size.X),
					Y: along(j, source.Y, low.Y, box.Size.Y),
					Z: along(k, source.Z, low.Z, box.Size.Z),
				}
				if reflections := abs(i) + abs(j) + abs(k); reflections > 0 {
					images = append(images, image{position, reflections})
				}
			}
		}
	}
	return images
}

// addToWall adds the specular reflections that wall w's microphone hears.
func (s *Simulation) addToWall(r *Room, w spatial.Wall, images []image) {
	microphone := r.Box.Clamp(w.Direction()).Scale(0.999)
	// The front microphone hears the floor before the listener hears the direct
	// sound. Timed from its own direct sound, that echo stays an echo.
	directS := min(s.DistanceM, r.Source.Sub(microphone).Len()) / spatial.SpeedOfSound
	for _, image := range images {
		path := image.position.Sub(microphone)
		seconds := path.Len() / spatial.SpeedOfSound
		pattern := pressureShare + (1-pressureShare)*path.Unit().Dot(w.Direction())
		specular := math.Sqrt(math.Pow(specularKept, float64(image.reflections)) / (spatial.Walls * diffuseShare))
		gain := pattern / max(path.Len(), 1) * specular * math.Pow(10, -3*seconds/s.T60S)
		addPulse(r.Walls[w], (seconds-directS)*float64(s.Rate), gain)
	}
}

// addToFacets gives each facet its share of the scattered sound, and the specular
// reflections that reach the listener from its direction.
func (s *Simulation) addToFacets(r *Room, grid facetGrid, images []image) {
	for i, f := range r.Facets {
		scale(f.Response, math.Sqrt(spatial.Walls*grid.shares[i]))
	}
	for _, image := range images {
		pathM := image.position.Len()
		seconds := pathM / spatial.SpeedOfSound
		specular := math.Sqrt(math.Pow(specularKept, float64(image.reflections)))
		gain := specular / max(pathM, 1) * math.Pow(10, -3*seconds/s.T60S)
		at := (pathM - s.DistanceM) / spatial.SpeedOfSound * float64(s.Rate)
		addPulse(r.Facets[grid.nearest(image.position)].Response, at, gain)
	}
}

// addPulse adds a band-limited impulse between the samples.
func addPulse(x []float32, at, gain float64) {
	const reach = 8
	for n := max(int(at)-reach+1, 0); n <= int(at)+reach && n < len(x); n++ {
		t := math.Pi*(float64(n)-at) + 1e-9
		x[n] += float32(gain * math.Sin(t) / t * (0.5 + 0.5*math.Cos(t/reach)))
	}
}
