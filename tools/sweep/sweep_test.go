package sweep

import (
	"math"
	"strings"
	"testing"

	"github.com/nave/nave/internal/dsp/spectrum"
)

func TestASweepSpendsTheSameTimeInEachOctave(t *testing.T) {
	c := Config{
		Rate: 48000, Order: 16, FromHz: 100, ToHz: 6400,
		LevelDB: -12, FadeInMs: 20, FadeOutMs: 5, SilenceSeconds: 0.5,
	}
	x, err := Generate(c)
	if err != nil {
		t.Fatal(err)
	}
	const n = 1 << 16
	if len(x) != n+24000 || spectrum.Energy(x[n-1:]) != 0 || spectrum.MeanSquare(x[:50]) > 1e-5 {
		t.Errorf("%d samples, or no silence, or no fades", len(x))
	}
	_, peak := spectrum.Peak(x)
	atMost(t, "level error in dB", math.Abs(20*math.Log10(peak)+12), 0.001)
	for octave := range 6 {
		cycles := 0
		for i := octave*n/6 + 1; i <= (octave+1)*n/6; i++ {
			if x[i-1] < 0 && x[i] >= 0 {
				cycles++
			}
		}
		// The mean of f over an octave that starts at f₁ is f₁/ln 2.
		want := 100 * math.Exp2(float64(octave)) / math.Ln2 * n / 6 / 48000
		atMost(t, "miscounted cycles", math.Abs(float64(cycles)-want), 1.5)
	}
}

func TestImpossibleSweepsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*Config){
		"order 40":             func(c *Config) { c.Order = 40 },
		"rate 0 Hz":            func(c *Config) { *c = Default(0) },
		"range 15 to 30000 Hz": func(c *Config) { c.ToHz = 30000 },
		"range 200 to 100 Hz":  func(c *Config) { c.FromHz, c.ToHz = 200, 100 },
		"range NaN to":         func(c *Config) { c.FromHz = math.NaN() },
		"level 3 dBFS":         func(c *Config) { c.LevelDB = 3 },
		"level NaN dBFS":       func(c *Config) { c.LevelDB = math.NaN() },
		"fades of NaN":         func(c *Config) { c.FadeInMs = math.NaN() },
		"silence of +Inf s":    func(c *Config) { c.SilenceSeconds = math.Inf(1) },
	} {
		c := Default(48000)
		change(&c)
		if _, err := Generate(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestTheDefaultSweepMeasuresTheAudioBand(t *testing.T) {
	for _, rate := range []int{44100, 48000, 96000} {
		x, _ := Generate(Default(rate))
		v, err := newInverse(spectrum.Float64(x), rate)
		if err != nil {
			t.Fatal(err)
		}
		if v.band.gain(20) < 0.99 || v.band.gain(20000) < 0.99 {
			t.Errorf("at %d Hz the band is %+v to %+v", rate, v.band.low, v.band.high)
		}
		octaves := math.Log2(Default(rate).ToHz / Default(rate).FromHz)
		atMost(t, "error of the time for an octave", math.Abs(float64(v.timing.octave)*octaves/(1<<18)-1), 0.01)
	}
}
