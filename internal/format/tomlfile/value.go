package tomlfile

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/nave/nave/spatial"
)

type kind int

const (
	textKind kind = iota
	numberKind
	boolKind
	listKind
	tableKind
)

// Value is what a key is set to, or an item of a list.
type Value struct {
	doc       *document
	name      string
	offset    int
	raw       string // as written, unless it is a list or a table
	hasHeader bool   // made by a [header] or by [[headers]]

	// These are set for a value that stands behind an = or in brackets.
	span  span
	key   span   // of a pair
	owner *Table // in whose section or braces the pair stands

	kind   kind
	text   string
	number float64
	list   []*Value
	table  *Table
}

// Errorf returns an error that names the file, the line and the key.
func (v *Value) Errorf(format string, args ...any) error {
	return v.doc.errorf(v.offset, "%s: %w", v.name, fmt.Errorf(format, args...))
}

func (v *Value) describe() string {
	switch v.kind {
	case textKind:
		return fmt.Sprintf("the text %.40q", v.text)
	case listKind:
		return fmt.Sprintf("a list of %d", len(v.list))
	case tableKind:
		return "a table"
	}
	return fmt.Sprintf("%.40s", strings.TrimSpace(v.raw))
}

func (v *Value) expected(what string) error {
	return v.Errorf("expected %s, not %s", what, v.describe())
}

// IsList reports whether the value is a list.
func (v *Value) IsList() bool { return v.kind == listKind }

// Number returns a number, which may be infinite but not NaN.
func (v *Value) Number() (float64, error) {
	if v.kind != numberKind || math.IsNaN(v.number) {
		return 0, v.expected("a number")
	}
	return v.number, nil
}

// Float returns a finite number. It may be written as an integer.
func (v *Value) Float() (float64, error) {
	x, err := v.Number()
	if math.IsInf(x, 0) {
		return 0, v.expected("a finite number")
	}
	return x, err
}

// Int returns a whole number. It may be written as 2.0.
func (v *Value) Int() (int, error) {
	if v.kind != numberKind || v.number != math.Trunc(v.number) {
		return 0, v.expected("a whole number")
	}
	if math.Abs(v.number) > math.MaxInt32 {
		return 0, v.Errorf("%s is too large", v.describe())
	}
	return int(v.number), nil
}

// Bool returns true or false.
func (v *Value) Bool() (bool, error) {
	if v.kind != boolKind {
		return false, v.expected("true or false")
	}
	return v.text == "true", nil
}

// Text returns a string.
func (v *Value) Text() (string, error) {
	if v.kind != textKind {
		return "", v.expected("text in quotes")
	}
	return v.text, nil
}

// letterEscape matches a string in one pair of double quotes that has an escape such as
// \n or \t, which a file name would not.
var letterEscape = regexp.MustCompile(`^"([^"\\]|\\.)*\\[btnfrex]`)

// Path is Text for a file name, where "takes\new.wav" holds no line break.
func (v *Value) Path() (string, error) {
	text, err := v.Text()
	if err == nil && letterEscape.MatchString(v.raw) {
		return v.raw[1 : len(v.raw)-1], nil
	}
	return text, err
}

// List returns the items of a list.
func (v *Value) List() ([]*Value, error) {
	if v.kind != listKind {
		return nil, v.expected("a list in [ ]")
	}
	return v.list, nil
}

// Floats returns a list of finite numbers.
func (v *Value) Floats() ([]float64, error) {
	items, err := v.List()
	if err != nil {
		return nil, err
	}
	numbers := make([]float64, len(items))
	for i, item := range items {
		numbers[i], err = item.Float()
		if err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// Vec returns [x, y, z], or [x, y] with z at 0.
func (v *Value) Vec() (spatial.Vec, error) {
	if n := len(v.list); n != 2 && n != 3 {
		return spatial.Vec{}, v.expected("[x, y] or [x, y, z], with points for decimals")
	}
	xyz, err := v.Floats()
	if err != nil {
		return spatial.Vec{}, err
	}
	xyz = append(xyz, 0)
	return spatial.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]}, nil
}

// Table returns a table. A nil value gives an empty one.
func (v *Value) Table() (*Table, error) {
	if v == nil {
		return nil, nil
	}
	if v.kind != tableKind {
		return nil, v.expected("a table")
	}
	return v.table, nil
}

// Tables returns a list of tables. A single table is a list of one, and a nil
// value a list of none.
func (v *Value) Tables() ([]*Table, error) {
	switch {
	case v == nil:
		return nil, nil
	case v.kind == tableKind:
		return []*Table{v.table}, nil
	case v.kind != listKind:
		return nil, v.expected("a list of tables")
	}
	tables := make([]*Table, len(v.list))
	for i, item := range v.list {
		var err error
		tables[i], err = item.Table()
		if err != nil {
			return nil, err
		}
	}
	return tables, nil
}
