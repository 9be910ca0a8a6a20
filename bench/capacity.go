//go:build linux

package main

import (
	"context"
	"fmt"
	"log"
	"strconv"
	"time"
)

const (
	sourceLimit = 256 // nave's
	sourceStep  = 8   // of the search for the most sources
	lateLimit   = 0.001
)

// mostSources bisects with short trials, then steps down until a full one holds.
func (b *bench) mostSources(ctx context.Context) (*table, error) {
	t := &table{
		title: fmt.Sprintf("The most sources on %d loudspeakers, live with the room, %s",
			concert.speakers, levelNames[b.levels[0]]),
		header: []string{"Motion", "Sources", "Late cycles", "Xruns", "ms of CPU per second"},
	}
	t.note("They played for %v with under %g%% of the cycles late. "+
		"The search goes in steps of %d, up to nave's limit of %d.",
		b.capacity, 100*lateLimit, sourceStep, sourceLimit)
	b.noteRoom(t)
	for _, motion := range []string{"static", "moving"} {
		var p performance
		holds := func(steps int, d time.Duration) (ok bool, err error) {
			s := stage{steps * sourceStep, concert.speakers, motion == "moving"}
			p, err = b.playNave(ctx, s, b.levels[0], d)
			if err != nil {
				return false, err
			}
			log.Printf("%v, %v: %s late", s, d, p.lateText())
			return p.lateShare() < lateLimit, nil
		}
		steps, err := highest(sourceLimit/sourceStep, holds, min(2*b.duration, b.capacity), b.capacity)
		if err != nil {
			return nil, err
		}
		if steps == 0 {
			t.add(motion, fmt.Sprint("under ", sourceStep), "–", "–", "–")
			continue
		}
		t.add(motion, strconv.Itoa(steps*sourceStep), p.lateText(), fmt.Sprint(p.Xruns), figure(p.msPerSecond))
	}
	return t, nil
}

// highest returns the highest n up to limit that it finds to hold for the long
// time, or 0. The last trial is the one that shows it.
func highest(limit int, holds func(n int, d time.Duration) (bool, error), short, long time.Duration) (int, error) {
	good, bad := 0, limit+1
	for n := limit; bad-good > 1; n = (good + bad) / 2 {
		ok, err := holds(n, short)
		switch {
		case err != nil:
			return 0, err
		case ok:
			good = n
		default:
			bad = n
		}
	}
	for ; good > 0; good -= max(good/8, 1) {
		if ok, err := holds(good, long); ok || err != nil {
			return good, err
		}
	}
	return 0, nil
}
