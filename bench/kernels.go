//go:build linux

package main

import (
	"context"
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/spatial"
)

// repeatTime is the length of one repeat of a short measurement.
func (b *bench) repeatTime() time.Duration { return b.duration / 12 }

func (b *bench) convolver(ctx context.Context) (*table, error) {
	t := b.comparison("Convolver: ms of CPU per second of audio", "Five walls", "zita-convolver")
	for _, row := range []struct {
		benchmark      string
		seconds, block int
	}{
		{"FiveWalls", 6, 128}, {"FiveWalls", 6, 64}, {"FiveWalls", 6, 256}, {"FiveWalls", 6, 1024},
		{"MinuteLongWalls", 60, 128},
	} {
		peer, err := b.runZita(ctx, row.block, row.seconds, spatial.Walls)
		if err != nil {
			return nil, err
		}
		benchmark := fmt.Sprintf("%s/block=%d", row.benchmark, row.block)
		nave, err := b.atEachLevel(ctx, "convolver", benchmark, "cpu-ms/audio-s")
		if err != nil {
			return nil, err
		}
		t.compare(fmt.Sprintf("%d s, block %d", row.seconds, row.block), peer, nave)
	}
	for _, input := range []string{"decaying", "silent"} {
		nave, err := b.atEachLevel(ctx, "convolver", "QuietInput/"+input, "cpu-ms/audio-s")
		if err != nil {
			return nil, err
		}
		row := []string{fmt.Sprintf("6 s, block 128, %s input", input), "–"}
		for _, cost := range nave {
			row = append(row, figure(cost))
		}
		t.add(row...)
	}
	t.note("Five early inputs of 85 ms feed a wall each, and one late input feeds all five. "+
		"The time is that of all threads, and the median of %d runs.", repeats)
	return t, nil
}

func (b *bench) cycles(ctx context.Context) (*table, error) {
	t := &table{
		title:  "Single cycles without JACK: µs, " + levelNames[b.levels[0]],
		header: []string{"Work", "Median", "Slowest of the schedule", "99.9th percentile by the clock"},
	}
	t.note("The work repeats after 1024 cycles. The slowest of those is taken at its median over the rounds, " +
		"which leaves out the machine's interruptions. The last column has them in.")
	for _, row := range []struct{ work, pkg, benchmark string }{
		{"Convolver alone, 6 s", "convolver", "Cycles"},
		{concert.String(), "engine", "Cycles/static"},
		{movingConcert.String(), "engine", "Cycles/moving"},
	} {
		us, err := b.runBenchmark(ctx, b.levels[0], "20x", row.pkg, row.benchmark,
			"median-us", "slowest-us", "p99.9-us")
		if err != nil {
			return nil, err
		}
		overMedian := func(i int) string { return fmt.Sprintf("%s (%s×)", figure(us[i]), figure(us[i]/us[0])) }
		t.add(row.work, figure(us[0]), overMedian(1), overMedian(2))
	}
	return t, nil
}

func (b *bench) fft(ctx context.Context) (*table, error) {
	fftw, err := b.buildPeer(ctx, "fftw", "-lfftw3f")
	if err != nil {
		return nil, err
	}
	t := b.comparison("Real FFT: ns a transform", "Points", "FFTW")
	for points := 256; points <= 16384; points *= 2 {
		peer, err := b.runPeer(ctx, fftw, strconv.Itoa(points))
		if err != nil {
			return nil, err
		}
		nave, err := b.atEachLevel(ctx, "internal/dsp/fft", fmt.Sprint("Forward/points=", points), "ns/op")
		if err != nil {
			return nil, err
		}
		t.compare(strconv.Itoa(points), peer, nave)
	}
	t.note("Both take that many float32 samples to a spectrum, out of place, but the spectra differ. " +
		"FFTW gives the usual bins in order. nave gives the bins midway between those, unsorted, " +
		"which is all that convolution needs and saves it a pass or two.")
	return t, nil
}

// runPeer returns the median of the figures that a peer's harness prints.
func (b *bench) runPeer(ctx context.Context, program string, args ...string) (float64, error) {
	args = append(args, fmt.Sprint(b.repeatTime().Seconds()), strconv.Itoa(repeats))
	out, err := output(command(ctx, program, args...))
	if err != nil {
		return 0, err
	}
	return medianOf(out, `(?m)^(\S+)$`)
}

func (b *bench) atEachLevel(ctx context.Context, pkg, benchmark, unit string) ([]float64, error) {
	var costs []float64
	for _, level := range b.levels {
		cost, err := b.runBenchmark(ctx, level, b.repeatTime().String(), pkg, benchmark, unit)
		if err != nil {
			return nil, err
		}
		costs = append(costs, cost...)
	}
	return costs, nil
}

// runBenchmark returns the median of each of a Go benchmark's metrics.
func (b *bench) runBenchmark(
	ctx context.Context, level simd.Level, benchtime, pkg, benchmark string, units ...string,
) ([]float64, error) {
	program, err := b.build(ctx, path.Base(pkg)+".test", []string{"go", "test", "-c"}, module+"/"+pkg)
	if err != nil {
		return nil, err
	}
	pattern := "^Benchmark" + strings.ReplaceAll(benchmark, "/", "$/^") + "$"
	out, err := output(atLevel(command(ctx, program, "-test.run=^$", "-test.bench="+pattern,
		"-test.benchtime="+benchtime, fmt.Sprint("-test.count=", repeats)), level))
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(units))
	for i, unit := range units {
		values[i], err = medianOf(out, `(\S+) `+regexp.QuoteMeta(unit))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", benchmark, err)
		}
	}
	return values, nil
}

// medianOf finds one number for each repeat in text, by the pattern's group.
func medianOf(text, pattern string) (float64, error) {
	var values []float64
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		if v, err := strconv.ParseFloat(match[1], 64); err == nil {
			values = append(values, v)
		}
	}
	if len(values) != repeats {
		return 0, fmt.Errorf("%d figures instead of %d in:\n%s", len(values), repeats, text)
	}
	return spectrum.Median(values), nil
}
