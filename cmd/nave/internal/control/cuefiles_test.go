package control_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/testenv"
)

// playBroken plays a scene whose one cue has a file that is cut off, until that has been reported.
func playBroken(t *testing.T, heading string) (hub *control.Hub, mend func()) {
	cue := "[[cue]]\nset = { 'source.1.file' = 'cut.wav' }\n" + heading
	path := writeScene(t, omni+"[[source]]\nposition = [0, 1]\n"+cue)
	file := filepath.Join(filepath.Dir(path), "cut.wav")
	must(t, os.WriteFile(file, []byte("RIFF\x04\x00\x00\x00WAVE"), 0o666))
	hub = playFile(t, path)
	testenv.Eventually(t, "two reports", func() bool { return hasProblem(hub, "cut.wav") && len(hub.Recent()) > 1 })
	if hub.Desk().NextReady {
		t.Error("the cue shows as ready")
	}
	return hub, func() { writeSteps(t, file, 0.3) }
}

func TestGoPlaysAFileThatHasJustBeenMended(t *testing.T) {
	hub, mend := playBroken(t, "")
	mend()
	must(t, hub.Controls.Go())
	wantLevel(t, hub, 0.3)
}

func TestATimedCuePlaysAFileThatHasBeenMended(t *testing.T) {
	hub, mend := playBroken(t, "at = 0.1")
	mend()
	testenv.Eventually(t, "the cue", func() bool { return hub.Desk().NextReady && !hasProblem(hub, "cut.wav") })
	wantLevel(t, hub, 0.3)
}

func TestAFileThatIsMendedAfterItsCuePlaysThen(t *testing.T) {
	hub, mend := playBroken(t, "")
	must(t, hub.Controls.Go())
	wantLevel(t, hub, 0)
	mend()
	testenv.Eventually(t, "the file", func() bool {
		out := run(hub, 0.1)
		return math.Abs(float64(out[len(out)-1])-0.3) < 1e-3
	})
}
