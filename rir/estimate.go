package rir

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
)

// decayTimeS returns the reverberation time at middle frequencies, or 0 if the
// response does not decay.
func decayTimeS(omni []float32, rate int) float64 {
	mid := midBand(omni, rate)
	if slope := slopeOf(mid[:decayEnd(mid, rate)], rate); slope < 0 {
		return -60 / slope
	}
	return 0
}

// diffuseLevel returns the reverberation's amplitude beside the direct sound at
// 1 m, √(308·T / (Q·V)), for a loudspeaker with the directivity factor Q.
func diffuseLevel(t60S, directivity, volumeM3 float64) float64 {
	return math.Sqrt(308 * t60S / (directivity * volumeM3))
}

// Directivity factors at middle frequencies.
const (
	omniDirectivity    = 1
	monitorDirectivity = 3
	hornDirectivity    = 6
)

// Real rooms are not quite diffuse, and their volumes are seldom known well.
const toleranceDB = 3

// usualDecayS stands in for the reverberation time of a response that has none.
const usualDecayS = 1

// level returns the size of the impulse that is as loud as the walls together.
func (r *Room) level() float64 {
	return bandLevel(mix(r.Walls[:], slices.Repeat([]float64{1}, spatial.Walls)...), r.Rate)
}

// expectedLevel returns the level of a diffuse field, less what has decayed by the
// time that the direct sound arrives, as in Barron's revised theory.
func (r *Room) expectedLevel(t60S float64) float64 {
	// This lies in the middle of what measured rooms give for their direct sounds.
	const usualDirectivity, mostDecayedDB = 1.2, 6
	decayedDB := min(60*r.Source.Len()/spatial.SpeedOfSound/t60S, mostDecayedDB)
	return diffuseLevel(t60S, usualDirectivity, r.Box.VolumeM3()) * dsp.Gain(-decayedDB)
}

// calibrate scales the room so that its direct sound would have been 1/distance.
// Without one, the room gets the level that a diffuse field has.
func (r *Room) calibrate(direct directSound, t60S float64, report *Report) error {
	gain := 1 / (r.Source.Len() * direct.level)
	reason := fmt.Sprintf("makes the direct sound 1/%.3g m", r.Source.Len())
	if report.NoDirect {
		t60S = cmp.Or(t60S, usualDecayS)
		gain = r.expectedLevel(t60S) / r.level()
		reason = fmt.Sprintf("makes the reverberation as loud as %.0f m³ and %.1f s of decay do",
			r.Box.VolumeM3(), t60S)
	}
	if !(gain < math.MaxFloat32) {
		return errors.New("the recording has too little between 180 Hz and 5.6 kHz to take its level from")
	}
	for _, x := range r.responses() {
		scale(*x, gain)
	}
	report.GainDB = dsp.Decibels(gain)
	report.notef("gain %+.1f dB, which %s", report.GainDB, reason)
	if !report.NoDirect {
		r.checkLevel(t60S, report)
	}
	return nil
}

// tooLoud reports whether the direct sound would put the room above any diffuse field.
func (m measurement) tooLoud(o ImportOptions, rate int) bool {
	omni := m.omni()
	t60S := decayTimeS(omni, rate)
	room := Room{Rate: rate}
	room.place(o, m.direct, omni, t60S, new(Report))
	level := bandLevel(omni, rate) / (room.Source.Len() * m.direct.level)
	return t60S > 0 && level > diffuseLevel(t60S, omniDirectivity, room.Box.VolumeM3())*dsp.Gain(toleranceDB)
}

