package align_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/align"
	"github.com/nave/nave/cmd/nave/internal/align/aligntest"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
	"github.com/nave/nave/tools/sweep"
)

// studio is a rig whose loudspeakers stand in a simulated room. Its maps are by channel.
type studio struct {
	layout     spatial.Layout
	microphone spatial.Vec
	rate       int
	faults     map[int]aligntest.Fault
	reaches    map[int]int
	// spoil may change a recording, and returns the dropouts.
	spoil func(take int, recorded []float32) int64
	takes int
}

func newStudio(t *testing.T, spec string) *studio {
	layout, _, err := layouts.Open(spec, "")
	if err != nil {
		t.Fatal(err)
	}
	return &studio{layout: layout, rate: 48000, faults: map[int]aligntest.Fault{}}
}

func (s *studio) Play(_ context.Context, signal []float32, output, _ int) ([][]float32, int64, error) {
	const latency = 600
	channel := output + 1
	if other, swapped := s.reaches[channel]; swapped {
		channel = other
	}
	response := aligntest.Response(s.layout.Speakers[channel-1].Position, s.microphone, s.faults[channel], s.rate)
	sound := spectrum.Convolve(spectrum.Float64(signal), spectrum.Float64(response))
	recorded := append(make([]float32, latency), spectrum.Float32(sound)...)[:len(signal)]
	s.takes++
	random := rand.New(rand.NewPCG(uint64(s.takes), 1))
	for n := range recorded {
		recorded[n] += float32(1e-3 * random.NormFloat64())
	}
	var dropouts int64
	if s.spoil != nil {
		dropouts = s.spoil(s.takes, recorded)
	}
	return [][]float32{recorded}, dropouts, nil
}

// align takes the microphone to be at a place.
func (s *studio) align(at spatial.Vec) (align.Result, error) {
	config := sweep.Default(s.rate)
	config.Order = 13
	config.LevelDB = -20
	config.SilenceSeconds = 0.15
	arrivals, err := align.Measure(context.Background(), s, s.layout.Speakers, config, func(spatial.Speaker) {})
	if err != nil {
		return align.Result{}, err
	}
	return align.Judge(s.layout, at, arrivals)
}

func (s *studio) mustAlign(t *testing.T) align.Result {
	t.Helper()
	result, err := s.align(s.microphone)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func mentions(r align.Result, text string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), text)
}

func TestRandomDelaysAndGainsAreFoundAndPassForNoSwap(t *testing.T) {
	var worstSamples, worstDB float64
	for seed, rate := range []int{44100, 48000, 96000} {
		random := rand.New(rand.NewPCG(uint64(seed), 7))
		s := newStudio(t, "rect:4x3:1+ceiling:2:1.8")
		s.rate = rate
		for i := range s.layout.Speakers {
			s.faults[i+1] = aligntest.Fault{DelaySamples: 150 * random.Float64(), GainDB: 10*random.Float64() - 5}
		}
		s.layout.Speakers[2].GainDB = -6 // trims that were there are replaced
		s.layout.Speakers[2].DelaySeconds = 0.01
		result := s.mustAlign(t)
		var samples, db []float64
		for i, speaker := range result.Layout.Speakers {
			samples = append(samples, speaker.DelaySeconds*float64(rate)+s.faults[i+1].DelaySamples)
			db = append(db, speaker.GainDB+s.faults[i+1].GainDB)
			if f := result.Findings[i]; f.Dead || f.Inverted || f.PlaysFrom != 0 {
				t.Errorf("%d Hz: %+v", rate, f)
			}
		}
		worstSamples = max(worstSamples, slices.Max(samples)-slices.Min(samples))
		worstDB = max(worstDB, slices.Max(db)-slices.Min(db))
	}
	t.Logf("corrected, any two are within %.2f samples and %.2f dB", worstSamples, worstDB)
	if worstSamples > 1 || worstDB > 0.5 {
		t.Fail()
	}
}

