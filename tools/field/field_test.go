package field

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

func play(t *testing.T, o Options) *Field {
	t.Helper()
	s, src := scene.Default(), scene.DefaultSource()
	src.File, src.Position = "absent.wav", spatial.Vec{Y: 3.43}
	s.Output.Layout = "ring:64:1.5"
	s.AddSource(src)
	f, err := Synthesise(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestPulseReachesTheListenerOnTime(t *testing.T) {
	if p := play(t, Options{Hz: 400, Instant: true, InstantMs: 10}).pressure(spatial.Vec{}); !(math.Abs(20*math.Log10(p*3.43)) < 1.5) {
		t.Errorf("pressure %g, want 1/3.43", p)
	}
}

func TestErrorShowsAliasing(t *testing.T) {
	for hz, usable := range map[float64]bool{500: true, 5000: false} {
		f := play(t, Options{Hz: hz, Error: true})
		atListener := f.tone(spatial.Vec{})
		if db := f.errorDB(spatial.Vec{X: 0.6, Y: 0.2}, atListener); db < usableDB != usable {
			t.Errorf("%g Hz: error %.1f dB, with %g at the listener", hz, db, cmplx.Abs(atListener))
		}
	}
}
