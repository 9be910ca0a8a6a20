package live

import (
	"errors"
	"fmt"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/sys/workers"
)

// What the host's problems are about.
const (
	ofServer  control.Topic = "server"
	ofRate    control.Topic = "rate"
	ofOutputs control.Topic = "outputs"
)

// watch looks after the client until Stop, and then closes it.
func (h *Host) watch(tick func()) {
	const (
		interval     = 50 * time.Millisecond
		statusEvery  = 5
		rejoinsEvery = 10
	)
	defer h.leave()
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for step := 1; ; step++ {
		select {
		case <-h.stop:
			return
		case job := <-h.jobs:
			job()
		case <-ticker.C:
		}
		h.catch(func() {
			if h.client == nil && step%rejoinsEvery == 0 {
				if h.rejoin() {
					h.hub.Tell("%s is back, at %d Hz", h.system.Backend, h.client.Rate())
				}
			}
			h.follow()
			if step%statusEvery == 0 {
				h.publishStatus()
				tick()
			}
		})
	}
}

// rejoin reports whether the server or card has taken a new client.
func (h *Host) rejoin() bool {
	if err := h.join(); err != nil {
		h.reportOnce(err)
		return false
	}
	h.hub.SetProblem(ofServer, nil)
	h.patch.links.serverRestarted()
	if h.unconnected {
		h.unconnected = false
		h.hub.Report(h.patch.connectOutputs(h.client, h.options.Connect))
	}
	return true
}

// follow keeps up with the server, its rate and its ports, and with the scene's inputs.
func (h *Host) follow() {
	if err := h.player.failure.Swap(nil); err != nil {
		h.reportOnce(*err)
	}
	if h.client == nil {
		return
	}
	if h.client.Gone() {
		h.hub.SetProblem(ofServer, fmt.Errorf("%s has gone; waiting for it to come back", h.system.Backend))
		h.client.Close()
		h.client = nil
		return
	}
	h.followRate()
	h.reportOnce(errors.Join(h.client.AddInputs(h.highestInput()), h.patch.update(h.client, time.Now())))
	if workers.LackPriority() && !h.toldWorkers {
		h.toldWorkers = true
		h.hub.Report(errors.New("the audio thread has a real-time priority, as from rtkit, that nave's other threads " +
			"cannot get, so one core renders everything; to use all, give your user an rtprio limit"))
	}
}

func (h *Host) followRate() {
	rate := h.client.Rate()
	before := h.hub.Engine().Rate()
	if rate == before {
		h.refusedRate = 0
		h.hub.SetProblem(ofRate, nil)
	}
	if rate == before || rate == h.refusedRate {
		return
	}
	if err := h.useRate(rate); err != nil {
		h.refusedRate = rate
		h.hub.SetProblem(ofRate, fmt.Errorf("silent while %s runs at %d Hz: %w", h.system.Backend, rate, err))
		return
	}
	h.client.SetLatency(h.hub.Engine().LatencySamples())
	h.hub.Tell("%s has changed from %d to %d Hz", h.system.Backend, before, rate)
}

func (h *Host) publishStatus() {
	c := &h.Counts
	h.hub.Status.Set(control.Status{
		Connected:  h.client != nil,
		Load:       h.meter.Next(c.WorkNs.Load(), c.PeriodNs.Load()),
		Cycles:     c.Cycles.Load(),
		LateCycles: c.Late.Load(),
		Xruns:      c.Xruns.Load(),
	})
}
