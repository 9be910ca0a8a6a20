package scene

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/nave/nave/internal/format/tomlfile"
)

// check says why the parameter cannot have a value.
func (p *Param) check(v Value) error {
	if !v.IsSet() && p.Optional {
		return nil
	}
	if want, count := p.Kind.form(); v.form != want || v.count != count {
		return fmt.Errorf("expected %s, not %.60s", p.Kind.description(), v)
	}
	switch p.Kind {
	case SwitchKind:
		return nil
	case ChoiceKind:
		return p.checkChoice(v.text)
	case WallsKind:
		for _, name := range v.Texts() {
			if err := p.checkChoice(name); err != nil {
				return err
			}
		}
		if strings.Count(v.text, separator) != v.count-1 {
			return errNotText
		}
		return nil
	case TextKind, FileKind:
		return p.checkText(v.text)
	case PositionKind:
		return checkPosition(v.Vec())
	}
	for _, x := range v.numbers[:v.numberCount()] {
		if err := p.checkNumber(x); err != nil {
			return err
		}
	}
	return nil
}

func (p *Param) checkNumber(x float64) error {
	switch {
	case p.traits&silentBelow != 0 && x < p.Min, p.traits&wrapsAround != 0 && finite(x):
		return nil
	case !(x >= p.Min && x <= p.Max):
		return fmt.Errorf("%s is out of range: it must be %s", tomlfile.Float(x), p.bounds())
	case p.Kind == IntegerKind && x != math.Trunc(x):
		return fmt.Errorf("expected a whole number, not %g", x)
	}
	return nil
}

func (p *Param) bounds() string {
	return strings.TrimSpace(fmt.Sprintf("%s to %s %s", tomlfile.Float(p.Min), tomlfile.Float(p.Max), p.Unit))
}

func (p *Param) checkChoice(text string) error {
	if slices.Contains(p.Choices, text) {
		return nil
	}
	return fmt.Errorf("%.40q is not one of %s", text, strings.Join(p.Choices, ", "))
}

var errNotText = errors.New("holds bytes that are not text")

func (p *Param) checkText(text string) error {
	if !utf8.ValidString(text) || strings.Contains(text, separator) {
		return errNotText
	}
	if utf8.RuneCountInString(text) > int(p.Max) {
		return fmt.Errorf("longer than the limit of %g characters", p.Max)
	}
	return nil
}

func (k Kind) form() (f form, count int) {
	switch k {
	case NumberKind, IntegerKind:
		return numberForm, 0
	case SwitchKind:
		return boolForm, 0
	case PositionKind, SizeKind:
		return numbersForm, 3
	case SurfacesKind:
		return numbersForm, 6
	case WallsKind:
		return textsForm, len(wallNames)
	}
	return textForm, 0
}

func (k Kind) description() string {
	switch k {
	case NumberKind:
		return "a number"
	case IntegerKind:
		return "a whole number"
	case SwitchKind:
		return "true or false"
	case PositionKind:
		return "[x, y] or [x, y, z]"
	case SizeKind:
		return "[width, depth, height]"
	case SurfacesKind:
		return "one number, or six (left, right, front, back, ceiling, floor)"
	case WallsKind:
		return "five walls' names"
	}
	return "text"
}
