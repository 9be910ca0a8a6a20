// Package measure is the practical side of measuring: the files of a sweep
// measurement, and playing and recording one.
package measure

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/sys/audio"
)

// Rig is a client that plays a signal and records in step with it.
type Rig struct {
	audio.Client
	counts audio.Counts
	rate   int
	inputs int
	take   atomic.Pointer[take]
}

type take struct {
	signal    []float32
	output    int // index
	recorded  [][]float32
	rate      int
	played    atomic.Int64
	otherRate atomic.Int64 // one that the server has changed to
	stopping  atomic.Bool
}

// NewRig gives a client ports in_1… and an out_N for each number, and activates it.
// After an error the client is closed.
func NewRig(client audio.Client, inputs int, outputs []int) (*Rig, error) {
	r := &Rig{Client: client, inputs: inputs}
	err := errors.Join(client.AddInputs(inputs), client.AddOutputs(outputs...))
	if err == nil {
		err = client.Activate(r.process, 0, &r.counts)
	}
	if err != nil {
		client.Close()
		return nil, err
	}
	r.rate = client.Rate()
	return r, nil
}

// Rate returns the rate that signals must have. Play fails if the server leaves it.
func (r *Rig) Rate() int { return r.rate }

// Connect makes links, and returns when they carry sound. On PipeWire a link can bring
// the rig under another card's clock, so Rate is to be asked after it.
func (r *Rig) Connect(links ...audio.Link) error {
	const settlingCycles, longest = 4, 2 * time.Second
	if err := r.Client.Connect(links...); err != nil {
		return err
	}
	settled := r.counts.Cycles.Load() + settlingCycles
	deadline := time.Now().Add(longest)
	for r.counts.Cycles.Load() < settled && time.Now().Before(deadline) {
		time.Sleep(time.Millisecond)
	}
	r.rate = r.Client.Rate()
	return nil
}

// Patch connects out_1 to the ports to play on, and those to record to in_1, in_2 and so on.
func (r *Rig) Patch(play, record []string) error {
	var links []audio.Link
	for _, port := range play {
		links = append(links, audio.Link{From: r.Output(1), To: port})
	}
	for i, port := range record {
		links = append(links, audio.Link{From: port, To: r.Input(i + 1)})
	}
	return r.Connect(links...)
}

// AwaitLinks returns once the microphone and a loudspeaker are connected, and nothing has changed for a second.
func (r *Rig) AwaitLinks(ctx context.Context) error {
	outputPrefix := strings.TrimSuffix(r.Input(1), "in_1")
	var before []audio.Link
	for !r.Gone() {
		links := r.Graph().Links
		isInput := func(l audio.Link) bool { return l.To == r.Input(1) }
		isOutput := func(l audio.Link) bool { return strings.HasPrefix(l.From, outputPrefix) }
		if slices.Equal(links, before) && slices.ContainsFunc(links, isInput) && slices.ContainsFunc(links, isOutput) {
			return r.Connect() // which adopts the rate that the links have brought
		}
		before = links
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Second):
		}
	}
	return fmt.Errorf("%s has gone", r.System().Backend)
}

func (r *Rig) process(in, out [][]float32) {
	audio.Silence(in, out)
	t := r.take.Load()
	if t == nil {
		return
	}
	if rate := r.Client.Rate(); rate != t.rate {
		t.otherRate.Store(int64(rate))
		return
	}
	at := int(t.played.Load())
	next := at + copy(out[t.output], t.signal[at:])
	for c, x := range t.recorded {
		copy(x[at:], in[c])
	}
	if t.stopping.Load() {
		simd.Ramp(out[t.output], out[t.output], 1, 0)
		next = len(t.signal)
	}
	t.played.Store(int64(next))
}

// Play sends a signal to the output of that index, and returns so many inputs.
// dropouts counts the cycles that the server lost meanwhile.
func (r *Rig) Play(
	ctx context.Context, signal []float32, output, inputs int,
) (recorded [][]float32, dropouts int64, err error) {
	t := &take{signal: signal, output: output, rate: r.rate}
	xrunsBefore := r.counts.Xruns.Load()
	for range inputs {
		t.recorded = append(t.recorded, make([]float32, len(signal)))
	}
	links := r.Graph().Links
	r.take.Store(t)
	defer r.take.Store(nil)
	for t.played.Load() < int64(len(signal)) {
		if err := r.interruption(t, links); err != nil {
			return nil, 0, fmt.Errorf("%w after %.1f s", err, float64(t.played.Load())/float64(r.rate))
		}
		t.stopping.Store(ctx.Err() != nil)
		time.Sleep(10 * time.Millisecond)
	}
	return t.recorded, r.counts.Xruns.Load() - xrunsBefore, ctx.Err()
}

// interruption returns what has spoilt a take that began with these links, if anything has.
func (r *Rig) interruption(t *take, links []audio.Link) error {
	backend := r.System().Backend
	if r.Gone() {
		return fmt.Errorf("%s has gone", backend)
	}
	if rate := t.otherRate.Load(); rate != 0 {
		return fmt.Errorf("%s has changed from %d to %d Hz", backend, t.rate, rate)
	}
	if len(t.recorded) == 0 {
		return nil // while nothing is measured, the user may patch as they like
	}
	present := r.Graph().Links
	for _, link := range links {
		if !slices.Contains(present, link) {
			return fmt.Errorf("the link from %s to %s has gone", link.From, link.To)
		}
	}
	return nil
}
