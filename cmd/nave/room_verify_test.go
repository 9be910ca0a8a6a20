package main

import (
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/fidelity"
	"github.com/nave/nave/tools/acoustics"
)

func TestRoomVerifyTellsTheSameRoomFromAnother(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	record := func(name string, t60 float64) (path string, bands []acoustics.Band) {
		x := make([]float32, 48000)
		for n := 500; n < len(x); n++ {
			x[n] = float32(0.02 * random.NormFloat64() * math.Pow(10, -3*float64(n)/48000/t60))
		}
		x[100] = 0.5
		return roomWrite(t, filepath.Join(dir, name), 48000, x), acoustics.Analyze(x, 48000)
	}
	same, sameBands := record("same.wav", 0.8)
	drier, drierBands := record("drier.wav", 0.4)
	// An octave of one piece of noise decays some percent off the nominal time.
	var longerPercent float64
	for i, band := range sameBands {
		if band.Hz == 500 || band.Hz == 1000 {
			longerPercent = max(longerPercent, 100*(band.T30/drierBands[i].T30-1))
		}
	}
	room, plot := filepath.Join(dir, "room"), filepath.Join(dir, "seats.png")
	succeed(t, "room", "import", same, "--size", "10x16x6", "--distance", "5", "-o", room)

	report := decode[fidelity.Report](t, succeed(t, "room", "verify", room, same, "--json", "--plot", plot).stdout)
	if e := report.Timings[0]; e.T30Percent > 5 || e.EDTPercent > 5 || e.C80DB > 1 || e.RatioDB > 2 {
		t.Errorf("at the centre, against its own recording: %+v", e)
	}
	if len(report.Runs) != 4 || len(report.Runs[0].Seats) != 20 || !report.Passed {
		t.Errorf("%d runs: %s", len(report.Runs), report.Verdict)
	}
	picture, err := os.Open(plot)
	if err != nil {
		t.Fatal(err)
	}
	defer picture.Close()
	if _, err := png.Decode(picture); err != nil {
		t.Error(err)
	}

	report = decode[fidelity.Report](t, succeed(t, "room", "verify", room, drier, "--json").stdout)
	if e := report.Timings[0]; math.Abs(e.T30Percent-100) > 15 || e.C80DB < 3 {
		t.Errorf("at the centre, against a room with half the decay time: %+v", e)
	}
	inSeats := float64(report.Runs[0].Check("t30").Error)
	if math.Abs(inSeats-longerPercent) > 10 || report.Passed || !strings.Contains(report.Verdict, "difference in") {
		t.Errorf("T30 is %.0f%% off in the seats, want %.0f%%: %s", inSeats, longerPercent, report.Verdict)
	}

	fail(t, 1, "a dummy head has two", "room", "verify", room, same, "--head", drier)
	fail(t, 1, "same.wav", "room", "verify", room, same, "--plot", same)
}
