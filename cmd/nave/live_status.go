package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/cmd/nave/internal/live"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/scene"
)

type liveResult struct {
	Cycles         int64   `json:"cycles"`
	LateCycles     int64   `json:"late_cycles"`
	Xruns          int64   `json:"xruns"`
	LatencySamples int     `json:"latency_samples"`
	PeakDB         float64 `json:"peak_db"`
	// The audio thread's time on the clock in a cycle.
	WorkMedianUs float64 `json:"work_median_us"`
	Work999Us    float64 `json:"work_p999_us"`
}

func (f *liveFlags) report(cmd *cobra.Command, hub *control.Hub, host *live.Host) error {
	counts := &host.Counts
	e := hub.Engine()
	r := liveResult{
		Cycles:         counts.Cycles.Load(),
		LateCycles:     counts.Late.Load(),
		Xruns:          counts.Xruns.Load(),
		LatencySamples: e.LatencySamples(),
		PeakDB:         max(dsp.Decibels(float64(e.Meters().Peak)), silenceDB),
		WorkMedianUs:   float64(counts.Work(0.5)) / 1000,
		Work999Us:      float64(counts.Work(0.999)) / 1000,
	}
	text := fmt.Sprintf("%d cycles, %d late, %d xruns; peak %.1f dBFS; latency %d samples\n",
		r.Cycles, r.LateCycles, r.Xruns, r.PeakDB, r.LatencySamples)
	return printResult(cmd, f.asJSON, r, text)
}

func eraseStatusLine(cmd *cobra.Command) {
	if onTerminal(cmd) {
		fmt.Fprint(cmd.ErrOrStderr(), "\r\x1b[K")
	}
}

func showStatusLine(cmd *cobra.Command, hub *control.Hub) {
	if !onTerminal(cmd) {
		return
	}
	status := hub.Status.Get()
	meters := hub.Engine().Meters()
	_, peak := spectrum.Peak(meters.Outputs)
	peakDB := max(dsp.Decibels(peak), scene.SilentDB)
	line := fmt.Sprintf("load %4.1f%%  late %d  xruns %d  peak %6.1f dBFS",
		100*status.Load, status.LateCycles, status.Xruns, peakDB)
	if meters.LimiterDB < 0 {
		line += fmt.Sprintf("  limiting %.1f dB", meters.LimiterDB)
	}
	if path, seconds := hub.Recording.Recorder.State(); path != "" {
		line += fmt.Sprintf("  recording %.0f s", seconds)
	}
	if !status.Connected {
		line = "waiting for the server or the card"
	}
	fmt.Fprint(cmd.ErrOrStderr(), "\r", line, "\x1b[K")
}
