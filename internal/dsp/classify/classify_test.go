package classify

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
)

const rate = 16000

// signal returns seconds of f, which is given the time and Gaussian noise.
func signal(seed uint64, seconds float64, f func(t, noise float64) float64) []float32 {
	random := rand.New(rand.NewPCG(seed, 1))
	x := make([]float32, int(seconds*rate))
	for n := range x {
		x[n] = float32(f(float64(n)/rate, random.NormFloat64()))
	}
	return x
}

func fall(t, t60 float64) float64 { return math.Pow(10, -3*t/t60) }

func decay(seed uint64, seconds, t60, level float64) []float32 {
	return signal(seed, seconds, func(t, noise float64) float64 { return level * noise * fall(t, t60) })
}

// with returns a copy of x with impulses added: pairs of seconds and size.
func with(x []float32, impulses ...float64) []float32 {
	x = slices.Clone(x)
	for pair := range slices.Chunk(impulses, 2) {
		x[int(pair[0]*rate)] += float32(pair[1])
	}
	return x
}

func quiet(seconds float64) []float32 { return make([]float32, int(seconds*rate)) }

func backwards(x []float32) []float32 {
	x = slices.Clone(x)
	slices.Reverse(x)
	return x
}

func convolved(a, b []float32) []float32 {
	return spectrum.Float32(spectrum.Convolve(spectrum.Float64(a), spectrum.Float64(b)))
}

func added(a, b []float32) []float32 {
	a = slices.Clone(a)
	for n := range min(len(a), len(b)) {
		a[n] += b[n]
	}
	return a
}

func sweep(seconds float64) []float32 {
	growth := seconds / math.Log(7000.0/20)
	return signal(0, seconds, func(t, _ float64) float64 {
		return math.Sin(2 * math.Pi * 20 * growth * math.Expm1(t/growth))
	})
}

func applause(clapsPerSecond int) []float32 {
	random := rand.New(rand.NewPCG(3, 3))
	claps := quiet(4)
	for range 4 * clapsPerSecond {
		claps[random.IntN(len(claps))] = 0.3 + random.Float32()
	}
	return convolved(claps, decay(1, 0.04, 0.04, 1))
}

func TestKinds(t *testing.T) {
	room := with(decay(1, 1.5, 1.2, 0.05), 0, 1)
	hiss := func(seconds, level float64) []float32 { return decay(2, seconds, math.Inf(1), level) }
	faded := hiss(3, 0.1)
	spectrum.Fade(faded, rate/10, rate)
	tone := func(t, _ float64) float64 { return math.Sin(2*math.Pi*440*t) + 0.3*math.Sin(2*math.Pi*1320*t) }
	linear := signal(0, 2, func(t, _ float64) float64 { return math.Sin(2 * math.Pi * 1900 * t * t) })
	for want, cases := range map[Kind]map[string][]float32{
		Response: {
			"an impulse":         {1},
			"one echo":           with(quiet(1), 0.01, 1, 0.05, 0.5),
			"a louder echo":      with(quiet(1), 0.01, 0.5, 0.6, 1),
			"sparse echoes":      with(quiet(2), 0, 1, 0.03, -0.7, 0.2, 0.6, 0.7, 0.5, 1.1, 0.5, 1.9, 0.4),
			"echoes in noise":    with(hiss(2, 1e-3), 0.8, 1, 0.9, 0.5, 1.5, 0.5),
			"a room":             room,
			"a late echo":        with(room, 0.6, 0.8),
			"a long wait":        added(hiss(6, 1e-3), slices.Concat(quiet(3), room)),
			"loud noise":         added(hiss(4, 0.02), room),
			"cut short":          with(decay(1, 0.5, 8, 0.02), 0, 1),
			"a plate":            decay(1, 2, 2, 0.1),
			"a plate, cut short": decay(1, 2, 6, 0.1),
			"a booth":            decay(1, 0.1, 0.08, 0.1),
			"a predelay":         with(slices.Concat(quiet(0.25), decay(1, 2, 2, 0.1)), 0, 1),
			"a cistern":          with(decay(1, 12, 25, 0.05), 0, 1),
			"a slow attack": signal(1, 3, func(t, noise float64) float64 {
				return noise * min(t/0.3, 1) * fall(t, 2.5)
			}),
		},
		Sweep: {
			"as played":   sweep(2),
			"short":       sweep(0.25),
			"linear":      linear,
			"falling":     backwards(sweep(2)),
			"in a church": added(convolved(sweep(2), with(decay(1, 3, 4, 0.05), 0, 1)), hiss(5, 0.01)),
			"twice":       slices.Concat(sweep(1), quiet(1), sweep(1)),
		},
		Reversed: {
			"a room":     backwards(room),
			"a plate":    backwards(decay(1, 2, 2, 0.1)),
			"a dry room": slices.Concat(backwards(with(decay(1, 0.5, 0.4, 0.01), 0, 1)), quiet(1)),
		},
		Noise: {
			"steady":         hiss(2, 0.1),
			"dying down":     signal(1, 5, func(t, noise float64) float64 { return noise * (5 - t) }),
			"faded":          faded,
			"then room tone": slices.Concat(hiss(1, 0.1), hiss(3, 1e-4)),
			"applause":       applause(300),
			"not finite":     {float32(math.NaN())},
		},
		Music:   {"a tone": signal(0, 2, tone), "a few hands": applause(6)},
		Note:    {"a bell": signal(0, 2, func(t, _ float64) float64 { return tone(t, 0) * fall(t, 2) })},
		Silence: {"zeros": quiet(1), "empty": nil},
	} {
		for name, x := range cases {
			if v := Recording([][]float32{x}, rate); v.Kind != want || !strings.Contains(v.Finding(), v.Seems()) {
				t.Errorf("%s, %s: %s", want, name, v.Finding())
			}
		}
	}
}

