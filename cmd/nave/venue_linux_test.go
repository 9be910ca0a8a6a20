package main

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/survey"
	"github.com/nave/nave/cmd/nave/internal/venuereport"
	"github.com/nave/nave/convolver"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/jack/jacktest"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/internal/testenv/halltest"
)

func TestVenueMeasuresASimulatedHallThroughJACK(t *testing.T) {
	t.Chdir(t.TempDir())
	const rate, period, t60S, microphones = 48000, 256, 0.4, 2
	layout, hall := venueLayout(t), halltest.Diffuse(rate, t60S, 0.25)
	var paths []convolver.Path
	for m := range microphones {
		for c, response := range hall.Responses(layout, m+1) {
			paths = append(paths, convolver.Path{Input: c, Output: m, Response: response})
		}
	}
	air, err := convolver.New(convolver.Config{Inputs: layout.Channels(), Outputs: microphones, Block: period}, paths)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	jacktest.Start(t, rate, period).Client("hall", layout.Channels(), []int{1, 2}, func(in, out [][]float32) {
		air.Process(in, out)
		for _, x := range out {
			for n := range x {
				x[n] += float32(3e-5 * random.NormFloat64())
			}
		}
	})

	line := "venue measure " + venueRing + " -o hall --connect hall:in_ --record hall:out_1 hall:out_2 " +
		"--order 14 --silence 0.45 --json"
	measured := succeed(t, strings.Fields(line)...)
	t.Logf("nave %s\n%s%s", line, measured.stderr, measured.stdout)
	result := decode[survey.Result](t, measured.stdout)
	if len(result.Files) != microphones || len(result.Warnings) > 0 || !strings.Contains(measured.stderr, "(8 of 8)") {
		t.Fatal("want two seats, progress and no warning")
	}
	var difference, whole float64
	for _, path := range paths {
		audio, err := audiofile.ReadAll(result.Files[path.Output])
		if err != nil {
			t.Fatal(err)
		}
		for hz := 50.0; hz < 18000; hz *= 1.5 {
			// A loop through JACK takes one period.
			want := testenv.Bin(path.Response, hz, rate) * cmplx.Rect(1, -2*math.Pi*hz*period/rate)
			difference += math.Pow(cmplx.Abs(testenv.Bin(audio.Channels[path.Input], hz, rate)-want), 2)
			whole += math.Pow(cmplx.Abs(want), 2)
		}
	}
	errorDB := 10 * math.Log10(difference/whole)
	report := decode[venuereport.Report](t, succeed(t, "venue", "hall", "--json").stdout)
	t.Logf("the responses are right to %.1f dB. %s", errorDB, report.Verdict[0])
	if !(errorDB < -40 && math.Abs(float64(report.Octaves[3].DecayS)/t60S-1) < 0.05) {
		t.Fail()
	}
}
