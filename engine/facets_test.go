package engine_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// useFacets stores a room with facets, and puts the scene in it. Each of its walls
// is the sum of that wall's facets.
func useFacets(t testing.TB, s *scene.Scene, facets []rir.Facet) {
	t.Helper()
	room := &rir.Room{Name: "test", Box: box, Source: measured, Rate: rate, Facets: facets}
	for w := range room.Walls {
		room.Walls[w] = make([]float32, len(facets[0].Response))
	}
	for _, f := range facets {
		for n, v := range f.Response {
			room.Walls[f.Wall(box)][n] += v
		}
	}
	s.Room.Use = filepath.Join(t.TempDir(), "room")
	s.Room.Reverb = scene.ConvolutionReverb
	if err := room.Save(s.Room.Use); err != nil {
		t.Fatal(err)
	}
}

// noiseFacets returns a ring of facets from firstDeg on, and two overhead.
func noiseFacets(count int, firstDeg float64) (facets []rir.Facet) {
	for i := range count + 2 {
		f := rir.Facet{AzimuthDeg: firstDeg + 360*float64(i)/float64(count)}
		if i >= count {
			f.ElevationDeg = 70
		}
		f.Response = noise(uint64(i)+uint64(firstDeg), rate/4, 0.002, 4000)
		facets = append(facets, f)
	}
	return facets
}

// Everything before the renderer is linear, so whatever is set, a wall's facets
// must add up to what the wall alone would have played.
func TestFacetsAddUpToTheirWallsUnderAnySettings(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for round := range 6 {
		s := dryScene("ring:16:1.5", spatial.Vec{X: 8*random.Float64() - 4, Y: 6})
		useFacets(t, s, noiseFacets(12, 10))
		r := &s.Room
		r.Timing = []scene.Timing{scene.Mirror, scene.Anchored}[round%2]
		r.RotationDeg, r.DriftDeg = 90*random.Float64(), 20*random.Float64()
		r.GainDB, r.Balance = -6*random.Float64(), random.Float64()
		r.PredelayMs, r.Stretch = 20*random.Float64(), 0.7+0.6*random.Float64()
		r.Low = scene.Filter{Type: scene.Highpass, Hz: 200}
		r.High = scene.Filter{Type: scene.Shelf, Hz: 3000, DB: -9}
		random.Shuffle(len(r.Channels), func(i, j int) { r.Channels[i], r.Channels[j] = r.Channels[j], r.Channels[i] })
		signal := noise(9, 2000, 0.5, 1e9)
		facets := play(t, s, signal, rate/2)
		r.Facets = false
		walls := play(t, s, signal, rate/2)
		if db := errorDB(facets.walls, walls.walls); !(db < -100) {
			t.Errorf("round %d: the walls differ by %.1f dB", round, db)
		}
		if errorDB(facets.feeds, walls.feeds) < -30 || len(facets.Meters().Facets) != 14 ||
			walls.Meters().Facets != nil {
			t.Errorf("round %d: room.facets does not choose what plays", round)
		}
	}
}

// loneFacet returns a scene whose room is one echo, without the direct sound.
func loneFacet(t *testing.T, azimuthDeg, elevationDeg float64) *scene.Scene {
	s := dryScene("ring:64:1.5", measured)
	s.Sources[0].Direct = false
	s.Room.Timing = scene.Anchored
	useFacets(t, s, []rir.Facet{
		{AzimuthDeg: azimuthDeg, ElevationDeg: elevationDeg, Response: impulseAt(500, 1000)},
		{AzimuthDeg: -25, Response: make([]float32, 1000)},
	})
	return s
}

