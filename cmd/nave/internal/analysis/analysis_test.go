package analysis

import (
	"context"
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
)

const (
	rate       = 8000
	t60        = 1.0
	octave1kHz = 4
)

// decay is a tone of 1 kHz that falls by 60 dB in t60.
func decay(amplitude, seconds float64) []float32 {
	x := make([]float32, int(seconds*rate))
	for n := range x {
		t := float64(n) / rate
		x[n] = float32(amplitude * math.Cos(2*math.Pi*1000*t) * math.Pow(10, -3*t/t60))
	}
	return x
}

func writeAudio(t *testing.T, channels ...[]float32) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.wav")
	if err := audiofile.WriteAll(path, rate, channels); err != nil {
		t.Fatal(err)
	}
	return path
}

func near[T ~float64](t *testing.T, what string, got T, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance) {
		t.Errorf("%s is %.4f, want %.4f ± %g", what, got, want, tolerance)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error %v, want %q", err, want)
	}
}

// lateShare is the share of decay's energy that comes after a time.
func lateShare(seconds float64) float64 { return math.Pow(10, -6*seconds/t60) }

func TestEachChannelOfAFileIsMeasuredFromItsOwnOnset(t *testing.T) {
	delayed := append(make([]float32, 900), decay(0.1, 2)...)
	r, warnings, err := OfFile(t.Context(), writeAudio(t, decay(0.5, 2), delayed, nil))
	if err != nil {
		t.Fatal(err)
	}
	// The test's decays are made of tones.
	if len(warnings) != 2 || !strings.Contains(warnings[0], "a note") ||
		!strings.HasSuffix(warnings[1], "a.wav: channel 3 is silent") {
		t.Errorf("the warnings are %q", warnings)
	}
	for c, zero := range []int{0, 900} {
		if got := r.Channels[c].ZeroSample; got != zero {
			t.Errorf("channel %d starts at sample %d, want %d", c+1, got, zero)
		}
		b := r.Channels[c].Bands[octave1kHz]
		near(t, "T30", b.T30, t60, 0.02)
		near(t, "C50", b.C50, 10*math.Log10(1/lateShare(0.05)-1), 0.2)
		near(t, "C80", b.C80, 10*math.Log10(1/lateShare(0.08)-1), 0.2)
		near(t, "D50", b.D50, 1-lateShare(0.05), 0.02)
	}
	if r.SqrtVolumeMs.Known() || r.Listener != nil || r.Channels[2].Bands[octave1kHz].T30.Known() {
		t.Error("a file has a volume or a listener, or silence has a decay time")
	}
}

func TestWhatIsNoResponseIsRefused(t *testing.T) {
	_, _, err := OfFile(t.Context(), writeAudio(t, []float32{1}, []float32{float32(math.NaN())}))
	wantError(t, err, "a.wav: channel 2 has samples that are not finite")
	_, _, err = OfFile(t.Context(), writeAudio(t, make([]float32, 121*rate)))
	wantError(t, err, "a.wav lasts 121 s")

	room := testRoom()
	room.Walls[0][5] = math.MaxFloat32
	room.Walls[1][5] = math.MaxFloat32
	_, err = OfRoom(t.Context(), room)
	wantError(t, err, "chapel: the walls do not add up to finite numbers")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err = OfFile(ctx, writeAudio(t, []float32{1}))
	wantError(t, err, "canceled")
	_, err = OfRoom(ctx, testRoom())
	wantError(t, err, "canceled")
}

func testRoom() *rir.Room {
	room := &rir.Room{Name: "chapel", Rate: rate, Source: spatial.Vec{X: 3, Y: 4}}
	room.Box.Size = spatial.Vec{X: 10, Y: 20, Z: 8}
	for w := range room.Walls {
		room.Walls[w] = append(make([]float32, 80), decay(0.01, 1+0.1*float64(w))...)
	}
	return room
}

func TestTheListenerHearsTheWallsAndTheDirectSound(t *testing.T) {
	room := testRoom()
	r, err := OfRoom(t.Context(), room)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "√V", r.SqrtVolumeMs, 40, 1e-9)
	heard := r.Listener.samples
	near(t, "the direct sound from 5 m", float64(heard[0]), 0.2, 1e-7)
	near(t, "the sum of five walls", float64(heard[80]), 0.05, 1e-7)
	if longest := len(room.Walls[spatial.Walls-1]); len(heard) != longest {
		t.Errorf("the listener hears %d samples, want %d", len(heard), longest)
	}
	// Time zero is the direct sound's, 10 ms before the wall begins.
	left := r.Channels[spatial.LeftWall]
	near(t, "the left wall's D50", left.Bands[octave1kHz].D50, 1-lateShare(0.04), 0.02)
	if left.Name != "left" || len(r.Channels) != spatial.Walls {
		t.Errorf("%d channels, of which the left wall is %q", len(r.Channels), left.Name)
	}
}

func testReport() *Report {
	nan := Figure(math.NaN())
	band := Band{Hz: 500, T20: 1.23456, T30: nan, EDT: 3, C50: -4, C80: 5, D50: 0.6, RangeDB: Figure(math.Inf(1))}
	return &Report{
		Name:         "a\x1b.wav",
		Rate:         rate,
		SqrtVolumeMs: 40,
		Channels:     []Channel{{Name: "left", ZeroSample: 7, MixingMs: 55, Bands: []Band{band}}},
	}
}

func TestJSONHasFourDecimalsOrNull(t *testing.T) {
	const want = `{"name":"a\u001b.wav","rate":8000,"sqrt_volume_ms":40,"channels":[` +
		`{"name":"left","zero_sample":7,"mixing_ms":55,"bands":[` +
		`{"hz":500,"t20":1.2346,"t30":null,"edt":3,"c50":-4,"c80":5,"d50":0.6,"range_db":null}]}]}`
	if got, err := json.Marshal(testReport()); err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestTheTableHasEachFigureInItsRow(t *testing.T) {
	const want = `"a\x1b.wav" at 8000 Hz

left: mixing time 55 ms (√V gives 40 ms)
  Hz            500
  T20, s       1.23
  T30, s          -
  EDT, s       3.00
  C50, dB      -4.0
  C80, dB       5.0
  D50          0.60
  range, dB       -

A dash: the decay meets the noise, or the response ends, too soon for this figure.
`
	if got := testReport().Table(); got != want {
		t.Errorf("got\n%s", got)
	}
}
