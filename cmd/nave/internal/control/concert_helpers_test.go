package control_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

// fatal is a test or a run of a property.
type fatal interface {
	Helper()
	Fatal(args ...any)
	Fatalf(format string, args ...any)
}

func must(t fatal, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// omni makes the one output the pressure at the listener.
const omni = `rate = 16000
[output]
renderer = "microphones"
microphone = [{ pattern = "omni" }]
[room]
use = "./room"   # the smallest
reverb = "off"
`

const concert = omni + `
[[group]]
name = "choir"

[[source]]
name = "alto"   # stands in front
group = "choir"
input = 1
position = [0, 1]
gain = 0

[[source]]
name = "organ"
position = [0, 9]

[[cue]]
name = "Kyrie"
set = { "source.alto.gain" = -6, "room.rotation" = 170 }

[[cue]]
name = "Gloria"
fade = 2
set = { "source.alto.gain" = -26, "room.rotation" = -170 }

[[cue]]
name = "Credo"
set = { "group.choir.gain" = 6, "source.organ.position" = [3, 3] }
`

// writeScene makes a folder with a room and a scene file.
func writeScene(t testing.TB, text string) (path string) {
	_, dir := newHub(t)
	path = filepath.Join(dir, "show.toml")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

// openHub plays a scene file, as flags have changed it. The caller closes it.
func openHub(t fatal, path string, flags ...func(*scene.Scene) error) *control.Hub {
	t.Helper()
	d, _, err := scene.Open(path)
	must(t, err)
	s := d.Scene()
	for _, flag := range flags {
		must(t, flag(s))
	}
	hub := control.Open(d, s, 0)
	e, err := hub.Start(engine.Options{})
	must(t, err)
	e.SetFreewheel(true)
	return hub
}

func playFile(t testing.TB, path string, flags ...func(*scene.Scene) error) *control.Hub {
	t.Helper()
	hub := openHub(t, path, flags...)
	t.Cleanup(func() { _ = hub.Close() })
	return hub
}

// run plays a constant 0.1 into input 1, and returns the output.
func run(hub *control.Hub, seconds float64) []float32 {
	e := hub.Engine()
	out := testenv.Planar(1, int(seconds*float64(e.Rate())))
	e.Process([][]float32{slices.Repeat([]float32{0.1}, len(out[0]))}, out)
	return out[0]
}

func now(hub *control.Hub) *scene.Scene {
	s, _ := hub.Scene()
	return s
}

func readText(t fatal, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

func wantText(t *testing.T, path, want string) {
	t.Helper()
	if got := readText(t, path); got != want {
		t.Errorf("%s holds\n%s\nwant\n%s", path, got, want)
	}
}

func hasProblem(hub *control.Hub, words string) bool {
	return strings.Contains(strings.Join(hub.Desk().Problems, "\n"), words)
}

func gain(source int, db float64) func(*scene.Scene) error {
	return setting("source.gain", source, scene.Number(db))
}

func fade(seconds float64) func(*scene.Cue) { return func(c *scene.Cue) { c.FadeS = seconds } }
