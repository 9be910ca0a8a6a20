package player

import (
	"time"

	"github.com/nave/nave/internal/sys/workers"
)

// readAhead keeps the ring full. The audio thread may not signal, so it polls.
func (p *Player) readAhead(interval time.Duration) {
	// After a seek the ring is full of old chunks until the fade-out has ended.
	const pollsAfterSeek, intervalAfterSeek = 50, 2 * time.Millisecond
	defer close(p.done)
	defer p.cursor.track.reader.Close()
	timer := time.NewTimer(interval)
	defer timer.Stop()
	for quickPolls := 0; p.Err() == nil; quickPolls-- {
		if p.alert.Swap(false) || p.cursor.seek != p.seeks.Load() {
			quickPolls = pollsAfterSeek
		}
		p.fill(ringChunks)
		if quickPolls > 0 {
			timer.Reset(intervalAfterSeek)
		} else {
			timer.Reset(interval)
		}
		select {
		case <-p.quit:
			return
		case <-p.wake:
		case <-timer.C:
		}
	}
}

// readTop keeps as much of the beginning as can be read. The ring meets the same failure, and reports it.
func (p *Player) readTop(loop bool) {
	p.top = make([]chunk, 0, topChunks)
	_ = workers.Catch("reading", func() error {
		for len(p.top) < topChunks && p.cursor.read(&p.top[:topChunks][len(p.top)], loop) == nil {
			p.top = p.top[:len(p.top)+1]
		}
		return nil
	})
}

// fill reads until the ring holds so many chunks. A failure silences the file.
func (p *Player) fill(chunks int64) {
	err := workers.Catch("reading "+p.cursor.track.path, func() error { return p.readChunks(chunks) })
	if err != nil {
		p.err.Store(&err)
	}
	notify(p.ready)
}

func (p *Player) readChunks(chunks int64) error {
	for {
		if seek := p.seeks.Load(); seek != p.cursor.seek {
			p.cursor.moveTo(p.seekFrame.Load(), seek)
		}
		filled := p.filled.Load()
		if filled-p.consumed.Load() >= chunks {
			return nil
		}
		if err := p.cursor.read(&p.ring[filled%ringChunks], p.loop.Load()); err != nil {
			return err
		}
		p.filled.Store(filled + 1)
		notify(p.ready)
	}
}

// readCursor is where the reading goroutine is. It always goes on into the next
// round, since the file may loop by the time that the audio thread gets there.
type readCursor struct {
	track *track
	seek  int64
	next  int64 // in the track's time
	round int64
}

func (r *readCursor) moveTo(frame, seek int64) {
	*r = readCursor{track: r.track, seek: seek, next: frame, round: r.track.roundOf(frame)}
	r.track.window = r.track.window[:0]
}

func (r *readCursor) read(c *chunk, loop bool) error {
	t := r.track
	rounds := r.round + 1
	end := t.roundStart(rounds)
	c.frames = int(min(end-r.next, chunkFrames))
	c.first = r.next
	c.seek = r.seek
	if loop {
		rounds += chunkFrames // more than the converter can see ahead
	}
	err := t.read(c.samples[:c.frames], r.next, rounds)
	r.next += int64(c.frames)
	if r.next == end {
		r.round++
		if !loop {
			t.window = t.window[:0] // it holds silence where the next round begins
		}
	}
	return err
}
