package device

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/sys/audio"
)

// Match returns the ports that a pattern means, in the order of their cards and
// channels. Patterns with commas between them follow one another, and each must match.
func Match(bay audio.Patchbay, pattern string, direction audio.Direction) []string {
	if ports := matchOne(bay, pattern, direction); len(ports) > 0 {
		return ports
	}
	var all []string
	for part := range strings.SplitSeq(pattern, ",") {
		ports := matchOne(bay, strings.TrimSpace(part), direction)
		if len(ports) == 0 {
			return nil // else the later ports would move up to the wrong channels
		}
		all = append(all, ports...)
	}
	return all
}

// matchOne takes a pattern as the first of these that finds anything: a port or its
// alias, a card, a shell pattern for whole names, a regular expression as JACK has them.
func matchOne(bay audio.Patchbay, pattern string, direction audio.Direction) []string {
	if pattern == "" {
		return nil
	}
	port := bay.PortName(pattern)
	stem, starred := strings.CutSuffix(pattern, "*") // a star may follow a name that has brackets of its own
	expression, err := regexp.Compile(pattern)
	// path.Match gives a meaning to slashes, which in a port's name have none.
	flatten := strings.NewReplacer("/", "\x00").Replace
	for _, matches := range []func(name string) bool{
		func(name string) bool { return name == port },
		func(name string) bool { return strings.HasPrefix(name, strings.TrimSuffix(pattern, ":")+":") },
		func(name string) bool { return starred && strings.HasPrefix(name, stem) },
		func(name string) bool {
			matched, _ := path.Match(flatten(pattern), flatten(name)) // a malformed one matches nothing
			return matched
		},
		func(name string) bool { return err == nil && !isOnePort(pattern) && expression.MatchString(name) },
	} {
		found := slices.DeleteFunc(bay.Graph().Names(direction), func(name string) bool { return !matches(name) })
		if len(found) > 0 {
			return found
		}
	}
	return nil
}

// isOnePort reports whether a pattern is plainly a numbered port. If card:out_1 is
// away, card:out_10 must not stand in for it.
var isOnePort = regexp.MustCompile(`^[^*?[\]|+^$\\]*:[^*?[\]|+^$\\]*\d$`).MatchString

// soundCards returns the physical cards that have ports of a direction. PipeWire lists its default card first.
func soundCards(graph *audio.Graph, direction audio.Direction) []audio.Card {
	return slices.DeleteFunc(graph.Cards(direction), func(c audio.Card) bool { return !c.Physical })
}

// PortsBeside returns the first ports of a sound card that has so many. It prefers the card
// that has a given port, since that plays and records on one clock.
func PortsBeside(graph *audio.Graph, port string, direction audio.Direction, count int) ([]string, error) {
	cards := slices.DeleteFunc(soundCards(graph, direction), func(c audio.Card) bool { return len(c.Ports) < count })
	if len(cards) == 0 {
		return nil, fmt.Errorf("no card has enough ports: %d needed (%s)", count, describeCards(graph, direction))
	}
	beside := slices.IndexFunc(cards, func(c audio.Card) bool { return strings.HasPrefix(port, c.Name+":") })
	return cards[max(beside, 0)].Ports[:count], nil
}

// describeCards says how many ports each sound card has, for a message.
func describeCards(graph *audio.Graph, direction audio.Direction) string {
	var parts []string
	for _, card := range soundCards(graph, direction) {
		parts = append(parts, fmt.Sprintf("%q has %d", card.Name, len(card.Ports)))
	}
	if parts == nil {
		return fmt.Sprintf("no card has %s ports", direction)
	}
	return fmt.Sprintf("of %s ports, %s", direction, strings.Join(parts, ", "))
}

// NoMatch is the error for a pattern that finds no port.
func NoMatch(graph *audio.Graph, pattern string, direction audio.Direction) error {
	return finding.NoPortMatches.Err(direction, pattern, describeCards(graph, direction))
}
