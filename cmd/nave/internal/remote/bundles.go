package remote

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
)

// A bundle waits here until shortly before its time. Its edits then go to the engine,
// which holds them for the block of audio that belongs to that time. So it matters
// neither when the packet came nor when this goroutine wakes.

const (
	// furthestAhead is less than any difference between time zones.
	furthestAhead = 10 * time.Minute
	// The queue is bounded by its messages, and by the packets that they came in.
	maxWaitingMessages = 1 << 14
	maxWaitingBytes    = 16 << 20
	// handOverMargin is the time to wake, edit the scene and hand it to the engine.
	handOverMargin = 30 * time.Millisecond
)

// bundle is messages with one time tag.
type bundle struct {
	at       time.Time
	requests []*request
	bytes    int
	// onlyEdits says that the engine can hold back all that it does.
	onlyEdits bool
}

// bundleQueue holds bundles in the order of their times, and then of their arrival.
type bundleQueue struct {
	waiting         []bundle
	messages, bytes int
	late, refused   int // bundles so far
}

func (q *bundleQueue) addMethods(methods map[string]method) {
	methods["/nave/bundles"] = method{get: func(*scene.Scene, int) []osc.Arg {
		return []osc.Arg{osc.Int(len(q.waiting)), osc.Int(q.late), osc.Int(q.refused)}
	}}
	methods["/nave/bundles/clear"] = method{command: plainButton(func() error {
		*q = bundleQueue{late: q.late, refused: q.refused}
		return nil
	})}
}

func (q *bundleQueue) add(b bundle) error {
	if ahead := time.Until(b.at); ahead > furthestAhead {
		q.refused++
		return fmt.Errorf("a bundle's time tag is %v ahead, and the limit is %v: check the sender's clock",
			ahead.Round(time.Second), furthestAhead)
	}
	if q.messages+len(b.requests) > maxWaitingMessages || q.bytes+b.bytes > maxWaitingBytes {
		q.refused++
		return fmt.Errorf("a bundle is dropped, since %d messages wait for their time already", q.messages)
	}
	place := sort.Search(len(q.waiting), func(i int) bool { return q.waiting[i].at.After(b.at) })
	q.waiting = slices.Insert(q.waiting, place, b)
	q.messages += len(b.requests)
	q.bytes += b.bytes
	return nil
}

func (q *bundleQueue) takeFirst() bundle {
	first := q.waiting[0]
	q.waiting[0] = bundle{}
	q.waiting = q.waiting[1:]
	q.messages -= len(first.requests)
	q.bytes -= first.bytes
	return first
}

// admit queues a packet's messages: for now, or for their time.
func (s *Server) admit(messages []osc.Message, p packet) (err error) {
	total := len(messages)
	for len(messages) > 0 {
		b := bundle{at: messages[0].Time}
		for len(messages) > 0 && messages[0].Time.Equal(b.at) {
			b.requests = append(b.requests, &request{Message: messages[0], sender: p.sender})
			messages = messages[1:]
		}
		if time.Until(b.at) > 0 {
			b.bytes = len(p.data) * len(b.requests) / total
			b.onlyEdits = s.onlyEdits(b.requests)
			err = cmp.Or(err, s.bundles.add(b))
			continue
		}
		if !b.at.IsZero() {
			s.bundles.late++
		}
		s.queue = append(s.queue, b.requests...)
	}
	return err
}

// onlyEdits reports whether requests do nothing but edit the scene.
func (s *Server) onlyEdits(requests []*request) bool {
	current, _ := s.hub.Scene()
	for _, r := range requests {
		targets, _ := s.targets(r.Message, current) // an error is reported in its turn
		for _, t := range targets {
			sets := t.set != nil && len(r.Args) > 0
			if !sets && !t.isEdit {
				return false
			}
		}
	}
	return true
}

// untilRelease returns how long the first bundle has yet to wait here.
func (s *Server) untilRelease() time.Duration {
	first := &s.bundles.waiting[0]
	wait := time.Until(first.at)
	if e := s.hub.Engine(); e != nil && first.onlyEdits {
		wait -= e.Period() + handOverMargin
	}
	return wait
}

// nextRelease returns a channel that delivers when it is time to look at the bundles again.
func (s *Server) nextRelease() <-chan time.Time {
	const longestSleep = time.Second // the system's clock may be set meanwhile
	if len(s.bundles.waiting) == 0 {
		return nil
	}
	return time.After(min(s.untilRelease(), longestSleep))
}

// releaseBundles acts on the bundles whose time has come.
func (s *Server) releaseBundles() {
	for len(s.bundles.waiting) > 0 && s.untilRelease() <= 0 {
		s.queueFirstBundle()
		s.drain()
		s.flush()
	}
}

func (s *Server) queueFirstBundle() {
	s.flush()
	b := s.bundles.takeFirst()
	if e := s.hub.Engine(); e != nil {
		e.HoldUntil(b.at)
	}
	s.queue = append(s.queue, b.requests...)
}
