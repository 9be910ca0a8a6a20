// Package tomlfile reads and edits the TOML of scenes and rooms. It forgives what can
// only mean one thing, such as other letter case or a Windows path, and is
// strict about the rest: every error names the file, the line and the key.
package tomlfile

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/nave/nave/internal/format/textfile"
)

// Read parses a file and returns its top table.
func Read(path string) (top *Table, warnings []string, err error) {
	text, warnings, err := textfile.Read(path)
	if err != nil {
		return nil, nil, err
	}
	top, more, err := Parse(path, text)
	return top, append(warnings, more...), err
}

// Parse is Read for text from package textfile. name is used in messages. The
// keys within the tables that verbatim names, such as "cue.set", stay as written.
func Parse(name, text string, verbatim ...string) (top *Table, warnings []string, err error) {
	repaired, titleAt := repair(text)
	doc := &document{name: name, text: text, repaired: repaired, verbatim: verbatim}
	if titleAt >= 0 {
		warning := doc.errorf(titleAt, "read as a title; put # before it to make it a comment")
		warnings = append(warnings, warning.Error())
	}
	b := builder{doc: doc, top: newTable(doc, "", 0)}
	b.parser.Reset(repaired)
	current := b.top
	for b.parser.NextExpression() {
		if node := b.parser.Expression(); node.Kind == unstable.KeyValue {
			err = b.keyValue(current, node)
		} else {
			current, err = b.header(node)
			doc.sections = append(doc.sections, current)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	if err := b.parser.Error(); err != nil {
		return nil, nil, doc.syntaxError(err)
	}
	return b.top, warnings, nil
}

type document struct {
	name, text string
	repaired   []byte // what the parser reads; it has the offsets of text
	verbatim   []string
	sections   []*Table // that have headers
}

func (d *document) errorf(offset int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", d.name, 1+strings.Count(d.text[:offset], "\n"), fmt.Errorf(format, args...))
}

func (d *document) syntaxError(err error) error {
	offset := len(d.text)
	var parserErr *unstable.ParserError
	if errors.As(err, &parserErr) && parserErr.Highlight != nil {
		// The highlight is a part of repaired, so what is left of its capacity places it.
		offset = min(max(cap(d.repaired)-cap(parserErr.Highlight), 0), offset)
	}
	if offset == len(d.text) {
		offset = len(strings.TrimRight(d.text, " \t\n"))
	}
	line := d.lineAt(d.lineStart(offset))
	return d.errorf(offset, "cannot read %.80q: %s", line, diagnose(line, err))
}
