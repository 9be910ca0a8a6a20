package engine

import (
	"cmp"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/engine/internal/sources"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/scene"
)

// controller joins the parts away from the audio thread: it takes the timeline to the
// sources and the rooms, and what they make of it to the audio thread as plans.
type controller struct {
	live     bool
	onError  func(error)
	renderer *output.Renderer
	audio    *processor

	updates    atomic.Int64 // calls of perform so far
	closing    chan struct{}
	background sync.WaitGroup

	// mu guards what follows, and so the parts. It is never held while a file is opened, read or closed.
	mu       sync.Mutex
	timeline timeline.Timeline
	files    sources.Files
	sources  *sources.Set
	clocks   sources.Clocks
	rooms    rooms.Loader

	planning   bool  // a live engine has started, and is not closed
	advances   bool  // by itself
	lastUpdate int64 // the serial number of the latest perform
	nextReady  bool
	cueErr     error // of an engine that is not live
}

var errClosed = errors.New("the engine is closed")

func (c *controller) present() timeline.Timeline {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.timeline
}

func (c *controller) perform(show Show, earlier *Piece) error {
	serial := c.updates.Add(1)
	step, err := c.check(show, earlier)
	if err != nil {
		return err
	}
	release, err := c.openNew(show.State)
	defer release()
	c.mu.Lock()
	defer c.mu.Unlock()
	if err != nil || serial < c.lastUpdate { // a later update has overtaken this one
		return err
	}
	if err := c.take(show, step); err != nil {
		return err
	}
	c.lastUpdate = serial
	return nil
}

func (c *controller) change(next func(Progress) (Show, error)) (wait func() []FileFailure, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.advances = true
	show, err := next(c.advance())
	if err != nil {
		return nil, err
	}
	step, err := c.check(show, c.timeline.Piece)
	if err != nil {
		return nil, err
	}
	unopened := c.sources.Unopened(show.State)
	held := c.hold(show.State, unopened, nil)
	defer c.release(held) // the state wants them from then on
	if err := c.take(show, step); err != nil || len(held) == 0 {
		return nil, err
	}
	return func() (failures []FileFailure) {
		_ = c.await(held, func(i int, f *sources.File) error {
			if src := &show.State.Sources[unopened[i]]; f.Err != nil && !f.IsCued() {
				failures = append(failures, FileFailure{src, c.sources.Playing(src.ID), f.Err})
			}
			return nil
		})
		return failures
	}, nil
}

func (c *controller) check(show Show, earlier *Piece) (timeline.Step, error) {
	step, err := show.step(earlier)
	switch {
	case err != nil:
	case !c.live:
		err = errors.New("only a live engine takes changes")
	case !c.renderer.Plays(show.State):
		err = errors.New("the renderer and its layout cannot change while playing")
	}
	return step, err
}

// take plays a show that has been checked, whole or not at all. c.mu is held, here and in the three methods below.
func (c *controller) take(show Show, step timeline.Step) error {
	if c.isClosed() {
		return errClosed
	}
	if err := c.sources.Check(step.State); err != nil {
		return err
	}
	c.timeline = c.timeline.After(step, c.audio.now(c.timeline.Seek))
	c.timeline.Firings = show.Firings
	c.follow()
	if step.SeekS.Set {
		c.sources.Enter(c.timeline.State, c.rooms.Playing)
		c.clocks.FollowTransport()
	}
	c.publish()
	return nil
}

// follow works out when the next cue follows the present one, and reports whether that has changed.
func (c *controller) follow() (changed bool) {
	c.timeline.Lengths = c.files.Lengths
	c.timeline, changed = c.timeline.Following(c.clocks.OriginOf)
	return changed
}

// advance makes the timed cues that the audio thread has played the present one.
func (c *controller) advance() Progress {
	t := &c.timeline
	now, changed := c.audio.now(t.Seek), false
	for c.planning && t.Panic == nil {
		number, due := t.NextTimed()
		if due >= now.Transport {
			if c.follow() {
				changed = true
				continue
			}
			t.Armed = max(t.Armed, now.Transport)
			break
		}
		next := t.Fired(number, now)
		if !c.sources.CanPlay(next.State) || c.sources.Check(next.State) != nil {
			break // it is late, until its files are open
		}
		*t, changed = next, true
		c.sources.Enter(t.State, c.rooms.Playing)
	}
	if changed {
		c.publish()
	}
	_, length := c.clocks.Length()
	return Progress{
		Cue:       t.Cue,
		NextReady: c.nextReady,
		FadeS:     t.Rate.Seconds(t.CueFade.Length),
		FadeLeftS: t.Rate.Seconds(t.CueFade.Left(now)),
		Fading:    t.Fades.Values(now),
		Seconds:   t.Rate.Seconds(now.Transport),
		LengthS:   t.Rate.Seconds(length),
		Piece:     t.Piece,
		State:     t.State,
		Stopped:   t.Stopped,
		Firings:   t.Firings,
		StandbyID: t.StandbyID,
		timeline:  *t,
		now:       now,
	}
}

// publish has prepared what the present state and the next cues lack, and hands
// that state and the next timed cues to the audio thread.
func (c *controller) publish() {
	t := &c.timeline
	var timed []timeline.Timeline
	var coming []timeline.Coming
	if c.live {
		timed, coming = t.Ahead(c.audio.now(t.Seek))
		c.rooms.Follow(t.State, coming)
	}
	c.sources.Follow(t.State, coming, c.rooms.Playing)
	c.nextReady = len(coming) > 0 && c.rooms.For(coming[0].State) != nil &&
		c.sources.CanPlay(coming[0].State) && len(c.sources.Unopened(coming[0].State)) == 0

	first := newPlan(t, c.clocks, c.rooms.Playing, c.live)
	first.standby = c.rooms.Standby()
	last := first
	for i := 0; i < len(timed) && c.sources.CanPlay(timed[i].State); i++ {
		last.nextReady = c.rooms.IsSettled(timed[i].State)
		last.next = newPlan(&timed[i], c.clocks, cmp.Or(c.rooms.For(timed[i].State), last.room), c.live)
		last = last.next
	}
	c.audio.schedule.add(first)
}

func (c *controller) place() Place {
	c.mu.Lock()
	defer c.mu.Unlock()
	progress := c.advance()
	return c.timeline.Place(progress.now, c.clocks.OriginOf)
}

func (c *controller) seek(seconds float64, chosen func(*scene.Source) bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clocks.Move(c.timeline.Rate.Frames(seconds), chosen)
}
