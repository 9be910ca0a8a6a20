package sweep

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// Arrangement says how several recordings belong together.
type Arrangement int

const (
	// Guess takes recordings of two or more channels with the same response for
	// Takes. Others are Together, unless each has a loopback or their sweeps
	// start more than a quarter of a second apart: then they are Apart.
	Guess Arrangement = iota
	// Together recordings started at the same sample. Their channels are joined,
	// and the delays between them kept.
	Together
	// Apart recordings were made one after another. Their channels are joined,
	// with each recording aligned on its loopback, or else on its direct sound.
	Apart
	// Takes are repeats of one measurement. They are aligned and averaged.
	Takes
)

// joined returns recordings that started together as one.
func joined(recordings []Recording) Recording {
	var all Recording
	var names []string
	for _, r := range recordings {
		names, all.Channels = append(names, r.Name), append(all.Channels, r.Channels...)
	}
	all.Name = strings.Join(names, " + ")
	return all
}

// arrange finds the takes in the recordings. Each group that it returns is
// averaged, and gives the next channels of the result.
func (v *inverse) arrange(ctx context.Context, recordings []Recording, o Options) (groups [][]*take, how Arrangement, err error) {
	how = o.Arrangement
	narrowest, widest := len(recordings[0].Channels), 0
	for _, r := range recordings {
		narrowest, widest = min(narrowest, len(r.Channels)), max(widest, len(r.Channels))
	}
	if how == Takes && narrowest != widest {
		return nil, how, fmt.Errorf("takes must have the same channels, but these have from %d to %d", narrowest, widest)
	}
	length := int(o.LengthSeconds * float64(v.rate))
	together := func() ([][]*take, Arrangement, error) {
		takes, err := v.findTakes(ctx, joined(recordings), length)
		return [][]*take{takes}, Together, err
	}
	oneLoopback := o.Loopback > 0 && (o.Loopback > narrowest || narrowest == 1)
	if len(recordings) == 1 || how == Together || how == Guess && oneLoopback {
		return together()
	}

	var starts []int
	repeats := narrowest == widest && widest > 1
	for _, r := range recordings {
		takes, err := v.findTakes(ctx, r, length)
		if err != nil {
			if how == Guess && widest == 1 && ctx.Err() == nil {
				return together() // one dead microphone does not spoil the others
			}
			return nil, how, err
		}
		groups, starts = append(groups, takes), append(starts, takes[0].origin)
		if repeats && how == Guess {
			_, likeness := v.compare(groups[0][0], takes[0], o.Loopback)
			repeats = likeness >= alike
		}
	}
	switch {
	case how == Takes || how == Guess && repeats:
		return [][]*take{slices.Concat(groups...)}, Takes, nil
	case how == Apart || o.Loopback > 0 || slices.Max(starts)-slices.Min(starts) > v.rate/4:
		return groups, Apart, nil
	}
	return together()
}
