// Package live plays a hub's scene on a server or a sound card, and keeps it playing
// when that changes or dies.
package live

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/cmd/nave/internal/device"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/workers"
)

// Options say where to play.
type Options struct {
	Device  device.Opener
	Outputs []int // nil for all
	// NoConnect leaves the outputs without links.
	NoConnect bool
	// Connect is a pattern for their ports, in place of the scene's.
	Connect string
}

// Host is an audio client around an engine.
type Host struct {
	Counts audio.Counts

	hub     *control.Hub
	options Options
	system  audio.System
	player  player

	// What follows belongs to Join, and then to the goroutine that watches.
	client      audio.Client // nil while the server is away
	inputs      int
	patch       patch
	meter       control.LoadMeter
	lastErr     string
	refusedRate int // at which no engine could be made
	toldWorkers bool
	unconnected bool // the outputs are new, and have yet to get their links
	jobs        chan func()

	// mu guards the player's engine against being set after Stop.
	mu       sync.Mutex
	running  bool
	stopOnce sync.Once
	stop     chan struct{}
	left     chan struct{} // closed when the client is
}

// Join opens the server or card. The outputs are silent until Run.
func Join(hub *control.Hub, o Options) (*Host, error) {
	h := &Host{hub: hub, options: o, stop: make(chan struct{}), left: make(chan struct{})}
	h.jobs = make(chan func())
	h.player.recorder = &hub.Recording.Recorder
	h.patch = patch{hub: hub, inputs: map[inputRequest]audio.Link{}}
	s, _ := hub.Scene()
	h.options.Device.PortAudio.Rate = s.Rate
	if err := h.join(); err != nil {
		return nil, err
	}
	h.system = h.client.System()
	if !o.NoConnect {
		if err := h.patch.connectOutputs(h.client, o.Connect); err != nil {
			h.client.Close()
			return nil, err
		}
	}
	h.follow()
	h.publishStatus()
	hub.Changeover = h.changeover
	return h, nil
}

// System returns what the host plays on.
func (h *Host) System() audio.System { return h.system }

func (h *Host) join() (err error) {
	client, err := h.options.Device.Open()
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			client.Close()
		}
	}()
	if err := h.useRate(client.Rate()); err != nil {
		return err
	}
	e := h.hub.Engine()
	if h.options.Device.Reconsider(client, len(e.Channels())) {
		client.Close()
		return h.join()
	}
	if err := errors.Join(client.AddInputs(h.highestInput()), client.AddOutputs(e.Channels()...)); err != nil {
		return err
	}
	state := audio.State(client) // converted here, because a conversion between interfaces may allocate
	process := func(in, out [][]float32) { h.player.process(state, in, out) }
	if err := client.Activate(process, e.LatencySamples(), &h.Counts); err != nil {
		return err
	}
	h.client = client
	return nil
}

// useRate sees that the hub's engine has this rate. The hub starts a new one where the old one stood.
func (h *Host) useRate(rate int) error {
	if e := h.hub.Engine(); e != nil && e.Rate() == rate {
		return nil
	}
	h.player.release()
	defer h.play()
	if _, err := h.hub.Start(engine.Options{Rate: rate, Outputs: h.options.Outputs}); err != nil {
		return err
	}
	useHugePages()
	return nil
}

// play gives the audio thread the hub's engine, between Run and Stop.
func (h *Host) play() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.running {
		h.player.engine.Store(h.hub.Engine())
	}
}

func (h *Host) setRunning(running bool) (was bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	was = h.running
	h.running = running
	return was
}

// highestInput never falls, so that a server which comes back gets every port that may have links.
func (h *Host) highestInput() int {
	s, _ := h.hub.Scene()
	for _, src := range s.Sources {
		h.inputs = max(h.inputs, src.Input)
	}
	return h.inputs
}

// Run plays and looks after the client until ctx ends, and calls tick a few
// times a second. It then stops.
func (h *Host) Run(ctx context.Context, tick func()) {
	h.setRunning(true)
	h.play()
	// A call to a server that hangs may never return, so none is made from here.
	go h.watch(tick)
	<-ctx.Done()
	h.Stop()
}

// Stop fades out and leaves the server. It does not wait long for one that hangs.
func (h *Host) Stop() {
	const longestLeave = 1500 * time.Millisecond
	h.stopOnce.Do(func() {
		if watched := h.setRunning(false); !watched {
			go h.leave()
		}
		h.fadeOut()
		close(h.stop)
		select {
		case <-h.left:
		case <-time.After(longestLeave):
			h.hub.Report(fmt.Errorf("%s does not answer, so nave ends without taking leave of it", h.system.Backend))
		}
	})
}

// fadeOut returns when the audio thread has let go of the engine, which is silent for good.
func (h *Host) fadeOut() {
	const longestFade = time.Second
	if e := h.player.engine.Load(); e != nil && h.hub.Status.Get().Connected {
		e.FadeOut()
		waitWhile(func() bool { return !e.Silent() }, longestFade)
		// The cycle that ended the fade must reach the card before its links go.
		cycles := h.Counts.Cycles.Load()
		waitWhile(func() bool { return e.Silent() && h.Counts.Cycles.Load() < cycles+2 }, longestFade/4)
	}
	h.player.release()
}

func (h *Host) leave() {
	if h.client != nil {
		h.client.Close()
	}
	close(h.left)
}

// reportOnce reports a failure, unless it is the same as the last.
func (h *Host) reportOnce(err error) {
	if err != nil && !device.IsUnavailable(err) && err.Error() != h.lastErr {
		h.lastErr = err.Error()
		h.hub.Report(err)
	}
}

func (h *Host) catch(work func()) {
	h.reportOnce(workers.Catch("watching "+string(h.system.Backend), func() error {
		work()
		return nil
	}))
}
