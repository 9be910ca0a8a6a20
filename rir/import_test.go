package rir

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/spatial"
)

const (
	takeRate   = 16000
	takeOnset  = 200 // samples before the direct sound
	takeDirect = 0.5
	takeEcho   = 320 // samples from the direct sound to an echo of half its size, from the left
)

var takeOptions = ImportOptions{Size: spatial.Vec{X: 12, Y: 20, Z: 8}, DistanceM: 4}

// take returns W, X, Y and Z in SN3D: a direct sound, an echo and a diffuse tail.
func take(azimuthDeg float64) [][]float32 {
	sin, cos := math.Sincos(azimuthDeg * math.Pi / 180)
	field := make([][]float32, 4)
	for c, share := range []float64{1, 1.0 / 3, 1.0 / 3, 1.0 / 3} {
		tail := decaying(uint64(c), takeRate, 1.2, 0.8, 0.02*math.Sqrt(share))
		field[c] = append(make([]float32, takeOnset+500), tail...)
		field[c][takeOnset] = float32(takeDirect * []float64{1, cos, sin, 0}[c])
	}
	field[0][takeOnset+takeEcho], field[2][takeOnset+takeEcho] = takeDirect/2, takeDirect/2
	return field
}

func ambix(f [][]float32) Recording {
	return Recording{Rate: takeRate, Format: AmbiX, Channels: [][]float32{f[0], f[2], f[3], f[1]}}
}

func fuma(f [][]float32) Recording {
	return Recording{Rate: takeRate, Format: FuMa, Channels: [][]float32{mix(f, math.Sqrt(0.5)), f[1], f[2], f[3]}}
}

func imported(t *testing.T, rec Recording, o ImportOptions) (*Room, Report) {
	t.Helper()
	room, report, err := Import(rec, o)
	must(t, err)
	return room, report
}

// matches checks that got is want to −50 dB, as far as both go.
func matches(t *testing.T, what string, got, want []float32) {
	t.Helper()
	n := min(len(got), len(want))
	db := energyDB(mix([][]float32{got[:n], want[:n]}, 1, -1)) - energyDB(want)
	if !(db < -50) || n < len(want)/2 {
		t.Errorf("%s: the error is %.1f dB over %d of %d samples", what, db, n, len(want))
	}
}

func says(t *testing.T, lines []string, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(lines, "\n"), want) {
		t.Errorf("%q does not mention %q", lines, want)
	}
}

func TestWallsAndFacetsAddUpToTheCalibratedOmni(t *testing.T) {
	field := take(0)
	want := mix([][]float32{field[0][takeOnset:]}, 1/(takeDirect*takeOptions.DistanceM))
	want[0] = 0
	third := ambix(field)
	third.Channels = append(third.Channels, slices.Repeat(field[1:2], 12)...)
	for name, rec := range map[string]Recording{
		"ambix": ambix(field), "fuma": fuma(field), "third order": third,
		"mono":   {Rate: takeRate, Channels: field[:1]},
		"stereo": {Rate: takeRate, Channels: [][]float32{mix(field, 1, 0, 1), mix(field, 1, 0, -1)}},
	} {
		t.Run(name, func(t *testing.T) {
			room, report := imported(t, rec, takeOptions)
			matches(t, "the walls' sum", sum(room), want)
			matches(t, "the facets' sum", facetSum(room), want)
			tailsAreEvenAndUnrelated(t, room)
			says(t, report.Notes, "resynthesised")
			near(t, "the reported gain", report.GainDB, -6.02, 0.05)
			says(t, report.Notes, "gain -6.0 dB")
			near(t, "the onset in ms", report.OnsetMs, 12.5, 0)
			wallsAreUnrelated(t, room, 0.2)
		})
	}
}

func echoOverCeiling(r *Room, w spatial.Wall) float64 {
	return float64(r.Walls[w][takeEcho] / r.Walls[spatial.CeilingWall][takeEcho])
}

func TestEchoesKeepTheirWallAndTurnWithTheRoom(t *testing.T) {
	for turn, want := range map[float64]spatial.Wall{
		0: spatial.LeftWall, -90: spatial.FrontWall, 90: spatial.BackWall, 180: spatial.RightWall,
	} {
		o := takeOptions
		o.TurnDeg = turn
		room, _ := imported(t, fuma(take(0)), o)
		// A supercardioid hears 1 on its axis and 0.366 from the side.
		near(t, "the facing wall over the ceiling", echoOverCeiling(room, want), 1/0.366, 0.1)
		near(t, "the loudest facet's azimuth", loudestFacet(room, takeEcho).AzimuthDeg, math.Mod(450+turn, 360), 0)
	}
}

func TestSourceDirectionIsReportedAndTurned(t *testing.T) {
	for _, azimuth := range []float64{-40, 99} {
		room, report := imported(t, ambix(take(azimuth)), takeOptions)
		near(t, "the azimuth", report.SourceAzimuthDeg, azimuth, 0.5)
		near(t, "the source's x", room.Source.X, -4*math.Sin(azimuth*math.Pi/180), 0.05)
		says(t, report.Notes, "would bring it to the front")
		o := takeOptions
		o.TurnDeg = -azimuth
		room, _ = imported(t, ambix(take(azimuth)), o)
		near(t, "the distance from the front", room.Source.Sub(spatial.Vec{Y: 4}).Len(), 0, 0.05)
	}
}

