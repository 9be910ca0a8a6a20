//go:build linux

package main

import (
	"context"
	"fmt"
)

// estimate is what nave bench says of a scene.
type estimate struct {
	MedianUs      float64 `json:"work_median_us"`
	StaticSources float64 `json:"static_sources"`
	MovingSources float64 `json:"moving_sources"`
}

// estimates holds nave bench against nave live, on the same scenes.
func (b *bench) estimates(ctx context.Context) (*table, error) {
	t := &table{
		title: "nave bench against nave live: µs of the median cycle, " + levelNames[b.levels[0]],
		header: []string{
			"Scene", "nave bench", "nave live", "bench over live", "Static sources that fit", "Moving sources that fit",
		},
	}
	t.note("Ranges are over %d runs. -capacity finds how many sources really play.", b.runs)
	b.noteRoom(t)
	for _, s := range []stage{concert, largeConcert, movingConcert} {
		scene, err := b.writeScene(s, "")
		if err != nil {
			return nil, err
		}
		var estimated, played, ratios, static, moving []float64
		for range b.runs {
			var e estimate
			if _, err := b.askNave(ctx, &e, "bench", scene, fmt.Sprint("--period=", block)); err != nil {
				return nil, err
			}
			p, err := b.playNave(ctx, s, b.levels[0], b.duration)
			if err != nil {
				return nil, err
			}
			estimated, played = append(estimated, e.MedianUs), append(played, p.MedianUs)
			ratios = append(ratios, e.MedianUs/p.MedianUs)
			static, moving = append(static, e.StaticSources), append(moving, e.MovingSources)
		}
		t.add(s.String(), span(estimated), span(played), span(ratios), wholeSpan(static), wholeSpan(moving))
	}
	return t, nil
}