func TestTheDirectSoundIsFoundBehindClicks(t *testing.T) {
	for seed := range uint64(20) {
		wet := decay(seed, 1, 1, 0.03)
		if seed%2 == 1 {
			wet = spectrum.Filtered(wet, dsp.Lowpass(4000, rate))
		}
		if v := Recording([][]float32{wet}, rate); v.Direct == Clear || v.Start != 0 {
			t.Errorf("decaying noise %d: %+v", seed, v)
		}
		room := added(slices.Concat(quiet(0.2), with(wet, 0, 1)), decay(seed+50, 1, math.Inf(1), 1e-4))
		if v := Recording([][]float32{room}, rate); v.Direct != Clear || v.Start != 0 {
			t.Errorf("room %d: %+v", seed, v)
		}
		click := 0.19 - 0.009*float64(seed)
		v := Recording([][]float32{with(room, click, 0.1+0.015*float64(seed), click/2, -0.12)}, rate)
		if v.Direct != Clear || v.Start <= int(click*rate) || v.Start >= rate/5 {
			t.Errorf("a click at %g s: %+v", click, v)
		}
	}
	if v := Recording([][]float32{with(decay(1, 1, 1, 0.15), 0, 1)}, rate); v.Direct != Clear {
		t.Errorf("an impulse in dense noise: %+v", v)
	}
	weakDirect := with(quiet(1), 0.01, 0.4, 0.05, 1)
	if v := Recording([][]float32{weakDirect}, rate); v.Start != 0 {
		t.Errorf("a direct sound that is weaker than its echo: %+v", v)
	}
}

// encodings turn W, X, Y and Z in SN3D into each format.
var encodings = map[string][4][4]float64{
	fuma:  {{math.Sqrt2 / 2, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}},
	ambix: {{1, 0, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}, {0, 1, 0, 0}},
	n3d:   {{1, 0, 0, 0}, {0, 0, 1.732, 0}, {0, 0, 0, 1.732}, {0, 1.732, 0, 0}},
	aFormat: {
		{0.5, 0.289, 0.289, 0.289}, {0.5, 0.289, -0.289, -0.289},
		{0.5, -0.289, 0.289, -0.289}, {0.5, -0.289, -0.289, 0.289},
	},
}

