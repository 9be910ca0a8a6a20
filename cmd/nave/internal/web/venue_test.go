package web

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nave/nave/internal/testenv/halltest"
	"github.com/nave/nave/spatial/layouts"
)

const hallDecayS = 0.5

// sceneBesideHall returns a scene's file. Beside it are a simulated venue "hall", and a folder "pieces" that is none.
func sceneBesideHall(t *testing.T) (path string) {
	t.Helper()
	path = writeScene(t, plainOutput+"[[source]]\nfile = \"voice.wav\"\nloop = true\n")
	layout, _, err := layouts.Open("quad", "")
	if err != nil {
		t.Fatal(err)
	}
	dir := filepath.Dir(path)
	if err := os.Rename(halltest.Diffuse(lowRate, hallDecayS, 0.2).Store(t, layout, 2), dir+"/hall"); err != nil {
		t.Fatal(err)
	}
	if err := os.Mkdir(dir+"/pieces", 0o755); err != nil {
		t.Fatal(err)
	}
	writeAudio(t, dir+"/pieces/kyrie.wav", make([]float32, lowRate))
	return path
}

func TestBrowserChoosesAVenueAndGivesTheVerdict(t *testing.T) {
	b := openTab(serveFileAt(t, sceneBesideHall(t)))
	b.click(`[data-tab="Output"]`)
	b.untilText("#panel", "nave venue measure")

	b.choose("#venue", "pieces")
	b.untilText("body", "kyrie.wav: it has 1 channels and the layout quad has 4")
	b.untilText("body", "or another Venue, in the Output tab")
	b.choose("#venue", "hall")
	b.await("the venue", func() bool { return b.current().Output.Venue == "hall" })
	b.until(`!document.body.innerText.includes("kyrie.wav")`)

	b.click("#judge-venue")
	b.untilText("#verdict", "With compensation it is off by")
	verdict := value[string](b, `$("#verdict").innerText`)
	figure := func(pattern string) float64 {
		found := regexp.MustCompile(pattern).FindStringSubmatch(verdict)
		if found == nil {
			t.Fatalf("%q is not in %q", pattern, verdict)
		}
		x, _ := strconv.ParseFloat(found[1], 64)
		return x
	}
	if s := figure(`rings for (\S+) s`); s < 0.9*hallDecayS || s > 1.1*hallDecayS {
		t.Errorf("the hall rings for %g s, want %g", s, hallDecayS)
	}
	without, with := figure(`Without .* by (\S+) dB in level`), figure(`With .* by (\S+) dB in level`)
	if with > without/2 {
		t.Errorf("the level is off by %g dB without compensation and %g dB with it", without, with)
	}
	b.until(`$(".advice img").naturalWidth > 0`)
	b.reach(".advice img")
	b.checkFits("venue", 1440, 900)

	b.click(`[data-key="output.compensate"]`)
	b.await("the switch", func() bool { return !b.current().Output.Compensate })
	b.until(`$('[data-key="output.compensate"]').ariaPressed === "false" && $("#verdict") !== null`)
	b.call(http.MethodPost, "api/command", `{"do": "set", "key": "room.gain", "value": -3}`)
	b.untilText(".advice", "withdrawn")
}

func TestAVenueMustLieBesideTheSceneAndStaysUnderTheLock(t *testing.T) {
	server := serveFileAt(t, sceneBesideHall(t))
	library, _ := server.library(nil)
	if !slices.Equal(library.Venues, []string{"hall", "pieces"}) {
		t.Errorf("the library has the venues %q", library.Venues)
	}
	command := func(body string) string {
		_, answer := server.call(http.MethodPost, "api/command", body)
		return answer
	}
	command(`{"do": "store_cue", "name": "first"}`)
	setVenue := `{"do": %q, "id": %d, "key": "output.venue", "value": %q}`
	cue := server.current().Cues[0].ID
	refused := func(answer, want string) {
		t.Helper()
		if !strings.Contains(answer, want) || server.current().Output.Venue != "" {
			t.Errorf("got %s, want %q", answer, want)
		}
	}
	refused(command(fmt.Sprintf(setVenue, "set", 0, "..")), "outside the scene's folder")
	refused(command(fmt.Sprintf(setVenue, "cue_set", cue, "..")), "outside the scene's folder")
	refused(command(fmt.Sprintf(setVenue, "cue_set", cue, "gone")), "no such folder")
	_, answer := server.call(http.MethodPost, "api/venue", "{}")
	refused(answer, "has no venue")
	command(`{"do": "lock", "value": true}`)
	refused(command(fmt.Sprintf(setVenue, "set", 0, "hall")), "unlock it first")
}
