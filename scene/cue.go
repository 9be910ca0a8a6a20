package scene

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// The limits of the cue list.
const (
	MaxCues  = 10000
	MaxFadeS = 3600
	MaxTimeS = 1e7 // on the transport
)

// Curve is the line along which a cue fades levels.
type Curve string

// The curves. The empty one is EvenInDB.
const (
	EvenInDB     Curve = "db"
	RaisedCosine Curve = "s" // in amplitude
)

// Cue is one [[cue]] table. In this package a cue's number is its place, from 1, and 0
// stands for the scene before its first cue. Numbering is what the operator calls it.
type Cue struct {
	// ID is to a cue what Source.ID is to a source. InsertCue gives it.
	ID    int
	Name  string
	At    Optional[float64] // seconds on the transport
	FadeS float64
	Set   []Setting

	Number Optional[float64]
	// Start and Stop hold the IDs of sources and groups.
	Start, Stop []int
	// AfterS fires it so long after the cue before it, and AfterEnd when what that started has ended.
	// It has at most one of them and At, and with none it waits for Go.
	AfterS   Optional[float64]
	AfterEnd bool
	Curve    Curve
}

// Follows reports whether the cue before it sets off this one.
func (c *Cue) Follows() bool { return c.AfterS.Set || c.AfterEnd }

// cueHeading is all of a cue but what it does.
type cueHeading struct {
	name   string
	number Optional[float64]
	timing cueTiming
	fadeS  float64
	curve  Curve
}

type cueTiming struct {
	at, afterS Optional[float64]
	afterEnd   bool
}

func (c *Cue) heading() cueHeading {
	return cueHeading{c.Name, c.Number, cueTiming{c.At, c.AfterS, c.AfterEnd}, c.FadeS, c.Curve}
}

// InsertCue gives a cue a fresh ID and puts it at an index of Cues. It panics if
// the index is out of range.
func (s *Scene) InsertCue(index int, cue Cue) {
	cue.ID = s.newID()
	s.Cues = slices.Insert(slices.Clip(s.Cues), index, cue)
}

// CueNumber returns the number of the cue that has an ID, or 0.
func (s *Scene) CueNumber(id int) int {
	return 1 + slices.IndexFunc(s.Cues, func(c Cue) bool { return c.ID == id })
}

// FindCue returns the number of the cue that has a name, or else is called so in the Numbering.
// Once any cue has a Number, the Numbering goes before the names.
func (s *Scene) FindCue(reference string) (number int, err error) {
	numbering := s.Numbering()
	called, err := strconv.ParseFloat(reference, 64)
	if place := numbering.PlaceOf(called); err == nil && numbering.HasOwn() && place > 0 {
		return place, nil
	}
	names := make([]string, len(s.Cues))
	for i := range s.Cues {
		names[i] = s.Cues[i].Name
	}
	index, err := find("cue", reference, names, func(n int) int { return numbering.PlaceOf(float64(n)) - 1 })
	if err != nil {
		return 0, err
	}
	return index + 1, nil
}

// CueLabel names a cue for messages: cue 2 ("Kyrie").
func (s *Scene) CueLabel(number int) string { return s.Numbering().label(number) }

// AtCue returns the state at a cue: the scene with the cues up to that one applied
// in order. The state has no cues of its own. It is an error if there is no such
// cue, or if one of them cannot be applied.
func (s *Scene) AtCue(number int) (*Scene, error) {
	if number < 0 || number > len(s.Cues) {
		return nil, fmt.Errorf("there is no cue %d: the scene has %d", number, len(s.Cues))
	}
	state := s.WithoutCues()
	for i := range number {
		if err := state.applyCue(&s.Cues[i]); err != nil {
			return nil, fmt.Errorf("%s: %w", s.CueLabel(i+1), err)
		}
	}
	return state, nil
}

// WithoutCues is Clone for all but the cues.
func (s *Scene) WithoutCues() *Scene {
	bare := *s
	bare.Cues = nil
	return bare.Clone()
}

// ApplyCue changes a state as a cue does. After an error the state may be half changed.
func (s *Scene) ApplyCue(cue *Cue) error {
	return cmp.Or(cue.check(), s.checkPieces(cue), s.applyCue(cue))
}

