package control

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Record starts to store the outputs in a new file. With no name it makes one.
func (h *Hub) Record(name string) error {
	if name == "" {
		name = time.Now().Format("recording-2006-01-02-150405")
	}
	s, _ := h.Scene()
	path, err := unusedPath(s, name, ".wav")
	if err != nil {
		return err
	}
	e := h.Engine()
	if err := h.Recorder.Start(path, e.Rate(), len(e.Channels()), h.Report); err != nil {
		return err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.recordingPath = path
	return nil
}

// StopRecording finishes the recording, if there is one.
func (h *Hub) StopRecording() error {
	path, seconds := h.Recorder.State()
	err := h.Recorder.Stop()
	if err == nil && path != "" {
		h.Tell("recorded %.1f s to %s", seconds, path)
	}
	return err
}

// continueRecording finishes the recording, if there is one, and goes on in a new
// file, since the engine's rate may have changed.
func (h *Hub) continueRecording() error {
	path, _ := h.Recorder.State()
	if path == "" {
		return nil
	}
	h.Report(h.Recorder.Stop())
	h.mu.Lock()
	e, named := h.engine, h.recordingPath
	h.mu.Unlock()
	next := freePath(named)
	if err := h.Recorder.Start(next, e.Rate(), len(e.Channels()), h.Report); err != nil {
		return err
	}
	h.Tell("the recording %s is finished, and goes on at %d Hz in %s", path, e.Rate(), next)
	return nil
}

// freePath returns path, or if that is taken, the same with a number: take-2.wav.
func freePath(path string) string {
	extension := filepath.Ext(path)
	stem := strings.TrimSuffix(path, extension)
	for n := 2; ; n++ {
		if _, err := os.Lstat(path); err != nil {
			return path
		}
		path = fmt.Sprintf("%s-%d%s", stem, n, extension)
	}
}
