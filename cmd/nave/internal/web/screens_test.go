package web

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/nave/nave/spatial"
)

// misplaced lists the parts of the desk that overlap or overflow, and the controls of its bars that are off the screen.
const misplaced = `(() => {
	const shown = (selector) => $$(selector).filter((node) => node.checkVisibility());
	const box = (node) => node.getBoundingClientRect();
	const name = (node) => node.id || node.className || node.textContent;
	const overlap = (a, b) =>
		Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
		Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
	const parts = shown(".health, #top button:not(.health *), #show > *, #alerts, #stage, #tabs, #panel, #mixer > *, " +
		"#toasts, #screens button");
	return [
		...parts.flatMap((a, i) =>
			parts.slice(0, i).filter((b) => overlap(box(a), box(b))).map((b) => name(a) + " covers " + name(b))),
		...parts.filter((node) => box(node).right > innerWidth + 1 || box(node).bottom > innerHeight + 1)
			.map((node) => name(node) + " is off the screen"),
		...shown("html, #panel, #strips.compact").filter((node) => node.scrollWidth > node.clientWidth + 1)
			.map((node) => name(node) + " is too wide"),
	];
})()`

// faintText lists the text whose contrast, by the formula of WCAG 2, is below 4.5 against any colour that is
// painted behind it. As there, a control that is switched off does not count.
const faintText = `(() => {
	const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
	const known = new Map();
	const parse = (colour) => {
		context.clearRect(0, 0, 1, 1);
		context.fillStyle = colour;
		context.fillRect(0, 0, 1, 1);
		return [...context.getImageData(0, 0, 1, 1).data];
	};
	const rgba = (colour) => known.get(colour) ?? known.set(colour, parse(colour)).get(colour);
	const over = (top, under, opacity = 1) => under.map((x, i) => x + (top[i] - x) * opacity * top[3] / 255);
	const linear = (x) => (x <= 10 ? x / 3294.6 : ((x / 255 + 0.055) / 1.055) ** 2.4);
	const light = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
	const grounds = (node) => {
		if (!node) return [[0, 0, 0]];
		const { backgroundColor, backgroundImage, backgroundSize } = getComputedStyle(node);
		const stops = backgroundSize.startsWith("auto") ? backgroundImage.match(/rgba?\(.*?\)/g) : null;
		const plain = grounds(node.parentElement).map((under) => over(rgba(backgroundColor), under));
		return stops?.map((stop) => over(rgba(stop), plain[0])) ?? plain;
	};
	const opacity = (node) => (node ? getComputedStyle(node).opacity * opacity(node.parentElement) : 1);
	const hasText = (node) => node.matches("input:not([type=range]), select") ||
		[...node.childNodes].some((child) => child instanceof Text && child.data.trim());
	const faint = $$("body *").filter((node) => hasText(node) && node.checkVisibility() && !node.closest(":disabled"))
		.flatMap((node) => {
			const part = node.matches(":placeholder-shown") ? "::placeholder" : null;
			const colour = rgba(getComputedStyle(node, part).color);
			const ratio = Math.min(...grounds(node).map((under) => {
				const [a, b] = [light(over(colour, under, opacity(node))), light(under)];
				return Math.max(a / b, b / a);
			}));
			return ratio < 4.5 ? [node.tagName + "." + node.className + " " + ratio.toFixed(1)] : [];
		});
	return [...new Set(faint)];
})()`

const alarmsMovePanic = `(() => {
	const places = () => JSON.stringify($$("#panic, #go").map((node) => node.getBoundingClientRect()));
	const before = places();
	const calm = $$(".gauge:not(.alarm)");
	calm.forEach((gauge) => gauge.classList.add("alarm"));
	const moved = places() !== before;
	calm.forEach((gauge) => gauge.classList.remove("alarm"));
	return moved;
})()`

func (b *tab) resize(width, height int64) {
	b.t.Helper()
	if b.touch {
		b.do(chromedp.EmulateViewport(width, height, chromedp.EmulateTouch))
	} else {
		b.do(chromedp.EmulateViewport(width, height))
	}
	b.until(fmt.Sprint("innerWidth === ", width, " && innerHeight === ", height))
}

// checkFits checks that the page fits a screen, and stores a picture of it in
// the folder that $NAVE_SCREENSHOTS names, if any.
func (b *tab) checkFits(name string, width, height int64) {
	b.t.Helper()
	b.resize(width, height)
	if b.Server != nil {
		b.drawn()
	}
	b.until(`!$("#plan").clientWidth ||
		camera.width === $("#plan").clientWidth && camera.height === $("#plan").clientHeight`)
	if faults := value[[]string](b, misplaced); len(faults) > 0 {
		b.t.Errorf("%s at %d × %d: %s", name, width, height, strings.Join(faults, "; "))
	}
	if value[bool](b, alarmsMovePanic) {
		b.t.Errorf("%s at %d × %d: an alarm moves Panic or Go", name, width, height)
	}
	if faint := value[[]string](b, faintText); len(faint) > 0 {
		b.t.Errorf("%s has too little contrast: %s", name, strings.Join(faint, "; "))
	}
	if dir := os.Getenv("NAVE_SCREENSHOTS"); dir != "" {
		b.do(chromedp.Sleep(700 * time.Millisecond))
		picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		if err := cmp.Or(err, os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o644)); err != nil {
			b.t.Error(err)
		}
	}
}