func TestPaddingLevelAndPolarityMakeNoDifference(t *testing.T) {
	want, _ := imported(t, fuma(take(20)), takeOptions)
	padded := fuma(take(20))
	for c, x := range padded.Channels {
		quiet := mix([][]float32{x}, -0.01)
		padded.Channels[c] = slices.Concat(make([]float32, takeRate*8/10), quiet, make([]float32, 2*takeRate))
	}
	got, _ := imported(t, padded, takeOptions)
	for w := range got.Walls {
		matches(t, "a wall", got.Walls[w], want.Walls[w])
		near(t, "its length", float64(len(got.Walls[w])), float64(len(want.Walls[w])), 0)
	}
}

func TestWrongLevelOfWIsCorrectedAndReported(t *testing.T) {
	mislabelled := fuma(take(0))
	mislabelled.Channels[0] = mix(mislabelled.Channels, 1.5)
	room, report := imported(t, mislabelled, takeOptions)
	says(t, report.Warnings, "check the format")
	near(t, "left over ceiling", echoOverCeiling(room, spatial.LeftWall), 1/0.366, 0.1)
}

func TestMeasuringLoudspeakersColourIsDividedOutOnlyIfAsked(t *testing.T) {
	clean := take(0)[0]
	dull := spectrum.Float32(spectrum.Convolve(spectrum.Float64(clean), []float64{0.7, 0.3}))
	tiltDB := func(flatten bool) float64 {
		o := takeOptions
		o.Flatten = flatten
		room, _ := imported(t, Recording{Rate: takeRate, Channels: [][]float32{dull}}, o)
		bins := spectrum.Forward(spectrum.Float64(sum(room)[takeEcho-100:takeEcho+100]), 256)
		return spectrum.Decibels(spectrum.Power(bins[64]) / spectrum.Power(bins[8]))
	}
	near(t, "4 kHz over 500 Hz", tiltDB(true), 0, 0.75)
	near(t, "the same with the colour kept", tiltDB(false), spectrum.Decibels(0.7*0.7+0.3*0.3), 0.1)
}

func TestNoiseFloorFadesLikeTheDecay(t *testing.T) {
	x, random := append(take(0)[0], make([]float32, 2*takeRate)...), rand.New(rand.NewPCG(7, 7))
	for n, v := range x {
		x[n] = float32(math.Round(float64(v)*32768+2*random.NormFloat64()) / 32768)
	}
	room, report := imported(t, Recording{Rate: takeRate, Channels: [][]float32{x}}, takeOptions)
	says(t, report.Notes, "faded the noise floor")
	// The decay meets the noise after 0.7 s, and falls by 7.5 dB in each tenth of a second.
	heard, tenth := sum(room), takeRate/10
	for start := 5 * tenth; start <= 8*tenth; start += tenth {
		near(t, "the fall in dB", energyDB(heard[start-tenth:start])-energyDB(heard[start:start+tenth]), 7.5, 2)
	}
	if len(heard) > 2*takeRate {
		t.Errorf("%d samples of noise are kept", len(heard))
	}
}

// rigTake returns what five supercardioids, each 1 m from the middle, hear of a
// loudspeaker 8 m away, with the diffuse tail that an omni hears at 0.02.
func rigTake(azimuthDeg float64) Recording {
	rec, source := Recording{Rate: takeRate}, spatial.Direction(azimuthDeg, 0).Scale(8)
	for w := range spatial.Wall(spatial.Walls) {
		x := append(make([]float32, 1000), decaying(uint64(w), takeRate, 1.2, 0.8, 0.02*math.Sqrt(0.268))...)
		path := source.Sub(w.Direction())
		x[int(path.Len()/343*takeRate)] = float32((0.366 + 0.634*path.Unit().Dot(w.Direction())) * 4 / path.Len())
		rec.Channels = append(rec.Channels, x)
	}
	return rec
}

func TestFiveWallRigIsCalibratedLikeAnOmni(t *testing.T) {
	o := takeOptions
	o.DistanceM = 8
	for _, azimuth := range []float64{0, 50, -120} {
		room, report := imported(t, rigTake(azimuth), o)
		near(t, "the azimuth", report.SourceAzimuthDeg, azimuth, 5)
		near(t, "the number of facets", float64(len(room.Facets)), 0, 0)
		near(t, "the level in dB", energyDB(sum(room)), energyDB(decaying(9, takeRate, 1.2, 0.8, 0.02/4)), 1)
		for _, x := range room.Walls {
			near(t, "what is left of the direct sound", spectrum.Energy(x[:500]), 0, 1e-8)
		}
	}
}

