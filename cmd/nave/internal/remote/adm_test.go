package remote

import (
	"math"
	"strings"
	"testing"

	"github.com/nave/nave/spatial"
)

func TestADMPositionsInMetres(t *testing.T) {
	c := connect(t)
	root3 := math.Sqrt(3)
	for _, step := range []struct {
		send string
		want spatial.Vec
	}{
		{"aed 90 30 0.4", spatial.Vec{X: -2 * root3, Z: 2}},
		{"elev -60", spatial.Vec{X: -2, Z: -2 * root3}},
		{"azim 270", spatial.Vec{X: 2, Z: -2 * root3}},
		{"azim 180", spatial.Vec{Y: -2, Z: -2 * root3}},
		{"elev 120", spatial.Vec{Z: 4}},
		{"elev 0", spatial.Vec{Y: -4}}, // the azimuth has outlasted the zenith
		{"dist 0", spatial.Vec{}},
		{"dist 7", spatial.Vec{Y: -10}},
		{"xyz 0.1 0.2 0.3", spatial.Vec{X: 1, Y: 2, Z: 3}},
		{"xy -0.5 -3", spatial.Vec{X: -5, Y: -10, Z: 3}},
		{"z -0.1", spatial.Vec{X: -5, Y: -10, Z: -1}},
		{"dmax 20", spatial.Vec{X: -5, Y: -10, Z: -1}},
		{"x 0.5", spatial.Vec{X: 10, Y: -10, Z: -1}},
		{"y 0.25", spatial.Vec{X: 10, Y: 5, Z: -1}},
	} {
		c.send("/adm/obj/2/" + step.send)
		c.want("/nave/source/count", "3")
		if got := c.scene().Sources[1].Position; got.Sub(step.want).Len() > 1e-5 {
			t.Errorf("after %s the source is at %v, want %v", step.send, got, step.want)
		}
	}
}

func TestADMAnswersWhatWasSetInMetres(t *testing.T) {
	c := connect(t)
	c.send("/nave/source/1/position 3 0 3")
	c.want("/adm/obj/1/aed", "-90 45 0.42426")
	c.want("/adm/obj/1/elev", "45")
	c.want("/adm/obj/1/xyz", "0.3 0 0.3")
	c.send("/nave/source/1/position 0 50 0")
	c.want("/adm/obj/1/dist", "1")
	c.send("/adm/obj/1/aed 10 20 0.5", "/adm/obj/1/dmax 20")
	c.want("/adm/obj/1/aed", "10 20 0.25")
}

func TestADMLevelsNamesAndListener(t *testing.T) {
	c := connect(t)
	c.send("/adm/obj/1/gain 0.1")
	c.want("/nave/source/1/gain", "-20")
	c.want("/adm/obj/1/gain", "0.1")
	c.send("/adm/obj/1/gain -1")
	c.want("/adm/obj/1/gain", "0")
	c.send("/adm/obj/1/dref 0.2")
	c.want("/nave/source/1/core", "2")
	c.want("/adm/obj/1/dref", "0.2")
	c.send("/adm/obj/1/name " + strings.Repeat("é", 200))
	c.want("/adm/obj/1/name", strings.Repeat("é", 128))
	c.send("/adm/lis/ypr 30 5 -7", "/adm/lis/xyz 0.5 2 -2")
	c.want("/nave/output/yaw", "30")
	c.want("/adm/lis/ypr", "30 5 -7")
	c.want("/adm/lis/xyz", "0.5 1 -1")
}

func TestADMKeepsDrefWhenDmaxChanges(t *testing.T) {
	c := connect(t)
	c.want("/adm/obj/1/dref", "1")
	c.send("/adm/obj/1/dmax 20")
	c.want("/adm/obj/1/dref", "1")
	c.want("/nave/source/1/core", "1")
	c.send("/adm/obj/1/dref 0.25", "/adm/obj/1/dmax 8")
	c.want("/adm/obj/1/dref", "0.25")
	c.want("/adm/obj/1/dmax", "8")
	c.want("/nave/source/1/core", "2")
	c.send("/adm/obj/1/dref 0")
	c.want("/adm/obj/1/dref", "0")
	c.send("/nave/source/1/core 4")
	c.want("/adm/obj/1/dref", "0.5")
}

func TestADMStateStaysWithItsSource(t *testing.T) {
	c := connect(t)
	c.send("/adm/obj/2/dmax 25", "/nave/source/1/remove")
	c.want("/adm/obj/1/dmax", "25")
	c.want("/adm/obj/2/dmax", "10")
}
