// Package control is the running show that OSC, the control page and saving share. The
// engine holds the show. The Editor changes its scene, the Controls run it, and the File keeps it.
package control

import (
	"context"
	"sync"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/scene"
)

// Hub joins the parts. It and they may be used from any goroutine.
type Hub struct {
	*Notices
	Editor    *Editor
	CueList   CueList
	Controls  Controls
	File      *File
	Recording *Recording
	Comeback  *Comeback
	Scenes    Scenes
	// Status and InputPorts, which can feed a source, are what the host has last set.
	Status     Latest[Status]
	InputPorts Latest[[]string]
	// RecoverAtStart, if set before Start, makes it call Recover before anything is heard.
	RecoverAtStart bool
	// ResumeAtStart does the same for the Comeback's Resume, if it has a place on offer.
	ResumeAtStart bool
	// Changeover is the host's. It fades the engine out and lets go of it, calls swap, and then plays the hub's engine.
	Changeover func(swap func() error) error

	options    Latest[engine.Options]
	running    context.Context // ends with Close
	stop       func()
	background sync.WaitGroup
}

// New returns the hub of a scene that has no file yet. Save writes it to path.
func New(s *scene.Scene, path string) *Hub { return Open(scene.NewDocument(s, path), s, 0) }

// Open returns the hub of a scene file, at one of its cues. What plays is s: the
// document's scene with changes, such as those of flags, that are not to be saved.
// It panics unless s is valid and has that cue.
func Open(d *scene.Document, s *scene.Scene, cue int) *Hub {
	notices := &Notices{}
	editor := newEditor(s.Clone(), cue, notices)
	h := &Hub{
		Notices:   notices,
		Editor:    editor,
		CueList:   CueList{editor},
		Controls:  Controls{editor},
		File:      newFile(d, editor),
		Recording: &Recording{editor: editor},

		Changeover: atOnce,
	}
	h.Scenes = Scenes{h}
	h.File.setOutput = h.Scenes.setOutput
	h.Comeback = &Comeback{editor: editor, files: h.File}
	h.Comeback.open(d.Path(), cue == 0) // whoever names a cue has chosen the place
	running, cancel := context.WithCancel(context.Background())
	h.running, h.stop = running, sync.OnceFunc(func() {
		cancel()
		h.background.Wait()
		h.File.close()
		h.Comeback.leave()
	})
	return h
}

func atOnce(swap func() error) error { return swap() }

// Engine returns the engine that is playing.
func (h *Hub) Engine() *engine.Engine { return h.Editor.engine.Load() }

// Scene returns what sounds now, with the list of cues, and a number that grows
// whenever that changes: by an edit, a cue or a fade. It must not be changed.
func (h *Hub) Scene() (s *scene.Scene, revision int) { return h.Editor.Scene() }

// Start makes a live engine for the scene. Edits go on while it is built, and it
// has them before it plays. If there is one already, the new one fades in where
// that one stands, and a recording goes on in a new file.
func (h *Hub) Start(o engine.Options) (*engine.Engine, error) {
	old, err := h.Editor.start(o, atOnce, func(s show) show { return s })
	if err != nil {
		return nil, err
	}
	h.options.Set(o)
	if old != nil {
		h.retire(old)
		return h.Engine(), nil
	}
	h.Report(h.Comeback.silence())
	if h.RecoverAtStart {
		h.Report(h.File.Recover())
	}
	if h.ResumeAtStart && h.Comeback.Offer() != "" {
		h.Report(h.Comeback.Resume())
	}
	if silent := h.Editor.now().silencedByFile(); silent != "" {
		h.notify(Notice{Text: silent, Failed: true, Lasting: true})
	}
	h.background.Go(func() { h.repeat("keeping the place in the show", h.Comeback.keepUp) })
	h.background.Go(func() { h.repeat("keeping the scene's file", h.File.keepUp) })
	check := &cueCheck{editor: h.Editor}
	go h.repeat("checking the cues' files", func() { check.keepUp(h.running) }) // a slow file must not hold up Close
	return h.Engine(), nil
}

// engineOptions returns those for an engine that takes over from the present one.
func (h *Hub) engineOptions() engine.Options {
	o := h.options.Get()
	o.Rate = h.Engine().Rate()
	return o
}

// retire is called when another engine has taken over.
func (h *Hub) retire(old *engine.Engine) {
	h.Report(h.Recording.goOn())
	closeSoon(old)
}

func (h *Hub) repeat(what string, work func()) {
	for {
		h.Report(workers.Catch(what, func() error {
			work()
			return nil
		}))
		select {
		case <-h.running.Done():
			return
		case <-time.After(200 * time.Millisecond):
		}
	}
}

// Close finishes the recording, autosaves what is not saved, and closes the engine.
func (h *Hub) Close() error {
	err := h.Recording.Recorder.Stop()
	h.stop()
	if e := h.Engine(); e != nil {
		closeSoon(e)
	}
	return err
}

// closeSoon closes an engine, but does not wait long for a room or a file that it is loading.
func closeSoon(e *engine.Engine) {
	closed := make(chan struct{})
	go func() {
		e.Close()
		close(closed)
	}()
	select {
	case <-closed:
	case <-time.After(time.Second):
	}
}
