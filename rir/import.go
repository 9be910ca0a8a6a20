package rir

import (
	"fmt"
	"math"

	"github.com/nave/nave/spatial"
)

// ImportOptions is what the user knows of a recording.
type ImportOptions struct {
	Name, Credit string
	// Size, and DistanceM from the loudspeaker, are estimated if zero.
	Size      spatial.Vec
	DistanceM float64
	// TurnDeg turns a B-format room to the left.
	TurnDeg float64
	// Flatten equalises the room so that its direct sound would have been flat.
	// That takes out the measuring loudspeaker's axis, and can colour the tail.
	Flatten bool
	// KeepColour leaves the measuring loudspeaker's frequency response in the
	// room. That is the default, so it only overrules Flatten.
	KeepColour bool
	// NoDirect says that the response has no direct sound, which Import also tries to
	// tell. Nothing is then removed, and the level comes from the volume and the decay.
	NoDirect bool
	// Force takes the recording for a response that begins with its direct sound,
	// whatever it seems to be. NoDirect still holds.
	Force bool
	// Progress, if set, hears how far the import has come.
	Progress Progress
}

// Import makes a room of a recording. It does not change the recording, and
// gives the same samples every time. It refuses what seems to be no response.
func Import(rec Recording, o ImportOptions) (*Room, Report, error) {
	report := Report{Warnings: append([]string{}, rec.Warnings...)}
	if err := o.check(); err != nil {
		return nil, report, err
	}
	m, err := rec.measure(o, &report)
	if err != nil {
		return nil, report, err
	}
	if o.TurnDeg != 0 && !m.format.isBFormat() {
		return nil, report, fmt.Errorf(
			"only B-format can be turned, and this is %s; use the room's rotation in the scene", m.format)
	}
	if o.Flatten && !o.KeepColour {
		m.direct.flatten(m.channels, rec.Rate, &report)
	}

	omni := m.omni()
	room := &Room{Name: o.Name, Credit: o.Credit, Rate: rec.Rate}
	t60S := decayTimeS(omni, rec.Rate)
	room.place(o, m.direct, omni, t60S, &report)
	m.channels = fadeNoise(m.channels, omni, rec.Rate, &report)
	o.done(0.2)
	if m.format == FiveWalls {
		matchOmni(m.channels, &report)
		room.Walls = [spatial.Walls][]float32(m.channels)
		report.notef("made no facets: five spaced microphones play as they were recorded")
	} else {
		room.decode(m, o.TurnDeg, &report, o.done)
	}

	if err := room.calibrate(m.direct, t60S, &report); err != nil {
		return nil, report, err
	}
	o.done(1)
	return room, report, nil
}

func (o ImportOptions) check() error {
	switch {
	case !(o.DistanceM >= 0 && o.DistanceM <= maxDistanceM):
		return fmt.Errorf("the distance is %g m; want up to %d", o.DistanceM, maxDistanceM)
	case !(math.Abs(o.TurnDeg) <= 360):
		return fmt.Errorf("the turn is %g°; want −360 to 360", o.TurnDeg)
	case o.Size != spatial.Vec{}:
		return checkSize(o.Size)
	}
	return nil
}

// done tells any listener what share of the whole import is finished.
func (o ImportOptions) done(share float64) {
	if o.Progress != nil {
		o.Progress.Done(share)
	}
}

// decode makes the walls and the facets of a sound field.
func (r *Room) decode(m measurement, turnDeg float64, report *Report, done func(share float64)) {
	field := m.channels[:fieldChannels]
	if m.format.isBFormat() {
		checkPressure(field, r.Rate, m.format, report)
		turn(field, turnDeg)
	}
	tails := uncorrelatedTails(field, r.Rate)
	r.decodeWalls(field, tails, m.format.isBFormat(), report)
	done(0.44)

	early, placed := m.earlyField()
	in := facetInput{
		rate: r.Rate, pressure: field[0], velocities: tails[:3], early: early,
		direct: m.direct,
	}
	if m.format.isBFormat() {
		in.lateralAxesDeg = []float64{90, r.Source.AzimuthDeg() + 90}
	}
	r.Facets = makeFacets(in, r.Box, done)
	report.notef("made %d facets, whose sum is the omni; up to %.0f ms they are the recording itself, %s",
		len(r.Facets), early.fromMs, placed)
	report.notef("from %.0f ms on the facets are uncorrelated: what was recorded is kept, and the rest is "+
		"resynthesised as noise with its spectrum and decay", early.toMs)
}

// earlyField returns the directions of the early reflections, and says in words
// what they rest on.
func (m measurement) earlyField() (early earlyField, placed string) {
	switch m.format {
	case Stereo, TrueStereo:
		left, right := mix(m.channels, 1, 0, 1), mix(m.channels, 1, 0, -1)
		return earlyOfStereo(left, right), "placed between left and right as it has them"
	case Surround:
		signals := m.channels[fieldChannels:]
		for _, x := range signals {
			scale(x, 1/float64(len(signals)))
		}
		return earlyOfLoudspeakers(signals, m.loudspeakers...), "each channel from its loudspeaker's direction"
	case Mono:
		// A room that sounds from one side only is no room, so it spreads sooner.
		early = earlyOfLoudspeakers(m.channels[:1], spatial.Direction(0, 0))
		early.fromMs, early.toMs = 40, 100
		return early, "from the front, since mono has no directions"
	default:
		return earlyOfBFormat(m.channels), "each reflection from the direction that it came from"
	}
}
