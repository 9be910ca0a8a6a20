package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/align/aligntest"
	"github.com/nave/nave/convolver"
	"github.com/nave/nave/internal/sys/jack/jacktest"
	"github.com/nave/nave/spatial"
)

func TestAlignFindsPlantedFaultsThroughJACK(t *testing.T) {
	t.Chdir(t.TempDir())
	const rate, dead = 48000, 4
	distancesM := []float64{2, 2.4, 1.7, 2, 3, 2.2, 1.9, 2.6, 2.1}
	reaches := map[int]int{2: 5, 5: 2}
	faults := map[int]aligntest.Fault{
		1:    {DelaySamples: 37.4},
		3:    {GainDB: -4.5, Inverted: true},
		dead: {GainDB: -200},
		7:    {DelaySamples: -11.7, GainDB: 3},
		8:    {DelaySamples: 240, GainDB: -1},
	}
	table := "azimuth,distance,port\n"
	var paths []convolver.Path
	for i, distanceM := range distancesM {
		table += fmt.Sprintf("%d,%g,room:in_%d\n", 40*i, distanceM, i+1)
		speaker := i + 1
		if other, swapped := reaches[speaker]; swapped {
			speaker = other
		}
		position := spatial.Direction(40*float64(speaker-1), 0).Scale(distancesM[speaker-1])
		response := aligntest.Response(position, spatial.Vec{}, faults[speaker], rate)
		paths = append(paths, convolver.Path{Input: i, Response: response})
	}
	writeText(t, ".", "studio.csv", table)
	room, err := convolver.New(convolver.Config{Inputs: len(paths), Outputs: 1, Block: 256}, paths)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	jacktest.Start(t, rate, 256).Client("room", len(paths), []int{1}, func(in, out [][]float32) {
		room.Process(in, out)
		for n := range out[0] {
			out[0][n] += float32(1e-3 * random.NormFloat64())
		}
	})

	fail(t, exitFailure, "heard no loudspeaker", strings.Fields("align stereo -o none.csv --order 13 --silence 0.1")...)
	if _, err := os.Stat("none.csv"); err == nil {
		t.Error("a failed measurement left a file")
	}
	line := "align studio.csv -o aligned.csv --record room:out_1 --order 14 --silence 0.2 --json"
	for _, f := range decode[alignResult](t, succeed(t, strings.Fields(line)...).stdout).Speakers {
		inverted := faults[f.Channel].Inverted
		if f.Dead != (f.Channel == dead) || f.Inverted != inverted || f.PlaysFrom != reaches[f.Channel] {
			t.Errorf("got %+v", f)
		}
	}
	var worstSamples, worstDB float64
	for _, s := range decode[layoutResult](t, succeed(t, "layout", "aligned.csv", "--json").stdout).Speakers {
		if s.Channel != dead {
			worstSamples = max(worstSamples, math.Abs(s.DelayMs/1000*rate+faults[s.Channel].DelaySamples))
			worstDB = max(worstDB, math.Abs(20*math.Log10(s.Gain)+faults[s.Channel].GainDB))
		}
	}
	t.Logf("delays within %.2f samples, gains within %.2f dB", worstSamples, worstDB)
	if !(worstSamples < 1 && worstDB < 0.5) {
		t.Fail()
	}
}

func TestAlignRefusesBeforeItPlays(t *testing.T) {
	t.Chdir(t.TempDir())
	jacktest.Isolate(t)
	writeText(t, ".", "pair.csv", "x,y\n-1,2\n1,2\n")
	fail(t, exitUsage, "-o ALIGNED.csv", "align", "quad")
	fail(t, exitUsage, ".csv", "align", "quad", "-o", "aligned.asd")
	fail(t, exitFailure, "pair.csv", "align", "pair.csv", "-o", "pair.csv")
	fail(t, exitFailure, "two loudspeakers", "align", "ring:1:2", "-o", "aligned.csv")
	fail(t, exitFailure, "where the microphone is", "align", "pair.csv", "--microphone", "1,2", "-o", "aligned.csv")
	fail(t, exitFailure, "jackd -d", "align", "quad", "-o", "aligned.csv")
}
