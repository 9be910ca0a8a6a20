package scene_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/scene"
)

const choir = `[[group]]
name = "choir"
[[source]]
name = "alto"
group = "choir"
[[source]]
name = "bass"
group = "choir"
[[source]]
name = "organ"
input = 1
`

func TestBadCuesAreRefusedWithTheLineAndTheCause(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.toml")
	for keys, want := range map[string]string{
		`start = ["alto", "organn"]`:                   `group "organn"; the nearest is "organ"`,
		`stop = [9]`:                                   "there is no source or group",
		`start = true`:                                 "13: cue.start",
		"start = 'alto'\nstop = ['ALTO']":              `names "alto" twice`,
		"at = 1\nafter = 2":                            "keep either at or after",
		`after = "soon"`:                               `want a number of seconds, or "end"`,
		`after = -1`:                                   "after: -1 is out of range",
		`number = 0`:                                   "number: 0 is out of range",
		"number = 2\n[[cue]]\nnumber = 2.0":            "cue 2 has the same number as cue 2",
		`curve = "linear"`:                             `there is no curve "linear"`,
		`set = { "source.alto.safe" = true }`:          "no cue can set source.safe",
		"start = 'organ'\n[[group]]\nname = \"organ\"": `write "source.organ" or "group.organ"`,
	} {
		_, _, err := scene.Load(write(t, path, choir+"[[cue]]\n"+keys))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "a.toml:") {
			t.Errorf("%s gives %v, want %q", keys, err, want)
		}
	}
}

func TestMisleadingNumbersAndEndsThatNeverComeAreWarnedOf(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.toml")
	for cues, want := range map[string]string{
		`{ name = "1" }, { name = "1.5" }, { name = "2" }`: "give it number = 1.5",
		`{ number = 2 }, {}`:                             "the number 2 recalls",
		`{ start = "organ" }, { after = "end" }`:         "has no end",
		`{ name = "1" }, { name = "1.5", number = 1.5 }`: "",
	} {
		_, warnings, err := scene.Load(write(t, path, "cue = ["+cues+"]\n"+choir))
		must(t, err)
		if said := strings.Join(warnings, "\n"); !strings.Contains(said, want) || (said == "") != (want == "") {
			t.Errorf("%s warns %q, want %q", cues, said, want)
		}
	}
}

func TestACueIsFoundByItsNumberOnceAnyHasOne(t *testing.T) {
	s := loadText(t, `cue = [{ name = "2" }, { number = 1.1 }, { number = 2 }, { name = "last" }]`)
	for reference, want := range map[string]int{"1": 1, "1.1": 2, "2": 3, "3": 0, "4": 4, "last": 4, "1.2": 0} {
		if got, _ := s.FindCue(reference); got != want {
			t.Errorf("%q finds the cue in place %d, want %d", reference, got, want)
		}
	}
	if got := s.Numbering().PlaceOf(float64(float32(1.1))); got != 2 {
		t.Errorf("1.1, as OSC sends it, finds place %d", got)
	}
	for after, want := range []float64{0.5, 1.01, 1.5, 3, 5} {
		if got := s.Numbering().FreeAfter(after); got != want {
			t.Errorf("a cue after place %d would be %g, want %g", after, got, want)
		}
	}
}

func TestAGroupThatIsRemovedLeavesItsStartsToItsSources(t *testing.T) {
	s := loadText(t, choir+"[[cue]]\nstart = 'choir'\nstop = 'bass'\n[[cue]]\nstop = ['choir', 'organ']")
	alto, bass, organ := s.Sources[0].ID, s.Sources[1].ID, s.Sources[2].ID
	for range 2 {
		start, stop := s.Pieces(&s.Cues[0])
		_, last := s.Pieces(&s.Cues[1])
		want := [][]int{{alto}, {bass}, {alto, bass, organ}}
		if !slices.EqualFunc([][]int{start, stop, last}, want, slices.Equal) {
			t.Errorf("with %d groups it starts %v and stops %v, and then %v", len(s.Groups), start, stop, last)
		}
		if len(s.Groups) > 0 {
			s.RemoveGroup(0)
		}
	}
	s.RemoveSource(0)
	must(t, s.Validate())
}

func TestAnSFadeIsARaisedCosineInAmplitude(t *testing.T) {
	s := loadText(t, choir)
	fade, _ := s.NewFade(scene.Number(scene.SilentDB), scene.Setting{Key: "output.gain", Value: scene.Number(0)})
	alongS := fade.Along(scene.RaisedCosine)
	for _, share := range []float64{0.1, 0.25, 0.5, 0.9} {
		want := 40 * math.Log10(math.Sin(share*math.Pi/2))
		if got := alongS.At(share).Value.Number(); math.Abs(got-want) > 1e-9 {
			t.Errorf("at %g it is %g dB, want %g", share, got, want)
		}
	}
	turn, _ := s.NewFade(scene.Number(0), scene.Setting{Key: "room.rotation", Value: scene.Number(40)})
	turn = turn.Along(scene.RaisedCosine)
	if turn.At(0.25).Value.Number() != 10 || fade.At(0.5).Value.Number() != -60 {
		t.Error("the curve has reached an angle, or a fade without it")
	}
}
