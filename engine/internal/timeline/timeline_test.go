package timeline

import (
	"testing"

	"github.com/nave/nave/scene"
)

const rate = 1000

// fadingOut has a cue that fades the master to −20 dB in four seconds, at 10 s or on Go.
func fadingOut(t *testing.T, at scene.Optional[float64]) Timeline {
	s := scene.Default()
	s.InsertCue(0, scene.Cue{At: at, FadeS: 4, Set: []scene.Setting{{Key: "output.gain", Value: scene.Number(-20)}}})
	piece, err := (*Piece)(nil).With(s)
	if err != nil {
		t.Fatal(err)
	}
	return Timeline{Rate: rate, Piece: piece}.Begun(0).RunTo(0)
}

func gainAt(t Timeline, now Clocks) float64 {
	state := t.State.Copy()
	t.Fades.Follow(state, now)
	return state.Output.GainDB
}

func TestATimedFadeFollowsTheTransport(t *testing.T) {
	before := fadingOut(t, scene.Some(10.0))
	number, due := before.NextTimed()
	fired := before.Fired(number, Clocks{Engine: 70 * rate, Transport: due})
	// The transport has been paused for a minute, one second into the fade.
	if db := gainAt(fired, Clocks{Engine: 131 * rate, Transport: 11 * rate}); due != 10*rate || db != -5 {
		t.Errorf("it is due at frame %d, and pauses at %g dB", due, db)
	}
	seek := Step{Piece: fired.Piece, Cue: 1, State: fired.State, SeekS: scene.Some(13.0)}
	sought := fired.After(seek, Clocks{Engine: 200 * rate, Transport: 50 * rate})
	if db := gainAt(sought, Clocks{Engine: 200 * rate, Transport: sought.Seek.Frame}); db != -15 {
		t.Errorf("after a seek to 13 s it is at %g dB", db)
	}
}

func TestAFadeByHandRunsOnWhileTheTransportStands(t *testing.T) {
	before := fadingOut(t, scene.Optional[float64]{})
	fired := before.After(Step{Piece: before.Piece, Cue: 1, State: before.Piece.At(1), FadeS: 4}, Clocks{Engine: rate})
	if db := gainAt(fired, Clocks{Engine: 3 * rate}); db != -10 {
		t.Errorf("half way it is at %g dB", db)
	}
}

func TestAfterASeekTheTransportWaitsForFilesButNotForEver(t *testing.T) {
	for unready, want := range map[int]int{0: 1, 7: 8, 9999: int(AfterSeek)} {
		var transport Transport
		seek, waited := &Seek{Frame: 5000}, 0
		for transport.Follow(seek, false); !transport.Rolling; transport.Follow(seek, false) {
			transport.Unready = waited < unready
			transport.FinishBlock()
			waited++
		}
		if waited != want || transport.Frame != seek.Frame {
			t.Errorf("files that take %d blocks: it rolls after %d, from frame %d", unready, waited, transport.Frame)
		}
	}
}
