package engine_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/internal/testenv/halltest"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/tools/acoustics"
)

func fetchRoom(t testing.TB, name string) *rir.Room {
	t.Helper()
	entry, err := measurements.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	room, _, err := entry.Fetch(t.Context(), measurements.FetchOptions{From: testenv.Data(t, "rooms")})
	if err != nil {
		t.Fatal(err)
	}
	return room
}

// tailsOf returns the reverberation of each loudspeaker in a measured file, from 2.5 ms after its direct sound.
// They are scaled as if the mean direct sound, at 500 Hz and 1 kHz, had come from a distance.
func tailsOf(t testing.TB, path string, distanceM float64) (tails [][]float32, rate int) {
	audio, err := audiofile.ReadAll(path)
	if err != nil {
		t.Fatal(err)
	}
	rate = audio.Rate
	midEnergy := func(x []float32) float64 {
		x = slices.Concat(x, make([]float32, rate/20))
		return spectrum.Energy(acoustics.Octave(x, rate, 500)) + spectrum.Energy(acoustics.Octave(x, rate, 1000))
	}
	direct := 0.0
	for _, x := range audio.Channels {
		onset := acoustics.Onset(x)
		rise, _ := spectrum.Peak(x[onset:][:rate/1000])
		end := onset + rise + rate/400
		direct += midEnergy(x[:end]) / midEnergy([]float32{1}) / float64(len(audio.Channels))
		tails = append(tails, slices.Concat(make([]float32, rate/400), x[end:]))
	}
	gain := float32(1 / math.Sqrt(direct) / distanceM)
	for _, x := range tails {
		simd.Ramp(x, x, gain, gain)
	}
	return tails, rate
}

// measuredHall gives a ring of 2 m the reverberation of a real hall, whose loudspeakers' places are not known.
// The given seats have that of the first microphones, and the other seats that of the rest. Seats
// that share a microphone have its loudspeakers in another order.
func measuredHall(t testing.TB, name string) (hall halltest.Hall, layout string) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Data(t, "venues/"+name), "*.wav"))
	var microphones [][][]float32
	for _, path := range paths {
		tails, rate := tailsOf(t, path, 2)
		microphones, hall.Rate = append(microphones, tails), rate
	}
	given, others := microphones[:(len(paths)+1)/2], microphones[(len(paths)+1)/2:]
	hall.Reverberation = func(seat, channel int) []float32 {
		tails := given[seat%len(given)]
		if seat > givenSeats {
			tails = others[seat%len(others)]
		}
		return tails[(channel+5*seat)%len(tails)]
	}
	return hall, fmt.Sprintf("ring:%d:2", len(microphones[0]))
}

func TestMeasuredChurchesInMeasuredHalls(t *testing.T) {
	churches, halls := []string{"heslington"}, []string{"sonic-lab-ph"}
	if os.Getenv("NAVE_TEST_FULL_SIZE") != "" {
		churches = []string{"heslington", "st-albans", "york-minster", "st-patricks", "st-andrews", "st-margarets"}
		halls = []string{"otala", "sonic-lab-pdn", "sonic-lab-ph"}
	}
	meanEDTPercent := 0.0
	for _, church := range churches {
		room := fetchRoom(t, church)
		for _, name := range halls {
			hall, layout := measuredHall(t, name)
			without, with := errorsIn(t, churchScene(layout, room), room, hall)
			t.Logf("%-12s in %-13s without: %v; with: %v", church, name, without, with)
			if !(with.c80DB < 1 && with.levelDB < 1 && with.t30Percent < 5) {
				t.Errorf("%s in %s: %v", church, name, with)
			}
			meanEDTPercent += with.edtPercent / float64(len(churches)*len(halls))
		}
	}
	t.Logf("EDT is off by %.1f%% on average", meanEDTPercent)
	if !(meanEDTPercent < 7) {
		t.Fail()
	}
}

// BenchmarkPrepareYorkMinster times opening an engine, and the venue's share of that.
func BenchmarkPrepareYorkMinster(b *testing.B) {
	room := fetchRoom(b, "york-minster").Resample(rate)
	for _, layout := range []string{"ring:16:2", "ring:64:2"} {
		folder := halltest.Diffuse(rate, 1.5, 0.2).Store(b, openLayout(b, layout), givenSeats)
		for _, venue := range []string{"", folder} {
			s := churchScene(layout, room)
			s.Output.Venue = venue
			b.Run(fmt.Sprintf("%s/venue=%t", layout, venue != ""), func(b *testing.B) {
				for b.Loop() {
					e, err := engine.New(s, engine.Options{Room: room})
					if err != nil {
						b.Fatal(err)
					}
					e.Close()
				}
			})
		}
	}
}