func TestLevelIsHeldAgainstVolumeAndDecay(t *testing.T) {
	// The tail has 0.37 of energy beside a direct sound of 0.25. At 7 m that is
	// −15 dB, and 1920 m³ with 0.8 s give −17 to −9 dB.
	for distanceM, want := range map[float64]string{1.5: "too high", 7: "", 19: "too low"} {
		o := takeOptions
		o.DistanceM = distanceM
		_, report := imported(t, fuma(take(0)), o)
		says(t, report.Warnings, want)
		if want == "" && len(report.Warnings) > 0 {
			t.Errorf("at %g m: %q", distanceM, report.Warnings)
		}
	}
}

func TestLateWallsAreUnrelatedWhateverTheVelocities(t *testing.T) {
	for name, spoil := range map[string]func(field [][]float32){
		"no height": func(field [][]float32) { clear(field[3]) },
		"weak":      func(field [][]float32) { scale(field[1], 0.2); scale(field[2], 0.05) },
		"like W":    func(field [][]float32) { field[1] = mix(field, 0.8, 0.3) },
		"alike":     func(field [][]float32) { field[2] = mix(field, 0, 1, 0.1) },
		"dull":      func(field [][]float32) { field[1] = zeroPhaseLowpass(field[1], 400, takeRate) },
	} {
		t.Run(name, func(t *testing.T) {
			field := take(0)
			spoil(field)
			room, _ := imported(t, ambix(field), takeOptions)
			wallsAreUnrelated(t, room, 0.1)
			tailsAreEvenAndUnrelated(t, room)
		})
	}
}

type progressLog []float64

func (p *progressLog) Done(share float64) { *p = append(*p, share) }

func TestImportShowsProgressAndRepeatsItself(t *testing.T) {
	var shares progressLog
	o := takeOptions
	o.Progress = &shares
	first, _ := imported(t, fuma(take(0)), o)
	if len(shares) < 4 || !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
		t.Errorf("the progress was %v", shares)
	}
	if second, _ := imported(t, fuma(take(0)), takeOptions); !reflect.DeepEqual(first, second) {
		t.Error("two imports differ")
	}
}

func TestEstimatesAreMarked(t *testing.T) {
	room, report := imported(t, fuma(take(0)), ImportOptions{})
	plausible := checkSize(room.Box.Size) == nil && room.Box.Clamp(room.Source) == room.Source
	if !report.SizeEstimated || !report.DistanceEstimated || !plausible {
		t.Errorf("got %+v, a source at %v and %+v", room.Box, room.Source, report)
	}
	says(t, report.Notes, "estimated the size")
	says(t, report.Notes, "estimated the distance")
}

func TestSixChannelsWithASilentOne(t *testing.T) {
	rec := rigTake(0)
	rec.Channels = slices.Insert(rec.Channels, 3, make([]float32, 100))
	_, _, err := Import(rec, takeOptions)
	refused(t, err, "5.0 surround or five walls")
	for _, rec.Format = range []Format{Surround, FiveWalls} {
		_, report := imported(t, rec, takeOptions)
		says(t, report.Notes, "left out channel 4")
	}
}

func TestImportRefusesWhatItCannotUse(t *testing.T) {
	field := take(0)
	for want, c := range map[string]struct {
		rec Recording
		o   ImportOptions
	}{
		"their format":   {rec: Recording{Rate: takeRate, Channels: field}},
		"fit no format":  {rec: Recording{Rate: takeRate, Channels: field[:3]}},
		"has 5 channels": {rec: Recording{Rate: takeRate, Channels: field, Format: FiveWalls}},
		"silent":         {rec: Recording{Rate: takeRate, Channels: [][]float32{{0, 0}}}},
		"NaN":            {rec: Recording{Rate: takeRate, Channels: [][]float32{{1, float32(math.NaN())}}}},
		"8000 to 384000": {rec: Recording{Rate: 100, Channels: field[:1]}},
		"only B-format":  {Recording{Rate: takeRate, Channels: field[:2]}, ImportOptions{TurnDeg: 10}},
		"up to 1000":     {fuma(field), ImportOptions{DistanceM: 1001}},
	} {
		_, _, err := Import(c.rec, c.o)
		refused(t, err, want)
	}
}

func TestOddRecordingsGiveAFiniteRoomOrAnError(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for round := range 150 {
		rec, frames := Recording{Rate: 8000, Format: Formats()[round%9]}, []int{1, 2, 30, 900}[random.IntN(4)]
		for range []int{5, 4, 4, 2, 1, 5, 4, 4, 4}[round%9] {
			x := make([]float32, frames)
			for range []int{0, 1, 3, frames}[random.IntN(4)] {
				x[random.IntN(frames)] = float32(random.NormFloat64())
			}
			rec.Channels = append(rec.Channels, x)
		}
		room, report, err := Import(rec, ImportOptions{Flatten: round%12 < 6, NoDirect: round%5 == 0})
		if err != nil {
			continue
		}
		err = checkFinite(append(room.Walls[:], responsesOf(room.Facets)...))
		if err != nil || math.IsNaN(report.GainDB+report.SourceAzimuthDeg+room.Source.Len()) {
			t.Errorf("round %d: %v, %+v", round, err, report)
		}
	}
}
