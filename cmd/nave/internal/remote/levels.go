package remote

import (
	"time"

	"github.com/nave/nave/scene"
)

// Messages act in order, and edits never wait for the files that they name. Saving,
// recording and a cue or a seek that is not prepared do wait for the disk, and so does what follows
// them: a piece must not start before its recording. Only panic, gains, mutes and solos go ahead,
// in their own order, unless they are for a source that has yet to be added.

const (
	// orderKeptFor is how long that work may take before levels pass it. On a sound
	// disk a recording has started by then.
	orderKeptFor = 30 * time.Millisecond
	// maxQueuedBytes bounds the packets that are read meanwhile.
	maxQueuedBytes = 32 << 20
)

// awaitDisk waits for work on the disk, and meanwhile serves the levels in the queue.
func (s *Server) awaitDisk(current *scene.Scene, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- catch(work) }()
	select {
	case err := <-done:
		return err
	case <-time.After(orderKeptFor):
	}

	numbering := current.Clone()
	packets := s.packets
	var served, queuedBytes int
	for {
		for _, r := range s.queue[served:] {
			s.reportFor(r, catch(func() error {
				s.serveLevels(r, numbering)
				return nil
			}))
		}
		served = len(s.queue)
		if len(packets) == 0 {
			s.flush()
		}
		select {
		case err := <-done:
			s.flush()
			return err
		case <-s.nextRelease():
			if s.untilRelease() <= 0 {
				s.queueFirstBundle()
			}
		case p, open := <-packets:
			if open {
				s.enqueue(p)
				queuedBytes += len(p.data)
			}
			if !open || queuedBytes > maxQueuedBytes {
				packets = nil
			}
		}
	}
}

// serveLevels acts on the levels that a request is addressed to, ahead of its turn.
// numbering has the sources as they will be numbered in that turn, but for those that
// have yet to be added. It is brought up to date for the next request.
func (s *Server) serveLevels(r *request, numbering *scene.Scene) {
	targets, _ := s.targets(r.Message, numbering) // an error is reported in its turn
	for _, t := range targets {
		index, err := t.index(numbering)
		switch {
		case err != nil || r.doneEarly[t.address]:
		case t.removesSource && !isRelease(r.Args):
			deleteSource(numbering, index)
		case t.isPanic:
			s.reportFor(r, s.act(r, t))
			r.panicked = !isRelease(r.Args)
		case t.isLevel:
			if index != noSource && !t.perGroup {
				t.sourceID = numbering.Sources[index].ID
			}
			s.serveLevel(r, t)
		}
	}
}

func (s *Server) serveLevel(r *request, t target) {
	if r.doneEarly == nil {
		r.doneEarly = map[string]bool{}
	}
	r.doneEarly[t.address] = true
	s.reportFor(r, s.act(r, t))
}
