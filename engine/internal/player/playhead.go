package player

import (
	"math"

	"github.com/nave/nave/internal/dsp"
)

// Request is what the audio thread wants to hear. The clock is the caller's, so
// files that are asked for the same frames stay in step whatever the disk does.
type Request struct {
	// Frame counts on through the rounds of a loop. Before 0 there is silence.
	Frame   int64
	Playing bool
	Loop    bool
}

// playhead is where the audio thread is.
type playhead struct {
	track *track // only for its lengths
	next  int64  // the frame that follows what has been played
	asked int64  // the frame that follows the latest request
	end   int64  // of the last round, or endless
	fresh bool   // it has neither played nor waited yet
	ready bool
	onTop bool // it plays the beginning from the player's own copy

	coming int64 // the first frame that the ring has not been seen to hold
	// The fade is at level out of full, and moves by one a sample.
	level, full int
	underrun    bool
	last        float32 // sample, which dies away when nothing follows it
}

const endless = math.MaxInt64

// Read fills dst. A file that stops, or is asked for another frame, fades out, and
// fades in again when that frame is at hand. If the disk has fallen behind, Read
// waits when wait is set, and otherwise gives silence. It does not allocate, nor
// lock unless it may wait.
func (p *Player) Read(dst []float32, r Request, wait bool) {
	h := &p.head
	p.followLoop(r)
	done := 0
	if !r.Playing || r.Frame != h.next {
		done = p.fadeOut(dst)
	}
	h.asked = r.Frame
	if r.Playing {
		h.asked += int64(len(dst))
		done += p.play(dst[done:], r.Frame+int64(done), wait)
	} else {
		h.underrun = false
		h.fresh = false // what has waited fades in
		h.ready = h.level == 0 && (r.Frame >= h.end || p.find(max(r.Frame, 0), wait) != nil || p.Err() != nil)
	}
	if !h.underrun {
		h.last = 0
	}
	for n := done; n < len(dst); n++ {
		h.last = dsp.Flush(0.99 * h.last)
		dst[n] = h.last
	}
	p.storePosition(h.asked)
}

// Ready reports whether the file, which the latest Read has stopped, can start at
// once from the frame that was asked for.
func (p *Player) Ready() bool { return p.head.ready }

// Sounding reports whether the latest Read has left the file audible.
func (p *Player) Sounding() bool { return p.head.level > 0 }

// followLoop lets a file that ceases to loop finish its round.
func (p *Player) followLoop(r Request) {
	h := &p.head
	switch {
	case r.Loop:
		h.end = endless
	case r.Frame != h.asked || h.fresh:
		h.end = p.frames
	case h.end == endless:
		h.end = h.track.roundStart(h.track.roundOf(max(r.Frame, 0)) + 1)
	}
	if r.Loop != p.loop.Load() {
		p.loop.Store(r.Loop)
	}
}

func (p *Player) storePosition(frame int64) {
	t := p.head.track
	position := p.frames
	frame = max(frame, 0)
	if frame < p.head.end || p.loop.Load() {
		position = frame - t.roundStart(t.roundOf(frame))
	}
	if position != p.position.Load() {
		p.position.Store(position)
	}
}

// fadeOut plays on under a falling fade, and returns how many samples that gave.
// It frees nothing, so that a pause can resume where it was asked for.
func (p *Player) fadeOut(dst []float32) (done int) {
	h := &p.head
	for i := p.consumed.Load(); h.level > 0 && done < len(dst); {
		c := p.topChunk(h.next)
		if c == nil && i == p.filled.Load() || h.next == h.end {
			h.level = 0
			break
		}
		if c == nil {
			c = &p.ring[i%ringChunks]
		}
		if offset := h.next - c.first; offset >= 0 && offset < int64(c.frames) {
			done += h.copyFaded(dst[done:], c.samples[offset:c.frames], true)
		} else {
			i++
		}
	}
	return done
}

// play fills dst from a frame on, and returns how far it has got.
func (p *Player) play(dst []float32, frame int64, wait bool) (done int) {
	h := &p.head
	if frame < 0 {
		done = int(min(-frame, int64(len(dst))))
		clear(dst[:done])
		frame = 0
		if h.level == 0 {
			p.find(frame, false)
		}
	}
	for done < len(dst) {
		var c *chunk
		if frame < h.end {
			c = p.find(frame, wait)
		}
		if c == nil {
			if frame < h.end && h.level > 0 {
				h.underrun = true
				p.underruns.Add(1)
			}
			h.level = 0
			break
		}
		// A file's own start needs no fade, and nor does the start of a rendering.
		if frame == 0 || h.fresh && frame == h.next {
			h.level = h.full
		}
		h.fresh = false
		h.underrun = false
		h.next = frame
		done += h.copyFaded(dst[done:], c.samples[frame-c.first:c.frames], false)
		frame = h.next
	}
	return done
}

// copyFaded copies samples under the fade, and stops where a fade-out ends.
func (h *playhead) copyFaded(dst, src []float32, stopping bool) int {
	if stopping {
		src = src[:min(len(src), h.level)]
	}
	count := copy(dst, src)
	for n := 0; n < count && (stopping || h.level < h.full); n++ {
		if stopping {
			h.level--
		} else {
			h.level++
		}
		dst[n] *= float32(dsp.Smoothstep(float64(h.level) / float64(h.full)))
	}
	h.last = dst[count-1]
	h.next += int64(count)
	return count
}

// find returns the chunk that holds a frame, or nil if it has yet to be read.
func (p *Player) find(frame int64, wait bool) *chunk {
	c := p.topChunk(frame)
	if c == nil {
		p.head.onTop = false
		return p.findInRing(frame, wait)
	}
	last := &p.top[len(p.top)-1]
	p.findInRing(last.first+int64(last.frames), false)
	return c
}

// findInRing frees what comes before a frame, and sends the reader there if it is not on its way.
func (p *Player) findInRing(frame int64, wait bool) *chunk {
	h := &p.head
	for {
		if consumed := p.consumed.Load(); consumed < p.filled.Load() {
			switch c := &p.ring[consumed%ringChunks]; {
			case c.seek != p.seeks.Load():
			case frame < c.first:
				p.seek(frame)
			case frame < c.first+int64(c.frames):
				return c
			default:
				h.coming = c.first + int64(c.frames)
			}
			p.free(wait)
			continue
		}
		if frame < h.coming || frame > h.coming+ringChunks*chunkFrames/2 {
			p.seek(frame)
		}
		if !wait || p.err.Load() != nil {
			return nil
		}
		notify(p.wake)
		<-p.ready
	}
}

func (p *Player) seek(frame int64) {
	p.head.coming = frame
	p.seekFrame.Store(frame)
	p.seeks.Add(1)
}

func (p *Player) free(wait bool) {
	consumed := p.consumed.Add(1)
	if wait && p.filled.Load()-consumed == ringChunks/2 {
		notify(p.wake)
	}
}
