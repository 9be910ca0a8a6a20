package engine

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/nave/nave/engine/internal/glide"
	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/engine/internal/rooms"
	"github.com/nave/nave/engine/internal/sources"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/engine/internal/walls"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// open makes the engine ready to play a scene from Options.Cue and Options.From.
func (e *Engine) open(s *scene.Scene) (err error) {
	o := &e.options
	if o.Cue < 0 || o.Cue > len(s.Cues) {
		return errNoCue(s, o.Cue)
	}
	timed := !o.Live && (s.NextTimed(o.Cue, 0) > 0 || o.Cue < len(s.Cues) && s.Cues[o.Cue].Follows())
	count := len(s.Sources)
	if o.Live || timed {
		count = sources.MaxLive
	}
	e.renderer, err = output.NewRenderer(s, output.Config{
		Rate: o.Rate, Slots: sources.Slots(count), Threaded: true, Live: o.Live,
		Renderer: o.Renderer, Layout: o.Layout, Outputs: o.Outputs,
	})
	if err != nil {
		return err
	}
	e.warnings = e.renderer.Warnings
	e.audio = &processor{master: output.NewMaster(e.renderer, o.Live && o.From > 0)}
	c := newController(s, o, count, e.renderer, e.audio)
	e.control = c

	from := samples(o.From, o.Rate)
	from = cmp.Or(from, c.timeline.StartOf(o.Cue))
	x, err := e.openAt(from, count, timed)
	if err != nil {
		return err
	}
	e.audio.block.End = cmp.Or(samples(o.Duration, o.Rate), x.length)
	wholeFrames := e.audio.block.End + x.tail + int64(e.LatencySamples())
	e.frames = wholeFrames - from
	if o.Live {
		c.background.Go(c.watch)
		return nil
	}
	e.warnings = append(e.warnings, unstarted(c.timeline.Piece, x.length > 0)...)
	if rate := c.timeline.Rate; from > 0 && e.frames <= 0 {
		start := time.Duration(rate.Seconds(from) * float64(time.Second)).Round(time.Microsecond)
		return fmt.Errorf("cannot start at %v: the piece has died away by %.1f s", start, rate.Seconds(wholeFrames))
	}
	e.audio.skipTo(from)
	return c.cueErr
}

func samples(d time.Duration, rate int) int64 { return int64(d.Seconds()*float64(rate) + 0.5) }

// newController returns the controller for a valid scene and so many sources. It has no state or room yet.
func newController(s *scene.Scene, o *Options, count int, renderer *output.Renderer, audio *processor) *controller {
	c := &controller{live: o.Live, onError: o.OnError, renderer: renderer, audio: audio, advances: !o.Desk}
	c.closing = make(chan struct{})
	c.files = sources.Files{Rate: o.Rate, Background: c.inBackground}
	c.sources = sources.NewSet(count, &c.files)
	c.clocks = sources.Clocks{Set: c.sources, Own: o.Live && !o.Desk && len(s.Cues) == 0, Desk: o.Desk}
	c.rooms = rooms.Loader{
		Preparer:   rooms.NewPreparer(s, o.Room, o.Live),
		Background: c.inBackground,
		Failed:     func(failed, playing scene.Room, err error) error { return &RoomError{failed, playing, err} },
	}
	c.rooms.Renderer, c.rooms.SkipSeats = renderer, slices.Clone(o.SkipSeats)
	c.timeline = timeline.Timeline{Rate: timeline.Rate(o.Rate), PlaceOnPath: c.clocks.PlaceOnPath}
	c.timeline.Piece, _ = c.timeline.Piece.With(s)
	return c
}

// openAt opens the room and the files for playing from a frame, and returns the
// piece's extent. Unless the engine is live, the clock is set earlier, since sound
// from before still rings there.
func (e *Engine) openAt(from int64, count int, timed bool) (x extent, err error) {
	o, c := &e.options, e.control
	t, clock := &c.timeline, from
	if timed || from > 0 {
		c.measurePieces()
	}
	*t = t.Begun(o.Cue)
	if timed {
		x, err = c.survey()
		if err != nil {
			return x, err
		}
		clock = t.BeforeRoomFades(max(from-x.tail, 0) / block * block)
	}
	*t = t.RunTo(clock)
	t.RoomFade = timeline.Timing{}
	if err := e.openRoom(count, o.Live || timed); err != nil {
		return x, err
	}
	if !timed {
		x.tail = c.tailSamples(t.State, c.rooms.Playing)
	}
	if !timed && !o.Live {
		clock = max(from-x.tail, 0) / block * block
	}
	e.audio.block = sources.Block{
		Rate: o.Rate, Pace: glide.NewPaces(o.Rate), Live: o.Live, TailSamples: e.renderer.TailSamples(),
		Walls: e.audio.walls, Slots: make([]spatial.Source, sources.Slots(count)),
		Clock: clock, Transport: timeline.Transport{Frame: clock},
	}
	e.audio.playNextCue = c.playNextCue
	e.audio.publishTime()
	length, err := e.openSources(clock)
	if !timed {
		x.length = length
	}
	return x, err
}

// openRoom prepares the first room, and builds the walls for it and so many sources.
func (e *Engine) openRoom(count int, changes bool) error {
	c, state := e.control, e.control.timeline.State
	room, err := c.rooms.Prepare(state, nil, changes)
	if err != nil {
		return err
	}
	e.warnings = slices.Concat(e.warnings, room.Measured.Warnings, room.VenueWarnings)
	if rooms.Simulates(state.Room.Reverb) {
		e.warnings = append(e.warnings, room.Algorithmic.Warnings...)
	}
	config := walls.Config{Sources: count, Overhead: e.renderer.Overhead(), Sums: e.options.Walls, Changes: changes}
	if c.live {
		config.Clock = e.audio.clock.Load
	}
	e.audio.walls, err = walls.New(room, config)
	c.rooms.Playing, c.rooms.Walls, c.sources.Room = room, e.audio.walls, e.audio.walls.Algorithmic
	return err
}

// openSources starts the first state's sources at a frame of the transport, and returns where their files end.
func (e *Engine) openSources(frame int64) (length int64, err error) {
	c, t := e.control, &e.control.timeline
	frameOf := func(src *scene.Source) int64 { return c.clocks.EntranceOf(t, src).FrameAt(frame) }
	release, err := c.open(t.State, c.sources.Unopened, frameOf, func(_ int, f *sources.File) error {
		e.warnings = append(e.warnings, f.Warnings...)
		return f.Err
	})
	defer release()
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := cmp.Or(err, c.sources.Check(t.State)); err != nil {
		return 0, err
	}
	c.sources.Enter(t.State, c.rooms.Playing)
	c.clocks.Begin(t, frame)
	length, _ = c.clocks.Length()
	c.planning = c.live
	c.follow()
	c.publish()
	return length, nil
}
