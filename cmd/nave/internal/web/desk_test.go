package web

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// doubleClick clicks twice on one pixel, and lets the page change in between.
func (b *tab) doubleClick(selector string, between func()) {
	b.t.Helper()
	at := b.reach(selector)
	b.do(chromedp.MouseClickXY(at[0], at[1]))
	between()
	b.do(chromedp.MouseClickXY(at[0], at[1], chromedp.ClickCount(2)))
}

// awaitStrips waits until the mixer has sources of these numbers.
func (b *tab) awaitStrips(numbers ...string) {
	b.t.Helper()
	b.await(fmt.Sprint("the strips ", numbers), func() bool {
		return slices.Equal(value[[]string](b, `$$(".of-source header b").map((n) => n.textContent)`), numbers)
	})
}

// settle returns when the server has answered every command so far. Commands keep their order.
func (b *tab) settle() {
	b.t.Helper()
	b.run(fmt.Sprintf(`await (await import("/commands.js")).send({ do: "lock", value: %v })`, b.hub.Desk().Locked))
}

func TestAddingAndRemovingKeepsTheNumbersAndCanBeUndone(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	b.click("#add")
	b.awaitStrips("1", "2", "3")
	b.until(`$("#panel").ariaLabel === "Source: source 3"`)
	b.click(".strip .feed")
	b.until(`$("#panel").ariaLabel === "Source: alto"`)
	b.doubleClick("#remove", func() { b.until(`$("#panel").ariaLabel === "Source: bass"`) })
	b.settle()
	b.drawn()
	b.awaitStrips("2", "3")
	if s := b.current(); len(s.Sources) != 2 || s.Sources[s.SourceNumbered(2)].Name != "bass" {
		t.Errorf("the sources are %+v", s.Sources)
	}
	b.click("#undo")
	b.awaitStrips("1", "2", "3")

	// A drag is one step, however many commands it has sent.
	b.drag(b.pixel("[-3, 5]"), b.pixel("[-6, -8]"))
	b.await("the drag", func() bool { return b.current().Sources[0].Position.Y < -7.9 })
	b.click("#undo")
	b.until(`positionOf(store.sources[0].id).join() === "-3,5,0"`)

	for _, source := range b.current().Sources {
		succeed[receipt](b.testServer, "POST", "api/command", fmt.Sprintf(`{"do": "remove", "source": %d}`, source.ID))
	}
	b.untilText("#panel", "Add a source")
	b.click("#add")
	b.until(`$$(".strip").length === 1`)
}

func TestPageSaysWhyTheSceneIsSilentAndDoesNotSaveThat(t *testing.T) {
	b := openScene(t, plainOutput+"mute = true\n"+twoVoices+"[[source]]\nname = \"absent\"\nsolo = true\n")
	b.untilText("#alerts", "mute")
	b.untilText("#alerts", "solo")
	b.untilText(`[data-key="output.mute"]`, "All muted")
	b.until(`$("#solo").title.includes("absent") && $$(".strip.silenced").length === 2`)
	b.checkFits("silent", 1440, 900)
	b.click(`[data-key="output.mute"]`)
	b.click("#solo")
	b.awaitSound(true)
	b.until(`$("#solo").disabled && $("#alerts").children.length === 0`)

	b.click(`[aria-label="Source 1 solo"]`)
	b.click(`[data-key="output.mute"]`)
	b.click("#play")
	b.click("#save")
	b.awaitNotice("saved")
	saved, _, err := scene.Load(b.path)
	if err != nil || saved.Sources[0].Solo || saved.Sources[0].Paused {
		t.Errorf("saved %+v, %v", saved, err)
	}
}

func TestPageFollowsTheEditorAndOffersUnsavedWork(t *testing.T) {
	text := plainOutput + twoVoices
	path := writeScene(t, text)
	write := func(path, text string) {
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	t.Run("yesterday", func(t *testing.T) {
		server := serveFileAt(t, path)
		succeed[receipt](server, "POST", "api/command", `{"do": "set", "key": "room.gain", "value": -7}`)
	})
	b := openTab(serveFileAt(t, path))
	b.reach(`.offer[data-kind=autosave] .primary`)
	b.checkFits("offer", 1440, 900)
	b.click(`.offer[data-kind=autosave] .primary`)
	b.until(`$('.masters [data-key="room.gain"]').ariaValueNow === "-7" && !$(".offer") && !!$(".file.unsaved")`)

	write(path, text+"gain = \n")
	b.untilText(".problem", "concert.toml")
	b.awaitSound(true)
	write(path, text+"gain = -5\n")
	b.until(`$('[aria-label="Source 2 level"]').ariaValueNow === "-5" && !$(".problem")`)
}

func TestLockGuardsTheShowAndLetsItRun(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices+threeCues)
	b.click("#lock")
	b.until(`$$("#add, #add-file, #add-group, #save, #new, #scenes, #store, .cue .edit, #rewind, #seek")
		.every((control) => control.disabled)`)
	voice := b.current().Resolve("voice.wav")
	b.drop(voice)
	b.untilText("#toasts", "locked")
	for _, route := range []string{"api/files", "api/import", "api/fetch/no-such-room"} {
		if status, answer := b.call("POST", route, ""); status != 400 || !strings.Contains(answer, "locked") {
			t.Errorf("%s gives %d %s", route, status, answer)
		}
	}
	b.click("#go")
	b.awaitCue(1)
	b.replaceText(`[aria-label="Source 2 level, typed"]`, "-4")
	b.await("a level", func() bool { return b.current().Sources[1].GainDB == -4 })
	b.click("#lock")
	b.reach("#add")
}

