// Package record stores what the audio thread plays, through a ring that needs
// no lock and a goroutine that writes.
package record

import (
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/workers"
)

const writeInterval = 50 * time.Millisecond

// Recorder makes one recording at a time. The zero value is ready.
type Recorder struct{ current atomic.Pointer[recording] }

// fileWriter is what a recording needs of an audiofile.Writer.
type fileWriter interface {
	Write(channels [][]float32) error
	WriteSilence(frames int64) error
	Commit() error
	Discard()
}

// recording is one file in the making.
type recording struct {
	path       string
	rate       int
	writer     fileWriter
	ring, view [][]float32

	filled, written, dropped atomic.Int64 // frames
	// gap is the dropped frames that the file has no silence for yet. The ring takes
	// nothing meanwhile, so they always belong after all that it holds.
	gap        atomic.Int64
	stop, done chan struct{}
	err        error
}

// Start begins a recording, under the name that FindUnfinished looks for. If it ends
// by itself, as on a full disk, it keeps what it has and calls failed. It also calls
// failed the first time that the disk is too slow, and then goes on.
func (r *Recorder) Start(path string, rate, channels int, failed func(error)) error {
	writer, err := audiofile.CreateAs(path, unfinishedName(path), audiofile.Format{Rate: rate, Channels: channels})
	if err != nil {
		return err
	}
	return r.start(newRecording(path, rate, channels, writer), failed)
}

func newRecording(path string, rate, channels int, writer fileWriter) *recording {
	const ringSeconds, pageSamples = 2, 1024
	rec := &recording{
		path:   path,
		rate:   rate,
		writer: writer,
		view:   make([][]float32, channels),
		stop:   make(chan struct{}),
		done:   make(chan struct{}),
	}
	for range channels {
		ring := make([]float32, ringSeconds*rate+16)
		// Touching the pages here spares the audio thread their faults.
		for n := 0; n < len(ring); n += pageSamples {
			ring[n] = 1
		}
		rec.ring = append(rec.ring, ring)
	}
	return rec
}

func (r *Recorder) start(rec *recording, failed func(error)) error {
	if !r.current.CompareAndSwap(nil, rec) {
		rec.writer.Discard()
		return errors.New("a recording is running already")
	}
	go func() {
		rec.err = rec.run()
		close(rec.done)
		if r.current.CompareAndSwap(rec, nil) {
			failed(rec.err)
		}
	}()
	go rec.reportFirstDrop(failed)
	return nil
}

// Stop finishes the recording, if there is one.
func (r *Recorder) Stop() error {
	rec := r.current.Swap(nil)
	if rec == nil {
		return nil
	}
	close(rec.stop)
	<-rec.done
	return rec.err
}

// State returns the file in the making and its length, or "" and 0.
func (r *Recorder) State() (path string, seconds float64) {
	rec := r.current.Load()
	if rec == nil {
		return "", 0
	}
	return rec.path, rec.seconds(rec.filled.Load() + rec.dropped.Load())
}

// Add belongs to the audio thread. If the disk has fallen behind it waits, when
// wait is set, and otherwise drops the frames, for which the file gets silence.
func (r *Recorder) Add(channels [][]float32, wait bool) {
	rec := r.current.Load()
	if rec == nil {
		return
	}
	size := int64(len(rec.ring[0]))
	frames := int64(len(channels[0]))
	filled := rec.filled.Load()
	for rec.gap.Load() > 0 || filled+frames-rec.written.Load() > size {
		if !wait || r.current.Load() != rec {
			rec.gap.Add(frames)
			rec.dropped.Add(frames)
			return
		}
		time.Sleep(time.Millisecond)
	}
	for c, x := range channels {
		beforeWrap := copy(rec.ring[c][filled%size:], x)
		copy(rec.ring[c], x[beforeWrap:])
	}
	rec.filled.Add(frames)
}

func (rec *recording) seconds(frames int64) float64 { return float64(frames) / float64(rec.rate) }

// run writes until the recording is stopped or fails, and finishes the file either way.
func (rec *recording) run() error {
	writeErr := workers.Catch("recording to "+rec.path, rec.writeUntilStopped)
	if err := workers.Catch("finishing "+rec.path, rec.writer.Commit); err != nil {
		return err
	}
	if writeErr != nil {
		return fmt.Errorf("the recording has stopped, and keeps what was written: %w", writeErr)
	}
	if dropped := rec.dropped.Load(); dropped > 0 {
		return fmt.Errorf("%s lacks %.2f s, because the disk was too slow; silence stands in for them",
			rec.path, rec.seconds(dropped))
	}
	return nil
}

// reportFirstDrop has a goroutine of its own, since the one that writes is then stuck on the disk.
func (rec *recording) reportFirstDrop(report func(error)) {
	for rec.dropped.Load() == 0 {
		select {
		case <-rec.done:
			return
		case <-time.After(writeInterval):
		}
	}
	report(fmt.Errorf("the disk is too slow for %s; the recording goes on, with silence for what is lost", rec.path))
}

func (rec *recording) writeUntilStopped() error {
	tick := time.NewTicker(writeInterval)
	defer tick.Stop()
	for {
		select {
		case <-rec.stop:
			return rec.drain()
		case <-tick.C:
		}
		if err := rec.drain(); err != nil {
			return err
		}
	}
}

// drain writes what the ring holds, and the gap after it.
func (rec *recording) drain() error {
	size := int64(len(rec.ring[0]))
	hasGap := rec.gap.Load() > 0 // read first, so that filled is where it begins
	filled := rec.filled.Load()
	for written := rec.written.Load(); written < filled; {
		start := written % size
		frames := min(filled-written, size-start)
		for c, ring := range rec.ring {
			rec.view[c] = ring[start : start+frames]
		}
		if err := rec.writer.Write(rec.view); err != nil {
			return err
		}
		written = rec.written.Add(frames)
	}
	if hasGap {
		return rec.writer.WriteSilence(rec.gap.Swap(0))
	}
	return nil
}
