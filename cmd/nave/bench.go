package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/benchmark"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/scene"
)

// benchClock is a variable so that tests need not wait.
var benchClock benchmark.Clock = benchmark.SystemClock{}

type benchFlags struct {
	overrides sceneFlags
	period    int
	outputs   string
	asJSON    bool
}

// benchResult gives shares of a period, of which 1 is all.
type benchResult struct {
	CPU           string  `json:"cpu"`
	Rate          int     `json:"rate"`
	Period        int     `json:"period"`
	PeriodUs      float64 `json:"period_us"`
	Sources       int     `json:"sources"`
	Channels      int     `json:"channels"`
	Cycles        int     `json:"cycles"`
	MeanShare     float64 `json:"mean_share"`
	P99Share      float64 `json:"p99_share"`
	MaxShare      float64 `json:"max_share"`
	WorkMedianUs  float64 `json:"work_median_us"` // as in the counts of nave live
	StaticSources int     `json:"static_sources"`
	MovingSources int     `json:"moving_sources"`
}

func newBenchCommand() *cobra.Command {
	var f benchFlags
	cmd := &cobra.Command{
		Use:   "bench [SCENE.toml|AUDIO]",
		Short: "Tell how much of this computer a scene takes, and how many sources would fit",
		Long: `Bench plays a scene for a few seconds as 'nave live' would, but unheard and without JACK or a device.
Inputs get noise, and files loop. It then tries other numbers of sources with the same room and outputs.
Leave the computer alone meanwhile.`,
		Example: "  nave bench scene.toml\n  nave bench --layout ring:192:3 --period 256",
		Args:    cobra.MaximumNArgs(1),
		RunE:    f.run,
	}
	flags := cmd.Flags()
	inSamples.intVar(flags, &f.period, "period", 128, "`samples` in a cycle, as JACK or the device would have it")
	flags.StringVar(&f.outputs, "outputs", "", "render only these `channels`, such as 1-64")
	flags.BoolVar(&f.asJSON, "json", false, "print the result as JSON")
	f.overrides.add(cmd)
	return cmd
}

func (f *benchFlags) run(cmd *cobra.Command, args []string) error {
	if f.period < benchmark.MinPeriod || f.period > benchmark.MaxPeriod {
		return usagef("--period: %d is outside %d to %d", f.period, benchmark.MinPeriod, benchmark.MaxPeriod)
	}
	outputs, err := parseOutputs(f.outputs)
	if err != nil {
		return err
	}
	s, err := f.overrides.open(cmd, optionalArgument(args))
	if err != nil {
		return err
	}
	options := benchmark.Options{Period: f.period, Outputs: outputs, Cue: s.cue, Clock: benchClock}
	measured, err := benchmark.Measure(cmd.Context(), s.Scene, options)
	if err != nil {
		return err
	}
	warn(cmd, measured.Warnings...)

	share := func(d time.Duration) float64 { return float64(d) / float64(measured.Period) }
	r := benchResult{
		CPU:           simd.Active().String(),
		Rate:          measured.Rate,
		Period:        f.period,
		PeriodUs:      float64(measured.Period) / 1000,
		Sources:       len(s.Sources),
		Channels:      measured.Outputs,
		Cycles:        len(measured.Cycles),
		MeanShare:     share(measured.Cycles.Mean()),
		P99Share:      share(measured.Cycles.Percentile(99)),
		MaxShare:      share(measured.Cycles.Percentile(100)),
		WorkMedianUs:  float64(measured.Cycles.Percentile(50)) / 1000,
		StaticSources: measured.StaticSources,
		MovingSources: measured.MovingSources,
	}
	return printResult(cmd, f.asJSON, r, r.text())
}

func (r benchResult) text() string {
	var s strings.Builder
	fmt.Fprintf(&s, "sources  %d, on %d outputs, with the %s kernels\n", r.Sources, r.Channels, r.CPU)
	fmt.Fprintf(&s, "period   %d samples at %d Hz, or %.2f ms\n", r.Period, r.Rate, r.PeriodUs/1000)
	fmt.Fprintf(&s, "load     %.1f%% of a period on average, %.1f%% at the 99th percentile, %.1f%% at most\n",
		100*r.MeanShare, 100*r.P99Share, 100*r.MaxShare)
	fmt.Fprintf(&s, "fits     static sources: %s; moving sources: %s\n",
		fittingText(r.StaticSources), fittingText(r.MovingSources))
	if r.P99Share > 1 {
		s.WriteString("Expect dropouts. Close other programs, choose a longer period, or make the scene smaller.\n")
	}
	return s.String()
}

func fittingText(sources int) string {
	switch sources {
	case 0:
		return "none"
	case scene.MaxSources:
		return fmt.Sprintf("%d, which is nave's limit", sources)
	default:
		return fmt.Sprint("about ", sources)
	}
}
