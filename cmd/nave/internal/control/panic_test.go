package control_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/internal/dsp/simd"
)

func TestPanicFadesAllOutAndGoGoesOnWithTheMicrophoneShut(t *testing.T) {
	hub := playFile(t, writePieces(t, pieces+"[[source]]\nname = 'mic'\ninput = 1\nposition = [0, 1]\n"+
		cues("start = 'Kyrie'", "after = 1; start = 'Gloria'", "at = 900; set = { 'source.mic.mute' = false }")))
	must(t, hub.Controls.Go())
	const all = kyrie + credo + microphone
	wantLevel(t, hub, all)
	must(t, hub.Controls.Panic())
	if share := levelAfter(hub, 0.55) / all; math.Abs(share-0.5) > 0.04 {
		t.Errorf("half way it is at %.2f of its level", share)
	}
	run(hub, 0.65)
	if out := run(hub, 3); slices.Max(out) > 1e-5 || hub.Desk().Cue != 1 {
		t.Errorf("after the fade it gives %g, at cue %d", slices.Max(out), hub.Desk().Cue)
	}
	must(t, hub.Controls.Go())
	wantLevel(t, hub, gloria)
	must(t, hub.Controls.Go())
	wantLevel(t, hub, gloria+microphone)

	must(t, hub.Controls.Panic())
	run(hub, 0.05)
	must(t, hub.Controls.Panic())
	if level := levelAfter(hub, 0.2); level > 1e-4 {
		t.Errorf("a second panic leaves %g", level)
	}
	must(t, hub.Controls.SetPaused(false)) // what no cue starts follows the transport again
	if _, stopped := hub.Desk().StopsLeftS[sourceID(hub, 2)]; stopped {
		t.Error("Play leaves the third piece stopped")
	}
}

func TestPanicTakesTheTailAlongAndItStaysAway(t *testing.T) {
	text := strings.Replace(pieces, `reverb = "off"`, "reverb = 'algorithmic'\nalgorithmic = { t60 = 20 }", 1)
	hub := playFile(t, writePieces(t, text+cues("start = [1, 2, 3]", "set = { 'room.rotation' = 5 }")))
	must(t, hub.Controls.Go())
	run(hub, 4.2)
	ringing := simd.Peak(run(hub, 0.2))
	must(t, hub.Controls.Panic())
	run(hub, 1.2)
	must(t, hub.Controls.GoAndPlay())
	if left := simd.Peak(run(hub, 1)); ringing < 1e-3 || left > ringing/1e3 {
		t.Errorf("of a tail of %g, %g is left", ringing, left)
	}
	must(t, hub.Controls.Recall(1))
	run(hub, 4.2)
	if again := simd.Peak(run(hub, 0.2)); again < ringing/2 {
		t.Errorf("the next piece has a tail of only %g", again)
	}
}

func TestATimedCueInThePanicsFadeWaitsAndThenPlaysFromItsTop(t *testing.T) {
	hub := playPieces(t, cues("at = 0.5; start = 'Credo'"))
	must(t, hub.Controls.Panic())
	if out := run(hub, 2); slices.Max(out) > 0 {
		t.Errorf("after the panic it gives %g", slices.Max(out))
	}
	must(t, hub.Controls.SetPaused(false))
	if level := levelAfter(hub, 1.95); math.Abs(level-credo) > 1e-3 {
		t.Errorf("just before two seconds of it are over it is at %g", level)
	}
}
