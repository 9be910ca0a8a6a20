package remote

import (
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
)

// request is a message that waits for its turn.
type request struct {
	osc.Message
	sender netip.AddrPort
	// doneEarly holds the addresses at which it has acted ahead of its turn.
	doneEarly map[string]bool
	panicked  bool // ahead of its turn
}

// edit is a change to the scene that waits to be made with others.
type edit struct {
	apply  func(*scene.Scene) error
	sender netip.AddrPort
}

func (s *Server) dispatch(r *request) error {
	// No edit that waits adds or removes a source.
	current, _ := s.hub.Scene()
	targets, err := s.targets(r.Message, current)
	if err != nil {
		return err
	}
	for _, t := range targets {
		// A panic that has acted must act again if a Go that it has passed has started the show.
		stillHolds := t.isPanic && r.panicked && s.hub.Desk().Panicked
		if !r.doneEarly[t.address] && !stillHolds {
			s.reportFor(r, s.act(r, t))
		}
	}
	return nil
}

func (s *Server) act(r *request, t target) error {
	if len(r.Args) > 0 && t.set != nil {
		s.edits = append(s.edits, t.edit(r))
		return nil
	}
	s.flush()
	current, _ := s.hub.Scene()
	index, err := t.index(current)
	if err != nil {
		return err
	}
	switch {
	case len(r.Args) == 0 && t.get != nil:
		s.reply(r.sender, osc.Message{Address: t.address, Args: t.get(current, index)})
		return nil
	case t.opensFiles:
		c := call{scene: current, source: index, args: r.Args}
		return s.awaitDisk(current, func() error { return t.command(c) })
	case t.command != nil:
		submit := func(apply func(*scene.Scene) error) error { return s.submit(edit{apply, r.sender}) }
		return t.command(call{current, index, r.Args, submit})
	case t.prepareWrite == nil:
		return errors.New("it can only be asked")
	case isRelease(r.Args):
		return nil
	}
	return s.awaitDisk(current, t.prepareWrite(optionalName(r.Args)))
}

func (t target) edit(r *request) edit {
	return edit{sender: r.sender, apply: func(draft *scene.Scene) error {
		index, err := t.index(draft)
		if err == nil {
			err = t.set(draft, index, r.Args)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", t.address, err)
		}
		return nil
	}}
}

// flush makes the waiting edits as one, or one by one if any of them fails.
func (s *Server) flush() {
	edits := s.edits
	s.edits = nil
	if len(edits) == 0 || s.submit(edits...) == nil {
		return
	}
	for _, e := range edits {
		s.report(e.sender, s.submit(e))
	}
}

// submit makes edits as one change. It does not wait for the files that they name:
// their senders hear later of one that cannot be played.
func (s *Server) submit(edits ...edit) error {
	applyAll := func(draft *scene.Scene) error {
		for _, e := range edits {
			if err := e.apply(draft); err != nil {
				return err
			}
		}
		return nil
	}
	fileFailed := func(err error) {
		senders := map[netip.AddrPort]bool{}
		for _, e := range edits {
			senders[e.sender] = true
		}
		s.announce(err, slices.Collect(maps.Keys(senders))...)
	}
	return catch(func() error { return s.hub.Editor.Submit(applyAll, fileFailed) })
}
