//go:build unix

package control_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

// slowDecoder stands in for ffmpeg. It decodes slow.mp3 only once the test lets it.
type slowDecoder struct {
	t   *testing.T
	dir string
}

func newSlowDecoder(t *testing.T, sceneDir string) slowDecoder {
	t.Helper()
	d := slowDecoder{t, t.TempDir()}
	const script = `#!/bin/sh
here=$(dirname "$0")
for output; do :; done
touch "$here/began"
while [ -d "$here" ] && [ ! -e "$here/proceed" ]; do sleep 0.01; done
cp "$here/decoded.wav" "$output"
`
	err := errors.Join(
		os.WriteFile(filepath.Join(d.dir, "ffmpeg"), []byte(script), 0o755),
		os.WriteFile(filepath.Join(sceneDir, "slow.mp3"), []byte("for ffmpeg to decode"), 0o644))
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", d.dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	return d
}

func (d slowDecoder) awaitStart() {
	testenv.Eventually(d.t, "the decoding to begin", func() bool {
		_, err := os.Stat(filepath.Join(d.dir, "began"))
		return err == nil
	})
}

// finish lets the decoding end in a file with these levels, or with none fail.
func (d slowDecoder) finish(levels ...float32) {
	if len(levels) > 0 {
		writeSteps(d.t, filepath.Join(d.dir, "decoded.wav"), levels...)
	}
	if err := os.WriteFile(filepath.Join(d.dir, "proceed"), nil, 0o644); err != nil {
		d.t.Fatal(err)
	}
}

func TestMuteDoesNotWaitForAFile(t *testing.T) {
	hub, dir := startHub(t)
	decoder := newSlowDecoder(t, dir)
	added := make(chan error, 1)
	go func() { added <- hub.Editor.Edit(adding("slow.mp3")) }()
	decoder.awaitStart()

	edit(t, hub, setting("output.mute", 0, scene.Number(1)))
	wantLevel(t, hub, 0)
	decoder.finish(0.2)
	promptly(t, "adding the source", func() error { return <-added })
	wantLevel(t, hub, 0)
	edit(t, hub, setting("output.mute", 0, scene.Number(0)))
	wantLevel(t, hub, 0.1+0.2)
}

func submit(t *testing.T, hub *control.Hub, change func(*scene.Scene) error) (failures chan error) {
	t.Helper()
	failures = make(chan error, 1)
	promptly(t, "submitting", func() error { return hub.Editor.Submit(change, func(err error) { failures <- err }) })
	return failures
}

func awaitSources(t *testing.T, hub *control.Hub, count int) {
	t.Helper()
	testenv.Eventually(t, "the file to play", func() bool { return len(hub.Engine().Meters().Sources) == count })
}

func TestCommandsAfterASlowAddKeepTheirOrderAndDoNotWait(t *testing.T) {
	hub, dir := startHub(t)
	decoder := newSlowDecoder(t, dir)
	submit(t, hub, adding("slow.mp3"))
	decoder.awaitStart()
	submit(t, hub, setting("source.gain", 1, scene.Number(dsp.Decibels(0.5))))
	s, _ := hub.Scene()
	hub.Controls.SeekSource(s.Sources[1].ID, 2.5)
	submit(t, hub, setting("source.mute", 0, scene.Number(1)))
	wantLevel(t, hub, 0)

	decoder.finish(0.2, 0.6)
	awaitSources(t, hub, 2)
	wantLevel(t, hub, 0.5*0.6)
}

func TestAFileThatFailsIsTakenBackAndLaterEditsStay(t *testing.T) {
	hub, dir := startHub(t)
	decoder := newSlowDecoder(t, dir)
	changing := submit(t, hub, setting("source.file", 0, scene.Text("slow.mp3")))
	decoder.awaitStart()
	added := submit(t, hub, adding("absent.wav"))
	submit(t, hub, setting("source.gain", 0, scene.Number(dsp.Decibels(2))))
	wantLevel(t, hub, 0.2)

	decoder.finish()
	for name, failures := range map[string]chan error{"slow.mp3": changing, "absent.wav": added} {
		if err := <-failures; !strings.Contains(err.Error(), name) {
			t.Errorf("got %v, want it to name %s", err, name)
		}
	}
	if s, _ := hub.Scene(); len(s.Sources) != 1 || s.Sources[0].File != "" || s.Sources[0].Input != 1 {
		t.Errorf("the sources are %+v", s.Sources)
	}
	wantLevel(t, hub, 0.2)
}

func TestASourceThatIsRemovedWhileItsFileOpensStaysAway(t *testing.T) {
	hub, dir := startHub(t)
	decoder := newSlowDecoder(t, dir)
	added := make(chan error, 1)
	go func() { added <- hub.Editor.Edit(adding("slow.mp3")) }()
	decoder.awaitStart()
	edit(t, hub, func(s *scene.Scene) error {
		s.Sources = s.Sources[:1]
		return nil
	})
	decoder.finish(0.2)
	promptly(t, "adding the source", func() error { return <-added })
	wantLevel(t, hub, 0.1)
}

func TestEditsGoOnWhileAnotherEngineIsBuiltAndItHasThem(t *testing.T) {
	hub, dir := startHub(t)
	newSlowDecoder(t, dir).finish(0.2)
	edit(t, hub, adding("slow.mp3"))
	decoder := newSlowDecoder(t, dir)
	started := make(chan error, 1)
	go func() {
		_, err := hub.Start(engine.Options{Rate: 2 * rate})
		started <- err
	}()
	decoder.awaitStart()

	edit(t, hub, setting("source.mute", 0, scene.Number(1)))
	writeSteps(t, filepath.Join(dir, "quick.wav"), 0.3)
	edit(t, hub, adding("quick.wav"))
	decoder.finish(0.2)
	promptly(t, "starting", func() error { return <-started })
	awaitSources(t, hub, 3)
	wantLevel(t, hub, 0.2+0.3)
}

// A Go program that has no hub gets the same from the engine.
func TestAnUpdateThatWaitsForAFileHoldsUpNoLaterOneAndDoesNotUndoIt(t *testing.T) {
	hub, dir := startHub(t)
	decoder := newSlowDecoder(t, dir)
	e := hub.Engine()
	s, _ := hub.Scene()
	slow, muted := s.Clone(), s.Clone()
	addSource(slow, "slow.mp3")
	muted.Output.Mute = true
	updated := make(chan error, 1)
	go func() { updated <- e.Update(slow) }()
	decoder.awaitStart()

	promptly(t, "muting", func() error { return e.Update(muted) })
	decoder.finish(0.2)
	promptly(t, "the first update", func() error { return <-updated })
	wantLevel(t, hub, 0)
}
