package live

import (
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/nave/nave/internal/sys/audio"
)

var (
	toCard     = audio.Link{From: "nave:out_1", To: "system:playback_1"}
	fromPlayer = audio.Link{From: "player:out", To: "nave:in_1"}
	otherPorts = map[audio.Link]string{toCard: toCard.To, fromPlayer: fromPlayer.From}
)

// fakeServer is ports with their serials, links, and the connections that watch them.
type fakeServer struct {
	connections
	ports      map[string]uint64
	linked     map[audio.Link]bool
	lastSerial uint64
	now        time.Time
}

// newFakeServer returns one on which both links have been seen.
func newFakeServer() *fakeServer {
	s := &fakeServer{ports: map[string]uint64{}, linked: map[audio.Link]bool{}, now: time.Unix(0, 0)}
	for link := range otherPorts {
		s.plug(link)
		s.linked[link] = true
	}
	s.look()
	return s
}

func (s *fakeServer) plug(link audio.Link) {
	s.lastSerial++
	s.ports[otherPorts[link]] = s.lastSerial
}

func (s *fakeServer) unplug(link audio.Link) {
	delete(s.linked, link)
	delete(s.ports, otherPorts[link])
}

func (s *fakeServer) look() {
	s.now = s.now.Add(50 * time.Millisecond)
	graph := &audio.Graph{Links: slices.Collect(maps.Keys(s.linked))}
	for name, serial := range s.ports {
		graph.Ports = append(graph.Ports, audio.Port{Name: name, Serial: serial})
	}
	for _, link := range s.update(graph, s.now) {
		s.linked[link] = true
	}
}

func (s *fakeServer) settle() {
	for range 25 {
		s.look()
	}
}

func (s *fakeServer) restart() {
	clear(s.linked)
	s.serverRestarted()
}

func (s *fakeServer) wantLinks(t *testing.T, links ...audio.Link) {
	t.Helper()
	s.settle()
	if len(s.linked) != len(links) || slices.ContainsFunc(links, func(l audio.Link) bool { return !s.linked[l] }) {
		t.Errorf("the links are %v, want %v", s.linked, links)
	}
}

func TestLinkThatTheUserRemovedStaysAway(t *testing.T) {
	s := newFakeServer()
	delete(s.linked, fromPlayer)
	s.wantLinks(t, toCard)
	s.restart()
	s.wantLinks(t, toCard)
}

func TestLinkWaitsForAProgramThatComesBackLate(t *testing.T) {
	s := newFakeServer()
	s.unplug(fromPlayer)
	s.restart()
	s.wantLinks(t, toCard)
	s.plug(fromPlayer)
	s.wantLinks(t, toCard, fromPlayer)
	delete(s.linked, fromPlayer)
	s.wantLinks(t, toCard)
}

func TestLinksAreThoseThatTheUserLeftWhateverIsUnplugged(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := newFakeServer()
		wanted := maps.Clone(s.linked)
		mayLook := func() {
			if rapid.Bool().Draw(t, "look") {
				s.look()
			}
		}
		for range rapid.IntRange(1, 8).Draw(t, "steps") {
			link := rapid.SampledFrom([]audio.Link{toCard, fromPlayer}).Draw(t, "link")
			switch rapid.SampledFrom([]string{"replug", "restart", "connect", "disconnect"}).Draw(t, "step") {
			case "replug":
				delete(s.linked, link)
				mayLook()
				s.unplug(link)
				mayLook()
				s.plug(link)
			case "restart":
				s.restart()
			case "connect":
				s.linked[link] = true
				wanted[link] = true
			case "disconnect":
				delete(s.linked, link)
				delete(wanted, link)
			}
			s.settle()
			if !maps.Equal(s.linked, wanted) {
				t.Fatalf("the links are %v, want %v", s.linked, wanted)
			}
		}
	})
}
