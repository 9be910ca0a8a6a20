package control_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/scene"
)

// longShow has 16 sources, and cues that set something of each. heading is given each cue's number.
func longShow(cues int, heading func(number int) string) string {
	var b strings.Builder
	b.WriteString(omni)
	for i := range 16 {
		fmt.Fprintf(&b, "[[source]]\ninput = %d\n", i+1)
	}
	for n := 1; n <= cues; n++ {
		fmt.Fprintf(&b, "[[cue]]\n%s\n[cue.set]\n", heading(n))
		for i := range 16 {
			value := []string{"gain' = -%d", "send' = -%d", "position' = [%d, 3]"}[(n+i)%3]
			fmt.Fprintf(&b, "'source.%d."+value+"\n", i+1, (n*i)%17)
		}
	}
	return b.String()
}

func byHand(int) string { return "fade = 1" }

func byClock(number int) string { return fmt.Sprint("fade = 1\nat = ", 10*number) }

// firstHasFired leaves a show of one cue with none to plan.
func firstHasFired(number int) string {
	if number == 1 {
		return "at = 0.1"
	}
	return byClock(number)
}

// faderMoves returns a move of a fader, half way through a show, and the look that the page's meters then take.
func faderMoves(t testing.TB, text, key string) (move, look func()) {
	hub := playFile(t, writeScene(t, text))
	must(t, hub.Controls.Recall(len(now(hub).Cues)/2))
	run(hub, 1.1)
	db := 0
	move = func() {
		db = (db + 1) % 20
		must(t, hub.Editor.Edit(setting(key, 0, scene.Number(float64(-db)))))
	}
	return move, func() {
		hub.Desk()
		hub.File.State()
	}
}

// Cues set a source's gain, so its change stays in the state. That of the master goes into the piece.
func BenchmarkEditWithCues(b *testing.B) {
	for _, c := range []struct {
		name, key string
		heading   func(int) string
	}{
		{"source", "source.gain", byHand},
		{"master", "output.gain", byHand},
		{"timed", "output.gain", byClock},
		{"fired", "output.gain", firstHasFired},
	} {
		b.Run(c.name, func(b *testing.B) {
			moveOne, lookOne := faderMoves(b, longShow(1, c.heading), c.key)
			moveMany, lookMany := faderMoves(b, longShow(300, c.heading), c.key)
			var seconds [4]float64
			for b.Loop() {
				for i, work := range []func(){moveOne, lookOne, moveMany, lookMany} {
					before := b.Elapsed()
					work()
					seconds[i] += (b.Elapsed() - before).Seconds()
				}
			}
			b.ReportMetric(1e6*seconds[0]/float64(b.N), "µs-with-1")
			b.ReportMetric(1e6*seconds[2]/float64(b.N), "µs-with-300")
			b.ReportMetric(seconds[2]/seconds[0], "edit-ratio")
			b.ReportMetric(seconds[3]/seconds[1], "meters-ratio")
		})
	}
}

// memory is that of the whole process. Its tests stop the clock with synctest, or the
// autosave and the watching of the file would count whenever the machine is slow.
func memory() (stats runtime.MemStats) {
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats
}

// Copying, replaying or encoding the cue list would show in the memory that is asked for.
func TestAFaderMoveAllocatesNoMoreWithManyCues(t *testing.T) {
	bytesFor := func(cues int) (bytes float64) {
		synctest.Test(t, func(t *testing.T) {
			move, look := faderMoves(t, longShow(cues, byHand), "output.gain")
			synctest.Wait()
			before := memory()
			for range 50 {
				move()
				look()
			}
			bytes = float64(memory().TotalAlloc-before.TotalAlloc) / 50
		})
		return bytes
	}
	if one, many := bytesFor(1), bytesFor(300); many > 2*one {
		t.Errorf("%.0f bytes with one cue, and %.0f with 300", one, many)
	}
}

// playSpirals plays a scene with eight spirals of ten turns and 300 cues.
func playSpirals(t testing.TB) *control.Hub {
	spiral := "input = 1\npath = { shape = 'spiral', radius = [2, 9], turns = 10, seconds = 90 }\n"
	return playFile(t, writeScene(t, longShow(300, byHand)+strings.Repeat("[[source]]\n"+spiral, 8)))
}

// historyMB returns what some steps take.
func historyMB(t testing.TB, hub *control.Hub, steps int) float64 {
	before := memory()
	for step := range steps {
		must(t, hub.Editor.EditIn(fmt.Sprint(step), gain(step%24, -1-float64(step)/100)))
	}
	mb := (float64(memory().HeapAlloc) - float64(before.HeapAlloc)) / 1e6
	for range steps {
		must(t, hub.Editor.Undo())
	}
	return mb
}

func BenchmarkThousandUndoSteps(b *testing.B) {
	for b.Loop() {
		b.ReportMetric(historyMB(b, playSpirals(b), 1000), "MB")
	}
}

func TestUndoStepsShareWhatDidNotChange(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		hub := playSpirals(t)
		synctest.Wait()
		if mb := historyMB(t, hub, 100); mb > 5 {
			t.Errorf("100 steps take %.1f MB", mb)
		}
	})
}
