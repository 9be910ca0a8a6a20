package live

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/cmd/nave/internal/device"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/scene"
)

// patch makes the links that the flags, the scene and the layout ask for. It asks
// for each once, so that the user can take it away in a patchbay.
type patch struct {
	hub   *control.Hub
	links connections

	pattern string
	// outputs is empty once no more of their ports are awaited.
	outputs []device.Output
	planned map[string]bool // by the output's port
	// inputs has each request's link, which is zero while its port is awaited.
	inputs map[inputRequest]audio.Link

	graph     *audio.Graph
	linksSeen *audio.Graph
	changedAt time.Time
	looked    bool // for awaited ports, in this graph
}

// inputRequest is a source's input, and the port that is to feed it.
type inputRequest struct {
	input int
	port  string
}

func (r inputRequest) topic() control.Topic {
	return control.Topic(fmt.Sprint("input ", r.input, r.port))
}

// connectOutputs makes the first links of the outputs. A pattern from the command
// line must match; a scene may come from another computer, or its card be plugged in later.
func (p *patch) connectOutputs(client audio.Client, flagPattern string) error {
	s, _ := p.hub.Scene()
	e := p.hub.Engine()
	ports := map[int]string{}
	if s.Output.Renderer != scene.Binaural {
		for _, speaker := range e.Layout().Speakers {
			ports[speaker.Channel] = speaker.Port
		}
	}
	for place, channel := range e.Channels() {
		p.outputs = append(p.outputs, device.Output{Channel: channel, Place: place, Port: ports[channel]})
	}
	p.pattern = cmp.Or(flagPattern, s.Output.Connect)
	p.planned = map[string]bool{}
	plan := device.PlanOutputs(client, p.outputs, p.pattern)
	if flagPattern != "" && len(plan.Links) == 0 {
		return plan.Problem
	}
	p.follow(plan)
	p.hub.SetProblem(ofOutputs, plan.Problem)
	return nil
}

// forgetOutputs drops the links of the old channels. With keepLinks those stay whose channel does. client may be nil.
func (p *patch) forgetOutputs(client audio.Client, old, kept []int, keepLinks bool) {
	gone := maps.Clone(p.planned)
	if gone == nil {
		gone = map[string]bool{}
	}
	for i := 0; client != nil && i < len(old); i++ {
		gone[client.Output(old[i])] = !keepLinks || !slices.Contains(kept, old[i])
	}
	maps.DeleteFunc(p.links.links, func(l audio.Link, _ *linkState) bool { return gone[l.From] })
	p.outputs = nil
}

// follow asks for a plan's links, but for outputs that have had one.
func (p *patch) follow(plan device.Plan) {
	links := slices.DeleteFunc(plan.Links, func(l audio.Link) bool { return p.planned[l.From] })
	for _, link := range links {
		p.planned[link.From] = true
	}
	if len(links) > 0 {
		p.links.want(links...)
		p.hub.Tell("the outputs go to %s", plan.Summary)
	}
	if !plan.Waiting {
		p.outputs = nil
	}
}

// update follows the scene's sources and the ports that come and go.
func (p *patch) update(client audio.Client, now time.Time) error {
	graph := client.Graph()
	if client.Gone() {
		return nil // what a dead server shows is not the user's doing
	}
	if graph != p.graph {
		p.graph = graph
		p.changedAt = now
		p.looked = false
		p.hub.InputPorts.Set(graph.Names(audio.Capture))
	}
	lookAgain := !p.looked && now.Sub(p.changedAt) >= settleTime
	if lookAgain {
		p.looked = true
		p.connectLateOutputs(client)
	}
	p.connectInputs(client, lookAgain)
	if p.outputsLinked(client) {
		p.hub.SetProblem(ofOutputs, nil) // as when the user has done it in a patchbay
	}
	if due := p.links.update(client.Graph(), now); len(due) > 0 {
		return client.Connect(due...)
	}
	return nil
}

// outputsLinked reports whether every output feeds something. It looks once at each graph.
func (p *patch) outputsLinked(client audio.Client) bool {
	if p.linksSeen == p.graph {
		return false
	}
	p.linksSeen = p.graph
	return !slices.ContainsFunc(p.hub.Engine().Channels(), func(channel int) bool {
		return !slices.ContainsFunc(p.graph.Links, func(l audio.Link) bool { return l.From == client.Output(channel) })
	})
}

func (p *patch) connectLateOutputs(client audio.Client) {
	if len(p.outputs) == 0 {
		return
	}
	plan := device.PlanOutputs(client, p.outputs, p.pattern)
	// A card that comes late can put a pattern's ports in another order.
	moved := func(l audio.Link) bool { return p.planned[l.From] && p.links.links[l] == nil }
	if p.pattern != "" && slices.ContainsFunc(plan.Links, moved) {
		return
	}
	p.follow(plan)
	if !plan.Waiting {
		p.hub.SetProblem(ofOutputs, plan.Problem)
	}
}

func (p *patch) connectInputs(client audio.Client, lookAgain bool) {
	s, _ := p.hub.Scene()
	requests := inputRequests(s, client.System().Backend)
	for request, link := range p.inputs {
		if !slices.Contains(requests, request) {
			delete(p.inputs, request)
			p.links.forget(link)
			client.Disconnect(link)
			p.hub.SetProblem(request.topic(), nil)
		}
	}
	for _, request := range requests {
		link, known := p.inputs[request]
		if known && (link != audio.Link{} || !lookAgain) {
			continue
		}
		if ports := device.Match(client, request.port, audio.Capture); len(ports) > 0 {
			link = audio.Link{From: ports[0], To: client.Input(request.input)}
			p.links.want(link)
			p.hub.SetProblem(request.topic(), nil)
			p.hub.Tell("input %d listens to %s", request.input, link.From)
		} else if !known {
			p.hub.SetProblem(request.topic(), fmt.Errorf("input %d is silent for now: %w",
				request.input, device.NoMatch(p.graph, request.port, audio.Capture)))
		}
		p.inputs[request] = link
	}
}

// inputRequests returns what the sources ask for. A card without a server has no
// patchbay, so there an input that names no port gets the channel of its number.
func inputRequests(s *scene.Scene, backend audio.Backend) (requests []inputRequest) {
	for _, src := range s.Sources {
		if src.Input > 0 && src.Connect != "" {
			requests = append(requests, inputRequest{src.Input, src.Connect})
		}
	}
	if backend != audio.PortAudio {
		return requests
	}
	for _, src := range s.Sources {
		if src.Input > 0 && !slices.ContainsFunc(requests, func(r inputRequest) bool { return r.input == src.Input }) {
			requests = append(requests, inputRequest{src.Input, fmt.Sprint("system:capture_", src.Input)})
		}
	}
	return requests
}
