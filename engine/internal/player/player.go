// Package player streams a file from disk to the audio thread, in constant
// memory. A goroutine reads ahead into a ring that needs no lock.
package player

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/nave/nave/internal/sys/workers"
)

const (
	chunkFrames = 2048
	ringChunks  = 32
	// topChunks last longer than the reader sleeps, so that it can be sent to what follows them.
	topChunks = ringChunks / 4
)

// Options say how a file is played.
type Options struct {
	Rate    int
	Channel int // from 1; 0 is the mean of all
	// Loop and StartFrame say what to read ahead for the first Request.
	Loop       bool
	StartFrame int64
}

// chunk is a stretch of one round of the file.
type chunk struct {
	samples [chunkFrames]float32
	frames  int
	first   int64 // its first frame, counted on through the rounds
	seek    int64 // the serial number of the seek that it follows
}

// Player plays one file. The methods in playhead.go and restart.go belong to the audio
// thread; the others may be called from any goroutine.
type Player struct {
	frames   int64
	warnings []string

	top              []chunk // the file's beginning, which is always at hand
	ring             [ringChunks]chunk
	filled, consumed atomic.Int64
	// The audio thread stores a seek's frame, and then counts it.
	seekFrame, seeks atomic.Int64
	loop, alert      atomic.Bool
	position         atomic.Int64
	underruns        atomic.Int64
	err              atomic.Pointer[error]

	wake, ready, quit, done chan struct{}
	closing                 sync.Once

	cursor  readCursor // the reading goroutine's
	head    playhead   // the audio thread's
	release release
}

// Open starts to read a file. Close ends that.
func Open(path string, o Options) (*Player, error) {
	var t *track
	err := workers.Catch("opening "+path, func() (err error) {
		t, err = openTrack(path, o.Channel, o.Rate)
		return err
	})
	if err != nil {
		return nil, err
	}
	return start(t, o)
}

func start(t *track, o Options) (*Player, error) {
	p := &Player{
		frames:   t.roundStart(1),
		warnings: t.warnings,
		cursor:   readCursor{track: t},
		wake:     make(chan struct{}, 1),
		ready:    make(chan struct{}, 1),
		quit:     make(chan struct{}),
		done:     make(chan struct{}),
	}
	p.loop.Store(o.Loop)
	p.head = playhead{track: t, full: o.Rate / 50, end: p.frames, next: o.StartFrame, fresh: true}
	p.release.samples = make([]float32, p.head.full)
	p.readTop(o.Loop)
	p.seek(max(o.StartFrame, 0))
	p.storePosition(o.StartFrame)
	// The first samples are there at once, and a file that is broken from its
	// start is refused here.
	p.fill(4)
	if p.Err() != nil {
		_ = t.reader.Close()
		return nil, p.Err()
	}
	ringTime := ringChunks * chunkFrames * time.Second / time.Duration(o.Rate)
	go p.readAhead(ringTime / 5)
	return p, nil
}

// Alert tells the reader that the audio thread, which cannot wake it, may be
// about to ask for another frame.
func (p *Player) Alert() {
	p.alert.Store(true)
	notify(p.wake)
}

// Position returns the frame of the file that plays next.
func (p *Player) Position() int64 { return p.position.Load() }

// Frames returns the file's length.
func (p *Player) Frames() int64 { return p.frames }

// Underruns counts the times that the disk fell behind.
func (p *Player) Underruns() int64 { return p.underruns.Load() }

// Warnings returns what is doubtful about the file.
func (p *Player) Warnings() []string { return p.warnings }

// Err returns the failure that has silenced the file, if any.
func (p *Player) Err() error {
	if err := p.err.Load(); err != nil {
		return *err
	}
	return nil
}

// Close releases the file.
func (p *Player) Close() {
	p.closing.Do(func() { close(p.quit) })
	<-p.done
}

func notify(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
