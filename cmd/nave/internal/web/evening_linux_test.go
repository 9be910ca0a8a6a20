package web

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/jack"
	"github.com/nave/nave/internal/sys/jack/jacktest"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
)

// evening is a folder with three pieces and two rooms, and the program that plays them.
type evening struct{ dir, program string }

func prepareEvening(t *testing.T) evening {
	e := evening{t.TempDir(), filepath.Join(t.TempDir(), "nave")}
	build := exec.Command("go", "build", "-o", e.program, "./cmd/nave")
	build.Dir = testenv.Root()
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	for name, hz := range pieceHz {
		err := audiofile.WriteAll(filepath.Join(e.dir, name+".wav"), eveningRate, [][]float32{piece(hz)})
		if err != nil {
			t.Fatal(err)
		}
	}
	for name, size := range map[string]spatial.Vec{"chapel": {X: 12, Y: 20, Z: 8}, "hall": {X: 18, Y: 26, Z: 9}} {
		room, err := rir.Simulate(rir.Simulation{Size: size, T60S: 0.4, DistanceM: 4, Rate: eveningRate})
		if err == nil {
			room.Name = name
			err = room.Save(filepath.Join(e.dir, name))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return e
}

// run is nave live on a jackd of its own, with its page, a microphone that never rests, and a tap on its first output.
type run struct {
	*tab
	process *exec.Cmd
	server  *jacktest.Server
	tap     *jack.Client
	tapped  []float32
	frames  atomic.Int64
}

func (e evening) start(t *testing.T, args ...string) *run {
	const period = 256
	r := &run{server: jacktest.Start(t, eveningRate, period), tapped: make([]float32, 180*eveningRate)}
	sung := 0
	r.server.Client("stage", 0, []int{1}, func(_, out [][]float32) {
		for n := range out[0] {
			out[0][n] = tone(microphoneHz, sung+n)
		}
		sung += len(out[0])
	})
	r.tap = r.server.Client("tap", 1, nil, func(in, _ [][]float32) {
		copy(r.tapped[min(int(r.frames.Load()), len(r.tapped)):], in[0])
		r.frames.Add(int64(len(in[0])))
	})
	r.process = exec.Command(e.program, append([]string{"live", "--osc", "off", "--http", "127.0.0.1:0"}, args...)...)
	r.process.Dir = e.dir
	stderr, err := r.process.StderrPipe()
	if err != nil || r.process.Start() != nil {
		t.Fatal("cannot start nave")
	}
	t.Cleanup(func() { r.end(syscall.SIGKILL) })
	addresses := make(chan string, 1)
	go func() {
		defer close(addresses)
		for lines := bufio.NewScanner(stderr); lines.Scan(); {
			if address := regexp.MustCompile(`http://\S+`).FindString(lines.Text()); address != "" {
				addresses <- address
			}
		}
	}()
	r.tab = openPage(&testServer{t: t}, <-addresses)
	r.expected = serverGone
	return r
}

func (r *run) end(signal syscall.Signal) {
	_ = r.process.Process.Signal(signal)
	_ = r.process.Wait()
}

// wait returns when JACK has played so much more.
func (r *run) wait(seconds float64) {
	end := r.frames.Load() + int64(seconds*eveningRate)
	r.await("JACK to play on", func() bool { return r.frames.Load() >= end })
}

func strip(name string) string { return fmt.Sprintf(`.strip[aria-label=%q] `, name) }

func (r *run) chooseRoom(name string) {
	r.click("[data-tab=Room]")
	r.click("#rooms")
	r.click(fmt.Sprintf(`dialog .card[data-use=%q]`, name))
	r.untilText("#rooms", name)
}

func (r *run) storeCue(name, fade, words string) {
	r.t.Helper()
	r.click("[data-tab=Cues]")
	r.untilText("#changes", words)
	r.click("#store")
	r.click(`dialog [name=name]`)
	r.key(name + kb.Tab + kb.Tab + fade + kb.Enter)
	r.untilText("#present", name)
}

func (r *run) buildConcert() {
	r.click("#new")
	r.key("vespers" + kb.Enter)
	r.until(`$(".file").textContent === "vespers.toml" && !$(".strip") && $("#panel").ariaLabel === "Output"`)
	r.pick("#layout", "Ring")
	r.replaceText("#layout-sizes input", "8")
	r.click("#apply-output")
	r.until(`store.rig.channels.length === 8 && !$(".problem")`)
	r.checkFits("evening-output", 1440, 900)
	for i, name := range []string{"Credo", "Gloria", "Kyrie"} {
		r.click("#add-file")
		r.click(fmt.Sprintf("dialog li:nth-child(%d) button", i+1))
		r.untilText(strip(name)+".left", "stopped")
	}
	r.click("#add")
	r.replaceText(`#panel input[data-key="source.name"]`, "microphone")
	r.click(strip("microphone") + `[data-key="source.mute"]`)
	r.click(`[data-key="source.safe"]`)
	r.pick(`[data-key="source.connect"]`, "stage")
	r.untilText(strip("microphone")+".feed", "safe · stage:out_1")

	r.click("[data-tab=Cues]")
	r.click("#store")
	r.key("Doors" + kb.Enter)
	r.untilText("#present", "Doors")
	r.chooseRoom("chapel")
	r.click(strip("microphone") + `[data-key="source.mute"]`)
	r.click(strip("Kyrie") + ".start")
	r.storeCue("Kyrie", "0", "start Kyrie; change to chapel; unmute microphone")
	r.chooseRoom("hall")
	r.click(strip("Kyrie") + ".stop")
	r.click(strip("Gloria") + ".start")
	r.storeCue("Gloria", "0.3", "start Gloria; stop Kyrie; change to hall")
	r.click(strip("Gloria") + ".stop")
	r.click(strip("Credo") + ".start")
	r.storeCue("Credo", "0", "start Credo; stop Gloria")
	r.click("#save")
	r.untilText("#toasts", "saved")
	for _, size := range [][2]int64{{1440, 900}, {1024, 768}, {390, 844}} {
		r.checkFits(fmt.Sprint("evening-", size[0]), size[0], size[1])
	}
}

// firing is a press that must start a piece. Its frames are the tap's.
type firing struct {
	piece           string
	pressed, showed int64 // when the page had the cue as the present one
}

func (r *run) fire(piece string, press func()) firing {
	r.until(`store.meters.desk.next_ready || store.meters.desk.standby > store.cues.length`)
	f := firing{piece: piece, pressed: r.frames.Load()}
	press()
	r.until(fmt.Sprintf(`store.meters.sources.some(({ id, seconds }) => seconds > 0 && seconds < %g &&
		store.byId.get(id).settings["source.name"] === %q)`, heldS, piece))
	f.showed = r.frames.Load()
	r.wait(heldS)
	return f
}

func (r *run) record() {
	if err := r.tap.Connect(jack.Link{From: "nave:out_1", To: r.tap.Input(1)}); err != nil {
		r.t.Fatal(err)
	}
	r.click("#record")
	r.until(`store.meters.recorded_s > 0.5`)
}

func (e evening) recordings(t *testing.T) (takes []*audiofile.Audio) {
	paths, _ := filepath.Glob(filepath.Join(e.dir, "recording-*.wav"))
	for _, path := range paths {
		take, err := audiofile.ReadAll(path)
		if err != nil {
			t.Fatal(err)
		}
		takes = append(takes, take)
	}
	if len(takes) != 2 {
		t.Fatalf("the recordings are %q", paths)
	}
	return takes
}

// The page gets nothing but clicks and keys.
func TestAnEveningFromANewSceneToACrashAndBack(t *testing.T) {
	e := prepareEvening(t)
	var firings []firing
	var tapped []float32
	var muted int64
	var killedAtS, resumedAtS float64
	const gloriaS = `store.meters.sources[1].seconds`
	phase := func(name string, work func(t *testing.T)) {
		if !t.Run(name, work) {
			t.FailNow()
		}
	}
	phase("built", func(t *testing.T) {
		r := e.start(t)
		r.buildConcert()
		r.end(syscall.SIGTERM)
	})
	phase("run", func(t *testing.T) {
		r := e.start(t, "vespers.toml")
		defer r.server.Stop(syscall.SIGKILL) // it would wait many seconds for a client that was killed
		r.click("#lock")
		r.record()
		space := func() { r.key(" ") }
		space()
		r.untilText("#present", "Doors")
		time.Sleep(bounce)
		firings = append(firings, r.fire("Kyrie", space))
		r.click(strip("microphone") + `[data-key="source.mute"]`)
		r.until(`store.sources[3].settings["source.mute"]`)
		muted = r.frames.Load()
		recallCredo := r.reach(cueRow(4) + ".recall")
		click := func() { r.clickAt(recallCredo) }
		firings = append(firings, r.fire("Gloria", space), r.fire("Credo", space), r.fire("Credo", click))
		firings = append(firings, r.fire("Gloria", func() { r.key("b") }), r.fire("Kyrie", func() { r.key("b") }))
		firings = append(firings, r.fire("Gloria", space))
		r.wait(1.5)
		killedAtS = value[float64](r.tab, gloriaS)
		r.end(syscall.SIGKILL)
		tapped = slices.Clone(r.tapped[:r.frames.Load()-eveningRate/10])
	})
	phase("resumed", func(t *testing.T) {
		r := e.start(t, "vespers.toml")
		r.untilText("#alerts", `cue 3 ("Gloria") at 0:`)
		r.untilText("#lock", "Locked")
		r.checkFits("evening-crash", 1440, 900)
		r.record()
		r.click(`.offer[data-kind=place] .primary`)
		r.until(`!$(".offer") && ` + gloriaS + ` > 0`)
		resumedAtS = value[float64](r.tab, gloriaS)
		r.untilText("#next", "Credo")
		r.wait(heldS)
		r.end(syscall.SIGTERM)
	})

	takes := e.recordings(t)
	judgeShow(t, takes[0].Channels, tapped, firings, muted, os.Getenv("NAVE_TEST_FULL_SIZE") != "")
	judgeResumed(t, takes[1].Channels)
	t.Logf("killed %.2f s into Gloria, and resumed at %.2f s", killedAtS, resumedAtS)
	if math.Abs(resumedAtS-killedAtS) > heldS {
		t.Errorf("killed %.2f s into Gloria, it resumes at %.2f s", killedAtS, resumedAtS)
	}
}
