package web

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/nave/nave/scene"
)

const twoVoices = `
[[source]]
name = "alto" # stands by the pillar
file = "voice.wav"
loop = true
position = [-3, 5]
[[source]]
name = "bass"
file = "voice.wav"
loop = true
position = [3, 5]
`

const threeCues = `
[[cue]]
name = "Kyrie"
set = { "source.alto.gain" = -1 }
[[cue]]
name = "<b>Gloria</b>"
set = { "source.alto.gain" = -2 }
[[cue]]
name = "Credo"
fade = 1000
set = { "source.alto.gain" = -3 }
`

// bounce is longer than the time for which the page ignores a second Go.
const bounce = 350 * time.Millisecond

func (b *tab) awaitCue(number int) {
	b.t.Helper()
	b.await(fmt.Sprint("cue ", number), func() bool { return b.hub.Desk().Cue == number })
	b.until(fmt.Sprint("store.meters.desk.cue === ", number))
}

// awaitCues waits until the hub and the page's list have cues of these names.
func (b *tab) awaitCues(names ...string) {
	b.t.Helper()
	isCalled := func(cue scene.Cue, name string) bool { return cue.Name == name }
	b.await(fmt.Sprint("the cues ", names), func() bool {
		return slices.EqualFunc(b.current().Cues, names, isCalled) &&
			slices.Equal(value[[]string](b, `$$(".cue .name").map((box) => box.value)`), names)
	})
}

func cueRow(number int) string { return fmt.Sprintf("#cues li:nth-child(%d) ", number) }

func TestCuesAreFiredByButtonsAndKeys(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices+threeCues)
	b.untilText("#next", "Kyrie")
	b.click("#go")
	b.awaitCue(1)
	b.untilText("#present", "Kyrie")
	b.untilText("#next", "<b>Gloria</b>")
	b.until(`$(".strip .fader").ariaValueNow === "-1"`)

	// The space bar is Go, and not also a press of the button that has the focus. Held, it fires once.
	b.click(`[aria-label="Source 2 mute"]`)
	b.do(chromedp.Sleep(bounce), chromedp.KeyEvent(" "))
	held := input.DispatchKeyEventParams{Type: input.DispatchKeyEventTypeKeyDown, Key: " ", AutoRepeat: new(true)}
	if _, err := chromedp.Call(b.ctx, input.DispatchKeyEvent, held); err != nil {
		t.Fatal(err)
	}
	b.replaceText(`[aria-label="Source 2 name"]`, "b m p")
	b.await("the name", func() bool { return b.current().Sources[1].Name == "b m p" })
	if desk, s := b.hub.Desk(), b.current(); desk.Cue != 2 || desk.Stopped || s.Output.Mute || !s.Sources[1].Mute {
		t.Errorf("after one Go and a name: %+v, all muted: %v, bass muted: %v", desk, s.Output.Mute, s.Sources[1].Mute)
	}

	b.do(chromedp.KeyEvent("b"))
	b.awaitCue(1)
	b.click("#back")
	b.awaitCue(0)
	b.click(cueRow(3) + ".recall")
	b.awaitCue(3)
	b.untilText("#present", "fading")
	b.until(`$("#go").disabled`)

	b.do(chromedp.KeyEvent("m"))
	b.awaitSound(false)
	b.untilText(`[data-key="output.mute"]`, "All muted")
	b.do(chromedp.KeyEvent("m"))
	b.awaitSound(true)
}

