// Package remote controls a hub over OSC: ADM-OSC 1.0, head trackers, and /nave
// addresses for every parameter of the scene.
package remote

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/internal/sys/workers"
)

const errorAddress = "/nave/error"

// Server listens on a UDP port.
type Server struct {
	hub       *control.Hub
	conns     []*net.UDPConn // two for loopback
	address   string
	replyPort uint16
	methods   map[string]method // by address, with numberMark for a source's number
	packets   chan packet
	running   sync.WaitGroup

	// These belong to the goroutine that runs serve.
	queue        []*request
	bundles      bundleQueue
	edits        []edit
	lastReported time.Time
	lastPanic    time.Time
}

type packet struct {
	data   []byte
	sender netip.AddrPort
}

// Listen starts a server. The address may be a multicast group. Replies go to
// replyPort of the sender's host, or if that is 0 to the port that the message came from.
func Listen(address string, replyPort uint16, hub *control.Hub) (*Server, error) {
	return listen(address, replyPort, hub, allMethods(hub))
}

func allMethods(hub *control.Hub) map[string]method {
	methods := naveMethods(hub)
	addADMMethods(methods)
	addTrackerMethods(methods)
	return methods
}

func listen(address string, replyPort uint16, hub *control.Hub, methods map[string]method) (*Server, error) {
	conns, bound, err := openSockets(address)
	if err != nil {
		return nil, finding.NoOSCAddress.Err(err)
	}
	s := &Server{
		hub:       hub,
		conns:     conns,
		address:   bound,
		replyPort: replyPort,
		methods:   methods,
		packets:   make(chan packet, 8192),
	}
	s.bundles.addMethods(methods)
	// The socket drops the newest packets when it is full, and those matter most.
	// So one goroutine does nothing but empty it.
	var receiving sync.WaitGroup
	for _, conn := range conns {
		_ = conn.SetReadBuffer(4 << 20)
		receiving.Go(func() { s.receive(conn) })
	}
	s.running.Go(func() {
		receiving.Wait()
		close(s.packets)
	})
	s.running.Go(s.serve)
	return s, nil
}

// Address returns where the server listens.
func (s *Server) Address() string { return s.address }

// Close stops the server, after it has acted on what it has received.
// Bundles whose time has not come are dropped.
func (s *Server) Close() {
	for _, conn := range s.conns {
		_ = conn.Close()
	}
	s.running.Wait()
}

func (s *Server) receive(conn *net.UDPConn) {
	buffer := make([]byte, 1<<16)
	for {
		n, sender, err := conn.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil {
			s.packets <- packet{bytes.Clone(buffer[:n]), sender}
		}
	}
}

// serve acts on the messages in the order of their arrival, and on bundles at their time.
func (s *Server) serve() {
	const (
		largestBatch = 1024
		batchTime    = 2 * time.Millisecond
	)
	for {
		select {
		case p, open := <-s.packets:
			if !open {
				s.flush()
				return
			}
			// A late bundle must not overtake an earlier one that is due.
			s.releaseBundles()
			s.enqueue(p)
		case <-s.nextRelease():
			s.releaseBundles()
		}
		s.drain()
		// What arrives within a block of audio may as well be one change.
		idle := len(s.packets) == 0
		if idle && len(s.edits) > 0 || len(s.edits) > largestBatch {
			s.flush()
			time.Sleep(batchTime)
		}
	}
}

// drain acts on the requests in the queue.
func (s *Server) drain() {
	for len(s.queue) > 0 {
		next := s.queue[0]
		s.queue[0] = nil
		s.queue = s.queue[1:]
		s.reportFor(next, catch(func() error { return s.dispatch(next) }))
	}
}

func (s *Server) enqueue(p packet) {
	s.report(p.sender, catch(func() error {
		messages, unreadable := osc.Parse(p.data)
		// An error is another nave's, or this one's own. Answering it would never end.
		messages = slices.DeleteFunc(messages, func(m osc.Message) bool { return m.Address == errorAddress })
		return cmp.Or(s.admit(messages, p), unreadable)
	}))
}

// panicError is a panic in a handler.
type panicError struct{ error }

// catch runs a handler, and returns a panic in it as a panicError.
func catch(handler func() error) (err error) {
	panicked := workers.Catch("handling a message", func() error {
		err = handler()
		return nil
	})
	if panicked != nil {
		return panicError{panicked}
	}
	return err
}

func (s *Server) reply(to netip.AddrPort, m osc.Message) {
	if s.replyPort != 0 {
		to = netip.AddrPortFrom(to.Addr(), s.replyPort)
	}
	conn := s.conns[0]
	if !to.Addr().Unmap().Is4() {
		conn = s.conns[len(s.conns)-1]
	}
	_, _ = conn.WriteToUDPAddrPort(m.Encode(), to) // nobody need be listening
}

func (s *Server) reportFor(r *request, err error) {
	if err != nil {
		s.report(r.sender, fmt.Errorf("%.80q: %w", r.Address, err))
	}
}

// report tells the sender and the user of an error, if err is one, but not at the
// rate of a controller. Other errors never hide a panic.
func (s *Server) report(sender netip.AddrPort, err error) {
	const interval = 200 * time.Millisecond
	if err == nil {
		return
	}
	last := &s.lastReported
	if errors.As(err, new(panicError)) {
		last = &s.lastPanic
	}
	if time.Since(*last) <= interval {
		return
	}
	*last = time.Now()
	s.announce(err, sender)
}

// announce tells the user and some senders of an error. Any goroutine may call it.
func (s *Server) announce(err error, senders ...netip.AddrPort) {
	s.hub.Report(fmt.Errorf("OSC: %w", err))
	for _, sender := range senders {
		s.reply(sender, osc.Message{Address: errorAddress, Args: []osc.Arg{osc.Text(err.Error())}})
	}
}
