//go:build linux

package main

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strconv"

	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/spatial"
)

// headline is a row of the table that sets nave beside its peers: a stage played
// live, or else the convolver alone.
type headline struct {
	name, work, peer string

	stage stage

	benchmark string
	outputs   int
	portable  bool
}

const (
	headlineSeconds = 6 // of the convolver's responses
	facets          = 20
)

var headlines = []headline{
	{name: "static", work: concert.String(), peer: "SSR, no room", stage: concert},
	{name: "many", work: largeConcert.String(), peer: "SSR's cost for each pair", stage: largeConcert},
	{name: "moving", work: movingConcert.String(), peer: "SSR, static", stage: movingConcert},
	{
		name: "walls", work: "Five walls, 6 s", peer: "zita-convolver",
		benchmark: "FiveWalls/block=128", outputs: spatial.Walls,
	},
	{
		name: "facets", work: "All facets, 6 s", peer: "zita-convolver, the same matrix",
		benchmark: "AllFacets", outputs: facets,
	},
	{
		name: "portable", work: "The portable path, five walls", peer: "zita-convolver",
		benchmark: "FiveWalls/block=128", outputs: spatial.Walls, portable: true,
	},
}

func (h headline) isLive() bool { return h.benchmark == "" }

// costs is a row's ms of CPU per second of audio, run by run.
type costs struct{ peer, nave []float64 }

// cells returns the ranges of the peer's cost, of nave's, and of their ratio within a run.
func (c costs) cells() []string {
	if c.peer == nil {
		return []string{"–", span(c.nave), "–"}
	}
	ratios := make([]float64, len(c.nave))
	for run := range ratios {
		ratios[run] = c.peer[run] / c.nave[run]
	}
	return []string{span(c.peer), span(c.nave), span(ratios) + "×"}
}

func (b *bench) headlineTable(ctx context.Context) (*table, error) {
	t := &table{
		title:  fmt.Sprintf("Beside the peers, %s: ms of CPU per second of audio", levelNames[b.levels[0]]),
		header: []string{fmt.Sprint("Work, period ", block), "Peer", "The peer's cost", "nave's cost", "Ratio"},
	}
	t.note("The time is that of all a program's threads. Ranges are over %d runs, "+
		"and each ratio is of two costs from one run.", b.runs)
	if slices.ContainsFunc(b.headlines, headline.isLive) {
		b.noteRoom(t)
	}
	measured := make([]costs, len(b.headlines))
	// They take turns, so that a slow spell of the machine falls on all of them.
	for run := range b.runs {
		if err := b.headlineRun(ctx, t, measured); err != nil {
			return nil, fmt.Errorf("run %d: %w", run+1, err)
		}
	}
	for i, h := range b.headlines {
		t.add(append([]string{h.work, h.peer}, measured[i].cells()...)...)
	}
	return t, nil
}

// headlineRun adds one run to the costs of each row.
func (b *bench) headlineRun(ctx context.Context, t *table, measured []costs) error {
	var ssr load
	if !b.alone && slices.ContainsFunc(b.headlines, headline.isLive) {
		var err error
		ssr, err = b.playSSR(ctx, concert)
		if err != nil {
			return err
		}
		t.notePace("SSR", ssr)
	}
	for i, h := range b.headlines {
		var peer, nave float64
		var err error
		if h.isLive() {
			// One thread of SSR cannot play the largest stage, and its cost goes by the pair.
			peer = ssr.msPerSecond * float64(h.stage.pairs()) / float64(concert.pairs())
			nave, err = b.liveCost(ctx, t, h)
		} else {
			peer, nave, err = b.convolverCosts(ctx, h)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", h.name, err)
		}
		measured[i].nave = append(measured[i].nave, nave)
		if !b.alone {
			measured[i].peer = append(measured[i].peer, peer)
		}
		log.Printf("%s so far: peer, nave and ratio %q", h.name, measured[i].cells())
	}
	return nil
}

func (b *bench) liveCost(ctx context.Context, t *table, h headline) (float64, error) {
	p, err := b.playNave(ctx, h.stage, b.levels[0], b.duration)
	if err != nil {
		return 0, err
	}
	t.notePace(fmt.Sprintf("nave (%v)", h.stage), p.load)
	return p.msPerSecond, nil
}

func (b *bench) convolverCosts(ctx context.Context, h headline) (peer, nave float64, err error) {
	if !b.alone {
		peer, err = b.runZita(ctx, block, headlineSeconds, h.outputs)
		if err != nil {
			return 0, 0, err
		}
	}
	level := b.levels[0]
	if h.portable {
		level = simd.Portable
	}
	cost, err := b.runBenchmark(ctx, level, b.repeatTime().String(), "convolver", h.benchmark, "cpu-ms/audio-s")
	if err != nil {
		return 0, 0, err
	}
	return peer, cost[0], nil
}

func (b *bench) runZita(ctx context.Context, block, seconds, outputs int) (float64, error) {
	zita, err := b.buildPeer(ctx, "zita", "-lzita-convolver", "-lfftw3f", "-lpthread")
	if err != nil {
		return 0, err
	}
	return b.runPeer(ctx, zita, strconv.Itoa(block), strconv.Itoa(seconds), strconv.Itoa(outputs))
}
