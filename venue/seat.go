package venue

import (
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/octaves"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
)

// Seat is what one place hears of each loudspeaker. All its responses share one time axis and one gain.
type Seat struct {
	Rate int
	// Responses has one for each channel of the layout, or nil where no loudspeaker plays. The delay
	// that they all had in front is replaced by a short one.
	Responses [][]float32
	// Direct has the direct sound of each: what the place would hear in a free field.
	Direct [][]float32
	// Warnings name the file.
	Warnings []string
}

// ReadSeat reads a seat's file. Its errors are those of NewSeat, and of a file that cannot be read.
func ReadSeat(path string, layout spatial.Layout) (*Seat, error) {
	audio, err := audiofile.ReadUpTo(path, MaxSeconds)
	if err != nil {
		return nil, err
	}
	seat, err := NewSeat(path, audio.Channels, audio.Rate, layout)
	if err != nil {
		return nil, err
	}
	seat.Warnings = append(audio.Warnings, seat.Warnings...)
	return seat, nil
}

// NewSeat makes a seat of a response for each channel of a layout, and does not change those.
//
// It returns an error that begins with the name if the channels are not the layout's, if they
// are no impulse responses, or if a loudspeaker is dead or its response too noisy or too short.
// A channel that the layout leaves unused or switches off may hold anything.
func NewSeat(name string, channels [][]float32, rate int, layout spatial.Layout) (*Seat, error) {
	if err := checkFormat(len(channels), int64(spectrum.Longest(channels)), rate, layout); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	responses, err := examineAll(channels, rate, layout)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	seat := &Seat{Rate: rate, Responses: make([][]float32, len(channels)), Direct: make([][]float32, len(channels))}
	for _, doubt := range doubts(responses) {
		seat.Warnings = append(seat.Warnings, name+": "+doubt)
	}
	bank := octaves.New(rate)
	earliest := math.MaxInt
	for _, r := range responses {
		earliest = min(earliest, r.from)
	}
	workers.Each(len(responses), func(i int) {
		r, c := responses[i], responses[i].speaker.Channel-1
		// The silence in front takes the ringing of the direct sound's lowest octaves.
		seat.Responses[c] = slices.Concat(make([]float32, bank.ReachSamples()), r.samples[earliest:])
		seat.Direct[c] = r.directSound(bank, bank.ReachSamples()-earliest)
	})
	return seat, nil
}

// directSound returns the start of the response, delayed by some samples. In the low octaves it
// lasts for a period, since a loudspeaker's own bass takes that long.
func (r *response) directSound(bank *octaves.Bank, delay int) []float32 {
	longestS := 1 / octaves.CentreHz(0)
	direct := make([]float32, delay+r.peak+r.count(longestS)+bank.ReachSamples())
	for band := range bank.Bands() {
		seconds := max(directS, 1/octaves.CentreHz(band))
		if r.speaker.Role == spatial.Subwoofer {
			seconds = longestS
		}
		start := make([]float32, r.peak+r.count(seconds)-r.from)
		copy(start, r.samples[r.from:])
		spectrum.Fade(start, 0, r.count(seconds/4))
		bank.Split(start, func(visited, at int, block []float32) {
			if visited != band {
				return
			}
			into := direct[min(delay+r.from+at, len(direct)):]
			for n := range min(len(into), len(block)) {
				into[n] += block[n]
			}
		})
	}
	return direct
}
