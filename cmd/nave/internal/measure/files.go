package measure

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/tools/sweep"
)

// maxSamples bounds all the recordings of a measurement together.
const maxSamples = 1 << 28

// Files names the files of a measurement.
type Files struct {
	Recordings  []string
	Sweep       string
	Loudspeaker string // its own impulse response; may be empty
}

// NewTakes stores a sweep in a new folder within dir, for RecordTake to add to.
func NewTakes(dir string, rate int, signal []float32) (Files, error) {
	folder := freename.File(filepath.Join(dir, "takes"))
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return Files{}, err
	}
	f := Files{Sweep: filepath.Join(folder, "sweep.wav")}
	return f, audiofile.WriteAll(f.Sweep, rate, [][]float32{signal})
}

// RecordTake plays the sweep once, and stores all the rig's inputs beside it.
func (f *Files) RecordTake(ctx context.Context, rig *Rig, signal []float32) (dropouts int64, err error) {
	recorded, dropouts, err := rig.Play(ctx, signal, 0, rig.inputs)
	if err != nil {
		return 0, err
	}
	path := filepath.Join(filepath.Dir(f.Sweep), fmt.Sprintf("take-%d.wav", len(f.Recordings)+1))
	f.Recordings = append(f.Recordings, path)
	return dropouts, audiofile.WriteAll(path, rig.Rate(), recorded)
}

// Deconvolve returns the responses in the recordings, and their rate. The sweep
// and the loudspeaker's response may be at other rates.
func (f Files) Deconvolve(ctx context.Context, o sweep.Options) (result *sweep.Result, rate int, err error) {
	if err := f.checkSizes(); err != nil {
		return nil, 0, err
	}
	var recordings []sweep.Recording
	var warnings []string
	for _, path := range f.Recordings {
		audio, err := audiofile.ReadAll(path)
		if err != nil {
			return nil, 0, err
		}
		rate = audio.Rate
		warnings = append(warnings, audio.Warnings...)
		recordings = append(recordings, sweep.Recording{Name: path, Channels: audio.Channels})
	}
	played, err := readSweep(f.Sweep, rate)
	if err != nil {
		return nil, 0, err
	}
	warnings = append(warnings, played.Warnings...)
	o.OtherChannels = played.Channels[1:]
	if f.Loudspeaker != "" {
		loudspeaker, err := readLoudest(f.Loudspeaker)
		if err != nil {
			return nil, 0, err
		}
		warnings = append(warnings, loudspeaker.Warnings...)
		o.Loudspeaker = resample.Response(loudspeaker.Channels[0], float64(loudspeaker.Rate), float64(rate))
	}
	result, err = sweep.Deconvolve(ctx, played.Channels[0], rate, recordings, o)
	if err != nil {
		return nil, 0, err
	}
	result.Warnings = append(warnings, result.Warnings...)
	return result, rate, nil
}

// checkSizes refuses from the headers what cannot be deconvolved.
func (f Files) checkSizes() error {
	var rate int
	var samples int64
	for i, path := range f.Recordings {
		file, err := audiofile.Open(path)
		if err != nil {
			return err
		}
		_ = file.Close() // only read
		if i == 0 {
			rate = file.Rate
		}
		if file.Rate != rate {
			return fmt.Errorf("%s is at %d Hz, but %s is at %d Hz; recordings must share one rate",
				path, file.Rate, f.Recordings[0], rate)
		}
		samples += file.Frames * int64(file.Channels)
		if samples > maxSamples {
			return fmt.Errorf("%s: the recordings hold more than %d samples in all; deconvolve fewer at a time",
				path, maxSamples)
		}
	}
	return nil
}

// readSweep returns a sweep's file at a rate, with the sweep in its first channel. Other
// programs put it on either side of a stereo file, and timing chirps on the other.
func readSweep(path string, rate int) (*audiofile.Audio, error) {
	audio, err := audiofile.ReadAll(path)
	if err != nil {
		return nil, err
	}
	loudest := 0.0
	for _, x := range audio.Channels {
		_, peak := spectrum.Peak(x)
		loudest = max(loudest, peak)
	}
	if loudest == 0 {
		return nil, fmt.Errorf("%s is silent", path)
	}
	// The sweep sounds for longest, though a chirp may be louder.
	best, longest := 0, 0.0
	for c, x := range audio.Channels {
		_, peak := spectrum.Peak(x)
		length := spectrum.Energy(x) / (peak * peak)
		if peak > loudest/100 && length > 1.01*longest {
			best = c
			longest = length
		}
	}
	audio.Channels[0], audio.Channels[best] = audio.Channels[best], audio.Channels[0]
	if audio.Rate != rate {
		audio.Warnings = append(audio.Warnings,
			fmt.Sprintf("%s is at %d Hz, so it was resampled to the recording's %d Hz", path, audio.Rate, rate))
		converter := resample.New(float64(audio.Rate), float64(rate))
		for c, x := range audio.Channels {
			audio.Channels[c] = converter.Signal(x)
		}
	}
	return audio, nil
}

// readLoudest returns only the loudest channel of a file.
func readLoudest(path string) (*audiofile.Audio, error) {
	audio, err := audiofile.ReadAll(path)
	if err != nil {
		return nil, err
	}
	loudest := spectrum.Loudest(audio.Channels)
	if loudest == nil {
		return nil, fmt.Errorf("%s is silent", path)
	}
	audio.Channels = [][]float32{loudest}
	return audio, nil
}
