package timeline

import "github.com/nave/nave/spatial"

// Seek asks the transport to move. Two requests differ by their address.
type Seek struct {
	Frame int64
	// Skips leaves the pieces that have been started where they are, and waits for no file.
	Skips bool
}

// Buffering is how many more blocks a clock may wait for files.
type Buffering int

// AfterSeek is the longest wait: about a second.
const AfterSeek Buffering = 400

// Next returns what is left after a block in which the files were ready or not.
func (b Buffering) Next(ready bool) Buffering {
	if ready {
		return 0
	}
	return max(b-1, 0)
}

// Transport is the audio thread's clock of the piece. After a seek it waits until
// every file is at hand, so that all start together.
type Transport struct {
	Seek  *Seek // the latest that it has followed
	Frame int64 // at the start of the block
	// These hold for one block. A source whose file could not start sets Unready.
	Rolling, Sought, Unready bool

	buffering Buffering
}

// Follow begins a block.
func (t *Transport) Follow(seek *Seek, stopped bool) {
	if seek != t.Seek {
		t.Seek = seek
		t.Frame = seek.Frame
		t.Sought = true
		if !seek.Skips {
			t.buffering = AfterSeek
		}
	}
	t.Rolling = !stopped && t.buffering == 0
}

// BlockEnd returns the frame at the end of this block.
func (t *Transport) BlockEnd() int64 {
	if t.Rolling {
		return t.Frame + spatial.Block
	}
	return t.Frame
}

// FinishBlock ends a block.
func (t *Transport) FinishBlock() {
	t.Frame = t.BlockEnd()
	t.buffering = t.buffering.Next(!t.Unready)
	t.Unready = false
	t.Sought = false
}
