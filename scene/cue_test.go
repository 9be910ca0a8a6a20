package scene_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/nave/nave/scene"
)

const concertFile = "testdata/concert.toml"

func atCue(t fatal, s *scene.Scene, number int) *scene.Scene {
	t.Helper()
	state, err := s.AtCue(number)
	must(t, err)
	return state
}

func TestTheStateAtACueIsTheSceneWithTheCuesUpToIt(t *testing.T) {
	s := load(t, concertFile)
	want := s.WithoutCues()
	for number, change := range []func(){
		func() {},
		func() {
			want.Sources[0].Position = vec(0, 8, 0)
			want.Groups[0].GainDB = -6
		},
		func() {
			want.Sources[2].GainDB = -2
			want.Room.Use = "simulated"
			must(t, want.Set("room.size", 0, scene.Value{}))
			want.Sources[1].Position = vec(1, 2, 0)
			want.Sources[1].Path.Nodes = nil
		},
		func() {
			want.Room.RotationDeg = 10
			want.Sources[1].Mute = true
			want.Sources[1].Group = "choir"
		},
	} {
		change()
		if got := atCue(t, s, number); !got.Equal(want) {
			t.Errorf("at cue %d these differ: %v", number, scene.Changes(want, got))
		}
	}
	if _, err := s.AtCue(4); err == nil {
		t.Error("there is a cue 4")
	}
	for reference, want := range map[string]int{"Gloria": 2, "kyrie": 1, "3": 3, "4": 0, "Credo": 0, "": 0} {
		if got, err := s.FindCue(reference); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q is cue %d, %v", reference, got, err)
		}
	}
}

