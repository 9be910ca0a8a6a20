package sources

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/nave/nave/engine/internal/player"
	"github.com/nave/nave/internal/format/textfile"
	"github.com/nave/nave/internal/sys/filewatch"
	"github.com/nave/nave/scene"
)

// fileKey is a file as one source plays it.
type fileKey struct {
	sourceID int
	name     string // as the scene has it
	channel  int
}

func keyOf(s *scene.Scene, index int) fileKey {
	src := &s.Sources[index]
	return fileKey{cmp.Or(src.ID, -1-index), src.File, src.Channel} // without an ID it goes by its place
}

// File is a source's file, from when it is asked for until the source plays it.
type File struct {
	attempt // the latest to open it

	key      fileKey
	dir      string // the scene's
	label    string // its source's
	loop     bool
	frame    int64 // from which to read ahead
	opening  bool
	done     chan struct{} // closed when that ends
	checking atomic.Bool   // whether it has been mended

	holds    int
	wanted   bool   // by the present state or one to come
	cueLabel string // of the cue to come that first wanted it, if one did
	seekTo   int64  // for when it plays
}

type attempt struct {
	Err      error
	Frames   int64
	Warnings []string

	path     string
	player   *player.Player
	watcher  *filewatch.Watcher
	reported bool
}

// IsCued reports whether a cue has asked for the file ahead. If such a file fails
// its source is silent, since the rest of the cue must still happen.
func (f *File) IsCued() bool { return f.cueLabel != "" }

// Done returns a channel that is closed once the present attempt has ended.
func (f *File) Done() <-chan struct{} { return f.done }

// Files is the one place where sources' files are opened. It has no lock: its methods, and
// those of File, are called under the engine's, and it waits for the disk only in the background.
type Files struct {
	Rate int
	// Background does some work without the lock, and then with it what that returns, unless that is nil.
	Background func(work func() (finish func() error))

	// Lengths has the frames of each file that has been opened, by its name in the scene. It is replaced whole.
	Lengths map[string]int64

	list   []*File
	queued []*File
}

func (files *Files) find(key fileKey) *File {
	if i := slices.IndexFunc(files.list, func(f *File) bool { return f.key == key }); i >= 0 {
		return files.list[i]
	}
	return nil
}

// ask returns the file of a source, and queues it if it is new.
func (files *Files) ask(s *scene.Scene, index int) *File {
	f := files.find(keyOf(s, index))
	if f == nil {
		f = &File{key: keyOf(s, index), dir: s.Dir, label: s.SourceLabel(index), seekTo: noSeek}
		f.loop = s.Sources[index].Loop
		files.list = append(files.list, f)
		files.queue(f)
	}
	return f
}

func (files *Files) queue(f *File) {
	if !f.opening {
		f.opening, f.done = true, make(chan struct{})
		files.queued = append(files.queued, f)
	}
}

// Hold opens the files of some sources of a scene, and keeps them until Release. One
// that has failed gets another try. frameOf, if set, says where each of them, being new, will start.
func (files *Files) Hold(s *scene.Scene, indices []int, frameOf func(*scene.Source) int64) (held []*File) {
	for _, index := range indices {
		f := files.ask(s, index)
		if f.Err != nil && f.holds == 0 {
			files.queue(f)
		}
		if frameOf != nil {
			f.frame = frameOf(&s.Sources[index])
		}
		f.holds++
		held = append(held, f)
	}
	files.openQueued()
	return held
}

// Release closes those of the held files that no source needs.
func (files *Files) Release(held []*File) {
	for _, f := range held {
		f.holds--
	}
	files.dropUnwanted()
}

// openQueued hands over its files together, so that those of one edit start together.
func (files *Files) openQueued() {
	batch := files.queued
	files.queued = nil
	if len(batch) == 0 {
		return
	}
	files.Background(func() func() error {
		attempts := make([]attempt, len(batch))
		for i, f := range batch {
			attempts[i] = f.open(files.Rate)
		}
		return func() error {
			lengths := map[string]int64{}
			maps.Copy(lengths, files.Lengths)
			files.Lengths = lengths
			for i, f := range batch {
				f.attempt, f.opening = attempts[i], false
				if f.Err == nil {
					lengths[f.key.name] = f.Frames
				}
				close(f.done)
			}
			return nil
		}
	})
}

// open may take seconds, as when ffmpeg decodes the file.
func (f *File) open(rate int) attempt {
	a := attempt{path: textfile.Resolve(f.dir, f.key.name), watcher: new(filewatch.Watcher)}
	a.watcher.Note(a.path)
	p, err := player.Open(a.path, player.Options{Rate: rate, Channel: f.key.channel, Loop: f.loop, StartFrame: f.frame})
	if err != nil {
		a.Err = fmt.Errorf("%s: %w", f.label, err)
		return a
	}
	a.player, a.Frames, a.Warnings = p, p.Frames(), p.Warnings()
	return a
}

// RetryMended opens again the files that have failed and have changed since.
func (files *Files) RetryMended() {
	for _, f := range files.list {
		if f.Err == nil || f.opening || f.checking.Swap(true) {
			continue
		}
		watcher, path := f.watcher, f.path
		files.Background(func() func() error {
			defer f.checking.Store(false)
			if changed, settled := watcher.Look(path); !changed || !settled {
				return nil
			}
			return func() error {
				if f.Err != nil && files.find(f.key) == f {
					files.queue(f)
					files.openQueued()
				}
				return nil
			}
		})
	}
}

// take hands an open file over to the source that plays it.
func (files *Files) take(f *File) *player.Player {
	files.list = slices.DeleteFunc(files.list, func(other *File) bool { return other == f })
	return f.player
}

func (files *Files) fail(f *File, err error) {
	files.close(f.player)
	f.player, f.Err = nil, fmt.Errorf("%s: %w", f.label, err)
}

func (files *Files) dropUnwanted() {
	files.list = slices.DeleteFunc(files.list, func(f *File) bool {
		unwanted := !f.wanted && f.holds == 0 && !f.opening
		if unwanted {
			files.close(f.player)
		}
		return unwanted
	})
}

func (files *Files) close(p *player.Player) {
	if p != nil {
		files.Background(func() func() error {
			p.Close()
			return nil
		})
	}
}
