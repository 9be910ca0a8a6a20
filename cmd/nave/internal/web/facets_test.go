package web

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
)

// The room has one reflection from the left, and one of a quarter of its energy from above. Its walls have the
// first from the front.
func roomWithTwoReflections() *rir.Room {
	reflection := func(gain float32) []float32 {
		response := make([]float32, lowRate/5)
		response[lowRate/50] = gain
		return response
	}
	box := spatial.Shoebox{Size: spatial.Vec{X: 8, Y: 8, Z: 4}, Listener: spatial.Vec{Z: 1.6}}
	room := &rir.Room{Name: "two", Box: box, Source: spatial.Vec{Y: 2}, Rate: lowRate}
	for w := range room.Walls {
		room.Walls[w] = reflection(0)
	}
	room.Walls[spatial.FrontWall] = reflection(0.2)
	for i := range 8 {
		room.Facets = append(room.Facets, rir.Facet{AzimuthDeg: 45 * float64(i), Response: reflection(0)})
	}
	room.Facets[2].Response = reflection(0.2)
	room.Facets = append(room.Facets, rir.Facet{ElevationDeg: 55, Response: reflection(0.1)})
	return room
}

func TestFacetsLightTheWallThatSoundsAndCanBeSwitchedOff(t *testing.T) {
	path := writeScene(t, plainOutput+"[room]\nuse = \"two\"\n"+twoVoices)
	if err := roomWithTwoReflections().Save(filepath.Join(filepath.Dir(path), "two")); err != nil {
		t.Fatal(err)
	}
	b := openTab(serveFileAt(t, path))
	// How much more red than blue the left or the right wall has, clear of its handle.
	warmth := func(corner string) string {
		return `[$("#plan").getContext("2d").getImageData(...toScreen([store.room.` + corner + `[0], 1.1]), 1, 1).data]
			.map(([red, , blue]) => red - blue)[0]`
	}
	b.until(warmth("low") + " > 80 && " + warmth("high") + " < 30")
	b.until(`$("#reflections").ariaLabel?.endsWith("front 0%, left 80%, right 0%, back 0%, above 20%") ?? false`)

	b.run(`(await import("/commands.js")).set("room.rotation", 180)`)
	b.until(warmth("low") + " < 30 && " + warmth("high") + " > 80")
	b.until(`$("#reflections").ariaLabel.includes("left 0%, right 80%")`)

	b.click("summary")
	b.click(`[data-key="room.facets"]`)
	b.await("the five walls", func() bool { return len(b.hub.Engine().Meters().Facets) == 0 })
	b.until(warmth("high") + " < 0")
	b.until(`$("#reflections").ariaLabel.includes("from 5 directions: front 0%, left 0%, right 0%, back 100%")`)
}

// The engine keeps the facets of so long a room only as spectra.
func TestTheReflectionsOfACathedralAreDrawn(t *testing.T) {
	path := writeScene(t, plainOutput+"[room]\nuse = \"long\"\nend_ms = 500\n"+twoVoices)
	room := roomWithTwoReflections()
	for len(room.Facets) < 20 {
		room.Facets = append(room.Facets, rir.Facet{AzimuthDeg: float64(len(room.Facets)), Response: []float32{0}})
	}
	room.Walls[0] = append(room.Walls[0], make([]float32, 320_000)...)
	if err := room.Save(filepath.Join(filepath.Dir(path), "long")); err != nil {
		t.Fatal(err)
	}
	found := succeed[reflections](serveFileAt(t, path), "GET", "/api/reflections", "")
	if left := slices.Max(found.Directions[2].Shares[:]); math.Abs(left-0.8) > 0.01 {
		t.Errorf("the reflection from the left has %g of the energy", left)
	}
}
