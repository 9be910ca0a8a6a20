package scene_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/nave/nave/scene"
)

func openCopy(t fatal, path, text string) *scene.Document {
	t.Helper()
	d, _, err := scene.Open(write(t, path, text))
	must(t, err)
	return d
}

// save fails if the text could not be kept, or does not give the scene.
func save(t fatal, d *scene.Document, s *scene.Scene) *scene.Document {
	t.Helper()
	saved, backup, err := d.Save(s, d.Path())
	must(t, err)
	if backup != "" || !saved.Scene().Equal(s) {
		t.Fatal("this text was not kept:\n", d.Text(), "\nit became:\n", saved.Text())
	}
	return saved
}

// missingLines returns the lines of a that b lacks.
func missingLines(a, b string) (missing []string) {
	left := slices.Collect(strings.Lines(b))
	for line := range strings.Lines(a) {
		if i := slices.Index(left, line); i >= 0 {
			left = slices.Delete(left, i, i+1)
		} else {
			missing = append(missing, line)
		}
	}
	return missing
}

func TestSavingChangesOnlyTheLinesOfWhatWasChanged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.toml")
	params := slices.DeleteFunc(slices.Concat(scene.Params(), scene.GroupParams()), func(p scene.Param) bool {
		// These change other lines too, and have a test of their own.
		return slices.Contains([]string{"source.name", "source.number", "source.group", "group.name"}, p.Key) ||
			p.Key == "output.renderer"
	})
	rapid.Check(t, func(t *rapid.T) {
		text := read(t, rapid.SampledFrom([]string{concertFile, "testdata/version1.toml"}).Draw(t, "file"))
		text = strings.ReplaceAll(text, "\n", rapid.SampledFrom([]string{"\n", "\r\n"}).Draw(t, "line end"))
		text = rapid.SampledFrom([]string{"", "\ufeff"}).Draw(t, "mark") + text
		d := openCopy(t, path, text)
		s := d.Scene()
		for range rapid.IntRange(0, 6).Draw(t, "edits") {
			p := rapid.SampledFrom(params).Draw(t, "param")
			_ = s.Set(p.Key, rapid.IntRange(0, 2).Draw(t, "index"), p.Clamp(anyValue(t, p)))
		}
		if s.Validate() != nil {
			t.Skip("a cue puts a plane wave on the listener")
		}
		changes := scene.Changes(d.Scene(), s)
		save(t, d, s)
		saved := read(t, path)
		var names []string
		for _, change := range changes {
			names = append(names, strings.Split(change.Key, ".")...)
		}
		for _, line := range slices.Concat(missingLines(text, saved), missingLines(saved, text)) {
			line = strings.ToLower(strings.TrimSpace(line))
			inPosition := slices.Contains(names, "position") &&
				strings.ContainsAny(line[:min(len(line), 1)], "-0123456789")
			named := slices.ContainsFunc(names, func(name string) bool { return strings.Contains(line, name) })
			if !named && !inPosition && (line != "" || len(changes) == 0) {
				t.Fatalf("%q has changed for %v:\n%s", line, changes, saved)
			}
		}
		if gone := missingLines(text, saved); len(gone) > 2*len(changes) || comments(saved) != comments(text) {
			t.Fatalf("%v has cost the lines %q:\n%s", changes, gone, saved)
		}
	})
}

// comments returns all comments, given that only they have a space after a #.
func comments(text string) (all string) {
	for line := range strings.Lines(text) {
		if _, comment, found := strings.Cut(line[strings.LastIndexByte(line, '"')+1:], "# "); found {
			all += comment
		}
	}
	return all
}