func TestAFacetIsAPlaneWaveFromItsDirection(t *testing.T) {
	const hz, stepM = 500, 0.1
	for _, c := range []struct{ azimuthDeg, elevationDeg, rotationDeg, wantDeg float64 }{
		{67.5, 0, 0, 67.5},
		{200, 0, 30, 230},
		{90, 60, 0, 30},    // down to the horizon, as far to the left
		{-90, 60, 10, -15}, // and from there into the facet nearby
	} {
		s := loneFacet(t, c.azimuthDeg, c.elevationDeg)
		s.Room.RotationDeg = c.rotationDeg
		played := play(t, s, impulseAt(0, 1), rate/8)
		field := testenv.Listen(played.Layout(), played.feeds, hz, rate, played.LatencySamples())
		lead := func(step spatial.Vec) float64 { return cmplx.Phase(field.At(step) / field.At(step.Scale(-1))) }
		from := spatial.Vec{X: lead(spatial.Vec{X: stepM}), Y: lead(spatial.Vec{Y: stepM})}
		size := cmplx.Abs(field.At(spatial.Vec{}))
		if math.Abs(math.Remainder(from.AzimuthDeg()-c.wantDeg, 360)) > 2 || math.Abs(20*math.Log10(size)) > 1.5 {
			t.Errorf("%+v: a wave of %.2f comes from %.1f°", c, size, from.AzimuthDeg())
		}
	}
}

func TestEveryRendererPlaysFacets(t *testing.T) {
	energies := func(edit func(s *scene.Scene), azimuthDeg, elevationDeg float64) (all []float64) {
		s := loneFacet(t, azimuthDeg, elevationDeg)
		edit(s)
		for _, feed := range play(t, s, impulseAt(0, 1), rate/8).feeds {
			all = append(all, spectrum.Energy(feed))
		}
		return all
	}
	loudest := func(all []float64) int { return 1 + slices.Index(all, slices.Max(all)) }
	use := func(r scene.Renderer, layout string) func(*scene.Scene) {
		return func(s *scene.Scene) { s.Output.Renderer, s.Output.Layout = r, layout }
	}

	// AmbiX: W, Y, Z, X
	for c, got := range energies(use(scene.Ambisonics, "quad"), 90, 60) {
		if want := []float64{1, 0.25, 0.75, 0}[c]; math.Abs(got-want) > 0.1 {
			t.Errorf("Ambisonic channel %d has the energy %.2f; want %g", c+1, got, want)
		}
	}
	if got := loudest(energies(use(scene.Panning, "ring:8:2"), 135, 0)); got != 4 {
		t.Errorf("panning plays 135° on loudspeaker %d", got)
	}
	if got := loudest(energies(use(scene.Binaural, "quad"), -67.5, 0)); got != 2 {
		t.Error("a facet on the right is louder at the left ear")
	}
	if got := loudest(energies(use(scene.WFS, "ring:64:1.5+ceiling:1:2"), 0, 80)); got != 65 {
		t.Errorf("WFS plays an overhead facet on loudspeaker %d", got)
	}
}

func TestFacetsChangeWithoutAClick(t *testing.T) {
	s := dryScene("ring:12:1.5", spatial.Vec{Y: 5})
	useFacets(t, s, noiseFacets(8, 0))
	first := s.Room.Use
	live := startLive(t, s)
	for _, change := range []struct {
		what   string
		edit   func(s *scene.Scene)
		facets int
	}{
		{"to five walls", func(s *scene.Scene) { s.Room.Facets = false }, 0},
		{"to facets", func(s *scene.Scene) { s.Room.Facets = true }, 10},
		{"rotation", func(s *scene.Scene) { s.Room.RotationDeg = 50 }, 10},
		{"timing", func(s *scene.Scene) { s.Room.Timing = scene.Anchored }, 10},
		{"a filter", func(s *scene.Scene) { s.Room.Low = scene.Filter{Type: scene.Highpass, Hz: 900} }, 10},
		{"channels", func(s *scene.Scene) { s.Room.Channels[0] = spatial.CeilingWall }, 10},
		{"other directions", func(s *scene.Scene) { useFacets(t, s, noiseFacets(5, 17)) }, 7},
		{"no facets", func(s *scene.Scene) { useRoom(t, s, decayingNoise) }, 0},
		{"the first room", func(s *scene.Scene) { s.Room.Use = first }, 10},
	} {
		since := live.now()
		live.change(change.edit)
		testenv.Eventually(t, change.what, live.RoomSettled)
		live.play(0.35)
		live.wantNoTick(change.what, since)
		meters := live.Meters().Facets
		silent := slices.ContainsFunc(meters, func(m engine.FacetMeter) bool { return !(m.Peak > 0) })
		if len(meters) != change.facets || silent {
			t.Errorf("%s: the facets are %+v; want %d that sound", change.what, meters, change.facets)
		}
	}
	if count := testenv.AllocationsIn("engine.(*Engine).Process", func() { live.play(0.1) }); count != 0 {
		t.Errorf("%d allocations on the audio thread", count)
	}
}

