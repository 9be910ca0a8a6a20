package control

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/scene"
)

// place is where a show stood, as NAME.place.json has it. IDs do not outlast a
// run, so sources go by their numbers and groups by their names.
type place struct {
	Cue     int      `json:"cue"`
	CueName string   `json:"cue_name"`
	Seconds float64  `json:"seconds"`
	FiredS  *float64 `json:"fired_s"`
	Paused  bool     `json:"paused"`
	Locked  bool     `json:"locked"`

	StartedS map[int]float64 `json:"started_s"`
	Stopped  []int           `json:"stopped"`
	// Settings is how the state differed from that of the cue.
	Settings []placedSetting `json:"settings"`
	Text     string          `json:"text"`
}

type placedSetting struct {
	Key    string      `json:"key"`
	Source int         `json:"source,omitempty"`
	Group  string      `json:"group,omitempty"`
	Value  scene.Value `json:"value"`
}

func placeOf(now show, pieces engine.Place, locked bool) place {
	s := now.state
	p := place{Cue: now.cue, Seconds: pieces.Seconds, Paused: now.stopped, Locked: locked, StartedS: map[int]float64{}}
	p.Text = "before the first cue, at " + clockWords(p.Seconds)
	if pieces.FiredS.Set {
		p.FiredS = &pieces.FiredS.Value
	}
	for i := range s.Sources {
		if started, own := pieces.StartedS[s.Sources[i].ID]; own {
			p.StartedS[s.SourceNumber(i)] = started
		}
		if slices.Contains(pieces.Stopped, s.Sources[i].ID) {
			p.Stopped = append(p.Stopped, s.SourceNumber(i))
		}
	}
	for _, setting := range scene.Changes(now.cues.At(now.cue), s) {
		placed := placedSetting{Key: setting.Key, Value: setting.Value}
		if i := s.SourceIndex(setting.Target); i >= 0 {
			placed.Source = s.SourceNumber(i)
		} else if i := s.GroupIndex(setting.Target); i >= 0 {
			placed.Group = s.Groups[i].Name
		}
		p.Settings = append(p.Settings, placed)
	}
	if now.cue > 0 {
		cue := &now.piece.Cues[now.cue-1]
		p.CueName = cue.Name
		p.Text = fmt.Sprintf("in %s at %s", now.piece.CueLabel(now.cue), clockWords(p.Seconds))
		if started, _ := s.Pieces(cue); len(started) > 0 && !slices.Contains(pieces.Stopped, started[0]) {
			intoS := p.Seconds - pieces.StartedS[started[0]]
			p.Text += fmt.Sprintf(", %s into %s", clockWords(intoS), nameOf(s, cue.Start[0]))
		}
	}
	return p
}

// cueIn finds the place's cue in a scene that may have been edited since.
func (p *place) cueIn(s *scene.Scene) (int, error) {
	if p.Cue == 0 || p.Cue > 0 && p.Cue <= len(s.Cues) && s.Cues[p.Cue-1].Name == p.CueName {
		return p.Cue, nil
	}
	if i := slices.IndexFunc(s.Cues, func(c scene.Cue) bool { return c.Name == p.CueName }); i >= 0 && p.CueName != "" {
		return i + 1, nil
	}
	return 0, fmt.Errorf("the show stood %s, and the scene no longer has that cue; recall one", p.Text)
}

// resumed returns a show at the place. What the scene no longer has is left out.
func (p *place) resumed(now show) (next show, how transition, err error) {
	cue, err := p.cueIn(now.piece)
	if err != nil {
		return next, how, err
	}
	next = now.recalled(cue)
	next.state, next.stopped, next.standbyID = now.cues.At(cue), p.Paused, 0
	s := next.state
	for _, setting := range p.Settings {
		index := 0
		if setting.Source != 0 {
			index = s.SourceNumbered(setting.Source)
		} else if setting.Group != "" {
			index = slices.IndexFunc(s.Groups, func(g scene.Group) bool { return g.Name == setting.Group })
		}
		_ = s.Apply(setting.Key, index, setting.Value)
	}
	how.resume = &engine.Place{Seconds: p.Seconds, StartedS: map[int]float64{}}
	if p.FiredS != nil {
		how.resume.FiredS = scene.Some(*p.FiredS)
	}
	for i := range s.Sources {
		id := s.Sources[i].ID
		if started, own := p.StartedS[s.SourceNumber(i)]; own {
			how.resume.StartedS[id] = started
		} else if slices.Contains(p.Stopped, s.SourceNumber(i)) || now.cues.Waits(id) {
			how.resume.Stopped = append(how.resume.Stopped, id)
		}
	}
	return next, how, nil
}

// placeInterval is how often the file is renewed. It also shows another nave that this one is alive.
const placeInterval = 400 * time.Millisecond

// placeFile keeps a scene's place for as long as it plays. One that is found at the start tells of a crash.
type placeFile struct {
	path    string
	foreign bool // another nave plays the scene, and keeps the file
	holds   []byte
	at      time.Time
}

func placePath(scenePath string) string {
	return strings.TrimSuffix(scenePath, filepath.Ext(scenePath)) + ".place.json"
}

// openPlace returns the place that a crash has left beside a scene, or nil.
func openPlace(scenePath string) (f placeFile, left *place, err error) {
	const aliveWithin = 5 * placeInterval / 2
	f.path = placePath(scenePath)
	if !isFile(f.path) {
		return f, nil, nil
	}
	before := modified(f.path)
	for age := time.Since(before).Abs(); age < aliveWithin && !f.foreign; age += placeInterval / 8 {
		time.Sleep(placeInterval / 8)
		f.foreign = !modified(f.path).Equal(before)
	}
	if f.foreign {
		return f, nil, nil
	}
	data, err := os.ReadFile(f.path)
	if err == nil {
		err = json.Unmarshal(data, &left)
	}
	if err != nil {
		return f, nil, fmt.Errorf("the last run was cut off, and its place in %s cannot be read: %w", f.path, err)
	}
	return f, left, nil
}

// modified returns the zero time for a file that is not there.
func modified(path string) time.Time {
	if info, err := os.Stat(path); err == nil {
		return info.ModTime()
	}
	return time.Time{}
}

func (f *placeFile) write(p place) error {
	data, err := json.Marshal(p)
	if f.foreign || err != nil {
		return err
	}
	f.at = time.Now()
	if bytes.Equal(data, f.holds) && os.Chtimes(f.path, f.at, f.at) == nil {
		return nil
	}
	f.holds = data
	return atomicfile.WriteFile(f.path, data)
}

func (f *placeFile) remove() error {
	f.holds = nil
	if f.foreign {
		return nil
	}
	if err := os.Remove(f.path); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}
