package portaudio

import (
	"fmt"
	"slices"

	"github.com/nave/nave/internal/sys/audio"
)

// route joins one of the client's ports to a channel of the card. Both count from 0.
type route struct{ port, channel int }

// routing is the audio thread's view of the ports and links. A change makes a new one.
type routing struct {
	in, out           [][]float32
	capture, playback []route
}

func cardPort(direction audio.Direction, channel int) string {
	return fmt.Sprintf("system:%s_%d", direction, channel+1)
}

func cardPorts(direction audio.Direction, d Device) (ports []audio.Port) {
	for channel := range d.channels(direction) {
		ports = append(ports, audio.Port{Name: cardPort(direction, channel), Direction: direction, Physical: true})
	}
	return ports
}

// AddInputs adds ports in_N, up to a number. It may be called while active.
func (c *Client) AddInputs(upTo int) error {
	if upTo > c.inputs {
		c.inputs = upTo
		c.route()
	}
	return nil
}

// AddOutputs adds a port out_N for each number.
func (c *Client) AddOutputs(numbers ...int) error {
	c.outputs = append(c.outputs, numbers...)
	c.route()
	return nil
}

// Input returns the full name of an input port.
func (c *Client) Input(n int) string { return fmt.Sprintf("%s:in_%d", c.name, n) }

// Output returns the full name of an output port.
func (c *Client) Output(n int) string { return fmt.Sprintf("%s:out_%d", c.name, n) }

// Graph returns the card's ports and the client's links.
func (c *Client) Graph() *audio.Graph { return c.graph }

// PortName returns the name if the card has that port, and else "".
func (c *Client) PortName(name string) string {
	if c.channelOf(audio.Playback, name) < 0 && c.channelOf(audio.Capture, name) < 0 {
		return ""
	}
	return name
}

// channelOf returns which of the card's channels a port is, or -1.
func (c *Client) channelOf(direction audio.Direction, name string) int {
	ports := c.graph.Ports[:c.output.Outputs]
	if direction == audio.Capture {
		ports = c.graph.Ports[c.output.Outputs:]
	}
	return slices.IndexFunc(ports, func(p audio.Port) bool { return p.Name == name })
}

// routeOf returns what a link joins, if it joins anything.
func (c *Client) routeOf(l audio.Link) (r route, direction audio.Direction, ok bool) {
	if channel := c.channelOf(audio.Playback, l.To); channel >= 0 {
		port := slices.IndexFunc(c.outputs, func(n int) bool { return c.Output(n) == l.From })
		return route{port, channel}, audio.Playback, port >= 0
	}
	channel := c.channelOf(audio.Capture, l.From)
	for port := range c.inputs {
		if c.Input(port+1) == l.To {
			return route{port, channel}, audio.Capture, channel >= 0
		}
	}
	return route{}, "", false
}

// Connect makes all of the links or none. A channel beyond those in use restarts the stream.
func (c *Client) Connect(links ...audio.Link) error {
	all := slices.Clone(c.graph.Links)
	channels := map[audio.Direction]int{}
	for _, l := range links {
		r, direction, ok := c.routeOf(l)
		if !ok {
			return fmt.Errorf("cannot connect %s to %s: %s has %d ports system:playback_N and %d system:capture_N",
				l.From, l.To, c.System(), c.output.Outputs, c.input.Inputs)
		}
		channels[direction] = max(channels[direction], r.channel+1)
		if !slices.Contains(all, l) {
			all = append(all, l)
		}
	}
	if err := c.widen(channels[audio.Capture], channels[audio.Playback]); err != nil {
		return err
	}
	c.setLinks(all)
	return nil
}

// Disconnect takes a link away, if it is there.
func (c *Client) Disconnect(link audio.Link) {
	c.setLinks(slices.DeleteFunc(slices.Clone(c.graph.Links), func(l audio.Link) bool { return l == link }))
}

func (c *Client) setLinks(links []audio.Link) {
	c.graph = &audio.Graph{Ports: c.graph.Ports, Links: links}
	c.route()
}

// route hands the ports and links to the audio thread.
func (c *Client) route() {
	next := new(routing)
	for range c.inputs {
		next.in = append(next.in, make([]float32, c.period))
	}
	for range c.outputs {
		next.out = append(next.out, make([]float32, c.period))
	}
	for _, link := range c.graph.Links {
		if r, direction, _ := c.routeOf(link); direction == audio.Capture {
			next.capture = append(next.capture, r)
		} else {
			next.playback = append(next.playback, r)
		}
	}
	c.routing.Store(next)
}

// readFrames fills the input ports from frames of so many interleaved channels.
func (r *routing) readFrames(frames []float32, channels int) {
	audio.Silence(nil, r.in)
	for _, link := range r.capture {
		x := r.in[link.port]
		for n := range x {
			x[n] += frames[n*channels+link.channel]
		}
	}
}

// writeFrames interleaves the output ports.
func (r *routing) writeFrames(frames []float32, channels int) {
	clear(frames)
	for _, link := range r.playback {
		for n, sample := range r.out[link.port] {
			frames[n*channels+link.channel] += sample
		}
	}
}
