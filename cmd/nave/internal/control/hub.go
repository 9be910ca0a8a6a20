// Package control holds the one running scene that OSC, the control page and
// saving share, so that they stay in step: its cues, its transport, the history
// of its edits, and its file.
package control

import (
	"sync"
	"time"

	"github.com/nave/nave/cmd/nave/internal/record"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/scene"
)

// Hub may be used from any goroutine.
type Hub struct {
	// Recorder records the outputs. The host feeds it.
	Recorder *record.Recorder
	// Adapt, if set before Start, changes a copy of the scene before the engine gets it.
	Adapt func(*scene.Scene)
	// OnNotice, if set before Start, is called with every notice.
	OnNotice func(Notice)
	// RecoverAtStart, if set before Start, makes it call Recover before anything is heard.
	RecoverAtStart bool

	// fileMu is held while the scene's file or its autosave is read or written. It
	// is taken before mu.
	fileMu   sync.Mutex
	watcher  watcher
	autosave autosave

	// mu guards what follows. It is never held while a file is opened, decoded
	// or written, or while an engine is built.
	mu       sync.Mutex
	show     show
	stopped  bool // the transport
	locked   bool
	view     *scene.Scene // what Scene returns
	revision int
	history  history

	engine   *engine.Engine
	progress engine.Progress
	// playing is what the engine has: the show's state, but for files that are not open yet.
	playing *scene.Scene
	loader  fileLoader

	stored     storedScene
	changed    changedNames
	offers     []Offer
	problems   problems
	status     Status
	notices    []Notice
	inputPorts []string
	// recordingPath is the name that Record was last given.
	recordingPath string

	closing    chan struct{}
	closeOnce  sync.Once
	background sync.WaitGroup
}

// New returns the hub of a scene that has no file yet. Save writes it to path.
func New(s *scene.Scene, path string) *Hub { return Open(scene.NewDocument(s, path), s, 0) }

// Open returns the hub of a scene file, at one of its cues. What plays is s: the
// document's scene with changes, such as those of flags, that are not to be saved.
// It panics unless s is valid and has that cue.
func Open(d *scene.Document, s *scene.Scene, cue int) *Hub {
	s = s.Clone()
	h := &Hub{
		Recorder: &record.Recorder{},
		show:     show{piece: s, entered: s, cue: cue, state: stateAt(s, cue)},
		stored:   storedScene{document: d, baseline: s},
		closing:  make(chan struct{}),
	}
	h.playing = h.show.state
	h.view = h.show.view(false, nil)
	h.findOffers()
	return h
}

// keepUp starts the work that goes on beside the engine.
func (h *Hub) keepUp() {
	const cueInterval, fileInterval = 100 * time.Millisecond, 200 * time.Millisecond
	h.every(cueInterval, "following the cues", func() { h.Scene() })
	h.every(fileInterval, "keeping the scene's file", func() {
		h.fileMu.Lock()
		defer h.fileMu.Unlock()
		h.watchFile()
		h.autosaveIfDue()
	})
	go func() { h.Report(workers.Catch("checking the cues' files", h.checkCueFiles)) }()
}

func (h *Hub) every(interval time.Duration, what string, work func()) {
	h.background.Go(func() {
		tick := time.NewTicker(interval)
		defer tick.Stop()
		for {
			select {
			case <-h.closing:
				return
			case <-tick.C:
			}
			h.Report(workers.Catch(what, func() error {
				work()
				return nil
			}))
		}
	})
}

// Close finishes the recording, autosaves what is not saved, and closes the engine.
func (h *Hub) Close() error {
	err := h.Recorder.Stop()
	h.closeOnce.Do(func() {
		close(h.closing)
		h.background.Wait()
		h.autosaveAtEnd()
	})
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

// Engine returns the engine that is playing.
func (h *Hub) Engine() *engine.Engine {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.engine
}

// Scene returns what sounds now, with the list of cues, and a number that grows
// whenever that changes: by an edit, a cue or a fade. It must not be changed.
func (h *Hub) Scene() (s *scene.Scene, revision int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.catchUp()
	return h.view, h.revision
}