func TestSwapsOnARingShowOnlyFromOffTheCentre(t *testing.T) {
	s := newStudio(t, "ring:12:2")
	s.reaches = map[int]int{2: 3, 3: 2, 7: 9, 9: 10, 10: 7}
	if result := s.mustAlign(t); mentions(result, "is swapped") || !mentions(result, "66 of 66 pairs") {
		t.Errorf("from the centre: %q", result.Warnings)
	}
	s.microphone = spatial.Vec{X: 0.15, Y: 0.9}
	s.faults[3] = aligntest.Fault{GainDB: -3}
	result := s.mustAlign(t)
	for i, f := range result.Findings {
		speaker := result.Layout.Speakers[i]
		corrected := math.Abs(speaker.DelaySeconds) < 1e-5 && math.Abs(speaker.GainDB+s.faults[i+1].GainDB) < 0.2
		if f.PlaysFrom != s.reaches[f.Channel] || !corrected {
			t.Errorf("%+v, and in the layout %+v", f, speaker)
		}
	}
}

func TestPolarityIsJudgedAgainstTheMajority(t *testing.T) {
	for spec, inverted := range map[string][]int{"stereo": {1}, "quad": {1, 2, 4}} {
		s := newStudio(t, spec)
		for _, channel := range inverted {
			s.faults[channel] = aligntest.Fault{Inverted: true}
		}
		odd := map[string]int{"stereo": 1, "quad": 3}[spec]
		for _, f := range s.mustAlign(t).Findings {
			if f.Inverted != (f.Channel == odd) {
				t.Errorf("%s: %+v", spec, f)
			}
		}
	}
}

func TestDeadOnesSubwoofersAndThoseSwitchedOffKeepTheirTrims(t *testing.T) {
	s := newStudio(t, "ring:8:1.5")
	s.faults = map[int]aligntest.Fault{1: {GainDB: -200}, 2: {GainDB: -26}, 4: {GainDB: 6}, 5: {GainDB: -200}}
	s.layout.Speakers[0].GainDB = 2
	s.layout.Speakers[2].GainDB = math.Inf(-1)
	s.layout.Speakers[3].Role = spatial.Subwoofer
	s.layout.Speakers[4].Role = spatial.Subwoofer
	result := s.mustAlign(t)
	if !slices.Equal(result.Layout.Speakers[:5], s.layout.Speakers[:5]) || !mentions(result, "too quiet: 1, 2, 5") {
		t.Errorf("%+v, %q", result.Layout.Speakers, result.Warnings)
	}
}

func TestAMisplacedMicrophoneIsNamed(t *testing.T) {
	s := newStudio(t, "ring:8:2")
	s.microphone = spatial.Vec{X: 0.08, Y: -0.05}
	if result, err := s.align(spatial.Vec{}); err != nil || !mentions(result, "stood at 0.08,-0.05") {
		t.Errorf("%q, %v", result.Warnings, err)
	}
}

func TestSpoiltMeasurementsAreRepeatedOrRefused(t *testing.T) {
	late := func(x []float32, samples int) {
		copy(x[samples:], x)
		clear(x[:samples])
	}
	for want, spoil := range map[string]func(int, []float32) int64{
		"clips":                 func(_ int, x []float32) int64 { x[100] = 1; return 0 },
		"heard no loudspeaker":  func(_ int, x []float32) int64 { clear(x); return 0 },
		"same interface":        func(take int, x []float32) int64 { late(x, take); return 0 },
		"longer period":         func(take int, x []float32) int64 { late(x, 64*take); return 1 },
		"lacks the sweep's end": func(_ int, x []float32) int64 { late(x, 7000); return 0 },
	} {
		s := newStudio(t, "stereo")
		s.spoil = spoil
		if _, err := s.align(spatial.Vec{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	s := newStudio(t, "stereo")
	s.spoil = func(take int, x []float32) int64 {
		if take != 2 {
			return 0
		}
		late(x, 256)
		return 1
	}
	if f := s.mustAlign(t).Findings; math.Abs(f[0].DelayMs-f[1].DelayMs) > 0.01 {
		t.Errorf("a take with a dropout was used: %+v", f)
	}
}
