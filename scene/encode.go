package scene

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/tomlfile"
	"github.com/nave/nave/spatial"
)

// encode returns the text of a new file. It has only the keys that the scene
// uses, so an older nave reads a scene that needs nothing newer.
func (s *Scene) encode() string {
	var b strings.Builder
	table := func(header string, pairs []tomlfile.Pair) { fmt.Fprintf(&b, "\n%s\n%s", header, tomlfile.Lines(pairs)) }
	fmt.Fprintf(&b, "version = %d\n%s", formatVersion, tomlfile.Lines(s.pairs("", sceneParams, 0)))
	table("[output]", s.pairs("output", sceneParams, 0))
	for i := range s.Output.Microphones {
		table("[[output.microphone]]", s.pairs("output.microphone", microphoneParams, i))
	}
	table("[room]", s.pairs("room", sceneParams, 0))
	for _, name := range otherKeys["room"] {
		pairs := s.pairs("room."+name, sceneParams, 0)
		if len(pairs) == 0 {
			continue
		}
		if name != "algorithmic" && pairs[0].Key != "type" {
			// Or Load would infer one.
			pairs = slices.Insert(pairs, 0, tomlfile.Pair{Key: "type", Value: tomlfile.Quote(string(NoFilter))})
		}
		table("[room."+name+"]", pairs)
	}
	for i := range s.Groups {
		table("[[group]]", s.groupPairs(i))
	}
	for i := range s.Sources {
		table("[[source]]", s.sourcePairs(i))
	}
	for i := range s.Cues {
		table("[[cue]]", s.cuePairs(i))
	}
	return b.String()
}

// pairs returns each parameter of a table that is not at its default.
func (s *Scene) pairs(table string, params []Param, index int) (pairs []tomlfile.Pair) {
	for i := range params {
		p := &params[i]
		if p.table() != table {
			continue
		}
		if v := p.adapt(p.field(s, index).get()); v != p.Default || p.Has(alwaysSaved) {
			pairs = append(pairs, tomlfile.Pair{Key: p.name(), Value: p.shortest(v).String()})
		}
	}
	return pairs
}

func (s *Scene) groupPairs(index int) []tomlfile.Pair { return s.pairs("group", groupParams, index) }

func (s *Scene) sourcePairs(index int) []tomlfile.Pair {
	pairs := s.pairs("source", sourceParams, index)
	if path := s.Sources[index].Path; len(path.Nodes) > 0 {
		pairs = append(pairs, tomlfile.Pair{Key: "path", Value: path.encode()})
	}
	return pairs
}

func (s *Scene) cuePairs(index int) (pairs []tomlfile.Pair) {
	cue := &s.Cues[index]
	pieces := []tomlfile.Pair{
		{Key: "start", Value: s.encodePieces(cue.Start)},
		{Key: "stop", Value: s.encodePieces(cue.Stop)},
	}
	for _, pair := range append(cue.heading().pairs(), pieces...) {
		if pair.Value != "" {
			pairs = append(pairs, pair)
		}
	}
	var settings []tomlfile.Pair
	for _, setting := range cue.Set {
		settings = append(settings, tomlfile.Pair{Key: tomlfile.Quote(s.SettingName(setting)), Value: setting.encode()})
	}
	if len(settings) > 0 {
		pairs = append(pairs, tomlfile.Pair{Key: "set", Table: settings})
	}
	return pairs
}

// pairs has empty values for what is left out.
func (h cueHeading) pairs() []tomlfile.Pair {
	text := func(value string) string {
		if value == "" {
			return ""
		}
		return tomlfile.Quote(value)
	}
	number := func(value Optional[float64]) string {
		if !value.Set {
			return ""
		}
		return tomlfile.Float(value.Value)
	}
	after := number(h.timing.afterS)
	if h.timing.afterEnd {
		after = text(endWord)
	}
	return []tomlfile.Pair{
		{Key: "name", Value: text(h.name)},
		{Key: "number", Value: number(h.number)},
		{Key: "at", Value: number(h.timing.at)},
		{Key: "after", Value: after},
		{Key: "fade", Value: number(Optional[float64]{h.fadeS, h.fadeS != 0})},
		{Key: "curve", Value: text(string(h.curve))},
	}
}

func (a Setting) encode() string {
	p := paramByKey[a.Key]
	if p == nil || !a.Value.IsSet() {
		return tomlfile.Quote(unsetWord)
	}
	return p.shortest(p.adapt(a.Value)).String()
}

// shortest writes six equal numbers as one.
func (p *Param) shortest(v Value) Value {
	if one := Number(v.Number()); p.Kind == SurfacesKind && p.adapt(one) == v {
		return one
	}
	return v
}

func (p Path) encode() string {
	time := "t"
	if p.Share {
		time = "share"
	}
	var b strings.Builder
	b.WriteString("[\n")
	for _, n := range p.Nodes {
		fmt.Fprintf(&b, "  { %s = %s, position = %s", time, tomlfile.Float(n.T), tomlfile.Vec(n.Position))
		if n.Acceleration != 0 {
			fmt.Fprintf(&b, ", acceleration = %s", tomlfile.Float(n.Acceleration))
		}
		if n.Bend != [2]spatial.Vec{} {
			fmt.Fprintf(&b, ", bend = [%s, %s]", tomlfile.Vec(n.Bend[0]), tomlfile.Vec(n.Bend[1]))
		}
		b.WriteString(" },\n")
	}
	b.WriteString("]")
	return b.String()
}
