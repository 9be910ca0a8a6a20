package sweep

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
)

func TestFaultsAreNamedAndLowerTheSignalToNoiseRatio(t *testing.T) {
	played := testSweep(t, func(c *Config) { c.Order = 16 })
	h := room(1, 90, 1, 1)
	good := record(played, h, 500, 1e-4)
	stretched := func(share float64) []float32 {
		return record(testSweep(t, func(c *Config) {
			c.Order = 16
			c.FromHz *= math.Pow(c.ToHz/c.FromHz, share)
		}), h, 500, 1e-4)
	}
	zeroed := slices.Clone(good)
	clear(zeroed[40000:40256])
	cough := append(make([]float32, 30000), record(make([]float32, rate/5), []float64{1}, 0, 0.1)...)
	cases := map[string][][]float32{
		"a dropout":         {zeroed, slices.Insert(slices.Clone(good), 20000, make([]float32, 128)...)},
		"a noise at 1.8":    {sum(good, cough)},
		"is this the sweep": {stretched(0.001), stretched(-0.004), stretched(0.03)},
		"drift of 10":       {drifted(good, 105)},
	}
	random := rand.New(rand.NewPCG(2, 2))
	for range 6 {
		at := 8000 + random.IntN(55000)
		cases["a dropout"] = append(cases["a dropout"], slices.Delete(slices.Clone(good), at, at+16<<random.IntN(7)))
	}
	clean := deconvolve(t, played, one(good), Options{}).Channels[0].SNRDB
	for want, recordings := range cases {
		for i, x := range recordings {
			t.Run(fmt.Sprint(want, " ", i), func(t *testing.T) {
				r := deconvolve(t, played, one(x), Options{})
				wantWarning(t, r, want)
				atMost(t, "SNR in dB", r.Channels[0].SNRDB, min(clean-40, 45))
			})
		}
	}
}

func TestADropoutIsNotTakenForDrift(t *testing.T) {
	played := testSweep(t, func(c *Config) { c.Markers = true })
	h := room(1, 90, 0.5, 0.6)
	heard := record(played, h, 0, 1e-5)
	r := deconvolve(t, played, one(slices.Delete(heard, 5*rate, 5*rate+64)), Options{})
	wantWarning(t, r, "-64 samples off")
	atMost(t, "error in dB", errorDB(r, 0, h, 90, 30, 6700), -50)
}

func TestALoudspeakersOwnPhaseIsNoFault(t *testing.T) {
	played := testSweep(t, func(c *Config) { c.Order = 16 })
	for _, hz := range []float64{300, 1000, 2500} {
		low := spectrum.Float32(room(1, 90, 0.5, 0.6))
		high := slices.Clone(low)
		new(dsp.LinkwitzRiley).Process(low, dsp.Lowpass(hz, rate))
		new(dsp.LinkwitzRiley).Process(high, dsp.Highpass(hz, rate))
		heard := record(played, spectrum.Float64(sum(low, high)), 0, 1e-5)
		wantWarning(t, deconvolve(t, played, one(heard), Options{}), "")
	}
}

func TestASpoiltTakeIsLeftOutOrChosen(t *testing.T) {
	played := testSweep(t, nil)
	h := room(1, 90, 0.5, 1)
	good := record(played, h, 0, 1e-5)
	clipped := slices.Clone(good)
	for n, x := range good {
		clipped[n] = min(x, 0.2)
	}
	dropout := slices.Concat(good[:15000], good[15256:])
	for want, first := range map[string][]float32{
		"which has a dropout":        dropout,
		"in which channel 1":         clipped,
		"which breaks off":           append(slices.Clone(good[:14000]), make([]float32, rate)...),
		"which has 41 dB more noise": record(played, h, 0, 1e-2),
		"which has a noise": sum(good,
			append(make([]float32, len(played)+rate/2), linearSweep(2000, 6000, 0.1)...)),
	} {
		t.Run(want, func(t *testing.T) {
			both := one(slices.Concat(first, good))
			for take, want := range map[int]string{0: "left out sweep 1, " + want, 2: ""} {
				r := deconvolve(t, played, both, Options{Take: take})
				wantWarning(t, r, want)
				atMost(t, "error in dB", errorDB(r, 0, h, 90, 30, 7000), -50)
			}
			_, err := Deconvolve(t.Context(), played, rate, both, Options{Take: 3})
			wantError(t, err, "there is no take 3")
		})
	}
	wantWarning(t, deconvolve(t, played, one(slices.Concat(dropout, good)), Options{Take: 1}), "has a dropout")
}

func TestALoudChirpLeavesNoTrace(t *testing.T) {
	played, chirps := withChirps(testSweep(t, nil), 0.5)
	h := room(1, 90, 0.2, 0.5)
	heard := sum(record(played, h, 0, 0), record(chirps, []float64{300: 5}, 0, 0))
	r := deconvolve(t, sum(played, chirps), one(heard), Options{})
	wantWarning(t, r, "")
	atMost(t, "error in dB", errorDB(r, 0, h, 90, 30, 6700), -40)
}

func TestAChirpThatHidesTheTailIsReported(t *testing.T) {
	played, chirps := withChirps(testSweep(t, nil), 0.3)
	clear(chirps[:len(chirps)/2])
	both := sum(played, chirps)
	wantWarning(t, deconvolve(t, both, one(record(both, room(1, 90, 2, 2), 0, 1e-5)), Options{}), "longer silence")
}

func TestOnlyASweepIsTakenForOne(t *testing.T) {
	played := testSweep(t, nil)
	response := spectrum.Float32(room(1, 90, 1, 3))
	clicks := make([]float32, rate)
	for n := 0; n < len(clicks); n += 1000 + n/7 {
		clicks[n] = 1
	}
	for want, x := range map[string][]float32{
		"(DC)": slices.Repeat([]float32{0.5}, rate), "click": clicks, "an impulse response": response,
	} {
		_, err := Deconvolve(t.Context(), x, rate, one(played), Options{})
		wantError(t, err, want)
	}
	_, err := Deconvolve(t.Context(), played, rate, one(response), Options{})
	wantError(t, err, "seems to be an impulse response")
}
