package measure

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/tools/sweep"
)

func write(t *testing.T, path string, rate int, channels ...[]float32) string {
	t.Helper()
	if err := audiofile.WriteAll(path, rate, channels); err != nil {
		t.Fatal(err)
	}
	return path
}

// sweepAt returns the same sweep of 0.68 s at 48 or 96 kHz.
func sweepAt(t *testing.T, rate int) []float32 {
	config := sweep.Default(96000)
	config.Order = 16
	config.ToHz = 16000
	config.SilenceSeconds = 0.3
	signal, err := sweep.Generate(config)
	if err != nil {
		t.Fatal(err)
	}
	var kept []float32
	for n := 0; n < len(signal); n += 96000 / rate {
		kept = append(kept, signal[n])
	}
	return kept
}

func TestSweepMayBeStereoAndAtAnotherRate(t *testing.T) {
	t.Chdir(t.TempDir())
	played := sweepAt(t, 96000)
	recorded := make([]float32, 300)
	for _, x := range sweepAt(t, 48000) {
		recorded = append(recorded, 0.25*x)
	}
	files := Files{
		Recordings: []string{write(t, "take.wav", 48000, recorded)},
		Sweep:      write(t, "sweep.wav", 96000, make([]float32, len(played)), played),
	}
	result, rate, err := files.Deconvolve(t.Context(), sweep.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if rate != 48000 || !strings.Contains(fmt.Sprint(result.Warnings), "resampled") {
		t.Errorf("%d Hz, with the warnings %v", rate, result.Warnings)
	}
	for _, hz := range []float64{200, 1000, 8000} {
		if gain := cmplx.Abs(testenv.Bin(result.Responses()[0], hz, rate)); math.Abs(gain-0.25) > 0.005 {
			t.Errorf("the gain at %g Hz is %.4f, want 0.25", hz, gain)
		}
	}
}

func TestUnfitFilesAreRefusedByName(t *testing.T) {
	t.Chdir(t.TempDir())
	played := write(t, "sweep.wav", 48000, sweepAt(t, 48000))
	fast := write(t, "fast.wav", 96000, sweepAt(t, 96000))
	silent := write(t, "silent.wav", 48000, make([]float32, 1000))
	for want, files := range map[string]Files{
		"fast.wav is at 96000 Hz": {Recordings: []string{played, fast}, Sweep: played},
		"silent.wav is silent":    {Recordings: []string{played}, Sweep: silent},
		"missing.wav":             {Recordings: []string{played}, Sweep: played, Loudspeaker: "missing.wav"},
	} {
		_, _, err := files.Deconvolve(t.Context(), sweep.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
