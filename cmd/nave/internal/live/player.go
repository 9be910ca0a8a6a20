package live

import (
	"sync/atomic"
	"time"

	"github.com/nave/nave/cmd/nave/internal/record"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/workers"
)

// player is the audio thread's side of the host.
type player struct {
	recorder *record.Recorder
	engine   atomic.Pointer[engine.Engine] // nil for silence
	inCycle  atomic.Bool
	inTune   bool // in the latest cycle; the audio thread's own
	// failure takes a panic from the audio thread, which cannot report it.
	failure atomic.Pointer[error]
}

// process is one cycle. It is silent if it panics. An engine that was made for another
// rate would play out of tune, so it gets one cycle to fade out, and then stands still.
func (p *player) process(client audio.State, in, out [][]float32) {
	p.inCycle.Store(true)
	defer p.inCycle.Store(false)
	e := p.engine.Load()
	wasInTune := p.inTune
	p.inTune = e != nil && e.Rate() == client.Rate()
	if e == nil || !p.inTune && !wasInTune {
		audio.Silence(in, out)
		return
	}
	err := workers.Catch("playing", func() error {
		freewheeling := client.Freewheeling()
		e.SetFreewheel(freewheeling)
		e.Process(in, out)
		p.recorder.Add(out, freewheeling)
		if !p.inTune {
			fadeOut(out)
		}
		return nil
	})
	if err != nil {
		audio.Silence(in, out)
		p.failure.Store(new(err))
		_ = workers.Catch("recording", func() error { // the recording keeps its time, unless the fault is its own
			p.recorder.Add(out, client.Freewheeling())
			return nil
		})
	}
}

// release returns when the audio thread has let go of the engine, or is taken to be stuck.
func (p *player) release() {
	p.engine.Store(nil)
	waitWhile(p.inCycle.Load, time.Second)
}

func waitWhile(condition func() bool, longest time.Duration) {
	deadline := time.Now().Add(longest)
	for condition() && time.Now().Before(deadline) {
		time.Sleep(time.Millisecond)
	}
}

// fadeOut is level at both ends, where a straight line would tick.
func fadeOut(channels [][]float32) {
	for _, x := range channels {
		for n := range x {
			left := 1 - float32(n+1)/float32(len(x))
			x[n] *= left * left * (3 - 2*left)
		}
	}
}
