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
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/scene"
)

const twoPieces = `
[[cue]]
name = "Kyrie"
start = ["alto"]
set = { "source.alto.gain" = -6, "room.rotation" = 10 }
[[cue]]
name = "Gloria"
start = ["bass"]
[[cue]]
name = "End"
stop = ["alto", "bass"]
fade = 600
curve = "s"
`

func (b *tab) key(keys string) { b.do(chromedp.KeyEvent(keys)) }

// pick chooses from a list as the keyboard does: by the first letters of the option.
func (b *tab) pick(selector, letters string) {
	b.t.Helper()
	b.until(fmt.Sprintf(`[...($(%q)?.options ?? [])].some((option) => option.text.startsWith(%q))`, selector, letters))
	b.click(selector)
	b.key(letters + kb.Enter)
}

// spaceAt presses the space bar, as if at a time.
func (b *tab) spaceAt(at time.Time) {
	for _, kind := range []input.DispatchKeyEventType{
		input.DispatchKeyEventTypeKeyDown, input.DispatchKeyEventTypeKeyUp,
	} {
		seconds := input.TimeSinceEpoch(float64(at.UnixMicro()) / 1e6)
		event := input.DispatchKeyEventParams{Type: kind, Key: " ", Timestamp: seconds}
		if _, err := chromedp.Call(b.ctx, input.DispatchKeyEvent, event); err != nil {
			b.t.Fatal(err)
		}
	}
}

func TestTheKeysRunTheListAndAClickOnANameOnlySelects(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices+twoPieces)
	b.key("p")
	b.untilText(".transport", "paused")
	b.untilText(".strip .left", "stopped · 0:")
	b.untilText(cueRow(1)+"p", "start alto; alto to −6 dB; room: rotation to 10°")

	pressed := time.Now()
	b.spaceAt(pressed)
	b.spaceAt(pressed.Add(60 * time.Millisecond))
	b.awaitSound(true)
	b.settle()
	b.awaitCue(1)
	b.until(`/^−0:\d\d$/.test($(".strip .left").textContent)`)

	b.key(kb.ArrowDown + kb.ArrowDown + kb.ArrowUp + kb.ArrowUp)
	b.until(`$(".cue.next .name").value === "Kyrie"`)
	b.click(cueRow(3) + ".name")
	b.untilText("#next", "End")
	b.do(chromedp.Sleep(bounce))
	b.key(" ")
	b.awaitCue(3)
	b.untilText(".strip .left", "fading")
	b.click(`[aria-label="Source 1 name"]`)
	b.key("m")
	b.untilText(`[data-key="output.mute"]`, "All muted")
	b.click(`[aria-label="Source 1 level, typed"]`)
	b.key("m")
	b.untilText(`[data-key="output.mute"]`, "Mute all")
	b.settle()
	b.awaitCues("Kyrie", "Gloria", "End")
	if name := b.current().Sources[0].Name; name != "alto" {
		t.Errorf("the strip is now called %q", name)
	}
	for _, size := range [][2]int64{{1440, 900}, {1024, 768}, {390, 844}} {
		b.checkFits(fmt.Sprint("pieces-", size[0]), size[0], size[1])
	}
}