// anyEdit changes the sources, the groups or the cues.
func anyEdit(t *rapid.T, s *scene.Scene) {
	pick := func(count int) int { return rapid.IntRange(0, count-1).Draw(t, "index") }
	names := []string{"", "bass", "Bass", "2", "#2", "a.b c", `"é"`, "choir"}
	name := scene.Text(rapid.SampledFrom(names).Draw(t, "name"))
	switch kind := rapid.IntRange(0, 14).Draw(t, "edit"); {
	case kind == 0 || len(s.Sources) == 0:
		s.AddSource(scene.DefaultSource())
	case kind == 1 || len(s.Cues) == 0:
		s.InsertCue(pick(len(s.Cues)+1), scene.Cue{Name: name.Text()})
	case kind == 2:
		s.RemoveSource(pick(len(s.Sources)))
	case kind == 3:
		key := rapid.SampledFrom([]string{"source.name", "source.group"}).Draw(t, "key")
		must(t, s.Set(key, pick(len(s.Sources)), name))
	case kind == 4:
		_ = s.Set("group.name", 0, name)
	case kind == 5 && len(s.Groups) > 0:
		s.RemoveGroup(pick(len(s.Groups)))
	case kind == 6:
		i, k := pick(len(s.Cues)), pick(len(s.Cues))
		s.Cues[i], s.Cues[k] = s.Cues[k], s.Cues[i]
	case kind == 7:
		i := pick(len(s.Cues))
		s.Cues = slices.Delete(s.Cues, i, i+1)
	case kind == 8:
		s.Sources[pick(len(s.Sources))].Path.Nodes = anyPath(t, true).Nodes
	case kind == 9:
		must(t, s.Set("source.number", pick(len(s.Sources)), scene.Number(float64(pick(5)))))
	case kind == 10:
		for i := range s.Sources {
			s.Sources[i].Number = s.SourceNumber(i)
		}
		slices.Reverse(s.Sources)
	case kind == 11 || kind == 12:
		ids := []int{s.Sources[pick(len(s.Sources))].ID}
		if len(s.Groups) > 0 && pick(2) == 0 {
			ids[0] = s.Groups[pick(len(s.Groups))].ID
		}
		if cue := &s.Cues[pick(len(s.Cues))]; kind == 11 {
			cue.PutPieces(ids, nil)
		} else {
			cue.PutPieces(nil, ids)
		}
	case kind == 13:
		i := pick(len(s.Cues))
		cue, when := &s.Cues[i], pick(4)
		cue.Number = scene.Some(s.Numbering().FreeAfter(i))
		cue.Curve = []scene.Curve{"", scene.EvenInDB, scene.RaisedCosine}[pick(3)]
		cue.At, cue.AfterS = scene.Optional[float64]{Set: when == 1}, scene.Optional[float64]{Set: when == 2}
		cue.AfterEnd = when == 3
	default:
		cue := &s.Cues[pick(len(s.Cues))]
		cue.FadeS = float64(pick(3))
		for _, key := range []string{"source.gain", "source.send", "source.facing"} {
			cue.Put(scene.Setting{Key: key, Target: s.Sources[pick(len(s.Sources))].ID, Value: scene.Number(-1.0 / 3)})
		}
	}
}

func TestAnyEditsOfSourcesGroupsAndCuesAreSavedIntoTheText(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.toml")
	texts := []string{
		read(t, concertFile),
		"source = [\n{ name = 'a' }, # A\n{ name = 'b' }\n]\ncue = [{ set = { 'source.a.gain' = 1 } }, {}]",
		"source.name = 'a'\n[cue]\n[cue.set.source.a]\ngain = 1\n",
		"[[source]]\n[[source]]\nname = 'bass'\n[[cue]]\nstart = [1, 'BASS']\n[[cue]]\nstop = 2\nafter = 'End'\n",
	}
	rapid.Check(t, func(t *rapid.T) {
		d := openCopy(t, path, rapid.SampledFrom(texts).Draw(t, "text"))
		s := d.Scene()
		for range 3 {
			for range rapid.IntRange(1, 5).Draw(t, "edits") {
				anyEdit(t, s)
			}
			if s.Validate() != nil {
				t.Skip("a group was removed from under a path that is too far out")
			}
			d = save(t, d, s)
			if !load(t, path).Equal(s) {
				t.Fatalf("the file is\n%s", d.Text())
			}
		}
	})
}

