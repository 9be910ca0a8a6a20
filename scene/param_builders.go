package scene

import "github.com/nave/nave/spatial"

// These build the rows of the parameter tables. A parameter can change while
// playing unless it is marked fixed.

func newParam(key, label string, kind Kind, initial Value) Param {
	return Param{Key: key, Label: label, Kind: kind, Default: initial, Live: true}
}

func number(key, label, unit string, low, high, initial float64) Param {
	return newParam(key, label, NumberKind, Number(initial)).within(low, high, unit)
}

func integer(key, label, unit string, low, high, initial float64) Param {
	return newParam(key, label, IntegerKind, Number(initial)).within(low, high, unit)
}

func optional(key, label, unit string, low, high float64) Param {
	return number(key, label, unit, low, high, 0).unset()
}

func level(key, label string) Param {
	return number(key, label, "dB", SilentDB, maxLevelDB, 0).does(SetsLevel | silentBelow)
}

func angle(key, label string) Param { return number(key, label, "°", -360, 360, 0).does(wrapsAround) }

func toggle(key, label string, initial bool) Param {
	return newParam(key, label, SwitchKind, Bool(initial)).within(0, 1, "")
}

// choice has the first of its choices as its default.
func choice[T ~string](key, label string, choices ...T) Param {
	p := newParam(key, label, ChoiceKind, Text(string(choices[0])))
	for _, c := range choices {
		p.Choices = append(p.Choices, string(c))
	}
	return p
}

func text(key, label string, maxLetters float64) Param {
	return newParam(key, label, TextKind, Text("")).within(0, maxLetters, "")
}

func fileName(key, label, initial string) Param {
	return newParam(key, label, FileKind, Text(initial)).within(0, 4096, "")
}

func position(key, label string, initial spatial.Vec) Param {
	return newParam(key, label, PositionKind, Vector(initial)).within(-MaxDistanceM, MaxDistanceM, "m")
}

func (p Param) within(low, high float64, unit string) Param {
	p.Min, p.Max = low, high
	p.Unit = unit
	return p
}

func (p Param) among(choices []string) Param {
	p.Choices = choices
	return p
}

func (p Param) unset() Param {
	p.Optional = true
	p.Default = Value{}
	return p
}

func (p Param) logarithmic() Param {
	p.Log = true
	return p
}

func (p Param) fixed() Param {
	p.Live = false
	return p
}

func (p Param) does(traits Trait) Param {
	p.traits |= traits
	return p
}

// ruledBy gives a row its rules, and the key of the related parameter if it has one.
func (p Param) ruledBy(r rules, related string) Param {
	p.rules = r
	p.related = related
	return p
}

// withHelp completes a row with its meaning and its place in a Scene.
func (p Param) withHelp(help string, place locator) Param {
	p.Help = help
	p.field = place
	return p
}