func TestACueIsEditedWithoutFiringIt(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices+twoPieces)
	b.click(cueRow(1) + ".edit")
	b.replaceText(`.editor [aria-label="Level in the cue, typed"]`, "-9")
	b.click(`.editor [aria-label^="Take “room"]`)
	b.until(`$$(".editor li").length === 2`) // what is under them has moved up
	b.pick(".editor .add", "bass: start")
	b.untilText(cueRow(1)+"p", "start alto; start bass; alto to −9 dB")
	b.pick(".editor .add", "Room")
	b.untilText(cueRow(1)+"p", "change to the simulated church")
	b.replaceText(".editor .number", "0,5")
	b.pick(".editor .curve", "S")
	b.checkFits("editor", 1440, 900)
	b.click(cueRow(2) + ".edit")
	b.pick(cueRow(2)+".when", "when")
	b.replaceText(cueRow(3)+".time", "+30")
	b.await("the cue to follow", func() bool { return b.current().Cues[2].AfterS == scene.Some(30.0) })
	b.click("#undo")
	b.untilText("#toasts", `undid the edit of cue 3 ("End")`)
	b.resize(390, 844)
	b.click("[data-screen=Cues]")
	b.checkFits("editor-phone", 390, 844)

	s, desk := b.current(), b.hub.Desk()
	first := s.Cues[0]
	if first.Number.Value != 0.5 || first.Curve != scene.RaisedCosine || len(first.Set) != 2 || !s.Cues[1].AfterEnd {
		t.Errorf("the cues are %+v", s.Cues)
	}
	if desk.Cue != 0 || desk.Standby != 1 || len(desk.StopsLeftS) != 2 || s.Sources[0].GainDB != 0 {
		t.Errorf("something was fired: %+v", desk)
	}
}

func TestNothingCoversPanicOrMuteAll(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	b.awaitSound(true)
	b.click("#rooms")
	b.reach("dialog .card")
	for _, size := range [][2]int64{{390, 844}, {844, 390}, {1024, 768}, {1440, 900}} {
		b.resize(size[0], size[1])
		b.reach("#panic")
		b.reach(`[data-key="output.mute"]`)
	}
	b.click(`[data-key="output.mute"]`)
	b.awaitSound(false)
	b.click(`[data-key="output.mute"]`)
	b.click("#panic")
	b.until(`store.meters.desk.panicked && $("dialog").open`)
	b.awaitSound(false)

	// Escape closes the dialog or ends the typing, and only then is a panic.
	b.key(kb.Escape)
	b.click("#play")
	b.awaitSound(true)
	b.doubleClick(`[aria-label="Source 1 name"]`, func() {})
	b.key("x" + kb.Escape)
	b.settle()
	if b.hub.Desk().Panicked || b.current().Sources[0].Name != "alto" {
		t.Errorf("Escape in a name gives %q, or a panic", b.current().Sources[0].Name)
	}
	b.key(kb.Escape)
	b.awaitSound(false)
	b.until(`$$(".strip .left").every((node) => node.textContent.startsWith("stopped"))`)
}

func TestTheLockedPageRefusesWhatWouldStopTheShow(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices+twoPieces)
	b.replaceText(`[aria-label="Source 2 level, typed"]`, "-4")
	b.click("#lock")
	b.until(`$$("#rewind, #seek, #undo").every((control) => control.disabled)`)
	b.doubleClick(cueRow(1)+".name", func() {})
	b.do(chromedp.KeyEvent("z", chromedp.KeyModifiers(kb.ModifierCtrl)))
	b.untilText("#toasts", "locked")
	b.until(`$(".cue .name").readOnly`)
	for tab, control := range map[string]string{"Source": `input[data-key="source.file"]`, "Room": "#rooms"} {
		b.click("[data-tab=" + tab + "]")
		b.until(fmt.Sprintf(`$(%q)?.disabled ?? false`, control))
	}
	for _, command := range []string{
		`"rewind"`, `"seek", "value": 1`, `"undo"`, `"new", "name": "a"`, `"output"`,
		`"set", "key": "source.file", "source": 1, "value": ""`, `"set", "key": "room.use", "value": "simulated"`,
	} {
		if _, answer := b.call("POST", "api/command", `{"do": `+command+`}`); !strings.Contains(answer, "locked") {
			t.Errorf("%s gives %s", command, answer)
		}
	}
	b.click("#lock")
	b.until(`!store.meters.desk.locked`)
	if said := value[string](b, `$("#toasts").textContent`); said != "" || b.current().Sources[1].GainDB != -4 {
		t.Errorf("unlocked, it still says %q", said)
	}
}

