package control_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/scene"
)

// anySetting draws a value for a parameter that sets no other.
func anySetting(t *rapid.T, s *scene.Scene) (setting scene.Setting, index int) {
	setting.Key = rapid.SampledFrom([]string{
		"source.gain", "source.mute", "source.send", "source.solo", "source.position", "source.loop",
		"group.gain", "group.mute", "room.gain", "room.rotation", "output.gain", "output.mute",
	}).Draw(t, "key")
	p, _ := scene.LookupParam(setting.Key)
	if p.PerSource() {
		index = rapid.IntRange(0, len(s.Sources)-1).Draw(t, "source")
		setting.Target = s.Sources[index].ID
	} else if p.PerGroup() {
		setting.Target = s.Groups[0].ID
	}
	x := float64(rapid.IntRange(-3, 0).Draw(t, "value"))
	setting.Value = p.Clamp(scene.Number(x))
	if p.Kind == scene.PositionKind {
		setting.Value = scene.Numbers(x, 2, 0)
	}
	return setting, index
}

func anyCue(t *rapid.T, s *scene.Scene) (cue scene.Cue) {
	for range rapid.IntRange(0, 3).Draw(t, "settings") {
		setting, _ := anySetting(t, s)
		cue.Put(setting)
	}
	for _, src := range s.Sources {
		switch rapid.IntRange(0, 4).Draw(t, "piece") {
		case 1:
			cue.Start = append(cue.Start, src.ID)
		case 2:
			cue.Stop = append(cue.Stop, src.ID)
		}
	}
	return cue
}

func TestGoChangesNothingThatItsCueDoesNotName(t *testing.T) {
	d, _, err := scene.Open(writePieces(t, pieces+"group = 'choir'\n"+mutedMicrophone+"[[group]]\nname = 'choir'\n"))
	must(t, err)
	rapid.Check(t, func(t *rapid.T) {
		s := d.Scene()
		s.Sources[3].Safe = rapid.Bool().Draw(t, "safe")
		for i := range 5 {
			s.InsertCue(i, anyCue(t, s))
		}
		hub := openHub(t, d.Path(), func(opened *scene.Scene) error { *opened = *s; return nil })
		defer hub.Close()
		controls := hub.Controls
		t.Repeat(map[string]func(*rapid.T){
			"back":    func(*rapid.T) { _ = controls.Back() }, // before the first cue it fails
			"recall":  func(t *rapid.T) { must(t, controls.Recall(rapid.IntRange(0, 5).Draw(t, "cue"))) },
			"standby": func(t *rapid.T) { must(t, controls.Standby(rapid.IntRange(1, 5).Draw(t, "cue"))) },
			"start":   func(t *rapid.T) { must(t, controls.Start(rapid.SampledFrom(s.Sources).Draw(t, "source").ID)) },
			"stop":    func(t *rapid.T) { must(t, controls.Stop(rapid.SampledFrom(s.Sources).Draw(t, "source").ID)) },
			"undo":    func(*rapid.T) { _ = hub.Editor.Undo() },
			"hand": func(t *rapid.T) {
				x, index := anySetting(t, s)
				must(t, hub.Editor.Edit(setting(x.Key, index, x.Value)))
			},
			"go":      func(t *rapid.T) { checkGo(t, hub) },
			"go also": func(t *rapid.T) { checkGo(t, hub) },
			"":        func(*rapid.T) { run(hub, 0.008) },
		})
	})
}

func checkGo(t *rapid.T, hub *control.Hub) {
	before, desk := now(hub), hub.Desk()
	if desk.Standby > len(before.Cues) {
		return
	}
	cue := before.Cues[desk.Standby-1]
	must(t, hub.Controls.Go())
	after, stops := now(hub), hub.Desk().StopsLeftS
	for _, change := range scene.Changes(before, after) {
		if !slices.Contains(cue.Set, change) {
			t.Fatalf("Go on %+v has set %s to %v", cue, after.SettingName(change), change.Value)
		}
	}
	for _, named := range cue.Set {
		if value, _ := after.Lookup(named); value != named.Value {
			t.Fatalf("Go leaves %s at %v, and its cue sets %v", after.SettingName(named), value, named.Value)
		}
	}
	for _, src := range after.Sources {
		_, was := desk.StopsLeftS[src.ID]
		want := slices.Contains(cue.Stop, src.ID) || was && !slices.Contains(cue.Start, src.ID)
		if _, is := stops[src.ID]; is != want {
			t.Fatalf("after Go on %+v, is %s stopped? %v", cue, src.Name, is)
		}
	}
}
