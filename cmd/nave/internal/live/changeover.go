package live

import (
	"errors"
	"slices"

	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
)

// changeover is the hub's Changeover. The goroutine that watches does the work, since the client is its own.
func (h *Host) changeover(swap func() error) error {
	done := make(chan error, 1)
	job := func() { done <- workers.Catch("changing the engine", func() error { return h.changeEngine(swap) }) }
	select {
	case h.jobs <- job:
		return <-done
	case <-h.stop:
		return errors.New("nave is stopping")
	}
}

// changeEngine joins anew if the outputs are other ones, because a card's channels are fixed while it is open.
func (h *Host) changeEngine(swap func() error) error {
	old := h.hub.Engine()
	before, _ := h.hub.Scene()
	h.fadeOut()
	defer h.play()
	if err := swap(); err != nil {
		return err
	}
	e := h.hub.Engine()
	after, _ := h.hub.Scene()
	samePort := func(a, b spatial.Speaker) bool { return a.Port == b.Port }
	if slices.Equal(e.Channels(), old.Channels()) && after.Output.Connect == before.Output.Connect &&
		slices.EqualFunc(e.Layout().Speakers, old.Layout().Speakers, samePort) {
		if h.client != nil {
			h.client.SetLatency(e.LatencySamples())
		}
		return nil
	}
	if after.Output.Connect != before.Output.Connect {
		h.options.Connect = "" // the newer wish holds
	}
	h.patch.forgetOutputs(h.client, old.Channels(), e.Channels(), h.options.NoConnect)
	h.unconnected = !h.options.NoConnect
	if h.client != nil {
		h.client.Close()
		h.client = nil
		h.rejoin()
	}
	return nil
}
