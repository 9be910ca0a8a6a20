// Package filewatch tells when a file has changed. It asks for the file's size and time,
// which unlike the system's notifications works on network drives, through links, and
// with editors that replace the file.
package filewatch

import "os"

// Watcher follows one file. The zero Watcher last saw none.
type Watcher struct {
	noted, seen os.FileInfo // nil for no file
}

// Note takes the file as it is now for the known one. Call it before reading the file.
func (w *Watcher) Note(path string) { w.noted, _ = os.Stat(path) }

// Look reports whether the file differs from the known one, and whether it is as at the
// look before, so that its writer has presumably finished.
func (w *Watcher) Look(path string) (changed, settled bool) {
	before := w.seen
	w.seen, _ = os.Stat(path)
	return !same(w.seen, w.noted), same(w.seen, before)
}

func same(a, b os.FileInfo) bool {
	if a == nil || b == nil {
		return a == b
	}
	return os.SameFile(a, b) && a.Size() == b.Size() && a.Mode() == b.Mode() && a.ModTime().Equal(b.ModTime())
}
