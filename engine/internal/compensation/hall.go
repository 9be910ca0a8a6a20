// Package compensation takes the reverberation of the hall that the loudspeakers stand in out of the room
// that they play. It works on energies, per octave and over time, since those hold in all seats.
//
// Let e(t) be the room's energy in a free field, k(t) the hall's response to a unit of the room's energy,
// and r(t) the hall's reverberation of the source's direct sound. With the power gain x(t) on the room, a
// listener gets (x·e) ∗ k + r, and should get e.
package compensation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/octaves"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/venue"
)

// stepsPerSecond is the resolution of all energy curves: 2.5 ms, the length of a direct sound.
const stepsPerSecond = 400

// Hall is what a venue adds to the sound, as a mean over its seats. It never changes.
type Hall struct {
	bands    []band // by octave; those that a venue's rate leaves out are missing
	Warnings []string
}

// band is one octave of a Hall. Its energies are relative to that which a unit of the room has in a free field.
type band struct {
	direct float64 // of the source's direct sound
	// What the hall adds in each step, from the arrival on: k less its first unit, and r.
	toRoom, toDirect []float64
}

func (h *Hall) band(octave int) *band { return &h.bands[min(octave, len(h.bands)-1)] }

// Measure plays a renderer's real feeds through the seats' responses: a source at a position,
// and the plane waves of a room. So loudspeakers add in pressure, as they do in the hall.
func Measure(seats []string, layout spatial.Layout, source spatial.Vec, build NewRenderer) (*Hall, error) {
	hall := &Hall{}
	var played *waves
	var byOctave [octaves.MostBands][]band
	for _, path := range seats {
		seat, err := venue.ReadSeat(path, layout)
		if err != nil {
			return nil, err
		}
		hall.Warnings = append(hall.Warnings, seat.Warnings...)
		if played == nil || played.rate != seat.Rate {
			played, err = newWaves(build, seat.Rate, source)
			if err != nil {
				return nil, err
			}
		}
		bands, err := measureSeat(seat, played)
		if err != nil {
			return nil, err
		}
		for octave, b := range bands {
			byOctave[octave] = append(byOctave[octave], b)
		}
	}
	for _, inSeats := range byOctave {
		if inSeats != nil {
			hall.bands = append(hall.bands, meanOf(inSeats))
		}
	}
	return hall, nil
}

// meanOf weights the seats so that the level is close to their mean in decibels.
// In a plain mean of energies, one seat whose direct sound is shaded would decide for all.
func meanOf(seats []band) (mean band) {
	shares := make([]float64, len(seats))
	for i, b := range seats {
		shares[i] = 1 / math.Sqrt(1+max(floats.Sum(b.toRoom), 0))
	}
	floats.Scale(1/floats.Sum(shares), shares)
	for i, b := range seats {
		mean.direct += shares[i] * b.direct
		mean.toRoom = addScaled(mean.toRoom, b.toRoom, shares[i])
		mean.toDirect = addScaled(mean.toDirect, b.toDirect, shares[i])
	}
	return mean
}

// addScaled adds x to sum, which grows to hold it.
func addScaled(sum, x []float64, scale float64) []float64 {
	sum = append(sum, make([]float64, max(len(x)-len(sum), 0))...)
	floats.AddScaled(sum[:len(x)], scale, x)
	return sum
}

// arrival is one wave in one seat and octave.
type arrival struct {
	free  float64   // its energy in a free field
	added []float64 // by the hall, in each step from its arrival on
}

func measureSeat(seat *venue.Seat, played *waves) ([]band, error) {
	free, err := played.through(seat.Direct, spectrum.Longest(seat.Direct)+played.frames)
	if err != nil {
		return nil, err
	}
	heard, err := played.through(seat.Responses, usualLength(seat.Responses, len(free[0])))
	if err != nil {
		return nil, err
	}
	bank := octaves.New(seat.Rate)
	arrivals := make([][]arrival, len(heard))
	workers.Each(len(heard), func(w int) {
		inHall := bank.Energies(heard[w], stepsPerSecond)
		for octave, inFreeField := range bank.Energies(free[w], stepsPerSecond) {
			arrivals[w] = append(arrivals[w], compare(inHall[octave], inFreeField))
		}
	})
	bands := make([]band, bank.Bands())
	for octave := range bands {
		var room arrival
		for w, share := range played.shares {
			room.free += share * arrivals[w][octave].free
			room.added = addScaled(room.added, arrivals[w][octave].added, share)
		}
		bands[octave] = newBand(room, arrivals[len(played.shares)][octave])
	}
	return bands, nil
}

// usualLength returns the median length of some responses, or least if that is more.
func usualLength(responses [][]float32, least int) int {
	var lengths []int
	for _, x := range responses {
		if x != nil {
			lengths = append(lengths, len(x))
		}
	}
	return max(spectrum.Median(lengths), least)
}

// compare returns what the hall adds to an energy curve, with time zero in the middle of that of the free field.
func compare(inHall, inFreeField []float64) arrival {
	a := arrival{free: floats.Sum(inFreeField)}
	zero := 0
	for sum := inFreeField[0]; sum < a.free/2; sum += inFreeField[zero] {
		zero++
	}
	added := addScaled(slices.Clone(inHall), inFreeField, -1)
	added[zero] += floats.Sum(added[:zero])
	a.added = added[zero:]
	return a
}

// newBand scales one seat's curves, which takes out its gain, and rids them of noise.
func newBand(room, source arrival) band {
	if !(room.free > 0) {
		return band{toRoom: []float64{0}, toDirect: []float64{0}}
	}
	t := findTail(room.added)
	b := band{direct: source.free / room.free, toRoom: t.continued(room.added), toDirect: t.continued(source.added)}
	floats.Scale(1/room.free, b.toRoom)
	floats.Scale(1/room.free, b.toDirect)
	return b
}
