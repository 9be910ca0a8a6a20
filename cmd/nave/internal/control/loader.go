package control

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/scene"
)

// fileLoader is the state of the goroutine that opens new files. There is one at
// most, so files start in the order of their edits, and those of one edit together.
type fileLoader struct {
	running  bool
	requests []loadRequest
	seeks    map[sourceFile]float64 // seconds, for files that are not open yet
}

// loadRequest is an edit that waits for its files.
type loadRequest struct {
	files []sourceFile
	done  func(error)
}

// startLoading makes sure that the scene's new files get opened. h.mu is held.
func (h *Hub) startLoading() {
	if h.loader.running {
		return
	}
	h.loader.running = true
	go func() {
		for batch := h.nextBatch(); batch != nil; batch = h.nextBatch() {
			h.load(batch)
		}
	}()
}

// loadBatch is the files that one state of the scene waits for.
type loadBatch struct {
	engine   *engine.Engine
	scene    *scene.Scene
	indices  []int // of the sources
	requests []loadRequest

	opened   []sourceFile
	failures map[sourceFile]error
}

// nextBatch returns nil, and ends the loading, when nothing waits.
func (h *Hub) nextBatch() *loadBatch {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.catchUp()
	batch := &loadBatch{engine: h.engine, scene: h.show.state, requests: h.loader.requests}
	batch.failures = map[sourceFile]error{}
	for index := range newFiles(h.show.state, h.playing) {
		batch.indices = append(batch.indices, index)
	}
	if len(batch.indices) == 0 && len(batch.requests) == 0 {
		h.loader = fileLoader{}
		return nil
	}
	h.loader.requests = nil
	return batch
}

// load opens a batch's files without the lock, plays them, and answers the edits.
func (h *Hub) load(batch *loadBatch) {
	for _, index := range batch.indices {
		file := fileOf(&batch.scene.Sources[index])
		release, err := batch.engine.Preload(batch.scene, index)
		if err != nil {
			batch.failures[file] = err
			continue
		}
		defer release()
		batch.opened = append(batch.opened, file)
	}
	if !h.playBatch(batch) {
		return
	}
	unclaimed := maps.Clone(batch.failures)
	for _, request := range batch.requests {
		var err error
		for _, file := range request.files {
			err = cmp.Or(err, batch.failures[file])
			delete(unclaimed, file)
		}
		h.Report(workers.Catch("answering an edit", func() error {
			request.done(err)
			return nil
		}))
	}
	for _, err := range unclaimed {
		h.Report(err)
	}
}

// playBatch hands the open files to the engine, and takes those that failed out
// of the scene. It reports false if the batch must be done again, for a new engine.
func (h *Hub) playBatch(batch *loadBatch) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.engine != batch.engine {
		h.loader.requests = append(batch.requests, h.loader.requests...)
		return false
	}
	if err := h.playLoaded(batch.opened); err != nil {
		// Such as a path that is too fast for its file's length. Find whose it is.
		for _, file := range batch.opened {
			if err := h.playLoaded([]sourceFile{file}); err != nil {
				batch.failures[file] = err
			}
		}
	}
	if len(batch.failures) > 0 {
		h.retract(withoutFiles(h.show.state, h.playing, slices.Collect(maps.Keys(batch.failures))))
	}
	return true
}

// playLoaded starts files that the engine has preloaded. h.mu is held.
func (h *Hub) playLoaded(files []sourceFile) error {
	h.catchUp()
	err := workers.Catch("starting a file", func() error { return h.play(h.show, transition{preloaded: files}) })
	if err != nil {
		return err
	}
	for _, file := range files {
		if seconds, sought := h.loader.seeks[file]; sought && hasFile(h.playing, file, 0) {
			h.engine.Seek(file.sourceID, seconds)
		}
		delete(h.loader.seeks, file)
	}
	return nil
}