func TestRenamingASourceChangesItsNameAndItsKeysInTheCues(t *testing.T) {
	text := read(t, concertFile)
	d := openCopy(t, filepath.Join(t.TempDir(), "a.toml"), text)
	s := d.Scene()
	s.Sources[0].Name = "Mezzo"
	want := strings.NewReplacer("'Alto 1.b'", `"Mezzo"`, "Alto 1.b", "Mezzo").Replace(text)
	if got := save(t, d, s).Text(); got != want {
		t.Errorf("these lines differ: %q", missingLines(got, want))
	}
}

func TestATextThatCannotBeEditedIsKeptBesideTheScene(t *testing.T) {
	// The second cue's settings stand behind another table.
	const text = "# mine\n[[cue]]\nname = 'a'\n[[cue]]\nname = 'b'\n[room]\ngain = 1\n[cue.set]\nroom.gain = 2\n"
	d := openCopy(t, filepath.Join(t.TempDir(), "a.toml"), text)
	s := d.Scene()
	s.Cues = s.Cues[:1]
	_, backup, err := d.Save(s, d.Path())
	must(t, err)
	if !load(t, d.Path()).Equal(s) || read(t, backup) != text {
		t.Errorf("the scene is %q", read(t, d.Path()))
	}
	d = openCopy(t, d.Path(), "# later\n"+text)
	_, second, err := d.Save(s, d.Path())
	must(t, err)
	if read(t, backup) != text || read(t, second) != "# later\n"+text {
		t.Errorf("the second copy, %s, has replaced the first", second)
	}
}

func TestAnEditedFileMergesIntoTheSceneThatPlays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.toml")
	text := read(t, concertFile)
	d := openCopy(t, path, text)
	desk := d.Scene()
	desk.Sources[1].SendDB = -9
	desk.Room.GainDB = -20
	desk.Cues[0].FadeS = 7
	desk.AddSource(scene.Source{Name: "at the desk"})

	edited := strings.NewReplacer("-3.0", "-5", "choir", "singers", "bass", "basso", "12.5", "13",
		"# On the left", "[[source]]\nname = 'first'\nnumber = 9\n", "source.3.", "source.4.").Replace(text)
	next := openCopy(t, path, edited).Following(d, desk)
	got := desk.Merge(d.Scene(), next.Scene())
	var names []string
	for _, source := range got.Sources {
		names = append(names, source.Name)
	}
	if !slices.Equal(names, []string{"first", "Alto 1.b", "basso", "", "at the desk"}) {
		t.Fatalf("the sources are %q", names)
	}
	bass, kyrie := got.Sources[2], got.Cues[0]
	if bass.ID != desk.Sources[1].ID || bass.SendDB != -9 || got.Room.GainDB != -5 ||
		got.Sources[1].Group != "singers" ||
		kyrie.FadeS != 7 || kyrie.At.Value != 13 || got.Sources[0].ID == got.Sources[4].ID {
		t.Errorf("the scene is %+v", got)
	}
}

// Whatever loads can be edited and saved.
func FuzzSave(f *testing.F) {
	fixture, err := os.ReadFile(concertFile)
	must(f, err)
	f.Add(string(fixture))
	f.Add("source = [{name = “a”, gain = −1}]\ncue.set = {source.a.gain = 2}")
	path := filepath.Join(f.TempDir(), "a.toml")
	f.Fuzz(func(t *testing.T, text string) {
		d, _, err := scene.Open(write(t, path, text))
		if err != nil {
			return
		}
		s := d.Scene()
		s.Room.Low.Hz = 55
		s.AddSource(scene.DefaultSource())
		s.Sources[0].Name = "renamed"
		s.RemoveSource(len(s.Sources) / 2)
		s.InsertCue(0, scene.Cue{Name: "new"})
		if _, _, err := d.Save(s, path); err == nil && !load(t, path).Equal(s) {
			t.Errorf("it is saved as %q", read(t, path))
		}
	})
}
