package engine

import (
	"cmp"
	"runtime/debug"
	"sync"
	"time"

	"github.com/nave/nave/engine/internal/sources"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/scene"
)

// What the controller does without its lock: waiting for files, and the parts' background work.

// inBackground does some work, and then under the lock what that returns, unless that is nil.
func (c *controller) inBackground(work func() (finish func() error)) {
	c.background.Go(func() {
		c.report(workers.Catch("loading", func() error {
			finish := work()
			if finish == nil {
				return nil
			}
			c.mu.Lock()
			defer c.mu.Unlock()
			err := finish()
			if c.planning {
				c.publish()
			}
			return err
		}))
	})
}

func (c *controller) report(err error) {
	if err != nil && c.onError != nil {
		c.onError(err)
	}
}

// watch looks after a live engine until it is closed.
func (c *controller) watch() {
	tick := time.NewTicker(100 * time.Millisecond)
	defer tick.Stop()
	for {
		select {
		case <-c.closing:
			return
		case <-tick.C:
		}
		c.report(workers.Catch("following the show", func() error {
			for _, err := range c.keepUp() {
				c.report(err)
			}
			return nil
		}))
	}
}

// keepUp follows the timed cues, retries the files that are mended, releases what has
// finished, and returns the files' new failures.
func (c *controller) keepUp() (failures []error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.advances {
		c.advance()
	}
	failures = c.sources.NewFailures()
	c.files.RetryMended()
	if c.planning && c.sources.DropFinished() {
		c.publish()
	}
	if c.rooms.TakeGarbage() {
		c.background.Go(debug.FreeOSMemory)
	}
	return failures
}

// openNew is open for the files that a state has and the present one has not.
func (c *controller) openNew(s *scene.Scene) (release func(), err error) {
	return c.open(s, c.sources.Unopened, nil, func(_ int, f *sources.File) error {
		if f.IsCued() {
			return nil
		}
		return f.Err
	})
}

// open waits for the files of the sources that choose gives, and keeps them until release.
// It returns the first error of judge, which sees each file.
func (c *controller) open(
	s *scene.Scene, choose func(*scene.Scene) []int, frameOf func(*scene.Source) int64,
	judge func(int, *sources.File) error,
) (release func(), err error) {
	c.mu.Lock()
	held, closed := c.hold(s, choose(s), frameOf), c.isClosed()
	c.mu.Unlock()
	release = sync.OnceFunc(func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.release(held)
	})
	if closed {
		return release, errClosed
	}
	return release, c.await(held, judge)
}

func only(index int) func(*scene.Scene) []int {
	return func(*scene.Scene) []int { return []int{index} }
}

func (c *controller) await(files []*sources.File, judge func(int, *sources.File) error) (err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for i, f := range files {
		done := f.Done()
		c.mu.Unlock()
		<-done
		c.mu.Lock()
		err = cmp.Or(err, judge(i, f))
	}
	return err
}

// hold and release start no work once the engine is closed. c.mu is held.
func (c *controller) hold(s *scene.Scene, indices []int, frameOf func(*scene.Source) int64) []*sources.File {
	if c.isClosed() {
		return nil
	}
	return c.files.Hold(s, indices, frameOf)
}

func (c *controller) release(held []*sources.File) {
	if !c.isClosed() {
		c.files.Release(held)
	}
}

func (c *controller) isClosed() bool {
	select {
	case <-c.closing:
		return true
	default:
		return false
	}
}

// close reports false if it has been called before.
func (c *controller) close() bool {
	c.mu.Lock()
	first := !c.isClosed()
	if first {
		close(c.closing)
		c.planning = false
	}
	c.mu.Unlock()
	if first {
		c.background.Wait()
		c.mu.Lock()
		c.sources.Close()
		c.mu.Unlock()
		c.background.Wait()
	}
	return first
}
