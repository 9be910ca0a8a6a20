package live

import (
	"maps"
	"slices"
	"time"

	"github.com/nave/nave/internal/sys/audio"
)

// settleTime is how long the graph must have been still before it is believed. A card
// that is unplugged loses its links a moment before its ports, and they come back one by one.
const settleTime = 200 * time.Millisecond

// retryTime is how long a server gets to show a link that it has been asked for.
const retryTime = time.Second

// connections remembers the client's links, whoever made them, and makes them
// again when their ports or the server come back.
type connections struct {
	links map[audio.Link]*linkState
	// settled is the graph in which nothing was left to do.
	settled *audio.Graph
}

type linkState struct {
	// serial is that of the other port, when the link was last seen.
	serial uint64
	// waiting is set while the link is to be made.
	waiting bool
	// missingSince is when it was first found gone although its port had stayed.
	missingSince time.Time
	triedAt      time.Time
}

// want adds links that are to be made as soon as their ports are there.
func (c *connections) want(links ...audio.Link) {
	if c.links == nil {
		c.links = map[audio.Link]*linkState{}
	}
	for _, link := range links {
		c.links[link] = &linkState{waiting: true}
	}
	c.settled = nil
}

func (c *connections) forget(link audio.Link) { delete(c.links, link) }

// serverRestarted notes that every link has to be made again.
func (c *connections) serverRestarted() { c.want(slices.Collect(maps.Keys(c.links))...) }

// update learns the links that there are, forgets those that the user has taken
// away, and returns those that are to be made now.
func (c *connections) update(graph *audio.Graph, now time.Time) (due []audio.Link) {
	if graph == c.settled {
		return nil
	}
	c.want()
	serials := map[string]uint64{}
	for _, port := range graph.Ports {
		serials[port.Name] = port.Serial
	}
	otherPort := func(link audio.Link) (serial uint64, exists bool) {
		if serial, exists := serials[link.To]; exists {
			return serial, true
		}
		serial, exists = serials[link.From]
		return serial, exists
	}
	connected := map[audio.Link]bool{}
	for _, link := range graph.Links {
		serial, _ := otherPort(link)
		c.links[link] = &linkState{serial: serial}
		connected[link] = true
	}
	c.settled = graph
	for link, state := range c.links {
		serial, exists := otherPort(link)
		switch {
		case connected[link]:
			continue
		case !exists:
			*state = linkState{waiting: true}
			continue
		case state.waiting || serial != state.serial:
			state.waiting = true
			if now.Sub(state.triedAt) >= retryTime {
				state.triedAt = now
				due = append(due, link)
			}
		case state.missingSince.IsZero():
			state.missingSince = now
		case now.Sub(state.missingSince) >= settleTime:
			c.forget(link)
		}
		c.settled = nil
	}
	return due
}
