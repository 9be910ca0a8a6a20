package timeline

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// anySetting draws mostly from the parameters that push or reset one another.
func anySetting(t *rapid.T, s *scene.Scene) scene.Setting {
	x := float64(rapid.IntRange(0, 3).Draw(t, "x"))
	name := []string{"", "a", "b", "c"}[int(x)]
	src, group := rapid.SampledFrom(s.Sources).Draw(t, "source").ID, s.Groups[0]
	return rapid.SampledFrom([]scene.Setting{
		{Key: "room.use", Value: scene.Text(name)},
		{Key: "room.size", Value: scene.Numbers(5+x, 5, 5)},
		{Key: "room.begin_ms", Value: scene.Number(100 * x)},
		{Key: "room.end_ms", Value: scene.Number(50 + 100*x)},
		{Key: "room.algorithmic.near", Value: scene.Number(1 + x)},
		{Key: "room.algorithmic.far", Value: scene.Number(1 + x)},
		{Key: "output.mute", Value: scene.Bool(x > 1)},
		{Key: "source.file", Target: src, Value: scene.Text(name)},
		{Key: "source.input", Target: src, Value: scene.Number(x)},
		{Key: "source.position", Target: src, Value: scene.Numbers(x, 0, 0)},
		{Key: "source.type", Target: src, Value: scene.Text([]string{"point", "plane"}[int(x)%2])},
		{Key: "source.gain", Target: src, Value: scene.Number(-x)},
		{Key: "source.paused", Target: src, Value: scene.Bool(x > 1)},
		{Key: "source.group", Target: src, Value: scene.Text([]string{"", group.Name}[int(x)%2])},
		{Key: "group.gain", Target: group.ID, Value: scene.Number(-x)},
	}).Draw(t, "setting")
}

func anyEdit(t *rapid.T, s *scene.Scene) {
	switch rapid.IntRange(0, 9).Draw(t, "kind") {
	case 0, 1:
		var cue scene.Cue
		cue.Put(anySetting(t, s), anySetting(t, s), anySetting(t, s))
		s.InsertCue(rapid.IntRange(0, len(s.Cues)).Draw(t, "place"), cue)
	case 2:
		x := float64(rapid.IntRange(0, 1).Draw(t, "x"))
		s.Sources[0].Path.Nodes = []scene.Node{{Position: spatial.Vec{X: x}}, {T: 1, Position: spatial.Vec{Y: 2}}}
	case 3:
		s.Groups[0].Name += "s" // which leaves the cues that name it wrong
		for i := range s.Sources {
			s.Sources[i].Group = ""
		}
	default:
		setting := anySetting(t, s)
		_ = s.Apply(setting.Key, max(s.SourceIndex(setting.Target), 0), setting.Value)
	}
}

// The scene's own methods replay every cue each time.
func TestAPieceAnswersAsItsSceneDoesAfterAnyEdits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := scene.Default()
		s.AddGroup("choir")
		s.AddSource(scene.DefaultSource())
		s.AddSource(scene.DefaultSource())
		var piece *Piece
		for range 60 {
			edited := s.Copy()
			anyEdit(t, edited)
			next, err := piece.With(edited)
			if want := edited.Validate(); len(edited.Cues) > 0 && fmt.Sprint(err) != fmt.Sprint(want) {
				t.Fatalf("got %v, want %v", err, want)
			}
			if edited.Validate() != nil {
				continue
			}
			s, piece = edited, next
			from, to := rapid.IntRange(0, len(s.Cues)).Draw(t, "from"), rapid.IntRange(0, len(s.Cues)).Draw(t, "to")
			state, _ := s.AtCue(from)
			if got := piece.At(from); !got.Equal(state) {
				t.Fatalf("cue %d differs in %v", from, scene.Changes(state, got))
			}
			state.Output.Mute, state.Sources[1].Paused = true, true
			if want, _ := s.Move(state, from, to); !piece.Move(state, from, to).Equal(want) {
				t.Fatalf("the move from cue %d to %d differs", from, to)
			}
			fired, setting := scene.Scene{Cues: s.Cues[:to]}, anySetting(t, s)
			if piece.Cued(setting, to) != fired.Cued(setting) {
				t.Fatalf("%s is cued up to cue %d: %v", setting.Key, to, fired.Cued(setting))
			}
		}
	})
}
