package align

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
)

const (
	// deadDB is how far below the others a loudspeaker counts as dead: what is left is crosstalk, or a lone woofer.
	deadDB = 20
	// noisyDB is the ratio of pulse to noise below which the level can be off by half a decibel.
	noisyDB = 35
)

// Finding is what was measured on one channel.
type Finding struct {
	Channel int `json:"channel"`
	// Measured is false for a loudspeaker that keeps its trims: a dead one, a subwoofer, or one that is switched off.
	Measured bool `json:"measured"`
	Dead     bool `json:"dead"`
	Inverted bool `json:"inverted"`
	// PlaysFrom is the channel of the loudspeaker that this channel reaches in place of its own, or 0.
	PlaysFrom int `json:"plays_from"`
	// DelayMs and GainDB are the correction for the loudspeaker that this channel reaches.
	DelayMs float64 `json:"delay_ms"`
	GainDB  float64 `json:"gain_db"`
	SNRDB   float64 `json:"snr_db"`
}

// Result is the findings, in the order of the layout's loudspeakers, and what follows from them.
type Result struct {
	Findings []Finding
	// Layout has the corrections in place of its trims. It is for cables that have been put right.
	Layout   spatial.Layout
	Warnings []string
}

// heard is a loudspeaker that can be compared with the others.
type heard struct {
	Arrival
	finding *Finding
	// speaker is the one that its channel reaches.
	speaker *spatial.Speaker
}

type judge struct {
	Result
	microphone spatial.Vec
	heard      []heard
}

// Judge compares arrivals with what the distances from the microphone explain.
// The interface's latency and the microphone's gain are not known, so corrections
// are relative: the median loudspeaker gets none.
func Judge(layout spatial.Layout, microphone spatial.Vec, arrivals []Arrival) (Result, error) {
	if err := Check(layout, microphone); err != nil {
		return Result{}, err
	}
	layout.Speakers = slices.Clone(layout.Speakers)
	j := judge{Result: Result{Layout: layout, Findings: make([]Finding, len(arrivals))}, microphone: microphone}
	for i, a := range arrivals {
		s := &layout.Speakers[i]
		j.Findings[i] = Finding{Channel: s.Channel, Dead: !a.Heard && !s.IsOff(), SNRDB: math.Round(a.SNRDB)}
		if a.Heard && s.Role != spatial.Subwoofer {
			j.heard = append(j.heard, heard{a, &j.Findings[i], s})
		}
	}
	if len(j.heard) == 0 {
		return Result{}, finding.NothingHeard.Err()
	}
	j.dropFaint()
	j.findSwaps()
	j.findInverted()
	j.correct()
	j.checkMicrophone()
	j.warnOf("dead, or over 20 dB too quiet", func(f Finding) bool { return f.Dead })
	j.warnOf("inverted; exchange their wires", func(f Finding) bool { return f.Inverted })
	j.warnOf("over 1 ms early or late; unless a processor explains that, check their places and cables",
		func(f Finding) bool { return math.Abs(f.DelayMs) > 1 })
	j.warnOf("raised by over 6 dB, which may overload them", func(f Finding) bool { return f.GainDB > 6 })
	j.warnOf(finding.NearNoise.Text(), func(f Finding) bool { return f.Measured && f.SNRDB < noisyDB })
	return j.Result, nil
}

// Check returns an error for a layout that cannot be aligned from a place.
func Check(layout spatial.Layout, microphone spatial.Vec) error {
	const nearestM = 0.1
	mains := 0
	for _, s := range layout.Speakers {
		if s.Role == spatial.Subwoofer || s.IsOff() {
			continue
		}
		if !(s.Position.Sub(microphone).Len() >= nearestM) {
			return fmt.Errorf("loudspeaker %d stands where the microphone is", s.Channel)
		}
		mains++
	}
	if mains < 2 {
		return errors.New("aligning needs two loudspeakers or more, not counting subwoofers")
	}
	return nil
}

func (j *judge) distanceM(s *spatial.Speaker) float64 { return s.Position.Sub(j.microphone).Len() }

// excessM is how much longer a sound's path seems than that from a loudspeaker, with the latency in it.
func (j *judge) excessM(a Arrival, s *spatial.Speaker) float64 {
	return a.Seconds*spatial.SpeedOfSound - j.distanceM(s)
}

// levelDB is a sound's level at 1 m from a loudspeaker.
func (j *judge) levelDB(a Arrival, s *spatial.Speaker) float64 {
	return a.LevelDB + dsp.Decibels(j.distanceM(s))
}

// each returns a quantity for every loudspeaker that was heard.
func (j *judge) each(quantity func(Arrival, *spatial.Speaker) float64) (values []float64) {
	for _, h := range j.heard {
		values = append(values, quantity(h.Arrival, h.speaker))
	}
	return values
}

func (j *judge) dropFaint() {
	// The upper quartile is still a sound loudspeaker when a whole amplifier is off.
	levels := slices.Sorted(slices.Values(j.each(j.levelDB)))
	usualDB := levels[3*len(levels)/4]
	j.heard = slices.DeleteFunc(j.heard, func(h heard) bool {
		h.finding.Dead = j.levelDB(h.Arrival, h.speaker) < usualDB-deadDB
		return h.finding.Dead
	})
}

// findInverted holds each pulse against the usual one, since a loudspeaker's own phase can be anything.
func (j *judge) findInverted() {
	var doubled complex128 // the same for a pulse and its inverse
	for _, h := range j.heard {
		doubled += cmplx.Rect(1, 2*h.Phase)
	}
	usual := cmplx.Phase(doubled) / 2 // within 90° of a wire's
	opposed := 0
	for _, h := range j.heard {
		if math.Cos(h.Phase-usual) < 0 {
			opposed++
		}
	}
	if 2*opposed > len(j.heard) {
		usual += math.Pi
	}
	const distinct = 0.5 // 60°
	var unclear []int
	for _, h := range j.heard {
		likeness := math.Cos(h.Phase - usual)
		h.finding.Inverted = likeness < -distinct
		if math.Abs(likeness) <= distinct {
			unclear = append(unclear, h.finding.Channel)
		}
	}
	j.warnOf("unlike the others in phase, so their polarity is not known",
		func(f Finding) bool { return slices.Contains(unclear, f.Channel) })
}

func (j *judge) correct() {
	// One loudspeaker itself, where the mean of two would leave none as it is.
	middle := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[(len(values)-1)/2] }
	usualM := middle(j.each(j.excessM))
	usualDB := middle(j.each(j.levelDB))
	for _, h := range j.heard {
		seconds := (usualM - j.excessM(h.Arrival, h.speaker)) / spatial.SpeedOfSound
		h.finding.Measured = true
		h.finding.DelayMs = math.Round(1e6*seconds)/1e3 + 0 // adding 0 turns −0 into 0
		h.finding.GainDB = math.Round(100*(usualDB-j.levelDB(h.Arrival, h.speaker)))/100 + 0
		h.speaker.DelaySeconds = h.finding.DelayMs / 1000
		h.speaker.GainDB = h.finding.GainDB
	}
}

func (j *judge) warnOf(fault string, has func(Finding) bool) {
	list := ""
	for _, f := range j.Findings {
		if has(f) {
			list += fmt.Sprintf(", %d", f.Channel)
		}
	}
	if list != "" {
		j.Warnings = append(j.Warnings, fmt.Sprintf("channels that are %s: %s", fault, list[2:]))
	}
}
