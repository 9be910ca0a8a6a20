// Package finding lets a lower layer say what it has found, and each front end what to do about it.
package finding

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
)

// Kind is a finding that a front end can advise on, and a target for errors.Is. Its value is its wording, as a
// format for fmt. Warnings and notices are plain strings in the exported API, so a text is known by that wording.
type Kind string

func (k Kind) Error() string { return string(k) }

// Err returns the finding, with its values, as an error.
func (k Kind) Err(values ...any) error { return failure{fmt.Errorf(string(k), values...), k} }

// Text returns the finding, with its values, as a warning or a note.
func (k Kind) Text(values ...any) string { return k.Err(values...).Error() }

// In reports whether a text has this finding.
func (k Kind) In(text string) bool { return k.pattern().MatchString(text) }

var verb = regexp.MustCompile(`%[^a-z]*[a-z]`)

// patterns keeps them by their kinds, since the page advises on its messages many times a second.
var patterns sync.Map

// pattern matches a line up to the end of the finding, with a group for each value.
func (k Kind) pattern() *regexp.Regexp {
	pattern, known := patterns.Load(k)
	if !known {
		pattern = regexp.MustCompile(".*" + verb.ReplaceAllString(regexp.QuoteMeta(string(k)), "(.*)"))
		patterns.Store(k, pattern)
	}
	return pattern.(*regexp.Regexp)
}

type failure struct {
	error
	kind Kind
}

func (f failure) Unwrap() []error { return []error{f.kind, f.error} }

// Advice is what a front end says after each kind of finding. $1, $2… stand for the finding's values.
type Advice map[Kind]string

// Add returns a text with the advice after each finding in it.
func (a Advice) Add(text string) string {
	for kind, advice := range a {
		if opening, _, _ := strings.Cut(string(kind), "%"); strings.Contains(text, opening) {
			text = kind.pattern().ReplaceAllString(text, "${0}"+advice)
		}
	}
	return text
}

// AddAll is Add for a list of texts. It never returns nil, which JSON would show as null.
func (a Advice) AddAll(texts []string) []string {
	advised := make([]string, len(texts))
	for i, text := range texts {
		advised[i] = a.Add(text)
	}
	return advised
}