func TestCuesAreStoredEditedAndSaved(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	b.click("[data-tab=Cues]")
	for i, name := range []string{"Kyrie", "Gloria", "Credo"} {
		b.replaceText(`[aria-label="Source 1 level, typed"]`, fmt.Sprint(-i-1))
		b.untilText("#changes", fmt.Sprintf("alto to −%d dB", i+1))
		b.click("#store")
		b.replaceText("dialog input", name)
		b.awaitCue(i + 1)
		b.untilText("#changes", "Nothing")
	}
	b.replaceText(`[aria-label="Source 2 level, typed"]`, "-9")
	b.click("#update")
	b.untilText(cueRow(3)+"p", "alto to −3 dB; bass to −9 dB")
	b.replaceText(cueRow(3)+".fade", "2,5")
	b.replaceText(cueRow(3)+".time", "61:30.5")
	b.replaceText(cueRow(3)+".name", "Sanctus")
	b.awaitCues("Kyrie", "Gloria", "Sanctus")
	b.click(cueRow(1) + ".edit")
	b.click(cueRow(1) + ".down")
	b.awaitCues("Gloria", "Kyrie", "Sanctus")
	b.click(cueRow(1) + ".edit")
	b.doubleClick(cueRow(1)+".delete", func() { b.awaitCues("Kyrie", "Sanctus") })
	b.do(chromedp.KeyEvent("z", chromedp.KeyModifiers(kb.ModifierCtrl)))
	b.awaitCues("Gloria", "Kyrie", "Sanctus")
	b.click("#redo")
	b.awaitCues("Kyrie", "Sanctus")

	b.until(`$(".file.unsaved") !== null`)
	b.click("#save")
	b.until(`$(".file.unsaved") === null`)
	saved, _, err := scene.Load(b.path)
	if err != nil {
		t.Fatal(err)
	}
	last, err := saved.AtCue(2)
	if err != nil {
		t.Fatal(err)
	}
	cue := saved.Cues[1]
	alto, bass := last.Sources[0], last.Sources[1]
	if cue.FadeS != 2.5 || cue.Curve != scene.RaisedCosine ||
		cue.At != scene.Some(3690.5) || alto.GainDB != -3 || bass.GainDB != -9 {
		t.Errorf("the last cue is %+v", cue)
	}
	if text, _ := os.ReadFile(b.path); !strings.Contains(string(text), "# stands by the pillar") {
		t.Errorf("the comment is gone from\n%s", text)
	}
	b.replaceText(cueRow(2)+".time", kb.Backspace)
	b.await("the cue to wait for Go", func() bool { return !b.current().Cues[1].At.Set })
}

func TestOneTransportMovesEveryStemThatHasNotLeftIt(t *testing.T) {
	b := openScene(t, plainOutput+twoVoices)
	seconds := func(index int) float64 { return b.hub.Engine().Meters().Sources[index].Seconds }
	b.click("[data-tab=Source]")
	const ownControls = `$$('[data-key="source.paused"], [aria-label="Place in the file"]')`
	b.until(ownControls + `.filter((control) => control.hidden).length === 2`)
	b.do(chromedp.KeyEvent("p"))
	b.untilText(".transport", "paused")
	b.click("#seek")
	half := b.hub.Desk().LengthS / 2
	b.await("both stems in the middle", func() bool {
		return math.Abs(seconds(0)-half) < 0.1 && seconds(0) == seconds(1)
	})
	b.untilText("#clock", fmt.Sprintf("0:%04.1f", b.hub.Desk().Seconds))

	b.click(`[data-key="source.independent"]`)
	b.until(ownControls + `.every((control) => !control.hidden)`)
	b.await("the alto to leave", func() bool { return b.current().Sources[0].Independent })
	b.until(`$('[data-key="source.paused"]').ariaPressed === "false"`)
	b.click(`[data-key="source.paused"]`)
	at := b.reach(`[aria-label="Place in the file"]`)
	b.do(chromedp.MouseClickXY(at[0]+80, at[1]))
	b.await("the alto to rest further on", func() bool { return b.current().Sources[0].Paused && seconds(0) > half+1 })
	at = b.reach("#seek")
	b.do(chromedp.MouseClickXY(at[0]-200, at[1]))
	b.await("the bass alone to move", func() bool { return seconds(1) < half-0.3 })
	if seconds(0) <= half+1 {
		t.Errorf("the alto has gone along to %g s", seconds(0))
	}
	b.click("#rewind")
	b.untilText("#clock", "0:00.0")
	b.click("#play")
	b.awaitSound(true)
}
