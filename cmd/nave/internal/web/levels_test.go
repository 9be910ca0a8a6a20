package web

import (
	"math"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestNoGestureRaisesALevelFarWithoutAQuestion(t *testing.T) {
	b := openScene(t, plainOutput+"gain = -40\n"+twoVoices)
	const fader = `.masters [data-key="output.gain"]`
	const box = `.masters [aria-label$="typed"][aria-label^="Output"]`
	gainDB := func() float64 {
		b.settle()
		return b.current().Output.GainDB
	}
	for gesture, act := range map[string]func(){
		"a double click": func() { b.doubleClick(fader, func() {}) },
		"60 for -60":     func() { b.replaceText(box, "60") },
		"an empty box":   func() { b.replaceText(box, kb.Backspace) },
		"Delete":         func() { b.do(chromedp.SendKeys(chromedp.CSS(fader), kb.Delete)) },
	} {
		act()
		b.untilText("dialog", "Raise the level")
		b.do(chromedp.KeyEvent(kb.Enter))
		b.until(`$("dialog") === null`)
		if gainDB() != -40 {
			t.Fatalf("%s and Enter give %g dB", gesture, gainDB())
		}
	}

	// A throw reaches 0 dB at once, and above that is held to 12 dB for each 0.6 s that it takes.
	b.replaceText(box, "-inf")
	at := b.reach(fader)
	began := time.Now()
	b.do(chromedp.DragAndDropXY(at[0], at[1], at[0], at[1]-250, 2))
	limitDB := 12 * math.Ceil(time.Since(began).Seconds()/0.6)
	if db := gainDB(); db < 0 || db > limitDB {
		t.Errorf("a flick gives %g dB, and may give %g", db, limitDB)
	}
	// A fader that is held at the top gets there.
	b.do(
		chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, at[0], at[1], chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, at[0], at[1]-150, chromedp.ButtonLeft),
	)
	b.await("the fader to catch up", func() bool { return b.current().Output.GainDB > 20 })
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, at[0], at[1]-150, chromedp.ButtonLeft))

	b.replaceText(box, "-50")
	b.replaceText(box, "-39")
	if gainDB() != -39 {
		t.Errorf("a fall and a rise of 11 dB give %g dB", gainDB())
	}
	b.replaceText(box, "-70")
	b.until("store.meters.desk.undo_rise_db > 12")
	b.click("#undo")
	b.untilText("dialog", "Raise the level")
	if gainDB() != -70 {
		t.Errorf("undo has gone to %g dB without an answer", gainDB())
	}
	b.click("dialog .primary")
	b.await("the rise that was confirmed", func() bool { return b.current().Output.GainDB == -39 })
}
