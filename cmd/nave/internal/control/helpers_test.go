package control_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

const rate = 16000

// newHub returns a hub that has not been started. Its one output is the pressure
// at the listener, and its one source plays input 1 from a metre away.
func newHub(t testing.TB) (hub *control.Hub, dir string) {
	t.Helper()
	s := scene.Default()
	s.Dir = t.TempDir()
	s.Rate = rate
	s.Output.Renderer = scene.Microphones
	s.Output.Microphones = []scene.Microphone{{Pattern: scene.Omni}}
	s.Room.Use = "./room"
	s.Room.Reverb = scene.NoReverb
	room := &rir.Room{Name: "clicks", Rate: rate, Box: spatial.Shoebox{Size: spatial.Vec{X: 4, Y: 5, Z: 3}}}
	for w := range room.Walls {
		room.Walls[w] = []float32{1}
	}
	if err := room.Save(filepath.Join(s.Dir, "room")); err != nil {
		t.Fatal(err)
	}
	addSource(s, "")
	hub = control.New(s, filepath.Join(s.Dir, "scene.toml"))
	t.Cleanup(func() { _ = hub.Close() })
	return hub, s.Dir
}

func startHub(t *testing.T) (hub *control.Hub, dir string) {
	t.Helper()
	hub, dir = newHub(t)
	if _, err := hub.Start(engine.Options{}); err != nil {
		t.Fatal(err)
	}
	return hub, dir
}

func addSource(s *scene.Scene, file string) {
	index := control.AddSource(s, file)
	s.Sources[index].Position = spatial.Vec{Y: 1}
}

// adding returns the edit that adds a source with a file.
func adding(file string) func(*scene.Scene) error {
	return func(s *scene.Scene) error {
		addSource(s, file)
		return nil
	}
}

// setting returns the edit that sets a parameter.
func setting(key string, source int, v scene.Value) func(*scene.Scene) error {
	return func(s *scene.Scene) error {
		p, err := scene.LookupParam(key)
		if err != nil {
			return err
		}
		return control.Set(s, p, source, v)
	}
}

// promptly fails the test if call fails, or waits for something that the test holds up.
func promptly(t *testing.T, what string, call func() error) {
	t.Helper()
	done := make(chan error, 1)
	go func() { done <- call() }()
	select {
	case err := <-done:
		if err != nil {
			t.Fatalf("%s: %v", what, err)
		}
	case <-time.After(20 * time.Second):
		t.Fatalf("%s is still waiting", what)
	}
}

func edit(t *testing.T, hub *control.Hub, change func(*scene.Scene) error) {
	t.Helper()
	promptly(t, "an edit", func() error { return hub.Editor.Edit(change) })
}

// wantLevel plays a constant 0.1 into input 1, and checks where the output settles.
func wantLevel(t *testing.T, hub *control.Hub, want float64) {
	t.Helper()
	e := hub.Engine()
	e.SetFreewheel(true)
	out := testenv.Planar(1, e.Rate()/2)
	e.Process([][]float32{slices.Repeat([]float32{0.1}, len(out[0]))}, out)
	if got := float64(out[0][len(out[0])-1]); !(math.Abs(got-want) < 1e-3) {
		t.Errorf("the output is at %.4f, want %g", got, want)
	}
}

// writeSteps stores a file that stays at each level for two seconds.
func writeSteps(t *testing.T, path string, levels ...float32) {
	t.Helper()
	var x []float32
	for _, level := range levels {
		x = append(x, slices.Repeat([]float32{level}, 2*rate)...)
	}
	if err := audiofile.WriteAll(path, rate, [][]float32{x}); err != nil {
		t.Fatal(err)
	}
}
