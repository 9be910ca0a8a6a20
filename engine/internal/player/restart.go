package player

// release is the fade-out of what was playing when the file was started again. It sounds beside the new start.
type release struct {
	samples []float32
	left    []float32 // the part of them that is still to be heard
	scratch [64]float32
}

// Restart readies the file to play from its top at once, whatever the disk does.
// What it was playing, at a gain, fades out through AddRelease.
func (p *Player) Restart(gain float32) {
	r, h := &p.release, &p.head
	length := copy(r.samples, r.left)
	clear(r.samples[length:])
	for at := 0; h.level > 0; {
		for _, x := range r.scratch[:p.fadeOut(r.scratch[:])] {
			r.samples[at] += gain * x
			at++
		}
		length = max(length, at)
	}
	r.left = r.samples[:length]
	h.onTop = true
}

// Releasing reports whether AddRelease has anything to add.
func (p *Player) Releasing() bool { return len(p.release.left) > 0 }

// AddRelease adds the next samples of the fade-out that Restart has made.
func (p *Player) AddRelease(dst []float32) {
	r := &p.release
	count := min(len(dst), len(r.left))
	for n, x := range r.left[:count] {
		dst[n] += x
	}
	r.left = r.left[count:]
}

// topChunk returns the chunk of the beginning that holds a frame, or nil.
func (p *Player) topChunk(frame int64) *chunk {
	for i := 0; p.head.onTop && i < len(p.top); i++ {
		if c := &p.top[i]; frame >= c.first && frame < c.first+int64(c.frames) {
			return c
		}
	}
	return nil
}
