package compensation

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/octaves"
)

// The octaves from 250 Hz to 2 kHz stand for the algorithmic room, which is hardly damped in them.
const firstMidOctave, midOctaves = 2, 4

// Level brings the algorithmic room, which has no responses to change, to its level. The zero value does nothing.
type Level struct {
	toRoom, toDirect float64 // all that the hall adds
	// The energies of the two rooms, before any fader.
	convolved, simulated float64
}

// Level returns the level for an algorithmic room, beside a convolved one of some energy.
func (h *Hall) Level(room Room, convolved float64) Level {
	l := Level{convolved: convolved, simulated: room.Simulated}
	colour := room.colour(octaves.New(room.Rate))
	for octave := firstMidOctave; octave < firstMidOctave+midOctaves; octave++ {
		l.toRoom += floats.Sum(h.band(octave).toRoom) / midOctaves
		l.toDirect += floats.Sum(h.band(octave).toDirect) / colour[octave] / midOctaves
	}
	return l
}

// Gain returns the algorithmic room's gain, given that of both rooms and its own fader's. It
// follows the faders without a room being prepared, so that their fades stay smooth.
func (l Level) Gain(roomGain, ownGain float64) float64 {
	if l == (Level{}) {
		return ownGain
	}
	energy := roomGain * roomGain * (l.convolved + ownGain*ownGain*l.simulated)
	return ownGain * math.Sqrt(steadyGain(energy, l.toRoom, l.toDirect))
}

// steadyGain returns the one power gain that gives a room of some energy its level in a hall.
func steadyGain(energy, toRoom, toDirect float64) float64 {
	gain := (1 - toDirect/energy) / (1 + toRoom)
	if !(gain > leastGain) {
		return leastGain
	}
	return min(gain, 1)
}