// checkLevel holds the room's level against its volume and decay.
func (r *Room) checkLevel(t60S float64, report *Report) {
	if t60S == 0 {
		return
	}
	volumeM3 := r.Box.VolumeM3()
	levelDB := dsp.Decibels(r.level())
	lowDB := dsp.Decibels(diffuseLevel(t60S, hornDirectivity, volumeM3))
	highDB := dsp.Decibels(diffuseLevel(t60S, omniDirectivity, volumeM3))
	report.notef("the reverberation is at %.1f dB beside the direct sound at 1 m; %.0f m³ and %.1f s of decay "+
		"give %.1f to %.1f dB", levelDB, volumeM3, t60S, lowDB, highDB)
	switch {
	case levelDB > highDB+toleranceDB:
		report.warn(finding.TooLoud, levelDB-highDB)
	case levelDB < lowDB-toleranceDB:
		report.warnf("the room's level is %.0f dB too low for its volume and decay: the distance may be too long, "+
			"or the size too small", lowDB-levelDB)
	}
}

func roundToCm(metres float64) float64 { return math.Round(100*metres) / 100 }

// place sets the room's size and its loudspeaker, and estimates what is not given.
func (r *Room) place(o ImportOptions, direct directSound, omni []float32, t60S float64, report *Report) {
	// Sabine's formula for a nave of 1 : 2 : 0.8 that absorbs 17%.
	const widthPerSecond = 5.8
	t60S = cmp.Or(t60S, usualDecayS)
	report.SizeEstimated = o.Size == spatial.Vec{}
	if report.SizeEstimated {
		width := math.Round(min(max(widthPerSecond*t60S, 3, o.DistanceM/1.5), maxSideM/2))
		o.Size = spatial.Vec{X: width, Y: 2 * width, Z: roundToCm(0.8 * width)}
		report.note(finding.SizeEstimated, o.Size.X, o.Size.Y, o.Size.Z, t60S)
	}
	r.Box = centredBox(o.Size)

	report.DistanceEstimated = o.DistanceM == 0
	switch {
	case report.DistanceEstimated && report.NoDirect:
		o.DistanceM = roundToCm(o.Size.Y / 4)
		report.note(finding.DistanceEstimated, o.DistanceM, "the depth, of which it is a quarter")
	case report.DistanceEstimated:
		criticalM := 1 / diffuseLevel(t60S, monitorDirectivity, r.Box.VolumeM3())
		o.DistanceM = roundToCm(min(max(criticalM*bandLevel(omni, r.Rate)/direct.level, 1), 0.8*o.Size.Y))
		report.note(finding.DistanceEstimated, o.DistanceM, "the direct-to-reverberant ratio")
	}
	r.placeSource(sourceAzimuthDeg(direct, o.TurnDeg, report), o.DistanceM, report)
}

// sourceAzimuthDeg returns where the direct sound comes from after a turn.
func sourceAzimuthDeg(direct directSound, turnDeg float64, report *Report) float64 {
	const frontDeg = 10
	deg := math.Remainder(direct.azimuthDeg+turnDeg, 360)
	switch {
	case !direct.located:
		report.notef("the direction of the direct sound cannot be told; taking it as the front")
	case turnDeg != 0:
		report.notef("the direct sound comes from %+.0f°, and after the turn from %+.0f°", direct.azimuthDeg, deg)
	case math.Abs(deg) > frontDeg && report.Format != FiveWalls:
		report.note(finding.OffFront, deg, -deg)
	default:
		report.notef("the direct sound comes from %+.0f°", deg)
	}
	return deg
}

func (r *Room) placeSource(azimuthDeg, distanceM float64, report *Report) {
	at := spatial.Direction(azimuthDeg, 0).Scale(distanceM)
	// Adding zero turns −0 into 0.
	r.Source = spatial.Vec{X: math.Round(1e4*at.X)/1e4 + 0, Y: math.Round(1e4*at.Y)/1e4 + 0}
	if r.Box.Clamp(r.Source) == r.Source {
		return
	}
	// Loudspeaker and listener then stand to either side of the middle.
	middle := r.Box.Clamp(r.Source.Scale(-0.5 / 0.9)).Scale(0.9)
	r.Box.Listener.X, r.Box.Listener.Y = roundToCm(middle.X), roundToCm(middle.Y)
	if r.Box.Clamp(r.Source) != r.Source {
		report.warnf("a loudspeaker %.1f m away does not fit into a room of this size", distanceM)
	}
}
