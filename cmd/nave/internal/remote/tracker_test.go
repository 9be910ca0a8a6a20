package remote

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nave/nave/spatial"
)

func TestTrackersTurnTheHead(t *testing.T) {
	c := connect(t)
	// The quaternions turn by 60°, and some are not of length 1.
	for _, step := range []struct {
		send             []string
		yaw, pitch, roll float64
	}{
		{[]string{"/adm/lis/ypr 270 20 -10"}, -90, 20, -10},
		{[]string{"/ypr 30 20 10"}, 30, -20, 10},
		{[]string{"/yaw -40", "/pitch -5"}, -40, 5, 10},
		{[]string{"/nave/output/yaw 15", "/roll 3"}, 15, 5, 3},
		{[]string{"/quaternion 0.8660254 0 0 0.5"}, 60, 0, 0},
		{[]string{"/quaternion 1.7320508 0 1 0"}, 0, -60, 0},
		{[]string{"/quaternion -0.8660254 -0.5 0 0"}, 0, 0, 60},
		{[]string{"/qw 0", "/qx 0", "/qz 1", "/qw 1.7320508"}, 60, 0, 0},
		{[]string{"/SceneRotator/ypr 30 0 0"}, -30, 0, 0},
		{[]string{"/SceneRotator/yaw 0", "/SceneRotator/pitch 20"}, 0, 20, 0},
		{[]string{"/SceneRotator/quaternions 0.8660254 0.5 0 0"}, 0, 0, -60},
		{[]string{"/quaternion 0 0 0 0", "/ypr Inf 0 0", "/ypr 1 2", "/qw NaN"}, 0, 0, -60},
	} {
		c.send(step.send...)
		c.want("/nave/source/count", "3")
		got := headOf(c.scene())
		if math.Abs(got.YawDeg-step.yaw)+math.Abs(got.PitchDeg-step.pitch)+math.Abs(got.RollDeg-step.roll) > 1e-3 {
			t.Errorf("after %v the head has %+v", step.send, got)
		}
	}
}

// turned turns front, left and up about one of those axes, anticlockwise.
func turned(v [3]float64, axis int, deg float64) [3]float64 {
	sin, cos := math.Sincos(deg * math.Pi / 180)
	a, b := (axis+1)%3, (axis+2)%3
	v[a], v[b] = cos*v[a]-sin*v[b], sin*v[a]+cos*v[b]
	return v
}

// The orders and signs are those of the plug-ins' sources, with their default settings.
func TestASourceIsHeardWhereThePluginsWouldPutIt(t *testing.T) {
	const front, left, up = 0, 1, 2
	c := connect(t)
	random := rand.New(rand.NewPCG(8, 9))
	source := [3]float64{1, 2, 3}
	for range 10 {
		yaw, pitch, roll := float64(random.IntN(360)), float64(random.IntN(360)), float64(random.IntN(360))
		for address, want := range map[string][3]float64{
			"/ypr":              turned(turned(turned(source, up, -yaw), left, -pitch), front, -roll),
			"/SceneRotator/ypr": turned(turned(turned(source, front, roll), left, pitch), up, yaw),
		} {
			values := fmt.Sprint(yaw, pitch, roll)
			c.send(address + " " + values)
			c.want(address, values)
			got := headOf(c.scene()).Relative(spatial.Vec{X: -source[left], Y: source[front], Z: source[up]})
			if got.Sub(spatial.Vec{X: -want[left], Y: want[front], Z: want[up]}).Len() > 1e-6 {
				t.Errorf("%s %s gives %v; want %v to the front, left and up", address, values, got, want)
			}
		}
	}
}
