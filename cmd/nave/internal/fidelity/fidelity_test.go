package fidelity

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

func near(t *testing.T, what string, got Figure, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance) {
		t.Errorf("%s is %.4g; want %.4g ± %.2g", what, got, want, tolerance)
	}
}

func decayingNoise(seed uint64, level, t60S float64) []float32 {
	random, x := rand.New(rand.NewPCG(seed, 1)), make([]float32, rate)
	for n := range x {
		x[n] = float32(level * random.NormFloat64() * math.Pow(10, -3*float64(n)/rate/t60S))
	}
	return x
}

// madeUpRecording returns AmbiX of a direct sound from the front, echoes of 0.3
// from the given azimuths at every 12 ms, and a diffuse tail.
func madeUpRecording(azimuthsDeg []float64, tailLevel float64) rir.Recording {
	const onset = 100
	rec := rir.Recording{Rate: rate, Format: rir.AmbiX}
	for c := range 4 {
		tail := decayingNoise(uint64(c), tailLevel*[]float64{1, 0.577, 0.577, 0.577}[c], 0.6)
		rec.Channels = append(rec.Channels, append(make([]float32, 2*onset+echoSamples), tail...))
	}
	for i, deg := range append([]float64{0}, azimuthsDeg...) {
		d, size := spatial.Direction(deg, 0), 0.3
		if i == 0 {
			size = 1
		}
		for c, gain := range []float64{1, -d.X, 0, d.Y} {
			rec.Channels[c][onset+i*echoSamples] += float32(size * gain)
		}
	}
	return rec
}

const echoSamples = 12 * rate / 1000

var madeUpOptions = rir.ImportOptions{Size: spatial.Vec{X: 12, Y: 20, Z: 8}, DistanceM: 6}

func TestSingleReflectionsComeFromTheirDirectionInEverySeat(t *testing.T) {
	// Steps of the golden angle favour neither the facets nor the gaps between them.
	var azimuthsDeg []float64
	for i := range 8 {
		azimuthsDeg = append(azimuthsDeg, 137.508*float64(i+1))
	}
	room, _, err := rir.Import(madeUpRecording(azimuthsDeg, 0.002), madeUpOptions)
	layout := openLayout(t, "ring:128:2")
	s, src := scene.Default(), scene.DefaultSource()
	s.Room.Timing = scene.Anchored
	src.Input, src.Position, src.Direct = 1, must(room, err)(t).Source, false
	s.AddSource(src)
	e := must(engine.New(s, engine.Options{Room: room, Layout: &layout}))(t)
	defer e.Close()
	feeds := testenv.Planar(128, rate/5)
	e.Process([][]float32{{1}}, feeds)

	var worstDeg float64
	for _, seat := range must(newSeatGrid(layout))(t).positions {
		// Pressure here and a step to either side gives the flow of energy.
		const stepM = 0.02
		at := func(step spatial.Vec) []float32 { return pressureAt(layout, feeds, seat.Add(step)) }
		left, right := at(spatial.Vec{X: -stepM}), at(spatial.Vec{X: stepM})
		back, front := at(spatial.Vec{Y: -stepM}), at(spatial.Vec{Y: stepM})
		meanDeg := 0.0
		for i, deg := range azimuthsDeg {
			pathM := 6 - spatial.Direction(deg, 0).Dot(seat)
			centre := e.LatencySamples() + (i+1)*echoSamples + int(pathM/343*rate)
			bin := func(x []float32, hz float64) complex128 {
				window := slices.Clone(x[centre-rate/400 : centre+rate/400])
				spectrum.Fade(window, len(window)/4, len(window)/4)
				return testenv.Bin(window, hz, rate)
			}
			var from spatial.Vec
			for hz := 500.0; hz <= 1400; hz += 100 {
				from.X += imag(bin(right, hz)*cmplx.Conj(bin(left, hz))) / hz
				from.Y += imag(bin(front, hz)*cmplx.Conj(bin(back, hz))) / hz
			}
			meanDeg += math.Abs(math.Remainder(from.AzimuthDeg()-deg, 360)) / float64(len(azimuthsDeg))
		}
		worstDeg = max(worstDeg, meanDeg)
	}
	t.Logf("in the worst seat the reflections are %.1f° off on average", worstDeg)
	near(t, "the mean error in the worst seat", Figure(worstDeg), 0, 8)
}

// pressureAt adds up loudspeakers with linear interpolation, which is exact enough up to 1.4 kHz.
func pressureAt(layout spatial.Layout, feeds [][]float32, at spatial.Vec) []float32 {
	sum := make([]float32, len(feeds[0])+rate/20)
	for _, s := range layout.Speakers {
		distanceM := s.Position.Sub(at).Len()
		whole, fraction := math.Modf(distanceM / 343 * rate)
		early, late := float32((1-fraction)/distanceM), float32(fraction/distanceM)
		delayed := sum[int(whole):]
		for n, v := range feeds[s.Channel-1] {
			delayed[n] += early * v
			delayed[n+1] += late * v
		}
	}
	return sum
}

func TestFiguresOfAKnownResponse(t *testing.T) {
	const level, t60S = 0.01, 0.8
	h := heard{direct: []float32{0.5}, reverberant: decayingNoise(1, level, t60S)}
	h.lateral = decayingNoise(2, level/2, t60S)
	// The right ear hears half of the left ear's energy 0.5 ms late, and half of its own.
	right := decayingNoise(3, level, t60S)
	for n := range right[rate/2000:] {
		right[rate/2000+n] += h.reverberant[n]
	}
	h.ears = [2][]float32{h.reverberant, right}

	total := level * level * rate * t60S / (6 * math.Ln10)
	late := total * math.Pow(10, -6*0.08/t60S)
	got := h.figures().Octaves[5]
	near(t, "T30", got.T30, t60S, 0.03)
	near(t, "the early level", got.EarlyDB, spectrum.Decibels(total-late), 0.5)
	near(t, "the late level", got.LateDB, spectrum.Decibels(late), 0.5)
	near(t, "C80", got.C80, spectrum.Decibels((0.25+total-late)/late), 0.6)
	near(t, "the lateral share", got.Lateral, 0.25, 0.04)
	near(t, "early IACC", got.EarlyIACC, math.Sqrt(0.5), 0.05)
	near(t, "late IACC", got.LateIACC, math.Sqrt(0.5), 0.05)
}

func TestFacetsHoldWhereFiveWallsDoNot(t *testing.T) {
	rec := madeUpRecording([]float64{70, -110, 20, 180}, 0.012)
	room, _, err := rir.Import(rec, madeUpOptions)
	o := Options{Room: must(room, err)(t), Recording: rec, Layout: openLayout(t, ring)}
	o.Timings = []scene.Timing{scene.Anchored}
	report := must(Verify(t.Context(), o))(t)
	facets, walls := report.Runs[0], report.Runs[1]
	if !report.Passed || !facets.Facets || walls.Facets || !walls.Check("level_worst").noticed() {
		t.Errorf("want the facets to pass and the walls not to:\n%s", report.Table())
	}
	if table := report.Table(); !strings.HasSuffix(table, report.Verdict+"\n") || !strings.Contains(table, "IACC.") {
		t.Errorf("want it to end with a verdict that says what was not measured:\n%s", table)
	}
	for _, seat := range facets.Seats {
		if distanceM := math.Hypot(seat.Position[0], seat.Position[1]); distanceM < 0.3 || distanceM > 0.751 {
			t.Errorf("a seat is %.2f m from the centre; want it off that and within half the radius", distanceM)
		}
	}
}
