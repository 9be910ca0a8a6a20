package venue

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nave/nave/internal/dsp/classify"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
)

// examineAll returns the responses of the loudspeakers that play, or what is wrong with them.
func examineAll(channels [][]float32, rate int, layout spatial.Layout) (responses []*response, err error) {
	for _, s := range layout.Speakers {
		switch x := channels[s.Channel-1]; {
		case s.IsOff():
		case !isFinite(x):
			return nil, fmt.Errorf("channel %d: %w", s.Channel, errNotFinite)
		default:
			responses = append(responses, examine(x, rate, s))
		}
	}
	if responses == nil {
		return nil, errors.New("the layout has no loudspeaker that is switched on")
	}
	if err := checkKind(responses); err != nil {
		return nil, err
	}
	usualDB := usualLevelDB(responses)
	var faulty []int
	for _, r := range responses {
		if fault := cmp.Or(r.faintness(usualDB), r.fault()); fault != nil {
			faulty = append(faulty, r.speaker.Channel)
			err = cmp.Or(err, fault)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", nameChannels(faulty), err)
	}
	return responses, nil
}

// nameChannels names the first of some channels, which a message is about, and the others in brackets.
func nameChannels(channels []int) string {
	const mostListed = 8
	name := fmt.Sprintf("channel %d", channels[0])
	others := channels[1:]
	if len(others) > mostListed {
		return fmt.Sprintf("%s (and %d others)", name, len(others))
	}
	list := ""
	for _, c := range others {
		list += fmt.Sprintf(", %d", c)
	}
	if list == "" {
		return name
	}
	return fmt.Sprintf("%s (and %s)", name, list[2:])
}

// checkKind refuses a recording that is no impulse response. A noisy or a cut response can
// pass for something else, so one that begins as a response does is left to the checks of each channel.
func checkKind(responses []*response) error {
	// A hall's loudest sound comes within this time of its first.
	const buildUpS = 0.2
	var channels [][]float32
	var heard, direct, impulsive int
	for _, r := range responses {
		channels = append(channels, r.samples)
		if !r.isHeard() || r.speaker.Role == spatial.Subwoofer {
			continue
		}
		heard++
		if r.hasDirectSound() {
			direct++
			_, late := spectrum.Peak(r.samples[min(r.peak+r.count(buildUpS), len(r.samples)):])
			if late < math.Abs(float64(r.samples[r.peak]))/2 {
				impulsive++
			}
		}
	}
	if 2*impulsive > heard {
		return nil
	}
	if verdict := classify.Recording(channels, responses[0].rate); verdict.Kind != classify.Response {
		return finding.NoVenueResponse.Err(verdict.Seems())
	}
	if 2*direct < heard {
		return errors.New("its responses have no direct sound, against which the hall's reverberation is measured")
	}
	return nil
}

// levelDB is the response's energy as the layout plays it.
func (r *response) levelDB() float64 { return spectrum.Decibels(r.energy) + r.speaker.GainDB }

// usualLevelDB returns the upper quartile, which is still a sound loudspeaker when a whole amplifier is off.
func usualLevelDB(responses []*response) float64 {
	var levels []float64
	for _, r := range responses {
		levels = append(levels, r.levelDB())
	}
	slices.Sort(levels)
	return levels[3*len(levels)/4]
}

// faintness returns an error for a loudspeaker of which only crosstalk is left.
func (r *response) faintness(usualDB float64) error {
	// Distance explains up to 20 dB, and a head's shadow some more.
	const deadDB = 30
	belowDB := usualDB - r.levelDB()
	if r.isHeard() && belowDB > deadDB && r.speaker.Role != spatial.Subwoofer {
		return finding.DeadLoudspeaker.Err(fmt.Sprintf("it is %.0f dB below the others", belowDB))
	}
	return nil
}

// doubts returns a warning if a response can be used, but is noisy or short.
func doubts(responses []*response) []string {
	var channels []int
	var first error
	for _, r := range responses {
		if r.rangeDB() < goodRangeDB {
			channels = append(channels, r.speaker.Channel)
			first = cmp.Or(first, r.shortfall(goodRangeDB))
		}
	}
	if first == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s: the rest of the decay is estimated, since %v", nameChannels(channels), first)}
}
