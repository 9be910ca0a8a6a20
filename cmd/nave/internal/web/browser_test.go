package web

import (
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/nave/nave/cmd/nave/internal/remote"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

func TestBrowserDrivesTheEngineAndFollowsIt(t *testing.T) {
	const name = `<img src=x onerror="console.error('ran')">`
	b := openTab(startServer(t, false, "", func(s *scene.Scene) {
		s.Room.GainDB = scene.SilentDB
		s.Sources[0].Name = name
	}))
	readout := value[string](b, `document.querySelector(".readout").textContent`)
	if !strings.HasPrefix(readout, name) || value[bool](b, `document.querySelector("img[src=x]") !== null`) {
		t.Error("the name is not shown as text")
	}

	b.await("the front loudspeaker", func() bool {
		channel, peak := b.loudest()
		return channel == 1 && peak > 0.001
	})
	b.drag(b.pixel("positionOf(1)"), b.pixel("[-5, 0]"))
	b.await("the left loudspeaker", func() bool {
		channel, _ := b.loudest()
		return channel == 17
	})
	b.drag(b.pixel("[0, store.room.high[1]]"), b.pixel("[-5, 5]"))
	b.await("the room to turn", func() bool { return math.Abs(b.current().Room.RotationDeg-45) < 1 })

	b.click(`[data-tab=Output]`)
	const knob = `.dial[data-key="output.gain"]`
	b.until(`document.querySelector('` + knob + `') !== null`)
	_, before := b.loudest()
	at := b.middle(knob)
	b.drag(at, []float64{at[0], at[1] + 120})
	b.await("the knob to lower the sound", func() bool {
		_, peak := b.loudest()
		return b.current().Output.GainDB < -20 && peak < before/10
	})
	b.drawn()
	b.do(chromedp.MouseClickXY(at[0], at[1], chromedp.ClickCount(2)))
	b.click("dialog .primary")
	b.await("a double click to reset it", func() bool { return b.current().Output.GainDB == 0 })
	b.until(`document.querySelector('` + knob + `').ariaValueNow === "0"`)
	b.do(chromedp.SendKeys(chromedp.CSS(knob), kb.ArrowDown))
	b.await("a key to turn it", func() bool { return b.current().Output.GainDB == -1 })
	b.until(`document.querySelector('` + knob + `').ariaValueNow === "-1"`)
	b.replaceText(knob+" ~ input", "-7,5")
	b.await("a typed value", func() bool { return b.current().Output.GainDB == -7.5 })

	oscServer, err := remote.Listen("127.0.0.1:0", 0, b.hub)
	if err != nil {
		t.Fatal(err)
	}
	defer oscServer.Close()
	conn, err := net.Dial("udp", oscServer.Address())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	const brightness = `document.querySelector("#plan").getContext("2d")
		.getImageData(...toScreen([4, -6]).map((x) => x + 6), 1, 1).data
		.slice(0, 3).reduce((sum, colour) => sum + colour)`
	b.until(brightness + " < 200")
	move := osc.Message{Address: "/nave/source/1/position", Args: []osc.Arg{osc.Int(4), osc.Int(-6)}}
	_, _ = conn.Write(move.Encode())
	b.until(brightness + " > 300")

	b.editPath()
	b.click("#save")
	b.await("the scene to be saved", func() bool {
		_, changed := b.hub.File.State()
		return !changed
	})
	if saved, _, err := scene.Load(b.path); err != nil || !reflect.DeepEqual(saved, b.current()) {
		t.Errorf("saved %+v, %v; want %+v", saved, err, b.current())
	}

	address := strings.Trim(strings.TrimPrefix(b.URL(), "http://"), "/")
	b.expected = serverGone
	b.Close()
	b.untilText("#alerts", "does not answer")
	b.Server, err = Listen(address, b.hub, Options{})
	if err != nil {
		t.Fatal(err)
	}
	b.until(`!$(".problem")`)
}

func (b *tab) editPath() {
	nodes := func(count int) {
		b.t.Helper()
		b.await(fmt.Sprint(count, " nodes"), func() bool { return len(b.current().Sources[0].Path.Nodes) == count })
		b.until(fmt.Sprint("store.sources[0].path.nodes.length === ", count))
	}
	b.click(`[data-tab=Path]`)
	b.until(`document.querySelector("#panel").ariaLabel.startsWith("Path")`)
	for i, place := range []string{"[3, 5]", "[-3, 9]"} {
		at := b.pixel(place)
		b.do(chromedp.MouseClickXY(at[0], at[1]))
		nodes(i + 2)
	}
	b.drag(b.pixel("[-3, 9]"), b.pixel("[-3, 12]"))
	b.await("the node to move", func() bool { return b.current().Sources[0].Path.Nodes[2].Position.Y > 11.9 })
	b.do(chromedp.KeyEvent(kb.Delete))
	nodes(2)
	b.click("#undo")
	nodes(3)
}

func TestBrowserHearsThePreviewAndImportsARoom(t *testing.T) {
	b := openTab(startServer(t, true, "", func(s *scene.Scene) {
		s.Output.Layout = "rect:6x4:0.2"
		s.Room.RotationDeg = 12
		s.Room.GainDB = -6
		s.Sources[0].Position = spatial.Vec{X: -2.5, Y: 5}
		positions := []spatial.Vec{{X: 3, Y: 7}, {Y: -9}, {X: 5}}
		for i, name := range []string{"alto", "organ", "bell"} {
			src := s.Sources[0]
			src.Name = name
			src.Position = positions[i]
			src.GainDB = -3 * float64(i+1)
			s.AddSource(src)
		}
		s.Sources[3].Path, _ = scene.Circle(scene.Orbit{Duration: 30, Turns: 1, StartDeg: 160}, 5.5)
	}))
	b.click("#listen")
	b.until(`Number(document.querySelector("#listen").style.getPropertyValue("--peak")) > 0.01`)
	tabs := value[[]string](b, `[...document.querySelectorAll("[data-tab]")].map((tab) => tab.dataset.tab)`)
	for _, name := range slices.Backward(tabs) {
		b.click("[data-tab=" + name + "]")
		b.until(`document.querySelector("#panel").ariaLabel.startsWith("` + name + `")`)
		unnamed := value[[]string](b, `
			[...document.querySelectorAll("button, input:not([hidden]), select, [role=slider]")]
			.filter((c) => !(c.ariaLabel || c.textContent || c.labels?.length))
			.map((c) => c.outerHTML)`)
		if len(unnamed) > 0 {
			t.Errorf("%s has controls without a name: %v", name, unnamed)
		}
		if name == "Rotation" {
			value[bool](b, `[9, 6.5, 3.2].every((x, i) =>
				document.querySelectorAll("#panel input[type=number]")[i].value = x)`)
			b.press("Find the best angle")
			b.until(`document.querySelector("#panel img")?.naturalWidth > 0`)
			b.click("#apply")
			b.await("the advice to be applied", func() bool { return b.current().Room.RotationDeg != 12 })
		}
		b.checkFits(name, 1440, 900)
	}
	b.click("[data-tab=Room]")
	b.checkFits("tablet", 1024, 768)
	b.checkFits("upright", 820, 1180)

	response := rir.Church(48000).Walls[0]
	path := filepath.Join(t.TempDir(), "crypt.wav")
	response[0] = 1
	if err := audiofile.WriteAll(path, 48000, [][]float32{response}); err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{path}))
	b.click("dialog .primary")
	b.await("the imported room", func() bool { return b.hub.Engine().Room().Name == "crypt" })
}

