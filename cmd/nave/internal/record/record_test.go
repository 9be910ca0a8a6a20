package record

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
)

const rate = 8000

// ramps returns two channels in which every sample differs.
func ramps(frames int) [][]float32 {
	x := testenv.Planar(2, frames)
	for n := range frames {
		x[0][n] = float32(n) / float32(frames)
		x[1][n] = -x[0][n]
	}
	return x
}

func wantFile(t *testing.T, path string, want [][]float32) {
	t.Helper()
	audio, err := audiofile.ReadAll(path)
	if err != nil {
		t.Fatal(err)
	}
	if audio.Rate != rate || !slices.EqualFunc(audio.Channels, want, slices.Equal) {
		t.Errorf("the file holds %d frames at %d Hz, and not the %d that were played",
			len(audio.Channels[0]), audio.Rate, len(want[0]))
	}
}

// hookedWriter calls a function before each write.
type hookedWriter struct {
	fileWriter
	before func() error
}

func (w hookedWriter) Write(channels [][]float32) error {
	if err := w.before(); err != nil {
		return err
	}
	return w.fileWriter.Write(channels)
}

func startHooked(t *testing.T, r *Recorder, before func() error) (path string, failures chan error) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "out.wav")
	writer, err := audiofile.Create(path, audiofile.Format{Rate: rate, Channels: 2})
	if err != nil {
		t.Fatal(err)
	}
	failures = make(chan error, 10)
	rec := newRecording(path, rate, 2, hookedWriter{writer, before})
	if err := r.start(rec, func(err error) { failures <- err }); err != nil {
		t.Fatal(err)
	}
	return path, failures
}

func TestEverySampleIsStoredThroughSeveralRoundsOfTheRing(t *testing.T) {
	const frames, period = 7 * rate, 441
	var r Recorder
	dir := t.TempDir()
	path := filepath.Join(dir, "out.wav")
	failed := func(err error) { t.Error(err) }
	if err := r.Start(path, rate, 2, failed); err != nil {
		t.Fatal(err)
	}
	if err := r.Start(filepath.Join(dir, "second.wav"), rate, 2, failed); err == nil {
		t.Error("a second recording started beside the first")
	}
	x := ramps(frames)
	for n := 0; n < frames; n += period {
		r.Add(testenv.Window(x, n, min(n+period, frames)), true)
	}
	if name, seconds := r.State(); name != path || seconds != 7 {
		t.Errorf("its state is %q and %g s", name, seconds)
	}
	if err := errors.Join(r.Stop(), r.Stop()); err != nil {
		t.Fatal(err)
	}
	wantFile(t, path, x)
	if files, _ := os.ReadDir(dir); len(files) != 1 {
		t.Errorf("it leaves %v", files)
	}
}

func TestWhatASlowDiskLosesIsSilenceAndIsReportedAtOnce(t *testing.T) {
	const rounds, roundFrames, period = 3, 3 * rate, rate / 2
	var r Recorder
	var disk sync.Mutex
	path, failures := startHooked(t, &r, func() error {
		disk.Lock()
		defer disk.Unlock()
		return nil
	})
	x, want := ramps(rounds*roundFrames), ramps(rounds*roundFrames)
	// In each round the disk stalls, and the ring holds two seconds of the three. The last loss ends the file.
	for start := 0; start < len(x[0]); start += roundFrames {
		r.Add(testenv.Window(x, start, start), true) // waits for the disk to catch up
		disk.Lock()
		allocations := testenv.AllocationsIn("(*Recorder).Add", func() {
			for n := start; n < start+roundFrames; n += period {
				r.Add(testenv.Window(x, n, n+period), false)
			}
		})
		if allocations > 0 {
			t.Errorf("Add allocates %d times", allocations)
		}
		testenv.Eventually(t, "a message while the disk stalls", func() bool { return len(failures) > 0 })
		disk.Unlock()
		for _, channel := range want {
			clear(channel[start+2*rate : start+roundFrames])
		}
	}
	if _, seconds := r.State(); seconds != 9 {
		t.Errorf("it has recorded %g s", seconds)
	}
	if err := r.Stop(); err == nil || !strings.Contains(err.Error(), "lacks 3.00 s") {
		t.Errorf("it ends with %v", err)
	}
	if err := <-failures; !strings.Contains(err.Error(), "too slow") || len(failures) > 0 {
		t.Errorf("it reports %v, and %d more", err, len(failures))
	}
	wantFile(t, path, want)
}

func TestAFailureOrAPanicIsReportedAndKeepsWhatWasWritten(t *testing.T) {
	for cause, fail := range map[string]func() error{
		"no space":    func() error { return errors.New("no space") },
		"a bad index": func() error { panic("a bad index") },
	} {
		var r Recorder
		var broken atomic.Bool
		path, failures := startHooked(t, &r, func() error {
			if broken.Swap(true) {
				return fail()
			}
			return nil
		})
		x := ramps(rate)
		r.Add(x, true)
		testenv.Eventually(t, "the first write", broken.Load)
		for range 4 {
			r.Add(x, true) // more than the ring holds, so this must stop waiting
		}
		if err := <-failures; !strings.Contains(err.Error(), cause) {
			t.Errorf("it reports %v, want %q", err, cause)
		}
		if name, _ := r.State(); name != "" {
			t.Errorf("after %q it still records to %s", cause, name)
		}
		wantFile(t, path, x)
	}
}