// applyCue gives the same result in whatever order the settings are written.
func (s *Scene) applyCue(cue *Cue) error {
	for rank := -1; rank <= 1; rank++ {
		for _, setting := range cue.Set {
			if paramByKey[setting.Key].rankOf(setting.Value) != rank {
				continue
			}
			if err := s.applySetting(setting); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Scene) applySetting(setting Setting) error {
	p, index := s.locate(setting)
	switch {
	case paramByKey[setting.Key] == nil:
		return unknownParam(setting.Key)
	case p == nil:
		return fmt.Errorf("%s: the scene has nothing with the ID %d", setting.Key, setting.Target)
	}
	return cmp.Or(s.checkSetting(p, setting.Value), s.Apply(setting.Key, index, setting.Value))
}

// checkSetting refuses what no cue may set.
func (s *Scene) checkSetting(p *Param, v Value) error {
	switch {
	case !p.Live:
		return fmt.Errorf("%s cannot change while playing, so no cue can set it", p.Key)
	case p.Has(notInCues):
		return fmt.Errorf("no cue can set %s", p.Key)
	case p.Has(NamesGroup):
		return s.checkMembership(v.Text())
	}
	return nil
}

func (c *Cue) check() error {
	if err := paramByKey["source.name"].check(Text(c.Name)); err != nil {
		return fmt.Errorf("name: %w", err)
	}
	if at := c.At.Or(0); !(at >= 0 && at <= MaxTimeS) {
		return fmt.Errorf("at: %g is out of range: it must be 0 to %.0f s", at, MaxTimeS)
	}
	if after := c.AfterS.Or(0); !(after >= 0 && after <= MaxTimeS) {
		return fmt.Errorf("after: %g is out of range: it must be 0 to %.0f s", after, MaxTimeS)
	}
	if c.At.Set && c.Follows() || c.AfterS.Set && c.AfterEnd {
		return errors.New("it has more than one time; keep either at or after")
	}
	if number := c.Number.Or(1); !(number > 0 && number <= MaxCueNumber) {
		return fmt.Errorf("number: %g is out of range: it must be above 0 and up to %d", number, MaxCueNumber)
	}
	if c.Curve != "" && c.Curve != EvenInDB && c.Curve != RaisedCosine {
		return fmt.Errorf("curve: there is no curve %.20q; want %q or %q", c.Curve, EvenInDB, RaisedCosine)
	}
	if !(c.FadeS >= 0 && c.FadeS <= MaxFadeS) {
		return fmt.Errorf("fade: %g is out of range: it must be 0 to %d s", c.FadeS, MaxFadeS)
	}
	for i, setting := range c.Set {
		if slices.ContainsFunc(c.Set[:i], setting.SameParam) {
			return fmt.Errorf("it sets %s twice", setting.Key)
		}
	}
	return nil
}

// checkCues returns the first cue that is wrong, and why.
func (s *Scene) checkCues() (number int, err error) {
	if len(s.Cues) == 0 {
		return 0, nil
	}
	if len(s.Cues) > MaxCues {
		return MaxCues + 1, fmt.Errorf("%d cues are more than the limit of %d", len(s.Cues), MaxCues)
	}
	state := s.WithoutCues()
	for i := range s.Cues {
		if err := state.ApplyCue(&s.Cues[i]); err != nil {
			return i + 1, fmt.Errorf("%s: %w", s.CueLabel(i+1), err)
		}
	}
	return s.Numbering().check()
}

// DropStraySettings takes out of the cues what they set, start and stop of sources and groups that are gone.
func (s *Scene) DropStraySettings() {
	stray := func(setting Setting) bool {
		p, _ := s.locate(setting)
		return p == nil && paramByKey[setting.Key] != nil
	}
	s.changeCues(stray, func(set []Setting) []Setting { return slices.DeleteFunc(set, stray) })
	gone := func(id int) bool { return !s.hasPiece(id) }
	cues := slices.Clone(s.Cues)
	for i := range cues {
		if cue := &cues[i]; slices.ContainsFunc(cue.Start, gone) || slices.ContainsFunc(cue.Stop, gone) {
			cue.Start = slices.DeleteFunc(slices.Clone(cue.Start), gone)
			cue.Stop = slices.DeleteFunc(slices.Clone(cue.Stop), gone)
			s.Cues = cues
		}
	}
}

// changeCues gives each cue that has a chosen setting what change makes of a copy of its settings.
func (s *Scene) changeCues(chosen func(Setting) bool, change func([]Setting) []Setting) {
	cues := slices.Clone(s.Cues)
	for i := range cues {
		if slices.ContainsFunc(cues[i].Set, chosen) {
			cues[i].Set = change(slices.Clone(cues[i].Set))
			s.Cues = cues
		}
	}
}

// Cued reports whether any cue sets a setting's parameter, or resets it by
// setting another.
func (s *Scene) Cued(setting Setting) bool {
	related, _ := setting.Related()
	resets := setting.Has(resetByRelated)
	for i := range s.Cues {
		if s.Cues[i].Sets(setting) || resets && s.Cues[i].Sets(related) {
			return true
		}
	}
	return false
}

// Sets reports whether the cue sets a setting's parameter.
func (c *Cue) Sets(setting Setting) bool {
	for i := range c.Set {
		if c.Set[i].Target == setting.Target && c.Set[i].Key == setting.Key {
			return true
		}
	}
	return false
}

// Put adds settings to the cue, in place of those that it has for the same parameters.
func (c *Cue) Put(settings ...Setting) {
	c.Set = slices.Clone(c.Set)
	for _, setting := range settings {
		if i := slices.IndexFunc(c.Set, setting.SameParam); i >= 0 {
			c.Set[i] = setting
		} else {
			c.Set = append(c.Set, setting)
		}
	}
}