func TestRoomsWithEverNewDirectionsDoNotRunOutOfSlots(t *testing.T) {
	s := dryScene("quad", spatial.Vec{Y: 5})
	live := startLive(t, s)
	for round := range 4 {
		live.change(func(s *scene.Scene) { useFacets(t, s, noiseFacets(rir.MaxFacets-2, float64(round))) })
		testenv.Eventually(t, "the room", live.RoomSettled)
		live.play(0.2)
		meters := live.Meters().Facets
		isNew := func(m engine.FacetMeter) bool { return m.AzimuthDeg == float64(round) && m.Peak > 0 }
		if len(meters) != rir.MaxFacets || !slices.ContainsFunc(meters, isNew) {
			t.Fatalf("round %d: %d facets play", round, len(meters))
		}
	}
}

func TestRoomFeedsAreWhatPlays(t *testing.T) {
	s := dryScene("ring:32:1.5", spatial.Vec{Y: 5})
	useFacets(t, s, noiseFacets(8, 0))
	// The two overhead facets join others, or stand between them.
	for _, c := range []struct {
		reverb scene.Reverb
		facets bool
		waves  int
	}{
		{scene.ConvolutionReverb, true, 9}, {scene.ConvolutionReverb, false, 5},
		{scene.AlgorithmicReverb, true, 5}, {scene.BothReverbs, true, 14},
	} {
		s.Room.Reverb, s.Room.Facets = c.reverb, c.facets
		feeds, err := engine.RoomFeeds(s)
		if err != nil {
			t.Fatal(err)
		}
		waves, power := feeds.Waves(15), 0.0
		for _, wave := range waves {
			power += spectrum.Power(testenv.Listen(feeds.Layout(), wave, 100, rate, 0).At(spatial.Vec{}))
		}
		if len(waves) != c.waves || math.Abs(spectrum.Decibels(power)) > 1.5 {
			t.Errorf("%+v: %d waves with the power %.2f", c, len(waves), power)
		}
	}
}

func TestARenderThatStallsGivesTheSameSamples(t *testing.T) {
	s := dryScene("quad", spatial.Vec{Y: 5})
	useFacets(t, s, noiseFacets(8, 0))
	for n := 1.0; n <= 3; n++ {
		other := scene.Default()
		useFacets(t, other, noiseFacets(8, 5*n))
		addCue(s, scene.Some(n/10), 0, scene.Setting{Key: "room.use", Value: scene.Text(other.Room.Use)})
	}
	render := func(stall time.Duration) (samples []float32) {
		synctest.Test(t, func(t *testing.T) {
			e := start(t, s, engine.Options{})
			for range 10 {
				samples = append(samples, process(e, noise(1, rate/20, 0.1, rate), rate/20)[0]...)
				time.Sleep(stall)
			}
		})
		return samples
	}
	s.Output.Renderer = scene.Panning // which has no threads
	if !slices.Equal(render(0), render(11*time.Second)) {
		t.Error("they differ")
	}
}
