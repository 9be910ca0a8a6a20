package scene

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/nave/nave/internal/format/tomlfile"
)

// Setting is a value for one parameter of a scene.
type Setting struct {
	Key string // of a Param, such as "source.gain"
	// Target is the ID of the source or the group, and otherwise 0. So a setting
	// follows its source through renaming, and through the removal of others.
	Target int
	Value  Value
}

// SameParam reports whether both set the same parameter of the same thing.
func (a Setting) SameParam(b Setting) bool { return a.Key == b.Key && a.Target == b.Target }

// locate returns a setting's parameter and the index of its target, or nil if s lacks either.
func (s *Scene) locate(setting Setting) (p *Param, index int) {
	p = paramByKey[setting.Key]
	switch {
	case p == nil:
	case p.PerSource():
		index = s.SourceIndex(setting.Target)
	case p.PerGroup():
		index = s.GroupIndex(setting.Target)
	}
	if index < 0 {
		return nil, 0
	}
	return p, index
}

// Lookup returns what s has for a setting's parameter, and false if it has no such parameter.
func (s *Scene) Lookup(setting Setting) (Value, bool) {
	p, index := s.locate(setting)
	if p == nil {
		return Value{}, false
	}
	return p.field(s, index).get(), true
}

// Restore puts back values that were taken from a scene. Unlike Apply it checks
// nothing and changes nothing else. It skips those whose target is gone, and does
// not allocate for numbers or positions.
func (s *Scene) Restore(settings ...Setting) {
	for i := range settings {
		if p, index := s.locate(settings[i]); p != nil {
			p.field(s, index).set(settings[i].Value)
		}
	}
}

// Apply is Set as a cue or the operator does it: placing a source takes it
// off its path, and another room has its own size.
func (s *Scene) Apply(key string, index int, v Value) error {
	old, err := s.Get(key, index)
	if err := cmp.Or(err, s.Set(key, index, v)); err != nil {
		return err
	}
	if applied := paramByKey[key].applied; applied != nil {
		applied(s, index, old)
	}
	return nil
}

// Changes returns what to has for each parameter that differs in from, in the
// order of Params and then of GroupParams. Sources and groups are matched by
// their IDs, and those that one scene lacks are left out.
func Changes(from, to *Scene) (changes []Setting) {
	compare := func(params []Param, target, before, after int) {
		for i := range params {
			p := &params[i]
			if v := p.field(to, after).get(); v != p.field(from, before).get() {
				changes = append(changes, Setting{Key: p.Key, Target: target, Value: v})
			}
		}
	}
	compare(sceneParams, 0, 0, 0)
	for after := range to.Sources {
		id := to.Sources[after].ID
		if before := from.SourceIndex(id); before >= 0 {
			compare(sourceParams, id, before, after)
		}
	}
	for after, g := range to.Groups {
		if before := from.GroupIndex(g.ID); before >= 0 {
			compare(groupParams, g.ID, before, after)
		}
	}
	return changes
}

// SettingName returns a setting's key as a cue has it, such as source.alto.gain.
// A source that has no name of its own is called by its number.
func (s *Scene) SettingName(setting Setting) string {
	p, index := s.locate(setting)
	switch {
	case p != nil && p.PerSource():
		return "source." + s.sourceReference(index) + "." + p.name()
	case p != nil && p.PerGroup():
		return "group." + s.Groups[index].Name + "." + p.name()
	}
	return setting.Key
}

func (s *Scene) sourceReference(index int) string {
	name := s.Sources[index].Name
	found, err := s.findSource(name)
	if name != "" && err == nil && found == index {
		return name
	}
	names := s.sourceNames()
	reference := strconv.Itoa(s.SourceNumber(index))
	for slices.Contains(names, reference) {
		reference = "#" + reference
	}
	return reference
}

func (s *Scene) sourceNames() []string {
	names := make([]string, len(s.Sources))
	for i := range s.Sources {
		names[i] = s.Sources[i].Name
	}
	return names
}

// parseKey is the inverse of SettingName. A name may hold dots, since a
// parameter of a source or a group has none.
func (s *Scene) parseKey(written string) (p *Param, target int, err error) {
	table, rest, _ := strings.Cut(written, ".")
	table = tomlfile.Normalise(table)
	key := tomlfile.Normalise(written)
	lastDot := strings.LastIndexByte(rest, '.')
	switch {
	case table != "source" && table != "group":
	case lastDot < 0:
		return nil, 0, fmt.Errorf("say which %s: %[1]s.NAME.%s", table, cmp.Or(tomlfile.Normalise(rest), "gain"))
	default:
		key = table + "." + tomlfile.Normalise(rest[lastDot+1:])
		target, err = s.findTarget(table, rest[:lastDot])
	}
	if err == nil && paramByKey[key] == nil {
		err = unknownParam(key)
	}
	return paramByKey[key], target, err
}

func (s *Scene) findTarget(table, reference string) (id int, err error) {
	if table == "group" {
		index, err := find("group", reference, s.groupNames(), func(n int) int { return n - 1 })
		if err != nil {
			return 0, err
		}
		return s.Groups[index].ID, nil
	}
	index, err := s.findSource(reference)
	if err != nil {
		return 0, err
	}
	return s.Sources[index].ID, nil
}

func (s *Scene) findSource(reference string) (index int, err error) {
	return find("source", reference, s.sourceNames(), s.SourceNumbered)
}

// find returns the index of the one thing that has a name, or else a number, or
// else the name in other letter case, with other spaces or with its accents encoded another way.
func find(kind, reference string, names []string, numbered func(int) int) (index int, err error) {
	same := func(name string) bool { return name == reference }
	if !slices.ContainsFunc(names, same) {
		if n, err := strconv.Atoi(strings.TrimLeft(reference, "#")); err == nil && n > 0 {
			if index := numbered(n); index >= 0 && index < len(names) {
				return index, nil
			}
		}
		plain := func(name string) string { return strings.Join(strings.Fields(norm.NFC.String(name)), " ") }
		same = func(name string) bool { return strings.EqualFold(plain(name), plain(reference)) }
	}
	index = slices.IndexFunc(names, same)
	switch {
	case index < 0 || reference == "":
		return 0, missing(kind, reference, names)
	case slices.ContainsFunc(names[index+1:], same):
		return 0, fmt.Errorf("several %ss are called %.60q; rename one, or give its number", kind, reference)
	}
	return index, nil
}

func missing(kind, name string, names []string) error {
	names = slices.DeleteFunc(slices.Clone(names), func(other string) bool { return other == "" })
	if len(names) == 0 {
		return fmt.Errorf("there is no %s %.60q", kind, name)
	}
	return fmt.Errorf("there is no %s %.60q; the nearest is %.60q", kind, name, tomlfile.Nearest(name, names))
}
