package device

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/sys/audio"
)

// Output is one of the client's outputs, and where it belongs.
type Output struct {
	Channel int    // its port is out_Channel
	Place   int    // which of a card's or a pattern's ports it feeds, from 0
	Port    string // the port that the layout names for it, if any
}

// Plan is where the outputs go.
type Plan struct {
	Links []audio.Link
	// Summary says where, and is empty if there are no links.
	Summary string
	// Problem says which outputs have no link, and why.
	Problem error
	// Waiting is set if ports that were named, or all cards, are not there, and so may yet come.
	Waiting bool
}

// PlanOutputs gives the outputs the ports of a pattern. Without one, they get the
// ports that the layout names, and the rest those of one card.
func PlanOutputs(bay audio.Patchbay, outputs []Output, pattern string) Plan {
	var p Plan
	if pattern != "" {
		p.byPattern(bay, outputs, pattern)
		return p
	}
	isNamed := func(o Output) bool { return o.Port != "" }
	p.byName(bay, slices.DeleteFunc(slices.Clone(outputs), func(o Output) bool { return !isNamed(o) }))
	p.byCard(bay, slices.DeleteFunc(slices.Clone(outputs), isNamed))
	return p
}

func (p *Plan) byPattern(bay audio.Patchbay, outputs []Output, pattern string) {
	ports := Match(bay, pattern, audio.Playback)
	if len(ports) == 0 {
		p.Problem = NoMatch(bay.Graph(), pattern, audio.Playback)
		p.Waiting = true
		return
	}
	if left := p.byPlace(bay, outputs, ports); left != nil {
		p.Problem = fmt.Errorf("%q matches %d playback ports, so channels from %d on are not connected",
			pattern, len(ports), left[0].Channel)
		p.Waiting = true
	}
}

func (p *Plan) byName(bay audio.Patchbay, outputs []Output) {
	var missing []Output
	for _, o := range outputs {
		ports := Match(bay, o.Port, audio.Playback)
		if len(ports) == 0 {
			missing = append(missing, o)
			continue
		}
		p.Links = append(p.Links, audio.Link{From: bay.Output(o.Channel), To: ports[0]})
	}
	if len(p.Links) > 0 {
		p.Summary = "the ports that the layout names"
	}
	if missing != nil {
		p.Problem = finding.PortsMissing.Err(len(missing), missing[0].Port, missing[0].Channel)
		p.Waiting = true
	}
}

func (p *Plan) byCard(bay audio.Patchbay, outputs []Output) {
	needed := 0
	for _, o := range outputs {
		needed = max(needed, o.Place+1)
	}
	if needed == 0 {
		return
	}
	graph := bay.Graph()
	cards := soundCards(graph, audio.Playback)
	fitting := slices.IndexFunc(cards, func(c audio.Card) bool { return len(c.Ports) >= needed })
	if fitting < 0 && len(cards) != 1 {
		p.Problem = errors.Join(p.Problem, finding.NoCardFits.Err(needed, describeCards(graph, audio.Playback)))
		p.Waiting = p.Waiting || len(cards) == 0
		return
	}
	card := cards[max(fitting, 0)] // the only one cannot be the wrong one
	var free []Output
	for _, o := range outputs {
		isTaken := func(l audio.Link) bool { return o.Place < len(card.Ports) && l.To == card.Ports[o.Place] }
		if slices.ContainsFunc(p.Links, isTaken) {
			p.Problem = errors.Join(p.Problem, fmt.Errorf("channel %d is not connected: the layout gives %s to another",
				o.Channel, card.Ports[o.Place]))
			continue
		}
		free = append(free, o)
	}
	if left := p.byPlace(bay, free, card.Ports); left != nil {
		p.Problem = errors.Join(p.Problem, finding.CardTooSmall.Err(card.Name, len(card.Ports), left[0].Channel))
	}
}

// byPlace links each output to the port at its place, and returns those for which there is none.
func (p *Plan) byPlace(bay audio.Patchbay, outputs []Output, ports []string) (left []Output) {
	var used []string
	for _, o := range outputs {
		if o.Place >= len(ports) {
			left = append(left, o)
			continue
		}
		used = append(used, ports[o.Place])
		p.Links = append(p.Links, audio.Link{From: bay.Output(o.Channel), To: ports[o.Place]})
	}
	if used == nil {
		return left
	}
	if p.Summary != "" {
		p.Summary += ", and "
	}
	p.Summary += used[0]
	if len(used) > 1 {
		p.Summary += " … " + used[len(used)-1]
	}
	return left
}
