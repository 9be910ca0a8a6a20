package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
)

func TestRenderPlaysTheFilesOfCuesAndStartsAtOne(t *testing.T) {
	t.Chdir(t.TempDir())
	examples := filepath.Join(testenv.Root(), "examples")
	writeText(t, ".", "show.toml", "rate = 8000\n[output]\nlayout = 'quad'\n[room]\nuse = '"+examples+"/chapel'\n"+
		"[[source]]\nsolo = true\n[[cue]]\nname = 'Bells'\nat = 3\n"+
		"set = { 'source.1.file' = '"+examples+"/chime.wav' }\n")
	rendered := succeed(t, "render", "show.toml", "-o", "whole.wav", "--json")
	whole := decode[renderResult](t, rendered.stdout)
	fromCue := succeed(t, "render", "show.toml", "--cue", "Bells", "-o", "part.wav", "--json")
	part := decode[renderResult](t, fromCue.stdout)
	if whole.Frames-part.Frames != 3*8000 || part.PeakDB < -40 || !strings.Contains(rendered.stderr, "in solo") {
		t.Errorf("the whole is %+v and the part %+v; it says %q", whole, part, rendered.stderr)
	}
	fail(t, exitUsage, `the nearest is "Bells"`, "render", "show.toml", "--cue", "Bell", "-o", "part.wav")
}

// renderCues returns what an omni hears of two sources that play two seconds of noise from a metre away.
func renderCues(t *testing.T, cues string, flags ...string) []float32 {
	t.Helper()
	random := rand.New(rand.NewPCG(21, 2))
	noise := make([]float32, 16000)
	for n := range noise {
		noise[n] = 0.2 * (random.Float32() - 0.5)
	}
	if err := audiofile.WriteAll("noise.wav", 8000, [][]float32{noise}); err != nil {
		t.Fatal(err)
	}
	writeText(t, ".", "show.toml", "rate = 8000\ncue = [\n"+cues+"\n]\n"+
		"source = [{ name = 'a', file = 'noise.wav', position = [0, 1] }, { name = 'b', file = 'noise.wav' }]\n"+
		"[output]\nrenderer = 'microphones'\nmicrophone = [{ pattern = 'omni' }]\n[room]\nreverb = 'off'\n")
	succeed(t, append([]string{"render", "show.toml", "-o", "out.wav"}, flags...)...)
	out, err := audiofile.ReadAll("out.wav")
	if err != nil {
		t.Fatal(err)
	}
	return out.Channels[0]
}

func TestRenderPlaysAfterAsItPlaysAt(t *testing.T) {
	t.Chdir(t.TempDir())
	const list = `{ at = 0.25, start = ["a"] }, { %s, start = ["b"], set = { "output.gain" = -6 }, fade = 1 },
		{ %s, start = ["a"], stop = ["b"], fade = 0.5, curve = "s" }, { %s, start = ["a"] }`
	timed := fmt.Sprintf(list, "at = 2.25", "at = 3", "at = 3.5")
	following := fmt.Sprintf(list, "after = 'end'", "after = 0.75", "after = 0.5")
	whole := renderCues(t, timed)
	if seconds := len(whole) / 8000; seconds != 5 || simd.Peak(whole[:2000]) > 0 || simd.Peak(whole[43000:]) < 0.01 {
		t.Fatalf("it has %d frames, or does not sound from 0.25 to 5.5 s", len(whole))
	}
	for _, fromS := range []float64{0, 1, 2.8, 3.2, 5} {
		got := renderCues(t, following, "--from", fmt.Sprint(fromS))
		want := whole[int(fromS*8000):]
		near := func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-4 }
		if !slices.EqualFunc(got, want, near) {
			t.Errorf("from %g s its %d frames are not the %d of the timed cues", fromS, len(got), len(want))
		}
	}
}

func TestRenderStartsAtTheNumberOfACueWithThatPieceAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	const list = `{ start = ["b"] }, { number = 1.5, start = ["a"] }, { number = 2, start = ["b"] }`
	alone := renderCues(t, `{ at = 0, start = ["a"] }, { start = ["b"] }`)
	got := renderCues(t, list, "--cue", "1.5")
	if simd.Peak(got) < 0.05 || !slices.Equal(got[:17000], alone[:17000]) {
		t.Error("cue 1.5 is not its piece alone")
	}
	if got := renderCues(t, list, "--cue", "2"); simd.Peak(got) > 0.04 || simd.Peak(got) < 0.01 {
		t.Errorf("cue 2, whose source is five metres away, has the peak %g", simd.Peak(got))
	}
	fail(t, exitUsage, "no cue", "render", "show.toml", "--cue", "3", "-o", "out.wav")
	if said := nave("render", "show.toml", "-o", "out.wav").stderr; !strings.Contains(said, "waits for Go") {
		t.Errorf("of a show that nothing starts it says %q", said)
	}
}
