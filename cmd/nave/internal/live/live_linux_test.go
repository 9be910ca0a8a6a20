package live

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

func newHub(t *testing.T) *control.Hub {
	s := scene.Default()
	s.Dir = t.TempDir()
	s.Output.Layout = "quad"
	s.Room.Reverb = scene.NoReverb // it would ring with a tone's onset
	control.AddSource(s, "")
	hub := control.New(s, s.Resolve("scene.toml"))
	t.Cleanup(func() { _ = hub.Close() })
	return hub
}

// clientAt is a client's state at a rate.
type clientAt struct {
	audio.State
	rate int
}

func (c clientAt) Rate() int        { return c.rate }
func (clientAt) Freewheeling() bool { return false }

func newHost(t *testing.T) *Host {
	host := &Host{hub: newHub(t)}
	e, err := host.hub.Start(engine.Options{Rate: 48000})
	if err != nil {
		t.Fatal(err)
	}
	host.player.engine.Store(e)
	return host
}

func TestPanicOnTheAudioThreadIsSilentAndReported(t *testing.T) {
	host := newHost(t) // it has no recorder
	out := [][]float32{{1, 1}, {1, 1}, {1, 1}, {1, 1}}
	host.player.process(clientAt{rate: 48000}, nil, out)
	host.follow()
	notices := fmt.Sprint(host.hub.Recent())
	if out[0][0] != 0 || !strings.Contains(notices, "a fault in nave while playing") {
		t.Errorf("the output is %v, and the notices are %s", out, notices)
	}
}

func TestARecordingKeepsItsTimeThroughAPanic(t *testing.T) {
	host := newHost(t)
	host.player.recorder = &host.hub.Recording.Recorder
	if err := host.player.recorder.Start(filepath.Join(t.TempDir(), "take.wav"), 48000, 3, func(error) {}); err != nil {
		t.Fatal(err)
	}
	host.player.process(clientAt{rate: 48000}, nil, testenv.Planar(3, 480)) // the engine has four
	if _, seconds := host.player.recorder.State(); seconds != 0.01 || host.player.failure.Load() == nil {
		t.Errorf("it has recorded %g s", seconds)
	}
}

func TestChangeOfRateFadesOutAndStaysSilent(t *testing.T) {
	host := newHost(t)
	host.player.recorder = &host.hub.Recording.Recorder
	const period = 960 // ten of the tone's
	in, out := testenv.Planar(1, period), testenv.Planar(4, period)
	for n := range in[0] {
		in[0][n] = float32(0.25 * math.Sin(2*math.Pi*500*float64(n)/48000))
	}
	var played []float32
	for _, rate := range append(slices.Repeat([]int{48000}, 30), 44100, 44100, 44100) {
		host.player.process(clientAt{rate: rate}, in, out)
		played = append(played, out[0]...)
	}
	end := played[27*period:]
	tickDB := testenv.TickDB(end, 48000) - dsp.Decibels(float64(simd.Peak(end)))
	if !(tickDB < -60) || simd.Peak(end[4*period:]) > 0 {
		t.Errorf("the end has a tick of %.1f dB, and then a peak of %g", tickDB, simd.Peak(end[4*period:]))
	}
}
