package web

import (
	"context"
	"fmt"
	"iter"
	"os"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/nave/nave/internal/testenv"
)

// tab is a testServer's page in Chromium. Any error on its console fails the test.
type tab struct {
	*testServer
	ctx context.Context
	// expected matches the errors that the test provokes, such as the browser's own note of a refused request.
	expected *regexp.Regexp
	touch    bool
}

// chromium is started by the first test that needs it. Every tab has a window of its own.
var chromium struct {
	ctx  context.Context
	stop func()
}

func TestMain(m *testing.M) {
	m.Run()
	if chromium.stop != nil {
		chromium.stop()
	}
}

func browser(t testing.TB) context.Context {
	if chromium.ctx != nil {
		return chromium.ctx
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium")),
		chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	)
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	stop := func() {
		_ = chromedp.Cancel(ctx)
		closeTab()
		stopBrowser()
	}
	if err := chromedp.Do(ctx); err != nil {
		stop()
		t.Fatal(err)
	}
	chromium.ctx, chromium.stop = ctx, stop
	return ctx
}

// serverGone matches what the browser logs when the server ends, also in the middle of a request.
var serverGone = regexp.MustCompile("WebSocket connection|net::ERR_(CONNECTION|EMPTY_RESPONSE|SOCKET_NOT_CONNECTED)")

func openTab(server *testServer) *tab { return openPage(server, server.URL()) }

// openPage needs nothing of the server but its test.
func openPage(server *testServer, address string) *tab {
	t := server.t
	ctx, closeTab := chromedp.NewContext(browser(t))
	ctx, stopClock := context.WithTimeout(ctx, 3*time.Minute)
	t.Cleanup(func() {
		closeTab()
		stopClock()
	})
	b := &tab{testServer: server, ctx: ctx}
	console := chromedp.Console(ctx)
	b.do(chromedp.EmulateViewport(1440, 900), chromedp.Navigate(address))
	t.Cleanup(func() { b.checkConsole(console) })
	b.until(`$$(".strip").length === store.byId.size && camera.width > 1`)
	return b
}

// openScene opens the page of a scene file.
func openScene(t testing.TB, text string) *tab { return openTab(serveFileAt(t, writeScene(t, text))) }

func (b *tab) checkConsole(console iter.Seq2[chromedp.ConsoleMessage, error]) {
	const end = "the test is over"
	b.run(fmt.Sprintf("console.log(%q)", end))
	for message, err := range console {
		failed := message.IsException() || message.Type == chromedp.ConsoleError
		switch {
		case err != nil:
			b.t.Fatal(err)
		case message.Text == end:
			return
		case failed && (b.expected == nil || !b.expected.MatchString(message.Text)):
			b.t.Errorf("%s (%s:%d)", message, message.URL, message.Line+1)
		}
	}
}

func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

// value evaluates an expression that may use the page's own store and plan, and $ and $$ as the console has them.
func value[T bool | float64 | string | []float64 | []string](b *tab, expression string) (result T) {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](`(async () => {
		const { store, positionOf } = await import("/store.js");
		const { camera, toScreen } = await import("/geometry.js");
		const $ = (selector) => document.querySelector(selector);
		const $$ = (selector) => [...document.querySelectorAll(selector)];
		return `+expression+` })()`, chromedp.EvalAwaitPromise))
	if err != nil {
		b.t.Fatal(expression, ": ", err)
	}
	return result
}

func (b *tab) until(condition string) {
	b.t.Helper()
	b.await(condition, func() bool { return value[bool](b, condition) })
}

func (b *tab) run(script string) {
	b.t.Helper()
	value[bool](b, "("+script+", true)")
}

// untilText waits for an element to show a text among others.
func (b *tab) untilText(selector, part string) {
	b.t.Helper()
	b.until(fmt.Sprintf(`$(%q)?.textContent.includes(%q) ?? false`, selector, part))
}

// drawn waits until the page shows all that the hub has.
func (b *tab) drawn() {
	b.t.Helper()
	_, revision := b.hub.Scene()
	b.until(fmt.Sprint("store.revision >= ", revision))
	b.run(`await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))`)
}

// reach waits until a control can be used and nothing covers it, and returns its middle.
func (b *tab) reach(selector string) []float64 {
	b.t.Helper()
	b.until(fmt.Sprintf(`[$(%q)].some((node) => {
		if (!node || node.disabled) return false;
		node.scrollIntoView({ block: "nearest", inline: "nearest" });
		const { x, y, width, height } = node.getBoundingClientRect();
		return node.contains(document.elementFromPoint(x + width / 2, y + height / 2));
	})`, selector))
	return b.middle(selector)
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.clickAt(b.reach(selector))
}

func (b *tab) clickAt(pixel []float64) {
	b.t.Helper()
	b.do(chromedp.MouseClickXY(pixel[0], pixel[1]))
}

// replaceText types into a box in place of what it holds, and presses Enter. A name takes a double click.
func (b *tab) replaceText(selector, text string) {
	b.t.Helper()
	b.reach(selector)
	if value[bool](b, fmt.Sprintf(`$(%q).readOnly`, selector)) {
		b.doubleClick(selector, func() {})
	} else {
		b.click(selector)
	}
	b.do(chromedp.KeyEvent("a", chromedp.KeyModifiers(kb.ModifierCtrl)), chromedp.KeyEvent(text+kb.Enter))
}

// choose picks from a list, whose pop-up is not a part of the page that could be clicked.
func (b *tab) choose(selector, option string) {
	b.t.Helper()
	b.reach(selector)
	b.until(fmt.Sprintf(`[...$(%q).options].some((option) => option.value === %q)`, selector, option))
	b.run(fmt.Sprintf(`Object.assign($(%q), { value: %q }).dispatchEvent(new Event("change"))`, selector, option))
}

// drop drags files from the desktop onto the page.
func (b *tab) drop(paths ...string) {
	b.t.Helper()
	const copying = 1
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: copying}
	for _, step := range []input.DispatchDragEventType{
		input.DispatchDragEventTypeDragEnter, input.DispatchDragEventTypeDragOver, input.DispatchDragEventTypeDrop,
	} {
		event := input.DispatchDragEventParams{Type: step, X: 200, Y: 300, Data: data}
		if _, err := chromedp.Call(b.ctx, input.DispatchDragEvent, event); err != nil {
			b.t.Fatal(err)
		}
	}
}

func (b *tab) press(label string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.Search(fmt.Sprintf(`//button[normalize-space()=%q]`, label))))
}

// pixel returns where the plan shows a place, given as a script.
func (b *tab) pixel(place string) []float64 {
	return value[[]float64](b, `toScreen(`+place+`)
		.map((x, i) => x + document.querySelector("#plan").getBoundingClientRect()[i ? "y" : "x"])`)
}

func (b *tab) middle(selector string) []float64 {
	return value[[]float64](b, fmt.Sprintf(`[document.querySelector(%q).getBoundingClientRect()]
		.flatMap((r) => [r.x + r.width / 2, r.y + r.height / 2])`, selector))
}

func (b *tab) drag(from, to []float64) {
	b.t.Helper()
	b.do(chromedp.DragAndDropXY(from[0], from[1], to[0], to[1], 8))
}

func (b *tab) loudest() (channel int, peak float32) {
	outputs := b.hub.Engine().Meters().Outputs
	return slices.Index(outputs, slices.Max(outputs)) + 1, slices.Max(outputs)
}
