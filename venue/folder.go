// Package venue reads the responses of the hall that the loudspeakers stand in.
//
// A venue is a folder of audio files. Each is one microphone's place, with a channel for each
// channel of the layout. input-N.wav is the response from every output to input N. Every other
// audio file is a seat, at any gain and with any delay in front.
package venue

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
)

// Limits of a venue.
const (
	// MaxSeats is the most seats that a venue may have.
	MaxSeats = 64
	// MaxSeconds is the longest that a file may be.
	MaxSeconds = 30

	maxSamples = 1 << 29 // of all seats together
	minRate    = 8000
)

var inputName = regexp.MustCompile(`(?i)^input-\d+\.\w+$`)

// Folder is the paths of a venue's audio files, in the order of their names.
type Folder struct {
	Dir           string
	Seats, Inputs []string
}

// List finds the audio files in a folder, without opening them. It leaves out hidden files and other folders.
func List(dir string) (Folder, error) {
	f := Folder{Dir: dir}
	info, err := os.Stat(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return f, fmt.Errorf("venue %s: there is no such folder", dir)
	}
	if err == nil && !info.IsDir() {
		return f, fmt.Errorf("venue %s is a file; want the folder that has a file for each seat", dir)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return f, fmt.Errorf("venue: %w", err)
	}
	for _, entry := range entries {
		switch name := entry.Name(); {
		case entry.IsDir() || name[0] == '.' || !audiofile.HasAudioName(name):
		case inputName.MatchString(name):
			f.Inputs = append(f.Inputs, filepath.Join(dir, name))
		default:
			f.Seats = append(f.Seats, filepath.Join(dir, name))
		}
	}
	return f, nil
}

// Find is List for a venue that is to be used. It returns an error if there is no seat.
func Find(dir string) (Folder, error) {
	f, err := List(dir)
	if err == nil && len(f.Seats) == 0 {
		err = finding.NoSeats.Err(dir)
	}
	return f, err
}

// Check reads the files' headers. It returns an error that names the file if one does not
// have the layout's channels, or if the venue is past a limit of size.
func (f Folder) Check(layout spatial.Layout) error {
	if len(f.Seats) > MaxSeats {
		return fmt.Errorf("venue %s has %d seats, and the limit is %d", f.Dir, len(f.Seats), MaxSeats)
	}
	var samples int64
	for _, path := range f.Seats {
		info, err := checkHeader(path, layout)
		if err != nil {
			return err
		}
		samples += info.Frames * int64(info.Channels)
		if samples > maxSamples {
			return fmt.Errorf("%s: with it the venue's seats have more than %d samples, which is the limit",
				path, maxSamples)
		}
	}
	for _, path := range f.Inputs {
		if _, err := checkHeader(path, layout); err != nil {
			return err
		}
	}
	return nil
}

func checkHeader(path string, layout spatial.Layout) (audiofile.Info, error) {
	file, err := audiofile.Open(path)
	if err != nil {
		return audiofile.Info{}, err
	}
	_ = file.Close() // only read
	if err := checkFormat(file.Channels, file.Frames, file.Rate, layout); err != nil {
		return file.Info, fmt.Errorf("%s: %w", path, err)
	}
	return file.Info, nil
}

func checkFormat(channels int, frames int64, rate int, layout spatial.Layout) error {
	switch {
	case channels != layout.Channels():
		return finding.OtherChannels.Err(channels, layout.Name, layout.Channels())
	case rate < minRate:
		return fmt.Errorf("its rate is %d Hz; want %d or more", rate, minRate)
	case frames > MaxSeconds*int64(rate):
		return fmt.Errorf("it is %.1f s long, and the limit for a venue's response is %d s",
			float64(frames)/float64(rate), MaxSeconds)
	}
	return nil
}
