package web

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
)

const (
	previewRate = 48000
	chunkFrames = 512
	chunkTime   = chunkFrames * time.Second / previewRate
	// maxBacklog is how far the clock may run ahead, as it does while a laptop sleeps,
	// before that time is skipped.
	maxBacklog = 24 * chunkTime
)

// Preview plays a hub's scene for headphones, paced by the clock, to the browsers that listen.
type Preview struct {
	hub     *control.Hub
	playing sync.Mutex     // held while the engine makes a chunk or is changed
	layout  spatial.Layout // the scene's own, which the page draws; guarded by playing

	mu        sync.Mutex
	listeners map[chan []float32]struct{}
}

// NewPreview starts the hub's engine with the binaural renderer. The scene keeps its own output.
func NewPreview(hub *control.Hub) (p *Preview, warnings []string, err error) {
	p = &Preview{hub: hub, listeners: map[chan []float32]struct{}{}}
	e, err := hub.Start(engine.Options{Rate: previewRate, Renderer: scene.Binaural})
	if err == nil {
		warnings, err = p.openLayout()
	}
	if err != nil {
		return nil, nil, err
	}
	hub.Changeover = p.changeover
	return p, slices.Compact(append(warnings, e.Warnings()...)), nil
}

func (p *Preview) openLayout() (warnings []string, err error) {
	p.layout = spatial.Layout{}
	s, _ := p.hub.Scene()
	if o := s.Output; o.Renderer == scene.WFS || o.Renderer == scene.Panning || o.Decode || o.Seat.Set {
		p.layout, warnings, err = layouts.Open(o.Layout, s.Dir)
	}
	return warnings, err
}

// changeover is the hub's Changeover.
func (p *Preview) changeover(swap func() error) error {
	old := p.hub.Engine()
	old.FadeOut()
	for deadline := time.Now().Add(time.Second); !old.Silent() && time.Now().Before(deadline); {
		time.Sleep(chunkTime)
	}
	p.playing.Lock()
	defer p.playing.Unlock()
	if err := swap(); err != nil {
		return err
	}
	_, err := p.openLayout()
	p.hub.Report(err)
	return nil
}

// currentLayout waits for a changeover, so that it is the layout of the hub's engine.
func (p *Preview) currentLayout() spatial.Layout {
	p.playing.Lock()
	defer p.playing.Unlock()
	return p.layout
}

// Run plays until ctx ends.
func (p *Preview) Run(ctx context.Context) {
	p.run(ctx, func(in, out [][]float32) {
		p.playing.Lock()
		defer p.playing.Unlock()
		p.hub.Engine().Process(in, out)
	})
}

func (p *Preview) run(ctx context.Context, process func(in, out [][]float32)) {
	status := control.Status{Connected: true}
	var lastPanic string
	clock := time.NewTicker(chunkTime)
	defer clock.Stop()
	for due := time.Now(); ctx.Err() == nil; due = due.Add(chunkTime) {
		for time.Now().Before(due) {
			<-clock.C
		}
		start := time.Now()
		if start.Sub(due) > maxBacklog {
			due = start
			status.LateCycles++
		}
		chunk := make([]float32, 2*chunkFrames) // left, then right; the listeners keep it
		ears := [][]float32{chunk[:chunkFrames], chunk[chunkFrames:]}
		err := workers.Catch("playing", func() error {
			process(nil, ears)
			return nil
		})
		if err != nil {
			clear(chunk)
			if err.Error() != lastPanic {
				lastPanic = err.Error()
				p.hub.Report(err)
			}
		}
		p.hub.Recording.Recorder.Add(ears, false)
		status.Load += 0.03 * (float64(time.Since(start))/float64(chunkTime) - status.Load)
		status.Cycles++
		p.hub.Status.Set(status)
		p.send(chunk)
	}
}

// send skips a listener who has fallen behind.
func (p *Preview) send(chunk []float32) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for listener := range p.listeners {
		select {
		case listener <- chunk:
		default:
		}
	}
}

func (p *Preview) subscribe() chan []float32 {
	listener := make(chan []float32, 2*maxBacklog/chunkTime)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.listeners[listener] = struct{}{}
	return listener
}

func (p *Preview) unsubscribe(listener chan []float32) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.listeners, listener)
}
