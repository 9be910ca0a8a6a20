package sources

import (
	"sync/atomic"
	"testing"

	"github.com/nave/nave/engine/internal/timeline"
)

// rollsAfter returns how many blocks a source and the transport stand still after a seek,
// if the source's file is at hand after ten.
func rollsAfter(plan sourcePlan, ofSource bool) (source, transport int) {
	var time playtime
	var tr timeline.Transport
	var seekTo atomic.Int64
	seekTo.Store(noSeek)
	seek := &timeline.Seek{Frame: 5000}
	if ofSource {
		seek = nil
		seekTo.Store(5000)
	}
	for n := range 20 {
		tr.Follow(seek, false)
		time.follow(&plan, &seekTo, &tr, false)
		if !time.running {
			source++
		}
		if !tr.Rolling {
			transport++
		}
		time.finishBlock(n >= 9, &tr)
		tr.FinishBlock()
	}
	return source, transport
}

func TestWhoWaitsForAFileAfterASeek(t *testing.T) {
	for name, c := range map[string]struct {
		plan              sourcePlan
		ofSource          bool
		source, transport int
	}{
		"a seek of the transport":  {source: 10, transport: 10},
		"a seek of one source":     {ofSource: true, source: 10},
		"an independent source":    {plan: sourcePlan{independent: true}, transport: 1},
		"one that waits for a cue": {sourcePlan{entrance: timeline.Entrance{Kind: timeline.AwaitingCue}}, false, 20, 1},
	} {
		if source, transport := rollsAfter(c.plan, c.ofSource); source != c.source || transport != c.transport {
			t.Errorf("%s: the source stands for %d blocks and the transport for %d", name, source, transport)
		}
	}
}