// The page has a token, so all its requests also depend on the cookie.
func TestBrowserMutesWhileAFileIsDecoded(t *testing.T) {
	b := openTab(startServer(t, false, "sesame", func(*scene.Scene) {}))
	ffmpeg := testenv.InstallSlowFFmpeg(t, b.current().Resolve("slow.mp3"))
	b.awaitSound(true)
	b.click("[data-tab=Source]")
	b.replaceText(`input[data-key="source.file"]`, "slow.mp3")
	ffmpeg.AwaitStart()
	b.click("#save")
	b.click(`[data-key="output.mute"]`)
	b.awaitSound(false)
	if _, err := os.Stat(b.path); err == nil {
		t.Error("the save has not waited for the file")
	}

	ffmpeg.Finish(b.current().Resolve("voice.wav"))
	b.awaitNotice("saved")
	if saved, _, err := scene.Load(b.path); err != nil || saved.Sources[0].File != "slow.mp3" {
		t.Errorf("saved %+v, %v", saved, err)
	}
}

func TestBrowserJitterBufferKeepsTheEarsApartAndFadesRoundAGap(t *testing.T) {
	b := openTab(startServer(t, false, "", func(*scene.Scene) {}))
	const frames = 3000
	played := value[[]float64](b, fmt.Sprintf(`await (async (frames) => {
		const { JitterBuffer } = await import("/jitter.js");
		const buffer = new JitterBuffer(2048);
		buffer.write(new Float32Array(4096).fill(1, 0, 2048).fill(-0.5, 2048));
		const left = new Float32Array(frames);
		const right = new Float32Array(frames);
		buffer.read(left, right);
		return [...left, ...right];
	})(%d)`, frames))
	left, right := played[:frames], played[frames:]
	if left[1000] != 1 || right[1000] != -0.5 || left[frames-1] != 0 {
		t.Errorf("the ears hold %g and %g, and the left ends at %g", left[1000], right[1000], left[frames-1])
	}
	previous := 0.0
	for n, x := range left {
		if math.Abs(x-previous) > 0.01 {
			t.Fatalf("frame %d jumps from %g to %g", n, previous, x)
		}
		previous = x
	}
}

// BenchmarkDrawing is the time that the page's scripts take to bring a frame up to
// date, with 64 sources on 192 loudspeakers.
func BenchmarkDrawing(b *testing.B) {
	page := openTab(startServer(b, false, "", func(s *scene.Scene) {
		s.Output.Layout = "ring:192:3"
		for i := 1; i < 64; i++ {
			index := s.AddSource(s.Sources[0])
			s.Sources[index].Position = spatial.Direction(37*float64(i), 0).Scale(4 + float64(i)/16)
		}
	}))
	b.ReportMetric(value[float64](page, `await (async () => {
		const { refresh } = await import("/store.js");
		let spent = 0;
		for (let frame = 0; frame < 100; frame++) {
			await new Promise((done) => setTimeout(done));
			let began = 0;
			requestAnimationFrame(() => began = performance.now());
			refresh();
			await new Promise((done) => requestAnimationFrame(() => done(spent += performance.now() - began)));
		}
		return spent / 100;
	})()`), "ms/frame")
}
