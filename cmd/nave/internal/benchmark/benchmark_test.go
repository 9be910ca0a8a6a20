package benchmark

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
)

// scriptedClock lets each cycle take what cost says. Only cycles end in a sleep.
type scriptedClock struct {
	now    time.Time
	cycles int
	cost   func(cycle int) time.Duration
	slept  time.Duration
}

func (c *scriptedClock) Now() time.Time {
	c.now = c.now.Add(c.cost(c.cycles))
	return c.now
}

func (c *scriptedClock) Sleep(d time.Duration) {
	c.now = c.now.Add(max(d, 0))
	c.slept += max(d, 0)
	c.cycles++
}

func steadyClock(cost time.Duration) *scriptedClock {
	return &scriptedClock{cost: func(int) time.Duration { return cost }}
}

// smallScene has one input, in a short room at 8 kHz, where a period of 128 lasts 16 ms.
func smallScene(t *testing.T) *scene.Scene {
	s := scene.Default()
	s.Rate = 8000
	s.Output.Layout = "ring:8:1"
	s.Room.Use = filepath.Join(t.TempDir(), "room")
	room, err := rir.Simulate(rir.Simulation{T60S: 0.5, Rate: s.Rate})
	if err == nil {
		err = room.Save(s.Room.Use)
	}
	if err != nil {
		t.Fatal(err)
	}
	source := scene.DefaultSource()
	source.Input = 3
	s.AddSource(source)
	return s
}

func TestMeasureGivesTheTimesOfTheClock(t *testing.T) {
	s := smallScene(t)
	chime := scene.DefaultSource()
	chime.File = filepath.Join(testenv.Root(), "examples", "chime.wav")
	chime.Paused = true
	s.AddSource(chime)
	clock := &scriptedClock{cost: func(cycle int) time.Duration {
		if cycle == 40 {
			return 94 * time.Millisecond
		}
		return time.Millisecond
	}}
	r, err := Measure(t.Context(), s, Options{Period: 128, Outputs: []int{1, 2, 3}, Clock: clock})
	if err != nil {
		t.Fatal(err)
	}
	if r.Period != 16*time.Millisecond || r.Outputs != 3 || len(r.Cycles) != 93 || len(r.Warnings) > 0 {
		t.Errorf("%d cycles of %v on %d outputs; warnings %q", len(r.Cycles), r.Period, r.Outputs, r.Warnings)
	}
	got := []time.Duration{r.Cycles.Mean(), r.Cycles.Percentile(50), r.Cycles.Percentile(100)}
	if !slices.Equal(got, []time.Duration{2 * time.Millisecond, time.Millisecond, 94 * time.Millisecond}) {
		t.Errorf("the mean, the median and the dearest are %v", got)
	}
	if r.StaticSources != scene.MaxSources || r.MovingSources != scene.MaxSources {
		t.Errorf("%d and %d sources fit, though they cost nothing", r.StaticSources, r.MovingSources)
	}
	if clock.slept < sceneTime/2 {
		t.Errorf("it paused for only %v between cycles", clock.slept)
	}
}

func TestASlowComputerFitsNothingAndSilenceIsPointedOut(t *testing.T) {
	s := smallScene(t)
	s.AddSource(s.Sources[0])
	s.Sources[1].Mute = true
	r, err := Measure(t.Context(), s, Options{Period: 128, Clock: steadyClock(20 * time.Millisecond)})
	if err != nil || r.StaticSources != 0 || r.MovingSources != 0 {
		t.Errorf("%d and %d sources fit: %v", r.StaticSources, r.MovingSources, err)
	}
	if len(r.Warnings) != 1 || !strings.HasPrefix(r.Warnings[0], "1 of 2 sources were silent") {
		t.Errorf("warnings: %q", r.Warnings)
	}
}

func TestATrialPlaysThatManySourcesAtRestOrWalking(t *testing.T) {
	s := smallScene(t)
	e, err := engine.New(s, engine.Options{Live: true})
	if err != nil {
		t.Fatal(err)
	}
	defer e.Close()
	p := newPlayer(e, s, Options{Period: 128, Clock: steadyClock(4 * time.Millisecond)})
	for _, speed := range []float64{0, walkingMPerS} {
		try := p.trial(t.Context(), s, speed > 0)
		for _, count := range []int{16, scene.MaxSources, 5, 40} {
			if share, err := try(count); share != 0.25 || err != nil {
				t.Fatalf("%d sources take %g of a period: %v", count, share, err)
			}
			before := e.Meters().Sources
			if err := p.skip(t.Context(), 16*p.period); err != nil {
				t.Fatal(err)
			}
			after := e.Meters().Sources
			if len(after) != count || simd.Peak(p.out[0]) == 0 {
				t.Fatalf("%d sources play, want %d; the peak is %g", len(after), count, simd.Peak(p.out[0]))
			}
			for i, source := range after {
				got := source.Position.Sub(before[i].Position).Len() / (16 * p.period).Seconds()
				if source.Peak == 0 || math.Abs(got-speed) > 0.3 {
					t.Fatalf("source %d of %d peaks at %g, and moves at %.2f m/s", i+1, count, source.Peak, got)
				}
			}
		}
	}
}

func TestMostSourcesFindsWhereHalfAPeriodIsUsed(t *testing.T) {
	costs := map[string]func(n float64) float64{
		"even":               func(n float64) float64 { return 0.02 + n/210 },
		"a dear room":        func(n float64) float64 { return 0.4 + n/1000 },
		"dear sources":       func(n float64) float64 { return 0.05 + n/15 },
		"full caches":        func(n float64) float64 { return 0.02 + n/400 + n*n/60000 },
		"other cores help":   func(n float64) float64 { return min(0.02+n/100, 0.15+n/300) },
		"beyond the limit":   func(n float64) float64 { return 0.01 + n/5000 },
		"the room is enough": func(n float64) float64 { return 0.6 + n/100 },
	}
	for name, cost := range costs {
		want := 0
		for want < scene.MaxSources && cost(float64(want+1)) <= fittingShare {
			want++
		}
		got, err := mostSources(func(n int) (float64, error) { return cost(float64(n)), nil })
		if err != nil || math.Abs(float64(got-want)) > 0.1*float64(want) {
			t.Errorf("%s: %d sources, want %d; %v", name, got, want, err)
		}
	}
}

func TestMeasureStopsWhenAskedAndRefusesOddPeriods(t *testing.T) {
	s := smallScene(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	clock := &scriptedClock{cost: func(int) time.Duration {
		cancel()
		return time.Millisecond
	}}
	if _, err := Measure(ctx, s, Options{Period: 128, Clock: clock}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after %d cycles", err, clock.cycles)
	}
	for _, period := range []int{-1, 0, MinPeriod - 1, MaxPeriod + 1} {
		if _, err := Measure(t.Context(), s, Options{Period: period, Clock: clock}); err == nil {
			t.Errorf("a period of %d was measured", period)
		}
	}
}

func TestTheUsualCycleIsNeitherIdleNorInterrupted(t *testing.T) {
	for _, period := range []int{16, 32, 64, 128, 1024} {
		working := 800 * min(period, 128) / 128
		cycles := slices.Concat(make(Cycles, 800-working),
			slices.Repeat(Cycles{time.Millisecond}, working*4/5), slices.Repeat(Cycles{time.Second}, working/5))
		if got := cycles.usual(period); got != time.Millisecond {
			t.Errorf("period %d: %v", period, got)
		}
	}
}