func TestGroupsAreMadeDraggedAndMuted(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	heard := func(index int, want spatial.Vec) {
		t.Helper()
		b.await(fmt.Sprint("a source at ", want), func() bool {
			return b.hub.Engine().Meters().Sources[index].Position.Sub(want).Len() < 0.15
		})
		b.drawn()
	}
	b.click("#add-group")
	b.click(".members button:nth-child(1)")
	b.click(".members button:nth-child(2)")
	b.untilText(".of-group .feed", "group of 2")
	b.replaceText(`#panel [data-key="group.rotation"] ~ input`, "90")
	heard(0, spatial.Vec{X: -5, Y: -3})

	const label = `(await import("/geometry.js")).toMetres((await import("/groups.js")).groupShapes()[0].label)`
	b.drag(b.pixel(label), b.pixel(label+".map((x, i) => x + [1, 4][i])"))
	heard(0, spatial.Vec{X: -4, Y: 1})
	heard(1, spatial.Vec{X: -4, Y: 7})
	// A source of a turned group goes where the pointer does.
	b.drag(b.pixel("[-4, 7]"), b.pixel("[3, 9]"))
	heard(1, spatial.Vec{X: 3, Y: 9})
	heard(0, spatial.Vec{X: -4, Y: 1})

	b.click(`.of-group [data-key="group.mute"]`)
	b.until(`$$(".strip.silenced").length === 3 && store.meters.sources.every((meter) => meter.peak_db < -40)`)
	b.click("#ungroup")
	b.until(`!$(".of-group") && Math.abs(positionOf(store.sources[1].id)[1] - 9) < 0.15`)
}

func TestSourceRefusesAMissingFileAndTakesAPortFromAList(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	b.click("[data-tab=Source]")
	b.expected = regexp.MustCompile("status of 400")
	b.replaceText(`input[data-key="source.file"]`, "missing.wav")
	b.untilText("#toasts .failed", "missing.wav")
	b.until(`$('input[data-key="source.file"]').value === "voice.wav"`)

	b.hub.InputPorts.Set([]string{"system:capture_1", "desk:<left>"})
	b.choose(`[data-key="source.connect"]`, "desk:<left>")
	b.untilText(".strip .feed", "desk:<left>")
	b.click("#save")
	b.awaitNotice("saved")
	saved, _, err := scene.Load(b.path)
	if err != nil || saved.Sources[0].Connect != "desk:<left>" || saved.Sources[0].Input == 0 {
		t.Errorf("saved %+v, %v", saved, err)
	}
	b.hub.InputPorts.Set(nil)
	b.untilText(`[data-key="source.connect"] :checked`, "(absent)")
}

func TestAnotherRoomHasItsOwnSize(t *testing.T) {
	b := openScene(t, plainOutput+"[room]\nsize = [30, 40, 20]\n"+twoVoices)
	size := spatial.Vec{X: 6, Y: 11, Z: 4}
	crypt, err := rir.Simulate(rir.Simulation{Size: size, T60S: 0.3, DistanceM: 2, Rate: lowRate})
	if err == nil {
		err = crypt.Save(filepath.Join(b.current().Dir, "crypt"))
	}
	if err != nil {
		t.Fatal(err)
	}
	b.click("#rooms")
	b.untilText("dialog .card:last-of-type", "0.3 s · 6 × 11 × 4 m")
	b.untilText("dialog .card:nth-of-type(4)", "8.0 s · 32 × 150 × 29 m")
	b.checkFits("rooms-phone", 390, 844)
	b.checkFits("rooms", 1440, 900)
	const listHeight = `$("dialog").scrollHeight`
	withFacts := value[float64](b, listHeight)
	b.run(`$$("dialog output").forEach((facts) => (facts.textContent = "…"))`)
	if before := value[float64](b, listHeight); before != withFacts {
		t.Errorf("the rooms move under the pointer: the list grows from %g to %g pixels", before, withFacts)
	}
	b.click("dialog .card:last-of-type")
	b.until(`Math.abs($('[data-key="room.time"]')?.ariaValueNow - 0.3) < 0.03`)
	b.replaceText(`[data-key="room.time"] ~ input`, "0.6 s")
	b.await("twice the time", func() bool { return math.Abs(b.current().Room.Decay-2) < 0.2 })
	b.click("summary")
	b.until(`$$('[data-key="room.size"]').map((knob) => knob.ariaValueNow).join() === "6,11,4"`)
}

func TestBrowserThatCannotPlaySaysWhy(t *testing.T) {
	b := openTab(startServer(t, true, "", func(s *scene.Scene) { s.Room.Reverb = scene.NoReverb }))
	b.checkFits("listen-phone", 390, 844)
	// One whose output never starts, on a clock that runs fast; and then one without Web Audio.
	b.run(`AudioContext.prototype.resume = () => new Promise(() => {})`)
	b.run(`window.setTimeout = ((wait) => (act, ms) => wait(act, ms / 100))(setTimeout)`)
	for _, cause := range []string{"does not start", "no Web Audio"} {
		b.click("#listen")
		b.untilText("dialog", cause)
		b.click("dialog button")
		b.run(`delete window.AudioContext`)
	}
	b.reach("#listen")
}
