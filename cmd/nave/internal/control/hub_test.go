package control_test

import (
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

func TestAnEditThatFailsChangesNothing(t *testing.T) {
	hub, dir := startHub(t)
	outside := filepath.Join(t.TempDir(), "outside.wav")
	writeSteps(t, outside, 0.2)
	writeSteps(t, filepath.Join(dir, "short.wav"), 0.2)
	before, _ := hub.Scene()
	for want, change := range map[string]func(*scene.Scene) error{
		"cannot change while playing": setting("output.layout", 0, scene.Text("quad")),
		"outside the scene's folder":  adding(outside),
		"absent.wav":                  adding("absent.wav"),
		"a bad index": func(s *scene.Scene) error {
			s.Output.Mute = true
			panic("a bad index")
		},
		"gain": func(s *scene.Scene) error {
			addSource(s, "short.wav")
			s.Sources[1].GainDB = math.NaN()
			return nil
		},
		"speed of sound": func(s *scene.Scene) error {
			addSource(s, "short.wav")
			nodes := []scene.Node{{T: 0}, {T: 1, Position: spatial.Vec{Y: 900}}}
			s.Sources[1].Path = scene.Path{Share: true, Nodes: nodes}
			return nil
		},
	} {
		if err := hub.Editor.Edit(change); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		s, _ := hub.Scene()
		if _, changed := hub.File.State(); changed || !reflect.DeepEqual(s.Sources, before.Sources) {
			t.Errorf("after %q the scene has changed", want)
		}
	}
	wantLevel(t, hub, 0.1)
}

func TestARoomThatFailsIsReportedAndTheSceneGoesBack(t *testing.T) {
	hub, _ := startHub(t)
	edit(t, hub, setting("room.use", 0, scene.Text("./absent")))
	testenv.Eventually(t, "a notice", func() bool { return len(hub.Recent()) > 0 })
	s, _ := hub.Scene()
	notice := hub.Recent()[0]
	if !notice.Failed || !strings.Contains(notice.Text, "absent") || s.Room.Use != "./room" {
		t.Errorf("the notice is %+v, and the room %q", notice, s.Room.Use)
	}
}

func TestSaveWritesTheSceneAsItWasAndReplacesNoOtherFile(t *testing.T) {
	hub, dir := startHub(t)
	edit(t, hub, setting("output.gain", 0, scene.Number(-6)))
	write := hub.File.PrepareSave("second")
	edit(t, hub, setting("output.gain", 0, scene.Number(-12)))
	wantSaved := func(err error, gainDB float64, wantChanged bool) {
		t.Helper()
		path, changed := hub.File.State()
		s, _, loadErr := scene.Load(path)
		if err := errors.Join(err, loadErr); err != nil {
			t.Fatal(err)
		}
		if path != filepath.Join(dir, "second.toml") || s.Output.GainDB != gainDB || changed != wantChanged {
			t.Errorf("%s has a gain of %g dB; changed since: %v", path, s.Output.GainDB, changed)
		}
	}
	wantSaved(write(), -6, true)
	wantSaved(hub.File.Save(""), -12, false)
	for name, want := range map[string]string{"room/room.toml": "there already", "../third": "outside"} {
		if err := hub.File.Save(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("saving as %s gives %v", name, err)
		}
	}
}

func TestANewEngineFinishesTheRecording(t *testing.T) {
	hub, dir := startHub(t)
	if err := hub.Recording.Start("concert"); err != nil {
		t.Fatal(err)
	}
	hub.Recording.Recorder.Add(testenv.Planar(1, 100), true)
	if _, err := hub.Start(engine.Options{Rate: 2 * rate}); err != nil {
		t.Fatal(err)
	}
	audio, err := audiofile.ReadAll(filepath.Join(dir, "concert.wav"))
	if err != nil || audio.Rate != rate || len(audio.Channels[0]) != 100 {
		t.Errorf("the recording is %+v, %v", audio, err)
	}
}

func TestTheLatestNoticesAreKeptAndNumbered(t *testing.T) {
	hub := control.New(scene.Default(), "")
	hub.Report(nil)
	for n := range 20 {
		hub.Tell("notice %d", n+1)
	}
	notices := hub.Recent()
	if len(notices) != 8 || notices[7] != (control.Notice{Serial: 20, Text: "notice 20"}) || notices[0].Serial != 13 {
		t.Errorf("it keeps %+v", notices)
	}
}

func TestPlacingASourceTakesItOffItsPath(t *testing.T) {
	hub, _ := startHub(t)
	edit(t, hub, func(s *scene.Scene) error {
		s.Sources[0].Path.Nodes = []scene.Node{{T: 0}, {T: 9, Position: spatial.Vec{X: 5}}}
		return nil
	})
	edit(t, hub, setting("source.position", 0, scene.Vector(spatial.Vec{Y: 2})))
	wantLevel(t, hub, 0.1/2)
}
