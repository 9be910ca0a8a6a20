package survey

import (
	"cmp"
	"fmt"
	"iter"
	"os"
	"path/filepath"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/spatial"
)

const unfinishedName, asideName = "unfinished", "set-aside"

// unfinished is a folder within the venue, which does not count to it. It has
// a file for each loudspeaker that has been measured, with a channel for each microphone.
type unfinished struct {
	dir  string
	rate int
}

func (u unfinished) path(channel int) string {
	return filepath.Join(u.dir, fmt.Sprintf("channel-%d.wav", channel))
}

// create also finds out whether the folder can be written.
func (u unfinished) create() error {
	if err := os.MkdirAll(u.dir, 0o755); err != nil {
		return err
	}
	trial, err := atomicfile.Create(u.path(0))
	if err == nil {
		trial.Discard()
	}
	return err
}

func (u unfinished) write(channel int, responses [][]float32) error {
	return audiofile.WriteAll(u.path(channel), u.rate, responses)
}

// read returns nil for a loudspeaker that must be measured anew.
func (u unfinished) read(channel int) [][]float32 {
	audio, err := audiofile.ReadAll(u.path(channel))
	if err != nil || audio.Rate != u.rate {
		return nil
	}
	return audio.Channels
}

func (u unfinished) count(layout spatial.Layout) (count int) {
	for _, s := range layout.Speakers {
		if _, err := os.Stat(u.path(s.Channel)); err == nil {
			count++
		}
	}
	return count
}

func (u unfinished) isEmpty() bool {
	entries, _ := os.ReadDir(u.dir) // one that cannot be read has nothing to take up
	return len(entries) == 0
}

// setAside gives the folder a name under which no run takes it up, and returns that.
func (u unfinished) setAside() (string, error) {
	place := freename.File(filepath.Join(filepath.Dir(u.dir), asideName))
	return place, os.Rename(u.dir, place)
}

// remove deletes the files of some channels, once they are stored elsewhere.
func (u unfinished) remove(channels iter.Seq[int]) (err error) {
	for channel := range channels {
		err = cmp.Or(err, os.Remove(u.path(channel)))
	}
	return err
}

func (u unfinished) removeIfEmpty() { _ = os.Remove(u.dir) } // which fails for one that is not
