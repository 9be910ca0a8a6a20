package scene

import (
	"fmt"
	"os"
	"strings"

	"github.com/nave/nave/internal/format/tomlfile"
	"github.com/nave/nave/measurements"
)

// cueSettings is the table whose keys hold names, and so keep their spelling.
const cueSettings = "cue.set"

// unsetWord stands in a cue for an optional parameter that is left to nave.
const unsetWord = "auto"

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
	return nil
}

func (l *loader) readCue(t *tomlfile.Table, cue *Cue) error {
	r := tableReader{Table: t}
	cue.Name = readKey(&r, "name", (*tomlfile.Value).Text, "")
	r.fail(t.Check("name", "at", "fade", "set"))
	cue.FadeS = r.number("fade", 0)
	if t.Get("at") != nil {
		cue.At = Some(r.number("at", 0))
	}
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
		if err := l.scene.findNamed(setting); err != nil {
			return Setting{}, leaf.Value.Errorf("%w", err)
		}
	}
	return setting, nil
}

// findNamed looks for the file or the room that a setting names, if it names one.
func (s *Scene) findNamed(setting Setting) error {
	name := setting.Value.Text()
	switch {
	case name == "":
	case setting.Has(NamesRoom):
		path, err := measurements.Locate(name, s.Dir)
		if err == nil && path != "" && roomDescription(path) == "" {
			err = fmt.Errorf("%s is no room: it has no %s", path, roomFile)
		}
		return err
	case setting.Has(NamesAudio):
		if info, err := os.Stat(s.Resolve(name)); err != nil || info.IsDir() {
			return fmt.Errorf("there is no file %s", s.Resolve(name))
		}
	}
	return nil
}
