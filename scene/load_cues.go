package scene

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/tomlfile"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/venue"
)

// cueSettings is the table whose keys hold names, and so keep their spelling.
const cueSettings = "cue.set"

// unsetWord stands in a cue for an optional parameter that is left to nave.
const unsetWord = "auto"

// endWord is the after of a cue that waits for the end of what the one before has started.
const endWord = "end"

func (l *loader) readGroups(v *tomlfile.Value) error {
	tables, err := v.Tables()
	if err != nil {
		return err
	}
	s := l.scene
	for i, t := range tables {
		s.Groups = append(s.Groups, Group{ID: s.newID()})
		if err := l.readParams(t, "group", groupParams, i); err != nil {
			return err
		}
		if err := s.checkGroup(i); err != nil {
			return t.Errorf("%w", err)
		}
	}
	return nil
}

func (l *loader) readCues(v *tomlfile.Value) error {
	tables, err := v.Tables()
	if err != nil {
		return err
	}
	if len(tables) > MaxCues {
		return tables[MaxCues].Errorf("%d cues are more than the limit of %d", len(tables), MaxCues)
	}
	s := l.scene
	latestS := 0.0
	for i, t := range tables {
		s.InsertCue(i, Cue{})
		cue := &s.Cues[i]
		if err := l.readCue(t, cue); err != nil {
			return fmt.Errorf("%w, in %s", err, s.CueLabel(i+1))
		}
		if cue.At.Set && cue.At.Value < latestS {
			warning := t.Errorf("the clock will not fire %s: a cue above it has a later time", s.CueLabel(i+1))
			l.warnings = append(l.warnings, warning.Error())
		}
		latestS = max(latestS, cue.At.Or(0))
	}
	if number, err := s.checkCues(); err != nil {
		return tables[number-1].Errorf("%w", err)
	}
	l.warnOfCues(tables)
	return nil
}

// warnOfCues reports the first misleading number, and each cue that waits for an end that never comes.
func (l *loader) warnOfCues(tables []*tomlfile.Table) {
	s := l.scene
	for i := range s.Cues {
		if misleading := s.Numbering().misleading(i + 1); misleading != "" {
			l.warnings = append(l.warnings, tables[i].Errorf("%s", misleading).Error())
			break
		}
	}
	state := s.WithoutCues()
	for i := range s.Cues {
		_ = state.applyCue(&s.Cues[i]) // they have been checked
		if i+1 == len(s.Cues) || !s.Cues[i+1].AfterEnd {
			continue
		}
		started, _ := state.Pieces(&s.Cues[i])
		ends := func(id int) bool { return state.Sources[state.SourceIndex(id)].Ends() }
		if len(started) > 0 && !slices.ContainsFunc(started, ends) {
			warning := tables[i+1].Errorf("%s waits for Go: what %s starts loops or is live, and so has no end",
				s.CueLabel(i+2), s.CueLabel(i+1))
			l.warnings = append(l.warnings, warning.Error())
		}
	}
}

func (l *loader) readCue(t *tomlfile.Table, cue *Cue) error {
	r := tableReader{Table: t}
	cue.Name = readKey(&r, "name", (*tomlfile.Value).Text, "")
	r.fail(t.Check("name", "number", "at", "after", "fade", "curve", "start", "stop", "set"))
	cue.FadeS = r.number("fade", 0)
	if t.Get("at") != nil {
		cue.At = Some(r.number("at", 0))
	}
	if t.Get("number") != nil {
		cue.Number = Some(r.number("number", 0))
	}
	if v := t.Get("after"); v != nil {
		r.fail(readAfter(v, cue))
	}
	cue.Curve = Curve(strings.ToLower(strings.TrimSpace(readKey(&r, "curve", (*tomlfile.Value).Text, ""))))
	cue.Start = readKey(&r, "start", l.scene.readPieces, nil)
	cue.Stop = readKey(&r, "stop", l.scene.readPieces, nil)
	set := readKey(&r, "set", (*tomlfile.Value).Table, nil)
	if r.err != nil {
		return r.err
	}
	for _, leaf := range set.Leaves() {
		setting, err := l.readSetting(leaf)
		if err != nil {
			return err
		}
		if cue.Sets(setting) {
			return leaf.Value.Errorf("it is given twice")
		}
		cue.Set = append(cue.Set, setting)
	}
	return nil
}

func readAfter(v *tomlfile.Value, cue *Cue) error {
	if word, _ := v.Text(); strings.EqualFold(strings.TrimSpace(word), endWord) {
		cue.AfterEnd = true
		return nil
	}
	seconds, err := v.Float()
	if err != nil {
		return v.Errorf("want a number of seconds, or %q", endWord)
	}
	cue.AfterS = Some(seconds)
	return nil
}

func (l *loader) readSetting(leaf tomlfile.Leaf) (Setting, error) {
	p, target, err := l.scene.parseKey(strings.Join(leaf.Keys, "."))
	if err != nil {
		return Setting{}, leaf.Value.Errorf("%w", err)
	}
	setting := Setting{Key: p.Key, Target: target}
	if word, _ := leaf.Value.Text(); !p.Optional || !strings.EqualFold(word, unsetWord) {
		setting.Value, err = readValue(leaf.Value, p.Kind)
		if err != nil {
			return Setting{}, err
		}
	}
	setting.Value = p.adapt(setting.Value)
	for _, err := range []error{p.check(setting.Value), l.scene.checkSetting(p, setting.Value)} {
		if err != nil {
			return Setting{}, leaf.Value.Errorf("%w", err)
		}
	}
	if l.findFiles {
		if err := l.scene.FindNamed(setting); err != nil {
			return Setting{}, leaf.Value.Errorf("%w", err)
		}
	}
	return setting, nil
}

// FindNamed looks for the file, the room or the venue that a setting names, if it names one.
func (s *Scene) FindNamed(setting Setting) error {
	name := setting.Value.Text()
	switch {
	case name == "":
	case setting.Has(NamesRoom):
		path, err := measurements.Locate(name, s.Dir)
		if err == nil && path != "" && roomDescription(path) == "" {
			err = fmt.Errorf("%s is no room: it has no %s", path, roomFile)
		}
		return err
	case setting.Has(NamesVenue):
		_, err := venue.Find(s.Resolve(name))
		return err
	case setting.Has(NamesAudio):
		if info, err := os.Stat(s.Resolve(name)); err != nil || info.IsDir() {
			return fmt.Errorf("there is no file %s", s.Resolve(name))
		}
	}
	return nil
}
