package engine_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/simd"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// BenchmarkEngine is the live engine without JACK, for profiling: 32 sources
// and the simulated church on 192 loudspeakers. An operation is one second.
func BenchmarkEngine(b *testing.B) {
	for _, level := range simd.Supported() {
		for _, kind := range []string{"static", "moving", "silent"} {
			b.Run(fmt.Sprintf("%v/%s", level, kind), func(b *testing.B) {
				defer simd.Force(level)()
				benchmarkEngine(b, kind)
			})
		}
	}
}

func benchmarkEngine(b *testing.B, kind string) {
	const sources = 32
	s := scene.Default()
	s.Output.Layout = "ring:192:3"
	in := testenv.Planar(sources, spatial.Block)
	for i := range sources {
		src, azimuth := scene.DefaultSource(), 360*float64(i)/sources
		src.Input, src.Position = i+1, spatial.Direction(azimuth, 0).Scale(8)
		for deg := 0.0; kind == "moving" && deg <= 360; deg += 2 {
			src.Path.Loop, src.Path.Nodes = true, append(src.Path.Nodes, scene.Node{T: deg / 18, Position: src.Position.Turn(deg)})
		}
		if kind != "silent" {
			in[i] = noise(uint64(i), spatial.Block, 0.01, math.Inf(1))
		}
		s.AddSource(src)
	}
	e := start(b, s, engine.Options{Live: true})
	out := testenv.Planar(len(e.Channels()), spatial.Block)
	for b.Loop() {
		for range rate / spatial.Block {
			e.Process(in, out)
		}
	}
}
