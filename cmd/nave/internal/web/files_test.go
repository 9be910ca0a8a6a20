package web

import (
	"encoding/base64"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/demo"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/sweep"
)

// ambiXResponse is a direct sound from the front, and a tail from all round.
func ambiXResponse() [][]float32 {
	const directFrame = 100
	random := rand.New(rand.NewPCG(1, 2))
	channels := testenv.Planar(4, lowRate/2)
	add := func(n int, x float64, from spatial.Vec) {
		for c, gain := range []float64{1, -from.X, from.Z, from.Y} {
			channels[c][n] += float32(gain * x)
		}
	}
	add(directFrame, 0.9, spatial.Vec{Y: 1})
	for n := directFrame + 80; n < lowRate/2; n++ {
		from := spatial.Direction(360*random.Float64(), math.Asin(2*random.Float64()-1)*180/math.Pi)
		add(n, 0.04*random.NormFloat64()*math.Pow(10, -3*float64(n)/lowRate/0.4), from)
	}
	return channels
}

// filesBeside lists the scene's folder, but for the scene and its autosave.
func (server *testServer) filesBeside() (names []string) {
	entries, _ := os.ReadDir(filepath.Dir(server.path))
	for _, entry := range entries {
		if !strings.Contains(entry.Name(), "concert.") {
			names = append(names, entry.Name())
		}
	}
	return names
}

func TestDroppedVoicesBecomeSourcesAndGroups(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	desktop := t.TempDir()
	phrase := demo.Phrase(lowRate)
	voice := writeAudio(t, filepath.Join(desktop, "voice.wav"), phrase[lowRate/10:])
	duet := writeAudio(t, filepath.Join(desktop, "Duett für zwei.wav"), phrase, phrase)
	notes := filepath.Join(desktop, "a note.wav")
	if err := os.WriteFile(notes, []byte("bring the cables"), 0o644); err != nil {
		t.Fatal(err)
	}
	b.expected = regexp.MustCompile("status of 400")
	b.drop(notes)
	b.untilText("#toasts .failed", "a note.wav")
	b.drop(voice, duet)
	b.awaitStrips("1", "2", "3", "4", "5")
	s := b.current()
	left, right := s.Sources[2], s.Sources[3]
	if len(s.Groups) != 1 || left.Group == "" || left.Channel != 1 || left.Position.X >= right.Position.X {
		t.Errorf("the stereo file has become %+v and %+v", left, right)
	}
	// The scene's own voice.wav is another file, and stays.
	if s.Sources[4].File != "voice-2.wav" || s.Room.Use != "" {
		t.Errorf("the voice plays %q in the room %q", s.Sources[4].File, s.Room.Use)
	}
	b.drop(voice)
	b.awaitStrips("1", "2", "3", "4", "5", "6")
	if names := b.filesBeside(); !slices.Equal(names, []string{"Duett für zwei.wav", "voice-2.wav", "voice.wav"}) {
		t.Errorf("the folder holds %q", names)
	}

	b.click("#add-file")
	b.click(".files li:first-child button")
	b.awaitStrips("1", "2", "3", "4", "5", "6", "7")
	if mixed := b.current().Sources[6]; mixed.File != "Duett für zwei.wav" || mixed.Channel != 0 {
		t.Errorf("the stereo file as one source is %+v", mixed)
	}
}

func TestDroppedResponseAsksForItsFormatAndASweepIsExplained(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	desktop := t.TempDir()
	config := sweep.Default(lowRate)
	config.Order = 15
	played, err := sweep.Generate(config)
	if err != nil {
		t.Fatal(err)
	}
	b.drop(writeAudio(t, filepath.Join(desktop, "take.wav"), played))
	b.untilText("dialog", "take.wav: this seems to be a sine sweep")
	b.untilText("dialog code", "nave deconvolve")
	b.checkFits("sweep", 1440, 900)
	b.click("dialog button")

	response := ambiXResponse()
	b.drop(
		writeAudio(t, filepath.Join(desktop, "Y.wav"), response[1]),
		writeAudio(t, filepath.Join(desktop, "Z.wav"), response[2]),
		writeAudio(t, filepath.Join(desktop, "X.wav"), response[3]),
		writeAudio(t, filepath.Join(desktop, "W.wav"), scaled(response[0], math.Sqrt(0.5))),
	)
	b.until(`$("dialog select")?.value === "fuma"`)
	b.click("dialog footer button")

	b.drop(writeAudio(t, filepath.Join(desktop, "crypt.wav"), response...))
	b.until(`$("dialog select")?.value === "ambix" && $("dialog select").options.length > 3`)
	b.checkFits("import", 1440, 900)
	b.click("dialog .primary")
	b.untilText("#rooms", "crypt")
	if names := b.filesBeside(); !slices.Equal(names, []string{"room-crypt", "voice.wav"}) {
		t.Errorf("the folder holds %q", names)
	}
	if count := len(b.current().Sources); count != 2 {
		t.Errorf("there are %d sources", count)
	}
}

func TestARefusedImportCanBeForced(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	b.expected = regexp.MustCompile("status of 400")
	reversed := ambiXResponse()[0]
	slices.Reverse(reversed)
	content, err := os.ReadFile(writeAudio(t, filepath.Join(t.TempDir(), "crypt.wav"), reversed))
	if err != nil {
		t.Fatal(err)
	}
	// A drop would be explained before it came to an import.
	b.until(fmt.Sprintf(`import("./library.js").then((library) =>
		library.importRoom([new File([Uint8Array.from(atob(%q), (c) => c.charCodeAt(0))], "crypt.wav")])), true`,
		base64.StdEncoding.EncodeToString(content)))
	b.untilText("dialog", "Import a room")
	b.click("dialog .primary")
	b.untilText("dialog", "Import anyway")
	b.click("dialog .primary")
	b.untilText("#rooms", "crypt")
}

func scaled(x []float32, gain float64) []float32 {
	y := make([]float32, len(x))
	for n := range x {
		y[n] = float32(gain) * x[n]
	}
	return y
}

func TestStoredFilesHavePortableVisibleNames(t *testing.T) {
	for name, want := range map[string]string{
		"Kyrie, take 2.flac": "Kyrie, take 2.flac",
		`..\up:1?.wav`:       "-up-1-.wav",
		".wav":               "audio.wav",
		"..":                 "audio",
	} {
		if got := portableName(name); got != want {
			t.Errorf("%q becomes %q, want %q", name, got, want)
		}
	}
}
