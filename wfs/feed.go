package wfs

import (
	"fmt"

	"github.com/nave/nave/internal/delay"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/spatial"
)

// feedsPerPart is how many loudspeakers a thread takes at a time. Neighbours
// read nearly the same samples, so a run of them stays in the cache.
const feedsPerPart = 16

// feed is an output that a loudspeaker of the array plays.
type feed struct {
	output  int
	element int
	gain    float64
	delay   float64       // the pre-delay and the trim, in samples
	reads   []delay.Fixed // of the voices at rest
}

// otherFeed is an output for the ceiling, a subwoofer or nothing.
type otherFeed struct {
	output int
	reads  []delay.Fixed
}

// connect gives every output its feed.
func (r *Renderer) connect(c Config) error {
	outputOf, err := outputIndices(c)
	if err != nil {
		return err
	}
	r.channels = len(outputOf)
	trimmed := func(s spatial.Speaker) float64 { return float64(r.latency) + s.DelaySeconds*float64(c.Rate) }
	for i, e := range r.array.elements {
		if output, ok := outputOf[e.speaker.Channel]; ok {
			r.feeds = append(r.feeds, feed{output, i, dsp.Gain(e.speaker.GainDB), trimmed(*e.speaker), make([]delay.Fixed, 0, 2*c.Slots)})
			delete(outputOf, e.speaker.Channel)
		}
	}
	// Each of these groups shares one signal, which meets in step at the listener.
	group := func(role spatial.Role) (line *delay.Line) {
		speakers := c.Layout.WithRole(role)
		for _, s := range speakers {
			if line == nil {
				line = delay.NewLine(r.longestDelay)
			}
			if output, ok := outputOf[s.Channel]; ok {
				radiusM := s.Position.Len()
				gain := dsp.Gain(s.GainDB) * max(radiusM, 1) / float64(len(speakers))
				r.others = append(r.others, otherFeed{output, []delay.Fixed{line.Fixed(trimmed(s)-radiusM*r.samplesPerM, float32(gain))}})
				delete(outputOf, s.Channel)
			}
		}
		return line
	}
	r.ceiling, r.low = group(spatial.Ceiling), group(spatial.Subwoofer)
	for _, output := range outputOf {
		r.others = append(r.others, otherFeed{output: output})
	}
	return nil
}

// outputIndices maps each channel that is rendered to its place among the outputs.
func outputIndices(c Config) (map[int]int, error) {
	channels, outputOf := c.Layout.Channels(), map[int]int{}
	if c.Outputs == nil {
		for i := range channels {
			outputOf[i+1] = i
		}
	}
	for i, channel := range c.Outputs {
		if _, twice := outputOf[channel]; twice || channel < 1 || channel > channels {
			return nil, fmt.Errorf("output %d: want each of the layout's channels, 1 to %d, once at most", channel, channels)
		}
		outputOf[channel] = i
	}
	return outputOf, nil
}

// renderFeeds makes one run of the array's outputs.
func (r *Renderer) renderFeeds(part int) {
	feeds := r.feeds[part*feedsPerPart:]
	for i := range min(len(feeds), feedsPerPart) {
		f := &feeds[i]
		if r.restingChanged {
			r.listResting(f)
		}
		delay.Sum(r.out[f.output], f.reads)
		if len(r.moving) > 0 {
			r.addMoving(f)
		}
	}
}

func (r *Renderer) listResting(f *feed) {
	f.reads = f.reads[:0]
	for _, v := range r.resting {
		if d := v.to[f.element]; d.weight != 0 {
			f.reads = append(f.reads, v.line.Fixed(f.delay+d.pathM*r.samplesPerM, float32(f.gain*d.weight)))
		}
	}
}

func (r *Renderer) addMoving(f *feed) {
	var batch [16]delay.Glide
	glides := batch[:0]
	for _, v := range r.moving {
		from, to := v.from[f.element], v.to[f.element]
		// A loudspeaker that is not active has no delay of its own.
		switch {
		case from.weight == 0 && to.weight == 0:
			continue
		case from.weight == 0:
			from.pathM = to.pathM
		case to.weight == 0:
			to.pathM = from.pathM
		}
		glides = append(glides, v.line.Glide(f.delay+from.pathM*r.samplesPerM, f.delay+to.pathM*r.samplesPerM,
			float32(f.gain*from.weight), float32(f.gain*to.weight)))
		if len(glides) == len(batch) {
			delay.AddGlides(r.out[f.output], glides)
			glides = batch[:0]
		}
	}
	delay.AddGlides(r.out[f.output], glides)
}
