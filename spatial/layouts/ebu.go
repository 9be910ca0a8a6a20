package layouts

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/spatial"
)

var (
	ebuKeys = regexp.MustCompile(`(?m)^[ \t]*("?speakers"? *:\s*[\[#-]|-\s*\{? *"?(channel|names|position)"? *:)`)
	ebuName = regexp.MustCompile(`^(B|M|U|UH|T)([+-])(\d{3}|SC)$`)

	// ebuLayerDeg is the elevation of each layer of ITU-R BS.2051.
	ebuLayerDeg = map[string]float64{"B": -30, "M": 0, "U": 30, "UH": 45, "T": 90}
)

// ebuReader collects loudspeakers, and keeps the first error.
type ebuReader struct {
	*collector
	err error
}

func (r *ebuReader) fail(node *yaml.Node, format string, args ...any) {
	r.err = cmp.Or(r.err, errorAt(node.Line, format, args...))
}

// readEBU reads a speakers file of the EBU ADM Renderer: a list, alone or under the key speakers.
func (c *collector) readEBU(text string) error {
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		return err
	}
	entries := &document
	if len(document.Content) > 0 {
		entries = document.Content[0]
	}
	r := ebuReader{collector: c}
	if entries.Kind == yaml.MappingNode {
		entries = r.mapping(entries, "speakers", "screen")["speakers"]
	}
	if entries == nil || entries.Kind != yaml.SequenceNode {
		return cmp.Or(r.err, errors.New("this YAML has no list of speakers, as the EBU ADM Renderer writes it"))
	}
	for _, entry := range entries.Content {
		r.addEntry(entry)
	}
	return r.err
}

func (r *ebuReader) addEntry(entry *yaml.Node) {
	keys := r.mapping(entry, "channel", "names", "position", "gain_linear")
	if keys["channel"] == nil {
		r.fail(entry, "this loudspeaker has no channel")
	}
	channel, gain := r.number(keys, "channel", 0), r.number(keys, "gain_linear", 1)
	switch {
	case channel < 0:
		r.fail(entry, "the channel is %g; the EBU renderer counts from 0", channel)
	case gain < 0:
		r.fail(entry, "gain_linear is %g; nave cannot invert a loudspeaker, so want 0 or more", gain)
	}
	s := spatial.Speaker{GainDB: dsp.Decibels(gain)}
	names := ebuNames(keys["names"])
	// One that also plays another channel is a full-range loudspeaker.
	isLFE := func(name string) bool { return strings.HasPrefix(name, "LFE") }
	mains := slices.DeleteFunc(slices.Clone(names), isLFE)
	if len(names) > 0 && len(mains) == 0 {
		s.Role = spatial.Subwoofer
	} else {
		names = mains
	}
	if len(mains) > 0 && !ebuName.MatchString(mains[0]) {
		r.warn("%.40q is no name of ITU-R BS.2051, so it is taken as a full-range loudspeaker", mains[0])
	}
	switch {
	case keys["position"] != nil:
		s.Position = r.position(keys["position"])
	case len(names) == 0:
		r.fail(entry, "this loudspeaker has neither a position nor a name")
	default:
		r.warn("loudspeakers without a position are put 1 m away, in the direction of their name")
		s.Position = r.nominalPosition(entry, names[0])
	}
	if err := r.add(0, channel+1, s); err != nil {
		r.fail(entry, "%w (nave counts from 1, and this file from 0)", err)
	}
}

// ebuNames reads one name or a list.
func ebuNames(node *yaml.Node) (names []string) {
	const most = 64
	if node == nil {
		return nil
	}
	for _, name := range append([]*yaml.Node{node}, node.Content[:min(len(node.Content), most)]...) {
		if name.Kind == yaml.ScalarNode {
			names = append(names, strings.ToUpper(strings.TrimSpace(name.Value)))
		}
	}
	return names
}

func (r *ebuReader) position(node *yaml.Node) spatial.Vec {
	keys := r.mapping(node, "az", "el", "r")
	if keys["az"] == nil || keys["el"] == nil {
		r.fail(node, "want a position such as {az: 30, el: 0, r: 2}")
	}
	position, err := polar(r.number(keys, "az", 0), r.number(keys, "el", 0), r.number(keys, "r", 1))
	if err != nil {
		r.fail(node, "%w", err)
	}
	return position
}

// nominalPosition returns where ITU-R BS.2051 puts a name such as M+030, at 1 m.
func (r *ebuReader) nominalPosition(entry *yaml.Node, name string) spatial.Vec {
	const screenEdgeDeg = 15
	parts := ebuName.FindStringSubmatch(name)
	switch {
	case name == "LFE2" || name == "LFER":
		return spatial.Direction(-45, -30)
	case strings.HasPrefix(name, "LFE"):
		return spatial.Direction(45, -30)
	case parts == nil:
		r.fail(entry, "%.40q is no name of ITU-R BS.2051, such as M+030; give a position", name)
		return spatial.Vec{}
	}
	azimuthDeg, _ := number(parts[2] + strings.Replace(parts[3], "SC", fmt.Sprint(screenEdgeDeg), 1))
	return spatial.Direction(azimuthDeg, ebuLayerDeg[parts[1]])
}

// mapping returns the values of the known keys, and warns of others.
func (r *ebuReader) mapping(node *yaml.Node, known ...string) map[string]*yaml.Node {
	const mostKeys = 64
	node = cmp.Or(node.Alias, node)
	if node.Kind != yaml.MappingNode || len(node.Content) > 2*mostKeys {
		r.fail(node, "want the keys %s", strings.Join(known, ", "))
		return nil
	}
	values := map[string]*yaml.Node{}
	for pair := range slices.Chunk(node.Content, 2) {
		switch key := strings.ToLower(pair[0].Value); {
		case !slices.Contains(known, key):
			r.warn("the key %.40q is not understood, and is left out", key)
		case values[key] != nil:
			r.fail(pair[0], "%s is given twice", key)
		case pair[1].Tag != "!!null":
			values[key] = cmp.Or(pair[1].Alias, pair[1])
		}
	}
	return values
}

func (r *ebuReader) number(keys map[string]*yaml.Node, key string, fallback float64) float64 {
	node := keys[key]
	if node == nil {
		return fallback
	}
	x, ok := number(node.Value)
	if !ok {
		r.fail(node, "%s is %.40q, which is no number", key, node.Value)
	}
	return x
}
