package tomlfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Editor changes a document's text, and leaves every character that it need not
// touch. It keeps the first error for Text. Values are given as TOML.
type Editor struct {
	name     string
	verbatim []string
	unended  bool // the last line had no end

	doc     *document
	top     *Table
	pending []splice // to doc; made together, since each round means parsing again
	touched map[string]bool
	err     error
}

// splice puts text in the place of a span.
type splice struct {
	span
	text string
}

// NewEditor takes the arguments of Parse.
func NewEditor(name, text string, verbatim ...string) *Editor {
	e := &Editor{name: name, verbatim: verbatim, unended: text != "" && !strings.HasSuffix(text, "\n")}
	if e.unended {
		text += "\n"
	}
	e.parse(text)
	return e
}

func (e *Editor) parse(text string) {
	top, _, err := Parse(e.name, text, e.verbatim...)
	if err != nil {
		e.err = err
		top, _, _ = Parse(e.name, "")
	}
	e.doc = top.doc
	e.top = top
	e.pending = nil
	e.touched = map[string]bool{}
}

// Text returns the document as it has become.
func (e *Editor) Text() (string, error) {
	e.flush()
	if e.unended {
		return strings.TrimSuffix(e.doc.text, "\n"), e.err
	}
	return e.doc.text, e.err
}

func (e *Editor) replace(s span, text string) { e.pending = append(e.pending, splice{s, text}) }

func (e *Editor) insert(offset int, text string) { e.replace(span{offset, offset}, text) }