// manySources returns the tables of a choir in four groups, which stands in rows of twelve.
func manySources(count int) string {
	var text strings.Builder
	voices := []string{"soprano", "alto", "tenor", "bass"}
	for _, name := range voices {
		fmt.Fprintf(&text, "[[group]]\nname = %q\n", name)
	}
	for i := range count {
		part, seat := i/12, i%12
		at := spatial.Direction(-180+30*float64(seat)+15, 0).Scale(4.5)
		name, group := fmt.Sprint("brass ", seat+1), ""
		if part < len(voices) {
			name, group = fmt.Sprint(voices[part], " ", seat+1), voices[part]
			at = spatial.Vec{X: float64(part%2*8+seat%4) + 0.5*float64(seat%4) - 6.25, Y: 1.5*float64(seat/4) + 8}
			at.Y -= 20 * float64(part/2)
		}
		fmt.Fprintf(&text, "[[source]]\nname = %q\ngroup = %q\nposition = [%.2f, %.2f]\ngain = %d\n",
			name, group, at.X, at.Y, -6-i*7%12)
		if i%5 == 0 {
			text.WriteString("file = \"voice.wav\"\nloop = true\n")
		}
	}
	return text.String()
}

const concertCues = `
[[cue]]
name = "Entrance"
set = { "room.gain" = -3 }
[[cue]]
name = "Kyrie"
set = { "group.soprano.gain" = 2, "room.decay" = 1.2 }
[[cue]]
name = "Gloria in excelsis"
fade = 4
set = { "group.tenor.offset" = [0, 2, 0], "group.bass.offset" = [0, 2, 0], "room.rotation" = 20 }
[[cue]]
name = "Credo"
at = 600
fade = 2.5
set = { "source.brass 1.position" = [0, 12, 0], "room.gain" = 0 }
[[cue]]
name = "Sanctus"
fade = 8
set = { "group.alto.rotation" = 30 }
[[cue]]
name = "Agnus Dei"
set = { "room.balance" = 0.7 }
`

func TestSixtySourcesAndTheirCuesFitEveryScreen(t *testing.T) {
	b := openScene(t, "rate = 16000\n[output]\nlayout = \"ring:32:2.5\"\n"+manySources(60)+concertCues)
	if err := b.hub.Controls.Recall(2); err != nil {
		t.Fatal(err)
	}
	b.untilText("#present", "Kyrie")
	b.checkFits("concert", 1440, 900)
	if value[bool](b, `$$(".strip").length !== 64 || $("#strips").scrollHeight > $("#strips").clientHeight`) {
		t.Error("the mixer does not show 60 sources and 4 groups at once")
	}
	b.click("[data-tab=Room]")
	b.checkFits("concert-room", 1440, 900)
	b.click(".strip.of-group .name")
	b.checkFits("concert-group", 1440, 900)

	b.useFingers()
	b.click("#next")
	b.checkFits("concert-tablet", 1024, 768)
	b.click("#large")
	b.checkFits("concert-tablet-mixer", 1024, 768)
	b.click("#large")
	b.checkFits("concert-upright", 820, 1180)
	b.checkFits("concert-phone-sideways", 844, 390)
	b.resize(390, 844)
	for _, screen := range []struct{ name, control string }{
		{"Cues", ".cue .recall"}, {"Stage", "#plan"}, {"Mixer", ".strip:last-child .fader"}, {"Settings", "#rooms"},
	} {
		b.click("[data-screen=" + screen.name + "]")
		for _, control := range []string{screen.control, "#go", "#play", `[data-key="output.mute"]`} {
			b.reach(control)
		}
		b.checkFits("concert-phone-"+screen.name, 390, 844)
	}
	for _, name := range []string{"Walls", "Algorithmic", "Rotation", "Source", "Path", "Group", "Output"} {
		b.click("[data-tab=" + name + "]")
		b.checkFits("concert-phone-"+name, 390, 844)
	}
}

func TestFitAllBringsEverySourceOntoThePlan(t *testing.T) {
	b := openScene(t, plainOutput+`
[[source]]
position = [70, -40]
[[source]]
path = [{ t = 0, position = [0, 3] }, { t = 900, position = [-90, 20] }]
`)
	const onPlan = `[[70, -40], [-90, 20]].map(toScreen)
		.filter(([u, v]) => u > 0 && u < camera.width && v > 0 && v < camera.height).length`
	b.until(onPlan + " === 0")
	b.do(chromedp.KeyEvent("f"))
	b.until(onPlan + " === 2")
}