func encoded(field [][]float32, format string) [][]float32 {
	channels := testenv.Planar(4, len(field[0]))
	for c, row := range encodings[format] {
		for i, gain := range row {
			for n, v := range field[i] {
				channels[c][n] += float32(gain) * v
			}
		}
	}
	return channels
}

func TestFormatsOfFourChannels(t *testing.T) {
	for i, deg := range []float64{0, 30, -60, 99, 180} {
		sin, cos := math.Sincos(deg * math.Pi / 180)
		var field, pairs [][]float32
		for c, direct := range []float64{1, cos, sin, 0} {
			seed := uint64(4*i + c)
			level := 0.03 / math.Sqrt(min(1+2*float64(c), 3))
			field = append(field, with(slices.Concat(quiet(0.02), decay(seed, 1, 1, level)), 0.01, direct))
			far := float64(c%3%2 + c%3/2)
			tail := slices.Concat(quiet(0.02), decay(seed, 1, 1, 0.03))
			pairs = append(pairs, with(tail, 0.01+far*0.0005*float64(i), 1-0.5*far))
		}
		for format := range encodings {
			if v := Recording(encoded(field, format), rate); v.Format() != format {
				t.Errorf("%s from %g°: %+v", format, deg, v)
			}
		}
		if v := Recording(pairs, rate); v.Format() != trueStereo || slices.Contains(v.Formats, fuma) {
			t.Errorf("true stereo %d: %+v", i, v)
		}
	}
}

func TestRealRecordings(t *testing.T) {
	for _, c := range []struct {
		pattern string
		kind    Kind
		format  string
	}{
		{"rooms/heslington/*.wav", Response, fuma},
		{"rooms/more/*.wav", Response, fuma},
		{"rooms/st-albans/*wxyz.wav", Response, fuma},
		{"rooms/st-albans/*_[ob]*.wav", Response, ""},
		{"rooms/york-minster/*.wav", Response, ""},
		{"rooms/other-formats/n3d-*", Response, n3d},
		{"rooms/other-formats/ts-*", Response, trueStereo},
		{"rooms/other-formats/wet-*", Response, "stereo"},
		{"acoustics/*.wav", Response, "mono"},
		{"sweeps/room-responses.wav", Response, ""},
		{"sweeps/room-FC-left.wav", Sweep, ""},
		{"sweeps/sweep-*", Sweep, ""},
		{"dry/*.wav", Music, ""},
	} {
		paths, _ := filepath.Glob(filepath.Join(testenv.Data(t, filepath.Dir(c.pattern)), filepath.Base(c.pattern)))
		if len(paths) == 0 {
			t.Errorf("nothing matches %s", c.pattern)
		}
		for _, path := range paths {
			audio, err := audiofile.ReadAll(path)
			if err != nil {
				t.Fatal(err)
			}
			v := Recording(audio.Channels, audio.Rate)
			wrongDirect := (v.Direct == Absent) != strings.Contains(path, "wet-")
			if v.Kind != c.kind || c.format != "" && v.Format() != c.format || wrongDirect || v.Start != 0 {
				t.Errorf("%s: %+v", path, v)
			}
			if c.format != fuma {
				continue
			}
			field := audio.Channels
			for n := range field[0] {
				field[0][n] *= math.Sqrt2
			}
			if v := Recording(encoded(field, aFormat), audio.Rate); !slices.Equal(v.Formats, []string{aFormat}) {
				t.Errorf("%s as A-format: %+v", path, v)
			}
		}
	}
}

func TestOddRecordingsGetAVerdict(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for range 500 {
		channels := make([][]float32, []int{0, 1, 4, 9}[random.IntN(4)])
		for c := range channels {
			channels[c] = make([]float32, []int{0, 1, 7, 300}[random.IntN(4)])
			for range min(random.IntN(40), len(channels[c])) {
				channels[c][random.IntN(len(channels[c]))] = float32(math.Pow(10, 30*random.Float64()-20))
			}
		}
		v := Recording(channels, []int{0, 1000, 8000, 384000}[random.IntN(4)])
		if v.Seems() == "" || v.Start > spectrum.Longest(channels) {
			t.Fatalf("%+v", v)
		}
	}
}
