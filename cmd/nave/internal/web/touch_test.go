package web

import (
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/nave/nave/scene"
)

// finger moves from one pixel to another.
type finger struct{ from, to []float64 }

// swipe moves fingers at once.
func (b *tab) swipe(fingers ...finger) {
	b.t.Helper()
	const steps = 6
	for step := range steps + 2 {
		event := input.DispatchTouchEventParams{
			Type:        input.DispatchTouchEventTypeTouchMove,
			TouchPoints: []*input.TouchPoint{},
		}
		for i, f := range fingers {
			share := float64(step) / steps
			event.TouchPoints = append(event.TouchPoints, &input.TouchPoint{
				ID: new(float64(i + 1)),
				X:  f.from[0] + share*(f.to[0]-f.from[0]),
				Y:  f.from[1] + share*(f.to[1]-f.from[1]),
			})
		}
		if step == 0 {
			event.Type = input.DispatchTouchEventTypeTouchStart
		} else if step > steps {
			event.Type = input.DispatchTouchEventTypeTouchEnd
			event.TouchPoints = event.TouchPoints[:0]
		}
		if _, err := chromedp.Call(b.ctx, input.DispatchTouchEvent, event); err != nil {
			b.t.Fatal(err)
		}
	}
}

// useFingers makes the tab a tablet's.
func (b *tab) useFingers() {
	b.t.Helper()
	b.touch = true
	b.resize(1024, 768)
	b.until(`matchMedia("(pointer: coarse)").matches`)
}

func TestTabletTakesFingersAndASecondBrowserFollows(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	tablet, second := openTab(server), openTab(server)
	tablet.useFingers()
	tablet.checkFits("touch", 1024, 768)

	tablet.swipe(finger{tablet.pixel("positionOf(1)"), tablet.pixel("[-5, 0]")})
	second.until("Math.hypot(positionOf(1)[0] + 5, positionOf(1)[1]) < 0.1")

	const knob = `.dial[data-key="room.predelay_ms"]`
	at := tablet.reach(knob)
	tablet.swipe(finger{at, []float64{at[0] + 110, at[1]}})
	second.until(`Number(document.querySelector('` + knob + `').ariaValueNow) > 200`)

	zoom := value[string](tablet, "String(camera.zoom)")
	tablet.swipe(
		finger{tablet.pixel("[5, -4]"), tablet.pixel("[5, 0]")},
		finger{tablet.pixel("[5, -8]"), tablet.pixel("[5, -12]")},
	)
	tablet.until("camera.zoom > 2.5 * " + zoom)
}

func TestFingerThatStartsOnAControlScrolls(t *testing.T) {
	b := openScene(t, plainOutput+manySources(60))
	b.useFingers()
	b.checkFits("scrolling", 1024, 768)
	_, before := b.hub.Scene()
	for list, control := range map[string]string{
		"#panel":  `.dial[data-key="room.predelay_ms"]`,
		"#strips": ".strip:nth-child(16) .fader",
	} {
		at := b.reach(control)
		top := value[string](b, `String($("`+list+`").scrollTop)`)
		b.swipe(finger{at, []float64{at[0] + 4, at[1] - 100}})
		b.until(`$("` + list + `").scrollTop > 40 + ` + top)
	}
	// Commands keep their order, so any that the fingers have made are done before this one.
	b.click("#lock")
	b.await("the lock", func() bool { return b.hub.Desk().Locked })
	if _, after := b.hub.Scene(); after != before {
		t.Errorf("scrolling has changed %v", b.hub.Desk().Changed)
	}
}