func TestTheRoomTurnsWithItsKnobAndAdviceIsWithdrawn(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	b.click("[data-tab=Rotation]")
	at := b.reach(`.dial[data-key="room.rotation"]`)
	b.drag(at, []float64{at[0] + 55, at[1]}) // a quarter of its travel, clockwise
	b.await("the room to turn right", func() bool { return math.Abs(b.current().Room.RotationDeg+90) < 1 })
	b.until(`$('.dial[data-key="room.rotation"]').style.getPropertyValue("--at") > 0.7`)
	// The front wall is now on the right, where the floor has ended before.
	b.until(`$("#plan").getContext("2d").getImageData(...toScreen([store.room.high[1] - 2, 3]), 1, 1).data[3] > 200`)

	b.press("Find the best angle")
	b.until(`$("#panel img")?.naturalWidth > 0`)
	corner := value[[]float64](b, `[new OffscreenCanvas(1, 1).getContext("2d")]
		.flatMap((c) => (c.drawImage($("#panel img"), 0, 0), [...c.getImageData(0, 0, 1, 1).data.slice(0, 3)]))`)
	if slices.Max(corner) > 40 {
		t.Errorf("the plot's ground is %v", corner)
	}
	b.click("[data-tab=Room]")
	b.click("summary")
	b.click(`[data-key="room.facets"]`)
	b.click("[data-tab=Rotation]")
	b.untilText(".advice", "withdrawn")
}

func TestTheKeyboardReachesTheMixerInAFewStrokes(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices+twoPieces)
	b.key(kb.Tab + kb.Enter)
	b.until(`document.activeElement.ariaLabel === "Source 1 level"`)
	b.key("x")
	b.until(`document.activeElement.ariaLabel === "Source 2 level"`)
	b.key(kb.ArrowDown)
	b.await("the level", func() bool { return b.current().Sources[1].GainDB == -1 })
	b.key("c")
	b.until(`document.activeElement.matches("#cues ol")`)
	b.key(kb.ArrowDown)
	b.untilText("#next", "Gloria")
}

func TestAPageThatIsLeftOpenShowsTheNextNave(t *testing.T) {
	b := openTab(startServer(t, true, "", func(s *scene.Scene) { s.Room.Reverb = scene.NoReverb }))
	b.expected = serverGone
	b.until(`!$("#listen").hidden && $(".peak b").textContent !== "−∞"`)
	address := strings.Trim(strings.TrimPrefix(b.URL(), "http://"), "/")
	silent := serve(t, control.New(scene.Default(), b.path), false, "")
	b.Close()
	next, err := Listen(address, silent.hub, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer next.Close()
	b.until(`$("#listen").hidden && !$(".xruns").hidden && $(".peak b").textContent === "−∞" && !$(".strip")`)
	b.until(`$(".bridge.many") !== null && $("#add").textContent === "+ Input"`)
}

func TestUnderUIALayoutFileAndANewScenePlayOn(t *testing.T) {
	b := openTab(startServer(t, true, "", func(s *scene.Scene) { s.Room.Reverb = scene.NoReverb }))
	b.expected = regexp.MustCompile("status of 400")
	b.click("[data-tab=Output]")
	desktop := t.TempDir()
	for name, text := range map[string]string{"notes.txt": "no layout", "hall.csv": "x,y\n0,2\n-2,-1\n2,-1\n"} {
		path := filepath.Join(desktop, name)
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	choose := func(name string) {
		b.do(chromedp.SetUploadFiles(chromedp.CSS("#layout-file input"), []string{filepath.Join(desktop, name)}))
	}
	choose("notes.txt")
	b.untilText("#toasts .failed", "notes.txt")
	choose("hall.csv")
	b.until(`$("#layout").value === "hall.csv"`)
	b.click("#apply-output")
	b.untilText("#panel", "3 loudspeakers")
	b.awaitSound(true)
	b.click("#new")
	b.key("next" + kb.Enter)
	b.until(`$(".file").textContent === "next.toml" && !$(".strip") && store.rig.speakers.length === 3`)
}