func (e *Editor) flush() {
	if len(e.pending) == 0 || e.err != nil {
		return
	}
	slices.SortStableFunc(e.pending, func(a, b splice) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	var b strings.Builder
	done := 0
	for _, s := range e.pending {
		b.WriteString(e.doc.text[done:max(s.start, done)])
		b.WriteString(s.text)
		done = max(done, s.end)
	}
	e.parse(b.String() + e.doc.text[done:])
}

// touch makes the pending changes first if one of them is at a place.
func (e *Editor) touch(place Place) {
	key := fmt.Sprint(place)
	if e.touched[key] {
		e.flush()
	}
	e.touched[key] = true
}

// Value returns the value of the key at a place, or nil.
func (e *Editor) Value(place Place) *Value { return e.top.value(place) }

// Table returns the table at a place, or nil.
func (e *Editor) Table(place Place) *Table {
	table, _ := e.top.value(place).Table()
	return table
}

// Set gives the key at a place a value, and makes the tables on the way to it.
func (e *Editor) Set(place Place, value string) {
	e.touch(place)
	old := e.top.value(place)
	if old != nil && old.owner == nil { // headers or dotted keys have made it
		e.Delete(place)
		e.flush()
		old = nil
	}
	if old == nil {
		e.add(place, value)
		return
	}
	fresh, _, err := Parse(e.name, "v = "+value)
	if err != nil {
		e.err = err
		return
	}
	e.update(old, fresh.Get("v"))
}

func (e *Editor) add(place Place, value string) {
	tables := e.top.tables(place[:len(place)-1])
	depth := len(tables) - 1
	owner := depth
	for owner > 0 && !tables[owner].hasHeader && !tables[owner].inline {
		owner--
	}
	newSection := owner == 0 && len(place) > 1 && (depth == 0 || !tables[1].dotted)
	if newSection {
		depth = max(depth, 1)
	}
	for i := len(place) - 1; i > depth; i-- {
		value = Inline([]Pair{{Key: place[i : i+1].dotted(), Value: value}})
	}
	switch {
	case newSection:
		line := place[1:depth+1].dotted() + " = " + value
		e.addSections([]string{"[" + place[:1].dotted() + "]\n" + line + "\n"}, e.top.lists())
	case tables[owner].inline:
		e.addInline(tables[owner], place[owner:depth+1].dotted()+" = "+value)
	default:
		e.addLine(tables[owner], place[owner:depth+1].dotted()+" = "+value)
		if depth == len(place)-1 {
			return
		}
	}
	e.flush()
}

func (e *Editor) addLine(section *Table, line string) {
	d := e.doc
	switch {
	case len(section.pairs) > 0:
		e.insert(d.afterPairs(section), d.indent(section.pairs[len(section.pairs)-1].key.start)+line+"\n")
	case section != e.top:
		e.insert(d.afterPairs(section), line+"\n")
	case len(d.sections) > 0:
		e.insert(d.headingStart(d.sections[0]), line+"\n")
	default:
		e.insert(len(d.text), line+"\n")
	}
}

func (e *Editor) addInline(table *Table, pair string) {
	d := e.doc
	if len(table.pairs) == 0 {
		e.insert(table.offset+1, " "+pair+" ")
		return
	}
	last := table.pairs[len(table.pairs)-1]
	switch {
	case !d.hasOwnLines(last.whole()):
		e.insert(last.span.end, ", "+pair)
	case d.commaAfter(last.span.end) < 0:
		e.insert(last.span.end, ",")
		e.insert(d.nextLine(last.span.end), d.indent(last.key.start)+pair+"\n")
	default:
		e.insert(d.nextLine(d.commaAfter(last.span.end)), d.indent(last.key.start)+pair+",\n")
	}
}

// Delete removes the key at a place, if it is there. A comment behind it stays.
func (e *Editor) Delete(place Place) {
	e.touch(place)
	for v := e.top.value(place); v != nil && e.err == nil; v = e.top.value(place) {
		if v.owner != nil {
			e.deletePair(v)
			return
		}
		if len(v.sections()) > 0 {
			e.replace(e.doc.withGap(e.doc.linesOf(v)), "")
		} else {
			e.deletePair(v.firstPair())
		}
		e.flush()
	}
}

// firstPair returns the first pair of a table that dotted keys have made.
func (v *Value) firstPair() *Value {
	for v.owner == nil {
		v = v.table.values[v.table.keys[0]]
	}
	return v
}

// whole returns a pair's key and value.
func (v *Value) whole() span { return span{v.key.start, v.span.end} }

func (e *Editor) deletePair(v *Value) {
	d := e.doc
	comma := d.commaAfter(v.span.end)
	index := slices.Index(v.owner.pairs, v)
	switch {
	case d.hasOwnLines(v.whole()) && comma < d.nextLine(v.span.end):
		comment := d.comment(v.span.end)
		if comment != "" {
			comment = d.indent(v.key.start) + comment
		}
		e.replace(span{d.lineStart(v.key.start), d.nextLine(v.span.end)}, comment)
	case comma >= 0:
		rest := d.text[comma+1:]
		e.replace(span{v.key.start, len(d.text) - len(strings.TrimLeft(rest, " \t"))}, "")
	case index > 0 && d.lineStart(v.owner.pairs[index-1].span.end) == d.lineStart(v.key.start):
		e.replace(span{v.owner.pairs[index-1].span.end, v.span.end}, "")
	default:
		e.replace(v.whole(), "")
	}
	if v.owner.inline {
		e.flush()
	}
}

// Rename is a new key for the value that Keys lead to.
type Rename struct {
	Keys []string
	To   string
}

// Rename gives values within a table new keys, all at once.
func (e *Editor) Rename(table Place, renames []Rename) {
	if len(renames) == 0 {
		return
	}
	e.flush()
	var moved []Pair
	var inPlace []Rename
	for _, r := range renames {
		v := e.top.value(table.With(r.Keys...))
		if v == nil || v.owner == e.Table(table) {
			inPlace = append(inPlace, r)
			continue
		}
		moved = append(moved, Pair{Key: r.To, Value: e.doc.at(v.span)})
		e.Delete(table.With(r.Keys...))
	}
	for _, r := range inPlace {
		if v := e.top.value(table.With(r.Keys...)); v != nil {
			e.replace(v.key, Quote(r.To))
		}
	}
	e.flush()
	for _, pair := range moved {
		e.Set(table.With(pair.Key), pair.Value)
	}
}
