package scene

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nave/nave/internal/format/tomlfile"
)

// Kind is the sort of Value that a parameter takes.
type Kind string

// The kinds of parameter.
const (
	NumberKind   Kind = "number"   // from Min to Max
	IntegerKind  Kind = "integer"  // a whole number from Min to Max
	SwitchKind   Kind = "switch"   // a Bool, or a number: 0 is off
	ChoiceKind   Kind = "choice"   // a text among Choices
	TextKind     Kind = "text"     // of up to Max characters
	FileKind     Kind = "file"     // a text that may name a file or a folder
	PositionKind Kind = "position" // x, y and z (0 if left out), within Max of the listener
	SizeKind     Kind = "size"     // width, depth and height, each from Min to Max
	SurfacesKind Kind = "surfaces" // left, right, front, back, ceiling and floor, or one number for all
	WallsKind    Kind = "walls"    // five texts among Choices
)

// Param describes one setting of a scene. Defaults, validation, the scene file,
// OSC, the control page and the manual all follow from it.
type Param struct {
	Key      string   `json:"key"` // table and key in the scene file, such as "room.low.hz"
	Label    string   `json:"label"`
	Unit     string   `json:"unit"`
	Kind     Kind     `json:"kind"`
	Min      float64  `json:"min"`
	Max      float64  `json:"max"`
	Log      bool     `json:"log"` // a control should move by ratios; Min is above zero
	Choices  []string `json:"choices,omitempty"`
	Default  Value    `json:"default"`
	Optional bool     `json:"optional"` // it may be left unset, which is its default
	Live     bool     `json:"live"`     // it can change while playing
	Help     string   `json:"help"`

	field   locator
	traits  Trait
	related string // a key
	rules
}

// Params returns every parameter of the scene and of a source, in the order of the scene file.
func Params() []Param {
	all := slices.Concat(sceneParams, sourceParams)
	for i := range all {
		all[i].Choices = slices.Clone(all[i].Choices)
	}
	return all
}

// LookupParam returns the parameter that has a key. An unknown key is an error
// that names the nearest known one.
func LookupParam(key string) (Param, error) {
	if paramByKey[key] == nil {
		return Param{}, unknownParam(key)
	}
	p := *paramByKey[key]
	p.Choices = slices.Clone(p.Choices)
	return p, nil
}

var paramByKey = map[string]*Param{}

// The rules in the tables look up parameters, so the index cannot be an initialiser.
func init() {
	for _, params := range [][]Param{sceneParams, sourceParams, groupParams} {
		for i := range params {
			paramByKey[params[i].Key] = &params[i]
		}
	}
}

func unknownParam(key string) error {
	nearest := tomlfile.Nearest(key, slices.Sorted(maps.Keys(paramByKey)))
	return fmt.Errorf("unknown parameter %.60q; the nearest known one is %s", key, nearest)
}

// PerSource reports whether every source has a value of its own.
func (p Param) PerSource() bool { return strings.HasPrefix(p.Key, "source.") }

// PerGroup reports whether it is one of GroupParams.
func (p Param) PerGroup() bool { return strings.HasPrefix(p.Key, "group.") }

// Address returns the OSC address, such as /nave/room/low/hz. source is an index
// into Scene.Sources or Scene.Groups, so 0 gives /nave/source/1/gain; for a source
// with a Number, pass that less one. For a parameter of a source or a group, a
// negative index panics with "scene: Address: the source index is negative".
func (p Param) Address(source int) string {
	key := p.Key
	if p.PerSource() || p.PerGroup() {
		if source < 0 {
			panic("scene: Address: the source index is negative")
		}
		key = p.table() + "." + strconv.Itoa(source+1) + "." + p.name()
	}
	return "/nave/" + strings.ReplaceAll(key, ".", "/")
}

// table and name are the two halves of the key.
func (p Param) table() string { return p.Key[:max(strings.LastIndexByte(p.Key, '.'), 0)] }
func (p Param) name() string  { return p.Key[strings.LastIndexByte(p.Key, '.')+1:] }

// Clamp returns the nearest value within the parameter's range. What has no
// nearest value, such as NaN or an unknown choice, is left for Set to refuse.
func (p Param) Clamp(v Value) Value {
	v = p.adapt(v)
	switch p.Kind {
	case TextKind:
		if letters := []rune(v.text); len(letters) > int(p.Max) {
			v.text = string(letters[:int(p.Max)])
		}
		v.text = strings.ToValidUTF8(v.text, "\ufffd")
	case PositionKind:
		const far = 1e150 // infinite for any purpose, yet its square is finite
		for i := range v.numberCount() {
			v.numbers[i] = min(max(v.numbers[i], -far), far)
		}
		if distance := v.Vec().Len(); v.form == numbersForm && v.count == 3 && distance > p.Max {
			return Vector(v.Vec().Scale(p.Max / distance))
		}
	case NumberKind, IntegerKind, SizeKind, SurfacesKind:
		for i := range v.numberCount() {
			v.numbers[i] = min(max(v.numbers[i], p.Min), p.Max)
			if p.Kind == IntegerKind {
				v.numbers[i] = math.Round(v.numbers[i])
			}
		}
	}
	return v
}

// adapt turns the other ways of writing a value into the one that is stored.
func (p *Param) adapt(v Value) Value {
	if v.count == 1 && v.form == numbersForm {
		v = Number(v.Number())
	} else if v.count == 1 && v.form == textsForm {
		v = Text(v.text)
	}
	x := v.Number()
	single := v.form == numberForm
	switch {
	case p.Kind == SwitchKind && single && !math.IsNaN(x):
		return Bool(x != 0)
	case p.Kind == SurfacesKind && single:
		return Numbers(x, x, x, x, x, x)
	case p.Kind == PositionKind && v.form == numbersForm && v.count == 2:
		v.count = 3
	case p.Kind == ChoiceKind || p.Kind == WallsKind:
		v.text = strings.ToLower(strings.TrimSpace(v.text))
	case p.traits&silentBelow != 0 && single && x < p.Min:
		return Number(p.Min)
	case p.traits&wrapsAround != 0 && single && finite(x) && (x < p.Min || x > p.Max):
		return Number(math.Remainder(x, 360))
	}
	return v
}
