package control

import (
	"errors"
	"math"

	"github.com/nave/nave/scene"
)

// SetPaused stops or starts the transport. Starting it also plays its sources that
// are paused one by one, but for those that wait for a cue.
func (h *Hub) SetPaused(paused bool) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.catchUp()
	wasStopped := h.stopped
	h.stopped = paused
	if h.engine == nil {
		h.view = h.show.view(paused, nil)
		return nil
	}
	next := h.show
	if !paused {
		next.state = next.state.Clone()
		cued := stateAt(next.piece, next.cue)
		for i := range next.state.Sources {
			if src := &next.state.Sources[i]; src.Paused && !src.Independent {
				src.Paused = pausedByCues(next.piece, src) && cued.Sources[cued.SourceIndex(src.ID)].Paused
			}
		}
	}
	err := h.play(next, transition{})
	if err != nil {
		h.stopped = wasStopped
	}
	return err
}

// pausedByCues reports whether it is for the cues to pause and play a source.
func pausedByCues(piece *scene.Scene, src *scene.Source) bool {
	return piece.Cued(scene.Setting{Key: "source.paused", Target: src.ID})
}

// SeekTransport moves the transport, with its files, paths and timed cues.
func (h *Hub) SeekTransport(seconds float64) error {
	if math.IsNaN(seconds) {
		return errors.New("the time is not a number")
	}
	seconds = min(max(seconds, 0), scene.MaxTimeS)
	return h.change(showChange{
		plan: func() (show, transition, error) {
			next := h.show
			if cue := next.piece.CueAtTime(next.cue, seconds); cue != next.cue {
				next = next.moved(cue)
			}
			return next, transition{seekS: scene.Some(seconds)}, nil
		},
		done: func(show) { clear(h.loader.seeks) },
	})
}

// Seek moves one source's file and path to a time. Unless it is independent, the next
// move of the transport takes it along again. A file that is still being opened will start there.
func (h *Hub) Seek(sourceID int, seconds float64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, file := range newFiles(h.show.state, h.playing) {
		if file.sourceID != sourceID {
			continue
		}
		if h.loader.seeks == nil {
			h.loader.seeks = map[sourceFile]float64{}
		}
		h.loader.seeks[file] = seconds
		return
	}
	h.engine.Seek(sourceID, seconds)
}

// Rewind moves the transport and the independent sources to their start.
func (h *Hub) Rewind() {
	h.Report(h.SeekTransport(0))
	s, _ := h.Scene()
	for i := range s.Sources {
		if s.Sources[i].Independent {
			h.Seek(s.Sources[i].ID, 0)
		}
	}
}
