// Package classify tells from its samples what a recording is: an impulse
// response, with or without a direct sound and in which format, or something else.
package classify

import (
	"math"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
)

// Kind is what a recording holds.
type Kind string

// The kinds.
const (
	Response Kind = "response"
	Sweep    Kind = "sweep"    // as it was played, or as it was recorded
	Music    Kind = "music"    // or speech
	Note     Kind = "note"     // tones that die away as a room does
	Noise    Kind = "noise"    // or applause
	Reversed Kind = "reversed" // a response, backwards
	Silence  Kind = "silence"
)

// Verdict is what a recording seems to be.
type Verdict struct {
	Kind Kind
	// Start is the sample before which a response has only stray clicks. It is 0
	// if there are none.
	Start int
	// Direct says whether a response begins with a direct sound.
	Direct Direct
	// Formats are those that the channels fit, by their names as a rir.Format,
	// the likeliest first. It is empty if their number fits none.
	Formats []string
}

// Format returns the likeliest format, or "".
func (v Verdict) Format() string {
	if len(v.Formats) == 0 {
		return ""
	}
	return v.Formats[0]
}

// Seems says in a few words what the recording is, to follow "this seems to be".
func (v Verdict) Seems() string {
	return map[Kind]string{
		Response: "an impulse response",
		Sweep:    "a sine sweep",
		Music:    "music or speech",
		Note:     "a note that dies away",
		Noise:    "noise or applause",
		Reversed: "a reversed response",
		Silence:  "silence",
	}[v.Kind]
}

// Finding is a sentence that says what the recording seems to be.
func (v Verdict) Finding() string {
	switch {
	case v.Kind == Response && v.Format() == "":
		return finding.UnplacedResponse.Text()
	case v.Kind == Response:
		return finding.Response.Text(v.Format())
	case v.Kind == Sweep:
		return finding.Sweep.Text()
	case v.Kind == Reversed:
		return finding.Reversed.Text()
	case v.Kind == Silence:
		return "this seems to be silence; check the file and the recorder's input"
	}
	return finding.Playable.Text(v.Seems())
}

// Recording judges the channels of one recording, which may differ in length. In
// doubt it is a response. Samples that are not finite make it noise.
func Recording(channels [][]float32, rate int) Verdict {
	v := Verdict{Kind: kindOf(channels, rate), Formats: formatsOfCount(len(channels))}
	if v.Kind != Response && v.Kind != Note {
		return v
	}
	a := findArrival(channels, rate)
	v.Start = a.start
	v.Direct = a.direct
	if HasBFormatCount(len(channels)) {
		v.Formats = rankFormats(channels, rate, a)
	}
	return v
}

func kindOf(channels [][]float32, rate int) Kind {
	const (
		lowestRate           = 1000
		someTones, manyTones = 0.15, 0.35
	)
	energy := 0.0
	for _, x := range channels {
		energy += spectrum.Energy(x)
	}
	switch {
	case energy == 0 || rate < lowestRate:
		return Silence
	case math.IsNaN(energy) || math.IsInf(energy, 0):
		return Noise
	}
	channels = withoutSilentEnds(channels)
	s := newSpectrogram(spectrum.Loudest(channels), rate)
	if s.sweeps() {
		return Sweep
	}
	e := newEnvelope(channels, rate)
	tones := s.tonalShare()
	switch {
	case e.swells():
		if tones < manyTones && e.reversed().decays() {
			return Reversed
		}
	case e.decays():
		if tones > manyTones && !e.impulsive() {
			return Note
		}
		return Response
	}
	if tones > someTones || e.pauses() {
		return Music
	}
	return Noise
}
