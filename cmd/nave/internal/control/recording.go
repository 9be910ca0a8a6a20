package control

import (
	"time"

	"github.com/nave/nave/cmd/nave/internal/record"
	"github.com/nave/nave/internal/sys/freename"
)

// Recording stores the outputs in the scene's folder.
type Recording struct {
	// Recorder is fed by the host.
	Recorder record.Recorder

	editor *Editor
	named  Latest[string] // the path that Start has made
}

// Start begins a new file. With no name it makes one.
func (r *Recording) Start(name string) error {
	if name == "" {
		name = time.Now().Format("recording-2006-01-02-150405")
	}
	path, err := unusedPath(r.editor.now().piece, name, ".wav")
	if err == nil {
		err = r.startAt(path)
	}
	if err == nil {
		r.named.Set(path)
	}
	return err
}

func (r *Recording) startAt(path string) error {
	e := r.editor.engine.Load()
	return r.Recorder.Start(path, e.Rate(), len(e.Channels()), r.editor.notices.Report)
}

// Stop finishes the recording, if there is one.
func (r *Recording) Stop() error {
	path, seconds := r.Recorder.State()
	err := r.Recorder.Stop()
	if err == nil && path != "" {
		r.editor.notices.Tell("recorded %.1f s to %s", seconds, path)
	}
	return err
}

// goOn finishes the recording, if there is one, and goes on in a new file, since the engine's rate may have changed.
func (r *Recording) goOn() error {
	path, _ := r.Recorder.State()
	if path == "" {
		return nil
	}
	ed := r.editor
	ed.notices.Report(r.Recorder.Stop())
	next := freename.File(r.named.Get())
	if err := r.startAt(next); err != nil {
		return err
	}
	ed.notices.Tell("the recording %s is finished, and goes on at %d Hz in %s", path, ed.engine.Load().Rate(), next)
	return nil
}
