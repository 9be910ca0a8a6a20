//go:build linux

package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/nave/nave/internal/dsp/simd"
)

const ssrPrefilter = "/usr/share/ssr/impulse_responses/wfs_prefilters/wfs_prefilter_100_1300_48000.wav"

// performance is what nave cost, and what it counted.
type performance struct {
	load
	Cycles     int64   `json:"cycles"`
	LateCycles int64   `json:"late_cycles"`
	Xruns      int64   `json:"xruns"`
	MedianUs   float64 `json:"work_median_us"`
	P999Us     float64 `json:"work_p999_us"`
}

func (p performance) lateShare() float64 { return float64(p.LateCycles) / float64(p.Cycles) }

func (p performance) lateText() string { return fmt.Sprintf("%.3f%%", 100*p.lateShare()) }

// playNave measures a stage once the room rings to the end of its response.
func (b *bench) playNave(
	ctx context.Context, s stage, level simd.Level, measure time.Duration,
) (p performance, err error) {
	scene, err := b.writeScene(s, "")
	if err != nil {
		return p, err
	}
	var counts bytes.Buffer
	p.load, err = b.play(ctx, client{
		name: "nave", inputs: s.sources, outputs: s.speakers, program: b.nave,
		args: []string{"live", scene, "--json", "--no-connect", "--osc", "off", "--http", "off"},
		prepare: func(cmd *exec.Cmd) error {
			atLevel(cmd, level)
			cmd.Stdout = &counts
			return nil
		},
		profile: b.profiler(ctx, s, level),
	}, b.venue.length+time.Second, measure)
	if err != nil {
		return p, err
	}
	if err := json.Unmarshal(counts.Bytes(), &p); err != nil {
		return p, fmt.Errorf("nave live printed %q: %w", counts.String(), err)
	}
	return p, nil
}

func (b *bench) playSSR(ctx context.Context, s stage) (load, error) {
	setup, scene, err := s.writeSSR(b.dir)
	if err != nil {
		return load{}, err
	}
	return b.play(ctx, client{
		name: "ssr", inputs: s.sources, outputs: s.speakers, program: "ssr-wfs.nox",
		args: []string{
			"--threads=1", "--no-ip-server", "--no-websocket-server", "--name=ssr", "--input-prefix=none:",
			"--output-prefix=none:", "--prefilter=" + ssrPrefilter, "--setup=" + setup, scene,
		},
		prepare: func(cmd *exec.Cmd) error {
			cmd.Dir = b.dir // where it saves its scene as it ends
			// With no input left its console spins, which would count against it.
			_, err := cmd.StdinPipe()
			return err
		},
	}, b.duration, b.duration)
}

// notePace points out a renderer that could not keep up.
func (t *table) notePace(who string, l load) {
	if l.pace < 0.98 {
		t.note("%s played only %.0f%% of the cycles, and took %s ms of CPU per second on the clock.",
			who, 100*l.pace, figure(l.msPerSecond*l.pace))
	}
}

func (b *bench) live(ctx context.Context) (*table, error) {
	t := b.comparison("Live on JACK: ms of CPU per second of audio", "Scene", "SSR, static")
	t.note("A dummy JACK server runs periods of %d frames. "+
		"SSR has no room, and delays by whole samples. "+
		"The time is that of all the program's threads over %v, and the median of %d runs.", block, b.duration, b.runs)
	b.noteRoom(t)
	type variant struct {
		stage stage
		level simd.Level
	}
	stages := []stage{concert, movingConcert}
	var ssr []performance
	nave := map[variant][]performance{}
	// They take turns, so that a slow spell of the machine falls on all of them.
	for range b.runs {
		cost, err := b.playSSR(ctx, concert)
		if err != nil {
			return nil, err
		}
		ssr = append(ssr, performance{load: cost})
		for _, s := range stages {
			for _, level := range b.levels {
				p, err := b.playNave(ctx, s, level, b.duration)
				if err != nil {
					return nil, err
				}
				log.Printf("%v, %v: %s against SSR's %s", s, level, figure(p.msPerSecond), figure(cost.msPerSecond))
				nave[variant{s, level}] = append(nave[variant{s, level}], p)
			}
		}
	}
	peer := medianRun(ssr)
	t.notePace("SSR", peer.load)
	for _, s := range stages {
		var costs []float64
		for _, level := range b.levels {
			p := medianRun(nave[variant{s, level}])
			t.notePace(fmt.Sprintf("nave (%s, %v)", levelNames[level], s), p.load)
			costs = append(costs, p.msPerSecond)
			if level == b.levels[0] {
				t.note("With %v, the audio thread worked %.0f µs in the median cycle "+
					"and %.0f µs at the 99.9th percentile.", s, p.MedianUs, p.P999Us)
			}
		}
		t.compare(s.String(), peer.msPerSecond, costs)
	}
	return t, nil
}

// medianRun returns the run of median cost.
func medianRun(runs []performance) performance {
	slices.SortFunc(runs, func(p, q performance) int { return cmp.Compare(p.msPerSecond, q.msPerSecond) })
	return runs[len(runs)/2]
}

func (b *bench) scaling(ctx context.Context) (*table, error) {
	t := &table{
		title: "Scaling, live with the room, " + levelNames[b.levels[0]],
		header: []string{
			"Static sources", "Loudspeakers", "ms of CPU per second", "For each 1000 pairs", "Late cycles",
		},
	}
	b.noteRoom(t)
	for _, size := range [][2]int{{16, 64}, {32, 192}, {128, 192}, {32, 832}, {128, 832}} {
		s := stage{sources: size[0], speakers: size[1]}
		runs := make([]performance, b.runs)
		for i := range runs {
			var err error
			runs[i], err = b.playNave(ctx, s, b.levels[0], b.duration/2)
			if err != nil {
				return nil, err
			}
		}
		p := medianRun(runs)
		t.add(strconv.Itoa(s.sources), strconv.Itoa(s.speakers), figure(p.msPerSecond),
			figure(1000*p.msPerSecond/float64(s.pairs())), p.lateText())
		t.notePace(fmt.Sprintf("nave (%v)", s), p.load)
	}
	return t, nil
}
