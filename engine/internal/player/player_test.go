package player

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
)

const rate = 48000

func sine(rate, frames int) []float32 {
	x := make([]float32, frames)
	for n := range x {
		x[n] = float32(math.Sin(2 * math.Pi * 500 * float64(n) / float64(rate)))
	}
	return x
}

func store(t *testing.T, rate int, channels ...[]float32) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file.wav")
	if err := audiofile.WriteAll(path, rate, channels); err != nil {
		t.Fatal(err)
	}
	return path
}

// clocked is a player with the clock that asks it for frames.
type clocked struct {
	*Player
	Request
}

func open(t *testing.T, path string, o Options) *clocked {
	t.Helper()
	o.Rate = rate
	p, err := Open(path, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return &clocked{p, Request{Frame: o.StartFrame, Playing: true, Loop: o.Loop}}
}

func play(p *clocked, frames int) []float32 {
	x := slices.Repeat([]float32{9}, frames)
	for part := range slices.Chunk(x, 128) {
		p.Read(part, p.Request, true)
		if p.Playing {
			p.Frame += int64(len(part))
		}
	}
	return x
}

func TestSamplesAreTheFiles(t *testing.T) {
	x := sine(rate, 100001)
	path := store(t, rate, x, make([]float32, len(x)))
	half := slices.Clone(x)
	for n := range half {
		half[n] /= 2
	}
	for _, c := range []struct {
		o    Options
		want []float32
	}{
		{Options{Channel: 1}, append(slices.Clone(x), make([]float32, 5000)...)},
		{Options{Channel: 2}, make([]float32, 500)},
		{Options{}, half},
		{Options{Channel: 1, Loop: true, StartFrame: 2*100001 + 77}, slices.Concat(x[77:], x, x)},
		{Options{Channel: 1, StartFrame: 1 << 30}, make([]float32, 500)},
		{Options{Channel: 1, StartFrame: -77}, append(make([]float32, 77), x[:500]...)},
	} {
		if got := play(open(t, path, c.o), len(c.want)); !slices.Equal(got, c.want) {
			t.Errorf("%+v gives other samples", c.o)
		}
	}
	_, err := Open(path, Options{Rate: rate, Channel: 3})
	if err == nil || !strings.Contains(err.Error(), "no channel 3") {
		t.Errorf("channel 3 gives %v", err)
	}
}

func TestResampledLoopIsSeamless(t *testing.T) {
	// 55 whole cycles, whose length at 48 kHz is whole only by chance of the rates.
	got := play(open(t, store(t, 44100, sine(44100, 4851)), Options{Loop: true}), 2*rate)
	want := sine(rate, 2*rate)
	for n := 200; n < len(want); n++ {
		if math.Abs(float64(got[n]-want[n])) > 2e-5 {
			t.Fatalf("sample %d is %g, want %g", n, got[n], want[n])
		}
	}
}

func TestPauseSeekAndLoopChangesLeaveNoTick(t *testing.T) {
	x := sine(rate, 3*rate)
	p := open(t, store(t, rate, x), Options{Loop: true})
	got := play(p, 5000)
	for _, change := range []func(){
		func() { p.Playing = false },
		func() { p.Frame = 1234 },
		func() { p.Playing = true },
		func() { p.Frame = 3*rate - 3030 },
		func() { p.Frame = 100024 },
	} {
		change()
		got = append(got, play(p, 5000)...)
	}
	if db := testenv.TickDB(got[:20000], rate); !(db < -70) {
		t.Errorf("%.1f dB beyond 4 kHz", db)
	}
	p.Loop = false
	at := int(p.Position())
	want := append(x[at:], make([]float32, 1000)...)
	if at < 100024 || !slices.Equal(play(p, len(want)), want) || p.Position() != p.Frames() {
		t.Errorf("from frame %d it does not play to the end and stop", at)
	}
}

func TestFileThatShrinksFallsSilentWithAnError(t *testing.T) {
	path := store(t, rate, sine(rate, 10*rate))
	p := open(t, path, Options{})
	if err := os.Truncate(path, 4*3*rate); err != nil {
		t.Fatal(err)
	}
	got := play(p, 5*rate)
	if p.Err() == nil || !strings.Contains(p.Err().Error(), "file.wav") || got[len(got)-1] != 0 {
		t.Errorf("ends at %g with %v", got[len(got)-1], p.Err())
	}
}

func TestAudioThreadNeverWaits(t *testing.T) {
	p := open(t, store(t, rate, sine(rate, 10*rate)), Options{})
	p.Close() // as a disk that hangs
	x := make([]float32, 2*rate)
	p.Read(x, p.Request, false)
	if p.Underruns() != 1 || x[100] == 0 || x[len(x)-1] != 0 {
		t.Errorf("%d underruns, ending at %g", p.Underruns(), x[len(x)-1])
	}
}

// slowReader reads only when it is let.
type slowReader struct {
	frameReader
	gate *sync.Mutex
}

func (r slowReader) Read(planes [][]float32) (int, error) {
	r.gate.Lock()
	defer r.gate.Unlock()
	return r.frameReader.Read(planes)
}

func TestAFileIsInStepAgainAfterTheDiskHasFallenBehind(t *testing.T) {
	x := sine(rate+7, 10*rate)
	file, err := openTrack(store(t, rate, x), 0, rate)
	if err != nil {
		t.Fatal(err)
	}
	var gate sync.Mutex
	file.reader = slowReader{file.reader, &gate}
	p, err := start(file, Options{Rate: rate})
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	gate.Lock()
	p.Read(make([]float32, 5*rate), Request{Playing: true}, false)
	gate.Unlock()
	got := play(&clocked{p, Request{Frame: 5 * rate, Playing: true}}, 2000)
	if p.Underruns() != 1 || !slices.Equal(got[1000:], x[5*rate+1000:][:1000]) {
		t.Errorf("after %d underruns it plays other samples", p.Underruns())
	}
}

// faultyReader panics after so many reads, as a decoder with a bug would.
type faultyReader struct {
	frameReader
	readsLeft int
}

func (r *faultyReader) Read(planes [][]float32) (int, error) {
	if r.readsLeft == 0 {
		panic("a bad index")
	}
	r.readsLeft--
	return r.frameReader.Read(planes)
}

func TestAPanicInTheReaderSilencesTheFileWithAnError(t *testing.T) {
	const goodChunks = 10
	x := sine(rate, rate)
	file, err := openTrack(store(t, rate, x), 0, rate)
	if err != nil {
		t.Fatal(err)
	}
	file.reader = &faultyReader{file.reader, topChunks + goodChunks}
	p, err := start(file, Options{Rate: rate})
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	got := play(&clocked{p, Request{Playing: true}}, rate)
	if good := goodChunks * chunkFrames; !slices.Equal(got[:good], x[:good]) || got[rate-1] != 0 {
		t.Error("it does not play what was read and then fall silent")
	}
	if said := fmt.Sprint(p.Err()); !strings.Contains(said, "file.wav") || !strings.Contains(said, "a bad index") {
		t.Errorf("it reports %s", said)
	}
}
