package venue_test

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/internal/testenv/halltest"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
	"github.com/nave/nave/tools/sweep"
	"github.com/nave/nave/venue"
)

const rate = 24000

var hall = halltest.Diffuse(rate, 0.8, 0.25)

func ring(t *testing.T, channels int) spatial.Layout {
	layout, _, err := layouts.Open("ring:"+strconv.Itoa(channels)+":2", "")
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

func withNoise(x []float32, size float64) []float32 {
	random := rand.New(rand.NewPCG(uint64(len(x)), 7))
	for n := range x {
		x[n] += float32(size * random.NormFloat64())
	}
	return x
}

func scaled(x []float32, gain float32) []float32 {
	simd.Ramp(x, x, gain, gain)
	return x
}

func TestFaultsNameTheFileTheChannelAndTheCause(t *testing.T) {
	config := sweep.Default(rate)
	config.Order, config.SilenceSeconds = 15, 0.5
	swept, _ := sweep.Generate(config)
	type spoil = func([]float32) []float32
	silence := func(x []float32) []float32 { return scaled(x, 0) }
	noisy := func(size float64) spoil { return func(x []float32) []float32 { return withNoise(x, size) } }
	noise := func(x []float32) []float32 { return withNoise(silence(x), 0.003) }
	part := func(from, to int) spoil { return func(x []float32) []float32 { return x[from:min(to, len(x))] } }
	for name, c := range map[string]struct {
		channel int // 0 for all
		spoil   spoil
		want    string
	}{
		"silent":      {3, silence, "channel 3: the loudspeaker seems dead"},
		"only noise":  {2, noise, "channel 2: the loudspeaker seems dead"},
		"noisy":       {5, noisy(0.005), "channel 5: the response is noisy"},
		"all noisy":   {0, noisy(0.02), "channel 1 (and 2, 3, 4, 5, 6): the response is noisy"},
		"cut":         {0, part(0, rate/10), "the response is cut short after 0.09 s"},
		"cut sooner":  {0, part(0, rate/40), "the response is cut short"},
		"only a tail": {0, part(rate/50, rate), "no direct sound"},
		"all silent":  {0, silence, "seems to be silence"},
		"empty":       {0, part(0, 0), "seems to be silence"},
		"noise":       {0, noise, "seems to be noise"},
		"sweeps":      {0, func([]float32) []float32 { return swept }, "seems to be a sine sweep"},
		"reversed":    {0, func(x []float32) []float32 { slices.Reverse(x); return x }, "seems to be a reversed"},

		"crosstalk": {4, func(x []float32) []float32 { return scaled(x, 0.01) },
			"channel 4: the loudspeaker seems dead, as it is 38 dB below"},
		"cut and padded": {6, func(x []float32) []float32 { clear(x[rate/8:]); return x },
			"channel 6: the response is cut short"},
		"not finite": {1, func(x []float32) []float32 { x[9] = float32(math.NaN()); return x },
			"channel 1: it has samples that are not finite"},
		"too long": {1, func(x []float32) []float32 { return append(x, make([]float32, 30*rate)...) },
			"the limit for a venue's response is 30 s"},
	} {
		channels := hall.Responses(ring(t, 6), 1)
		for i, x := range channels {
			if c.channel == 0 || c.channel == i+1 {
				channels[i] = c.spoil(x)
			}
		}
		_, err := venue.NewSeat("row-1.wav", channels, rate, ring(t, 6))
		if err == nil || !strings.HasPrefix(err.Error(), "row-1.wav: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func TestDryRecordingsAreNoSeats(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Data(t, "dry"), "*.wav"))
	if len(paths) == 0 {
		t.Fatal("there are no recordings")
	}
	for _, path := range paths {
		audio, err := audiofile.ReadAll(path)
		if err != nil {
			t.Fatal(err)
		}
		x := audio.Channels[0][:min(len(audio.Channels[0]), 5*audio.Rate)]
		_, err = venue.NewSeat(path, [][]float32{x, x, x}, audio.Rate, ring(t, 3))
		if err == nil || !strings.Contains(err.Error(), "needs an impulse response") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestMeasuredHallsHaveNoFault(t *testing.T) {
	for name, channels := range map[string]int{"otala": 13, "sonic-lab-pdn": 16, "sonic-lab-ph": 16} {
		folder, err := venue.Find(testenv.Data(t, "venues/"+name))
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range folder.Seats {
			if seat, err := venue.ReadSeat(path, ring(t, channels)); err != nil {
				t.Error(err)
			} else if len(seat.Warnings) > 0 {
				t.Error(seat.Warnings)
			}
		}
	}
}

func TestWhatIsNoFault(t *testing.T) {
	layout := ring(t, 6)
	channels := hall.Responses(layout, 1)
	layout.Speakers[0].GainDB = math.Inf(-1)
	clear(channels[0])
	layout.Speakers[1].Role = spatial.Subwoofer
	channels[1] = spectrum.Filtered(channels[1], dsp.Lowpass(80, rate), dsp.Lowpass(80, rate))
	layout.Speakers[2].GainDB = 35
	scaled(channels[2], 0.018)
	withNoise(channels[3], 0.0005)
	layout.Speakers = slices.Delete(layout.Speakers, 4, 5)
	channels[4] = nil
	seat, err := venue.NewSeat("a.wav", channels, rate, layout)
	if err != nil {
		t.Fatal(err)
	}
	if seat.Responses[0] != nil || seat.Responses[4] != nil || seat.Direct[1] == nil {
		t.Error("the responses are not those of the loudspeakers that play")
	}
	if len(seat.Warnings) != 1 || !strings.Contains(seat.Warnings[0], "a.wav: channel 4: the rest of the decay") {
		t.Errorf("the warnings are %q", seat.Warnings)
	}
}

func TestTheDirectSoundIsWhatAFreeFieldWouldGive(t *testing.T) {
	layout := ring(t, 5)
	// These loudspeakers fall off below 50 Hz, so their bass comes late.
	loudspeakers := func(responses [][]float32) [][]float32 {
		for c, x := range responses {
			responses[c] = spectrum.Filtered(append(x, make([]float32, rate/10)...), dsp.Highpass(50, rate))
		}
		return responses
	}
	seat, err := venue.NewSeat("a", loudspeakers(halltest.Diffuse(rate, 0.8, 0.05).Responses(layout, 2)), rate, layout)
	if err != nil {
		t.Fatal(err)
	}
	free := loudspeakers(halltest.Hall{Rate: rate}.Responses(layout, 2))
	for _, hz := range []float64{125, 250, 1000, 4000} {
		// The seat has another delay in front, which the first channel tells.
		var delay complex128
		for c := range free {
			ratio := testenv.Bin(seat.Direct[c], hz, rate) / testenv.Bin(free[c], hz, rate)
			if c == 0 {
				delay = ratio / complex(cmplx.Abs(ratio), 0)
			}
			if off := cmplx.Abs(ratio/delay - 1); !(off < 0.15) {
				t.Errorf("channel %d is off by %.2f at %g Hz", c+1, off, hz)
			}
		}
	}
}

func TestAFolderHasSeatsInputsAndLimits(t *testing.T) {
	dir := t.TempDir()
	write := func(name string, channels int) {
		if err := audiofile.WriteAll(filepath.Join(dir, name), rate, testenv.Planar(channels, 10)); err != nil {
			t.Fatal(err)
		}
	}
	wantError := func(want string) {
		t.Helper()
		folder, err := venue.Find(dir)
		if err == nil {
			err = folder.Check(ring(t, 3))
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	write("input-2.wav", 4)
	write("._balcony.wav", 1)
	t.Chdir(dir)
	if err := errors.Join(os.Mkdir("old.wav", 0o755), os.WriteFile("notes.txt", nil, 0o644)); err != nil {
		t.Fatal(err)
	}
	wantError("has no seat")
	write("input-left.WAV", 3)
	if folder, _ := venue.List(dir); len(folder.Seats) != 1 || len(folder.Inputs) != 1 {
		t.Errorf("got %+v", folder)
	}
	wantError("input-2.wav: it has 4 channels and the layout ring:3:2 has 3")
	for seat := range venue.MaxSeats {
		write(strconv.Itoa(seat)+".wav", 3)
	}
	wantError("has 65 seats, and the limit is 64")
	dir = filepath.Join(dir, "0.wav")
	wantError("is a file")
	dir += "-absent"
	wantError("no such folder")
}
