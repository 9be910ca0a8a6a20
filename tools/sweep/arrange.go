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
		names = append(names, r.Name)
		all.Channels = append(all.Channels, r.Channels...)
	}
	all.Name = strings.Join(names, " + ")
	return all
}

// channelRange returns the fewest and the most channels that a recording has.
func channelRange(recordings []Recording) (fewest, most int) {
	fewest = len(recordings[0].Channels)
	for _, r := range recordings {
		fewest = min(fewest, len(r.Channels))
		most = max(most, len(r.Channels))
	}
	return fewest, most
}

// arrange finds the takes in the recordings. Each group that it returns is
// averaged, and gives the next channels of the result.
func arrange(ctx context.Context, recordings []Recording, f takeFinder) ([][]*take, Arrangement, error) {
	o := f.options
	how := o.Arrangement
	fewest, most := channelRange(recordings)
	if how == Takes && fewest != most {
		return nil, how, fmt.Errorf("takes must have the same channels, but these have from %d to %d", fewest, most)
	}
	together := func() ([][]*take, Arrangement, error) {
		takes, err := f.find(ctx, joined(recordings))
		return [][]*take{takes}, Together, err
	}
	oneLoopback := o.Loopback > 0 && (o.Loopback > fewest || fewest == 1)
	if len(recordings) == 1 || how == Together || how == Guess && oneLoopback {
		return together()
	}

	var groups [][]*take
	var starts []int
	repeats := fewest == most && most > 1
	for _, r := range recordings {
		takes, err := f.find(ctx, r)
		if err != nil {
			if how == Guess && most == 1 && ctx.Err() == nil {
				return together() // one dead microphone does not spoil the others
			}
			return nil, how, err
		}
		groups = append(groups, takes)
		starts = append(starts, takes[0].origin)
		if repeats && how == Guess {
			_, correlation := compare(groups[0][0], takes[0], o.Loopback)
			repeats = correlation >= repeatCorrelation
		}
	}
	switch {
	case how == Takes || how == Guess && repeats:
		return [][]*take{slices.Concat(groups...)}, Takes, nil
	case how == Apart || o.Loopback > 0 || slices.Max(starts)-slices.Min(starts) > f.inverse.axis.rate/4:
		return groups, Apart, nil
	}
	return together()
}