func TestBadCuesAndGroupsAreRefusedWhenTheSceneOpens(t *testing.T) {
	const cue = "[[source]]\nname = 'alto'\n[[cue]]\nname = 'Kyrie'\n[cue.set]\n"
	for text, want := range map[string]string{
		cue + "'source.atlo.gain' = 1":        `:6: cue.set.source.atlo.gain: there is no source "atlo"; the nearest`,
		cue + "'group.choir.gain' = 1":        `there is no group "choir", in cue 1 ("Kyrie")`,
		cue + "'source.alto.group' = 'choir'": `:6: cue.set.source.alto.group: there is no group "choir"`,

		cue + "'source.alto.file' = 'absent.wav'":                    ":6: cue.set.source.alto.file: there is no file",
		cue + "'room.use' = 'nowhere'":                               ":6: cue.set.room.use: room ",
		cue + "'room.use' = '.'":                                     "is no room",
		cue + "'room.gian' = 1":                                      "the nearest known one is room.gain",
		cue + "'source.gain' = 1":                                    "say which source",
		cue + "'output.layout' = 'quad'":                             "cannot change while playing",
		cue + "'room.balance' = 2":                                   ":6: cue.set.room.balance: 2 is out of range",
		cue + "'room.gain' = 2\nroom.gain = 1":                       ":7: cue.set.room.gain: it is given twice",
		cue + "source.alto = { type = 'plane', position = [0, 0] }":  `:3: cue 1 ("Kyrie"): source 1 ("alto"): a plane`,
		"[[source]]\nname = 'alto'\n" + cue + "source.alto.gain = 1": `several sources are called "alto"`,
		"[[cue]]\nfade = -1":                                         "fade: -1 is out of range",
		"[[cue]]\nat = '1:30'":                                       ":2: cue.at: expected a number",
		"[[cue]]\nfad = 1":                                           "the nearest known key is fade",
		"[[group]]\nname = 'a'\n[[group]]\nname = 'a'":               `:3: there is a group called "a" already`,
		"[[group]]\ngain = 1":                                        "a group needs a name",
		"[[source]]\ngroup = 'choir'":                                `there is no group "choir"`,
		"[[source]]\nnumber = 2\n[[source]]":                         ":3: source 2: has the number 2, as source 1 has",
	} {
		path := write(t, filepath.Join(t.TempDir(), "a.toml"), text)
		_, _, err := scene.Load(path)
		if err == nil || !strings.HasPrefix(err.Error(), path+":") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	_, warnings, err := scene.Load(write(t, filepath.Join(t.TempDir(), "a.toml"), "cue = [{at = 5}, {at = 2}]"))
	if err != nil || !strings.Contains(fmt.Sprint(warnings), "the clock will not fire cue 2") {
		t.Errorf("times out of order give %q, %v", warnings, err)
	}
}

func TestRemovingASourceKeepsTheNumbersAndTheCuesOfTheOthers(t *testing.T) {
	s := load(t, concertFile)
	s.RemoveSource(1)
	added := s.AddSource(scene.DefaultSource())
	if got := [3]int{s.SourceNumber(0), s.SourceNumber(1), s.SourceNumber(added)}; got != [3]int{7, 3, 8} {
		t.Errorf("the numbers are %v", got)
	}
	if last := atCue(t, s, 3); last.Sources[1].GainDB != -2 || last.Sources[1].Mute {
		t.Errorf("the cues make %+v", last.Sources[1])
	}
}

func TestAGroupTurnsAndThenMovesAndLeavesItsSourcesWhereTheyWere(t *testing.T) {
	s := load(t, concertFile)
	s.Groups[0].RotationDeg = 90
	s.Groups[0].GainDB = -4
	g := s.GroupOf(&s.Sources[0])
	heard := g.Place(s.Sources[0].Position)
	if !near(heard, vec(-3, 0, 0), 1e-9) || !near(g.Unplace(heard), vec(-2, 3, 0), 1e-9) {
		t.Errorf("it is heard at %v", heard)
	}
	s.RemoveGroup(0)
	must(t, s.Validate())
	if alto := s.Sources[0]; alto.Position != heard || alto.GainDB != -4 || alto.FacingDeg != 90 || alto.Group != "" {
		t.Errorf("without its group it is %+v", alto)
	}
}

func TestFadesGoInDecibelsByRatiosAndTheShortWay(t *testing.T) {
	s := load(t, concertFile)
	s.Sources[1].Type = scene.Plane
	for _, c := range []struct {
		key               string
		target            int
		from, to, quarter scene.Value
	}{
		{"room.gain", 0, scene.Number(0), scene.Number(-40), scene.Number(-10)},
		{"room.rotation", 0, scene.Number(170), scene.Number(-150), scene.Number(180)},
		{"room.rotation", 0, scene.Number(10), scene.Number(350), scene.Number(5)},
		{"room.low.hz", 0, scene.Number(100), scene.Number(1600), scene.Number(200)},
		{"source.position", 1, scene.Numbers(0, 4, 0), scene.Numbers(8, 0, 4), scene.Numbers(2, 3, 1)},
		{"source.position", 2, scene.Numbers(0, 2, 0), scene.Numbers(-math.Sqrt(3), -1, 0),
			scene.Numbers(-1, math.Sqrt(3), 0)},
	} {
		f, ok := s.NewFade(c.from, scene.Setting{Key: c.key, Target: c.target, Value: c.to})
		got := f.At(0.25).Value
		if !ok || !near(got.Vec(), c.quarter.Vec(), 1e-9) || f.At(0).Value != c.from || f.At(1).Value != c.to {
			t.Errorf("%s from %s to %s is %s after a quarter", c.key, c.from, c.to, got)
		}
	}
	if _, ok := s.NewFade(scene.Bool(true), scene.Setting{Key: "output.mute", Value: scene.Bool(false)}); ok {
		t.Error("a switch fades")
	}
}

func TestACueMadeOfTheChangesLeadsToTheSameState(t *testing.T) {
	base := load(t, concertFile).WithoutCues()
	rapid.Check(t, func(t *rapid.T) {
		changed := base.Clone()
		for range 12 {
			p := rapid.SampledFrom(scene.Params()).Draw(t, "param")
			ofTheScene := slices.Contains([]string{"source.group", "source.wait", "source.safe"}, p.Key)
			if p.Live && !scene.Momentary(p.Key) && !ofTheScene {
				_ = changed.Apply(p.Key, 0, p.Clamp(anyValue(t, p)))
			}
		}
		changed.Room.Size = base.Room.Size
		s := base.Clone()
		s.InsertCue(0, scene.Cue{Set: scene.CueSettings(base, changed)})
		if differences := scene.Changes(atCue(t, s, 1), changed); differences != nil {
			t.Fatalf("the cue %v misses %v", s.Cues[0].Set, differences)
		}
	})
}

func TestTheTransportChoosesAmongTimedCuesAndLeavesTheOthers(t *testing.T) {
	s := loadText(t, "cue = [{}, {at = 2}, {}, {at = 5}, {}]")
	for _, c := range [][3]int{{0, 0, 0}, {1, 0, 1}, {5, 0, 1}, {0, 2, 2}, {3, 4, 3}, {5, 4, 3}, {1, 9, 4}, {5, 9, 5}} {
		if got := s.CueAtTime(c[0], float64(c[1])); got != c[2] {
			t.Errorf("from cue %d to %d s gives cue %d", c[0], c[1], got)
		}
	}
	if got := [3]int{s.NextTimed(0, 0), s.NextTimed(1, 3), s.NextTimed(4, 0)}; got != [3]int{2, 4, 0} {
		t.Errorf("the next timed cues are %v", got)
	}
}

func TestANameIsFoundWhateverItsSpacesAndCase(t *testing.T) {
	s := scene.Default()
	s.InsertCue(0, scene.Cue{Name: "Agnus\u00a0Dei"})
	if number, err := s.FindCue("agnus  dei "); number != 1 {
		t.Error(number, err)
	}
}
