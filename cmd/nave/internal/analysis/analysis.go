// Package analysis reports the acoustics of a response or a room, as a table,
// as JSON and as a picture.
package analysis

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/classify"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/acoustics"
)

// maxSeconds is the longest response: the longest that a room may store.
const maxSeconds = 120

// Figure is a measured value. It is NaN, and null in JSON, if there is none.
type Figure float64

// Known reports whether the figure could be had.
func (f Figure) Known() bool { return !math.IsNaN(float64(f)) && !math.IsInf(float64(f), 0) }

// Mean leaves out the values that could not be had, and is NaN if that is all.
func Mean[T ~float64](values []T) T {
	var sum, count T
	for _, v := range values {
		if Figure(v).Known() {
			sum += v
			count++
		}
	}
	return sum / count
}

// MarshalJSON writes the figure to four decimals, or null.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(math.Round(float64(f)*1e4) / 1e4)
}

// UnmarshalJSON reads null as NaN.
func (f *Figure) UnmarshalJSON(text []byte) error {
	*f = Figure(math.NaN())
	return json.Unmarshal(text, (*float64)(f))
}

// Band holds the figures of an acoustics.Band.
type Band struct {
	Hz      float64 `json:"hz"`
	T20     Figure  `json:"t20"`
	T30     Figure  `json:"t30"`
	EDT     Figure  `json:"edt"`
	C50     Figure  `json:"c50"`
	C80     Figure  `json:"c80"`
	D50     Figure  `json:"d50"`
	RangeDB Figure  `json:"range_db"`

	decay []float64
}

// Channel is the analysis of one response.
type Channel struct {
	Name       string `json:"name"`
	ZeroSample int    `json:"zero_sample"`
	MixingMs   Figure `json:"mixing_ms"`
	Bands      []Band `json:"bands"`

	samples []float32
}

// dropFigures is for a signal that is no response, whatever a fit has made of it.
func (c *Channel) dropFigures() {
	none := Figure(math.NaN())
	c.MixingMs = none
	for i, b := range c.Bands {
		c.Bands[i] = Band{Hz: b.Hz, T20: none, T30: none, EDT: none, C50: none, C80: none, D50: none, RangeDB: none}
	}
}

// Report is the analysis of a file or a room.
type Report struct {
	Name         string    `json:"name"`
	Rate         int       `json:"rate"`
	SqrtVolumeMs Figure    `json:"sqrt_volume_ms"`
	Channels     []Channel `json:"channels"`
	// Kind is what a file seems to hold. Reason says why that gives no figures, if it does not.
	Kind   classify.Kind `json:"kind,omitempty"`
	Reason string        `json:"reason,omitempty"`
	// Listener is a room's five walls and its direct sound together.
	Listener *Channel `json:"listener,omitempty"`
}

// SetSize gives the report the size of the room, in metres.
func (r *Report) SetSize(size spatial.Vec) {
	r.SqrtVolumeMs = Figure(math.Sqrt(spatial.Shoebox{Size: size}.VolumeM3()))
}

// OfFile analyses each channel of an audio file, from its own onset.
func OfFile(ctx context.Context, path string) (r *Report, warnings []string, err error) {
	file, err := audiofile.Open(path)
	if err != nil {
		return nil, nil, err
	}
	_ = file.Close() // only read
	if seconds := float64(file.Frames) / float64(file.Rate); seconds > maxSeconds {
		return nil, nil, fmt.Errorf("%s lasts %.0f s, but an impulse response may last %d s at most",
			path, seconds, maxSeconds)
	}
	audio, err := audiofile.ReadAll(path)
	if err != nil {
		return nil, nil, err
	}
	r = &Report{Name: path, Rate: audio.Rate, SqrtVolumeMs: Figure(math.NaN())}
	warnings = audio.Warnings
	verdict, useless := judge(audio)
	r.Kind = verdict.Kind
	switch {
	case verdict.Kind == classify.Note:
		warnings = append(warnings, path+": this seems to be "+verdict.Seems()+", so the figures may not be a room's")
	case !slices.Contains(useless, false):
		r.Reason = verdict.Finding()
		warnings = append(warnings, path+" has no figures: "+r.Reason)
	}
	for c, x := range audio.Channels {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		name := fmt.Sprintf("channel %d", c+1)
		switch energy := spectrum.Energy(x); {
		case !Figure(energy).Known():
			return nil, nil, fmt.Errorf("%s: %s has samples that are not finite numbers", path, name)
		case energy == 0:
			warnings = append(warnings, fmt.Sprintf("%s: %s is silent", path, name))
		}
		channel := analyze(name, x, audio.Rate, verdict.Start+acoustics.Onset(x[verdict.Start:]))
		if useless[c] {
			channel.dropFigures()
			if r.Reason == "" && spectrum.Energy(x) > 0 {
				warnings = append(warnings, fmt.Sprintf("%s: %s has no figures: it does not decay", path, name))
			}
		}
		r.Channels = append(r.Channels, channel)
	}
	return r, warnings, nil
}

// judge returns what a file seems to be, and which of its channels are no responses.
// One microphone of several may have picked up nothing but noise.
func judge(audio *audiofile.Audio) (whole classify.Verdict, useless []bool) {
	whole = classify.Recording(audio.Channels, audio.Rate)
	for _, x := range audio.Channels {
		own := whole.Kind
		if len(audio.Channels) > 1 && (own == classify.Response || own == classify.Noise) {
			own = classify.Recording([][]float32{x}, audio.Rate).Kind
		}
		decays := own == classify.Response || own == classify.Note
		useless = append(useless, !decays && (whole.Kind != classify.Response || own == classify.Noise))
	}
	if whole.Kind == classify.Noise && slices.Contains(useless, false) {
		whole.Kind = classify.Response
	}
	return whole, useless
}

// OfRoom analyses each wall, and what the listener hears from a source at the
// measuring position. Time zero is the room's own: the direct sound's arrival.
func OfRoom(ctx context.Context, room *rir.Room) (*Report, error) {
	r := &Report{Name: room.Name, Rate: room.Rate}
	r.SetSize(room.Box.Size)
	sum := []float32{float32(1 / max(room.Source.Len(), 1))}
	for w, x := range room.Walls {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		sum = append(sum, make([]float32, max(len(x)-len(sum), 0))...)
		for i, v := range x {
			sum[i] += v
		}
		if !Figure(spectrum.Energy(sum)).Known() {
			return nil, fmt.Errorf("%s: the walls do not add up to finite numbers", room.Name)
		}
		r.Channels = append(r.Channels, analyze(spatial.Wall(w).String(), x, room.Rate, 0))
	}
	listener := analyze("all walls and the direct sound", sum, room.Rate, 0)
	r.Listener = &listener
	return r, nil
}

func analyze(name string, x []float32, rate, zero int) Channel {
	c := Channel{Name: name, ZeroSample: zero, MixingMs: Figure(acoustics.MixingTimeMs(x, rate, zero)), samples: x}
	for _, b := range acoustics.AnalyzeFrom(x, rate, zero) {
		c.Bands = append(c.Bands, Band{
			Hz:      b.Hz,
			T20:     Figure(b.T20),
			T30:     Figure(b.T30),
			EDT:     Figure(b.EDT),
			C50:     Figure(b.C50),
			C80:     Figure(b.C80),
			D50:     Figure(b.D50),
			RangeDB: Figure(b.RangeDB),
			decay:   b.Decay,
		})
	}
	return c
}
