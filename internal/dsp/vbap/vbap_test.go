package vbap_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nave/nave/internal/dsp/vbap"
	"github.com/nave/nave/spatial"
)

func ring(count int, elevationDeg float64) (directions []spatial.Vec) {
	for i := range count {
		directions = append(directions, spatial.Direction(360*float64(i)/float64(count), elevationDeg))
	}
	return directions
}

func gainsOn(directions []spatial.Vec, law vbap.Law) func(spatial.Vec) []float64 {
	var points []vbap.Point
	for i, towards := range directions {
		points = append(points, vbap.Point{Position: towards, Output: i})
	}
	panner := vbap.New(points, law)
	return func(towards spatial.Vec) []float64 {
		gains := make([]float64, len(points))
		panner.Powers(gains, towards)
		for i, power := range gains {
			gains[i] = math.Sqrt(power)
		}
		return gains
	}
}

func anyDirection(random *rand.Rand) spatial.Vec {
	return spatial.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}.Unit()
}

func TestPlainGainsOnAnOctahedronAreTheCoordinates(t *testing.T) {
	gains := gainsOn([]spatial.Vec{{X: 1}, {Y: 2}, {Z: 3}, {X: -1}, {Y: -1}, {Z: -1}}, vbap.Plain)
	got := gains(spatial.Vec{X: 2, Y: -3, Z: 6})
	if want := []float64{2.0 / 7, 0, 6.0 / 7, 0, 3.0 / 7, 0}; !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("got %.4f, want %.4f", got, want)
	}
}

func TestPlainGainsAddUpToTheDirection(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	sphere := slices.Concat(ring(8, 0), ring(8, 35), ring(4, 65), ring(5, -40))
	gains := gainsOn(sphere, vbap.Plain)
	for range 1000 {
		towards := anyDirection(random)
		var velocity spatial.Vec
		for i, gain := range gains(towards) {
			velocity = velocity.Add(sphere[i].Scale(gain))
		}
		if velocity.Unit().Sub(towards).Len() > 1e-4 {
			t.Fatalf("%v is played from %v", towards, velocity.Unit())
		}
	}
}

// Between two neighbours of a ring, the weights go as the sine of the angle to the other one.
func TestEachLawFollowsItsFormulaAtEverySpacing(t *testing.T) {
	// k is 1 − (30° / spacing)³, and 0 for closer loudspeakers.
	for spacingDeg, bySpacing := range map[float64]float64{15: 0, 30: 0, 45: 19.0 / 27, 60: 7.0 / 8, 90: 26.0 / 27} {
		laws := map[vbap.Law]float64{vbap.Plain: 0, vbap.BySpacing: bySpacing, vbap.Intensity: max(bySpacing, 0.9)}
		for law, k := range laws {
			power := func(w float64) float64 { return w * w / (1 - k + k*w) }
			near, far := math.Sin(0.75*spacingDeg*math.Pi/180), math.Sin(0.25*spacingDeg*math.Pi/180)
			near, far = power(near/(near+far)), power(far/(near+far))
			want := []float64{math.Sqrt(near / (near + far)), math.Sqrt(far / (near + far))}
			got := gainsOn(ring(int(360/spacingDeg), 0), law)(spatial.Direction(spacingDeg/4, 0))[:2]
			if !floats.EqualApprox(got, want, 1e-5) {
				t.Errorf("law %d at %g°: got %.5f, want %.5f", law, spacingDeg, got, want)
			}
		}
	}
}

func TestPolygonsAndHolesArePlayedEvenly(t *testing.T) {
	gains := gainsOn(slices.Concat(ring(4, 0), ring(4, 45)), vbap.BySpacing)
	for towards, want := range map[spatial.Vec][]float64{
		{Z: 1}:  {0, 0, 0, 0, 0.5, 0.5, 0.5, 0.5},
		{Z: -1}: {0.5, 0.5, 0.5, 0.5, 0, 0, 0, 0},
	} {
		if got := gains(towards); !floats.EqualApprox(got, want, 1e-6) {
			t.Errorf("from %v: %.4f, want %.4f", towards, got, want)
		}
	}
	if got := gains(spatial.Direction(90, -30)); got[1] < 0.99 {
		t.Errorf("a source below the ring leaves its azimuth: %.4f", got)
	}
}

func TestAnyLayoutKeepsPowerAndIsContinuous(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	layouts := [][]spatial.Vec{
		{{Z: 1}},
		{{Z: 1}, {Z: -1}},
		{{Y: 1}, {Y: 2}, {}, {Z: 1}},
		{{Y: 1}, {Z: 1}, {Y: -1}, {Z: -1}},
		{{X: -1, Y: 3}, {X: 1, Y: 3}, {X: -1, Y: 3, Z: 1}, {X: 1, Y: 3, Z: 1}},
		slices.Concat(ring(300, 0), ring(16, 60)),
	}
	for count := 2; count < 40; count++ {
		var layout []spatial.Vec
		bias := anyDirection(random).Scale(2 * random.Float64())
		for range count {
			layout = append(layout, anyDirection(random).Add(bias))
		}
		layouts = append(layouts, layout)
	}
	for i, layout := range layouts {
		gains := gainsOn(layout, vbap.BySpacing)
		// A step that stays as large when it is halved again and again is a jump.
		for range 40 {
			from, to := anyDirection(random), anyDirection(random)
			for range 24 {
				middle := from.Add(to).Unit()
				here := gains(middle)
				if power := floats.Dot(here, here); !(math.Abs(power-1) < 1e-12) {
					t.Fatalf("layout %d: the power from %v is %g", i, middle, power)
				}
				if floats.Distance(gains(from), here, 2) > floats.Distance(here, gains(to), 2) {
					to = middle
				} else {
					from = middle
				}
			}
			if step := floats.Distance(gains(from), gains(to), 2); step > 1e-3 {
				t.Fatalf("layout %d: the gains jump by %.3f at %v", i, step, from)
			}
		}
	}
}

func TestPowersDoesNotAllocate(t *testing.T) {
	panner := vbap.New(append(vbap.Horizon(0), vbap.Point{Position: spatial.Vec{Z: 1}, Output: 1}), vbap.Intensity)
	powers := make([]float64, 2)
	if n := testing.AllocsPerRun(10, func() { panner.Powers(powers, spatial.Vec{X: 1, Z: -1}) }); n != 0 {
		t.Errorf("%g allocations", n)
	}
}
