package control

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/scene"
)

// Comeback keeps the place of a show that has cues or is locked. After a crash it
// starts the show silent, and offers that place until the show goes on in any way.
type Comeback struct {
	editor  *Editor
	files   *File
	offered Latest[*place]

	mu      sync.Mutex // guards the file; it is taken after File's lock, and before the editor's
	file    placeFile
	firings int  // the show's, when it was last written
	failed  bool // and has said so
}

// turnTo leaves the present scene for another, once swap has succeeded.
func (c *Comeback) turnTo(scenePath string, swap func() error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := swap(); err != nil {
		return err
	}
	c.leave()
	c.open(scenePath, true)
	c.editor.notices.Report(c.silence())
	return nil
}

// open looks for a scene's place. c.mu is held, unless nothing runs yet.
func (c *Comeback) open(scenePath string, offer bool) {
	file, left, err := openPlace(scenePath)
	c.editor.notices.Report(err)
	c.file = file
	if !offer {
		left = nil
	}
	c.offered.Set(left)
}

// silence is called once the engine is there, and before it plays.
func (c *Comeback) silence() error {
	left := c.offered.Get()
	if left == nil {
		return nil
	}
	c.editor.SetLocked(left.Locked)
	return Controls{c.editor}.panic(0)
}

// Offer says where the show stood when it was cut off, or is empty.
func (c *Comeback) Offer() string {
	if left := c.offered.Get(); left != nil {
		return "the show was cut off " + left.Text
	}
	return ""
}

// Resume recovers what is on offer, and plays on from where the show was cut off.
func (c *Comeback) Resume() error {
	left := c.offered.Get()
	if left == nil {
		return errors.New("there is no place to resume")
	}
	ed := c.editor
	if len(c.files.offers.Get()) > 0 {
		ed.notices.Report(c.files.Recover())
	}
	return c.settle(left.resumed)
}

// Dismiss turns the offer down. The show then stands before its first cue, paused.
func (c *Comeback) Dismiss() error {
	if c.offered.Get() == nil {
		return errors.New("there is no place to resume")
	}
	return c.settle(func(now show) (show, transition, error) {
		next := now.recalled(0)
		next.state = now.cues.At(0)
		return next, transition{action: engine.Recall, seekS: scene.Some(0.0)}, nil
	})
}

func (c *Comeback) settle(next plan) error {
	err := c.editor.playReady(false, next)
	if err == nil {
		c.offered.Set(nil)
	}
	return err
}

func (c *Comeback) keepUp() {
	c.mu.Lock()
	defer c.mu.Unlock()
	ed := c.editor
	ed.mu.Lock()
	now, fired := ed.see(ed.progress()), ed.handFired
	pieces := ed.engine.Load().Place()
	ed.mu.Unlock()
	if c.offered.Get() != nil && !fired && now.progress.Panicked() {
		return // another crash leaves the same offer
	}
	c.offered.Set(nil)
	if time.Since(c.file.at) < placeInterval*3/4 && now.firings == c.firings {
		return
	}
	c.firings = now.firings
	var err error
	if path, _ := c.files.State(); placePath(path) != c.file.path { // it has been saved under another name
		err = c.file.remove()
		c.file = placeFile{path: placePath(path)}
	}
	if locked := ed.locked.Load(); len(now.piece.Cues) > 0 || locked {
		err = cmp.Or(err, c.file.write(placeOf(now, pieces, locked)))
	} else if c.file.holds != nil {
		err = cmp.Or(err, c.file.remove())
	}
	if err != nil && !c.failed {
		ed.notices.Report(fmt.Errorf("the place in the show is not being kept for a crash: %w", err))
	}
	c.failed = err != nil
}

// leave keeps only a place that is still on offer. c.mu is held, unless nothing runs any more.
func (c *Comeback) leave() {
	if c.offered.Get() == nil {
		c.editor.notices.Report(c.file.remove())
	}
}
