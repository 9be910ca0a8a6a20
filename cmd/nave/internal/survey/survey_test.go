package survey_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/survey"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/internal/testenv/halltest"
	"github.com/nave/nave/spatial/layouts"
	"github.com/nave/nave/tools/sweep"
)

const rate, latency = 16000, 300

var hall = halltest.Diffuse(rate, 0.25, 0.1)

// stage is a simulated hall, with microphones in the seats from seat on.
type stage struct {
	survey.Survey
	seat  int
	gains map[int]float64 // of outputs that are not sound
	// before may spoil a take, which are counted from 1 in each run.
	before func(take int) error
	takes  int
	said   string
}

func newStage(t *testing.T, microphones ...string) *stage {
	layout, _, err := layouts.Open("ring:5:2", "")
	if err != nil {
		t.Fatal(err)
	}
	s := &stage{seat: 1}
	s.Survey = survey.Survey{Dir: filepath.Join(t.TempDir(), "hall"), Layout: layout, Microphones: microphones}
	s.Progress = func(text string) { s.said += text + "\n" }
	return s
}

func (s *stage) response(seat, output int) []float32 {
	return slices.Concat(make([]float32, latency), hall.Responses(s.Layout, seat)[output])
}

func (s *stage) Play(_ context.Context, signal []float32, output, inputs int) (recorded [][]float32, _ int64, _ error) {
	s.takes++
	if s.before != nil {
		if err := s.before(s.takes); err != nil {
			return nil, 0, err
		}
	}
	gain, spoilt := s.gains[output]
	if !spoilt {
		gain = 1
	}
	random := rand.New(rand.NewPCG(uint64(s.takes), 1))
	for m := range inputs {
		x := spectrum.Convolve(spectrum.Float64(signal), spectrum.Float64(s.response(s.seat+m, output)))[:len(signal)]
		for n := range x {
			x[n] = gain*x[n] + 1e-6*random.NormFloat64()
		}
		recorded = append(recorded, spectrum.Float32(x))
	}
	return recorded, 0, nil
}

func (s *stage) run() (survey.Result, error) {
	config := sweep.Default(rate)
	config.Order, config.LevelDB, config.SilenceSeconds = 13, -20, 0.3
	s.takes = 0
	return s.Run(context.Background(), s, config)
}

func (s *stage) mustRun(t *testing.T) survey.Result {
	t.Helper()
	result, err := s.run()
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// wantSeat holds a file against a seat's responses, in gain and in phase.
func (s *stage) wantSeat(t *testing.T, name string, seat int) {
	t.Helper()
	audio, err := audiofile.ReadAll(filepath.Join(s.Dir, name))
	if err != nil {
		t.Fatal(err)
	}
	for output, x := range audio.Channels {
		for _, hz := range []float64{60, 300, 2000, 6000} {
			want := testenv.Bin(s.response(seat, output), hz, rate)
			if math.IsInf(s.Layout.Speakers[output].GainDB, -1) {
				want = 0
			}
			if got := testenv.Bin(x, hz, rate); !(cmplx.Abs(got-want) < 0.005) {
				t.Errorf("%s, channel %d at %g Hz: got %.3f, want %.3f", name, output+1, hz, got, want)
			}
		}
	}
}

func (s *stage) wantEntries(t *testing.T, want ...string) {
	t.Helper()
	entries, _ := os.ReadDir(s.Dir)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if !slices.Equal(names, want) {
		t.Errorf("the folder has %q, want %q", names, want)
	}
}

func stopAt(take int) func(int) error {
	return func(present int) error {
		if present == take {
			return context.Canceled
		}
		return nil
	}
}

func TestSeatsAndInputsAreAddedAtTheirTrueGainAndDelay(t *testing.T) {
	s := newStage(t, "left", "right")
	s.Layout.Speakers[1].GainDB = -12
	s.Layout.Speakers[3].GainDB = math.Inf(-1)
	if result := s.mustRun(t); len(result.Warnings) > 0 || s.takes != 5 {
		t.Errorf("%d takes gave %+v", s.takes, result)
	}
	s.seat, s.Microphones = 3, []string{"left"}
	s.mustRun(t)
	s.FirstInput = 7
	for s.seat = 4; s.seat <= 5; s.seat++ {
		s.mustRun(t)
	}
	s.wantEntries(t, "input-7.wav", "seat-1.wav", "seat-2.wav", "seat-3.wav")
	for name, seat := range map[string]int{"seat-1.wav": 1, "seat-2.wav": 2, "seat-3.wav": 3, "input-7.wav": 5} {
		s.wantSeat(t, name, seat)
	}
}

func TestAnInterruptedRunGoesOnUnlessTheMicrophoneHasMoved(t *testing.T) {
	s := newStage(t, "microphone")
	for _, moves := range []bool{false, true} {
		s.before = stopAt(4)
		if _, err := s.run(); !errors.Is(err, context.Canceled) || !strings.Contains(s.said, "keeps 3 of 5") {
			t.Fatalf("got %v after %q", err, s.said)
		}
		s.before = nil
		want := 3
		if moves {
			s.seat, want = 2, 0
		}
		if result := s.mustRun(t); result.Resumed != want || s.takes != 7-want {
			t.Errorf("%d takes gave %+v", s.takes, result)
		}
	}
	s.wantEntries(t, "seat-1.wav", "seat-2.wav", "set-aside")
	s.wantSeat(t, "seat-1.wav", 1)
	s.wantSeat(t, "seat-2.wav", 2)
}

func TestASpoiltMeasurementAddsNoSeat(t *testing.T) {
	s := newStage(t, "microphone")
	wantError := func(gains map[int]float64, want string) {
		t.Helper()
		s.gains = gains
		if _, err := s.run(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	wantError(map[int]float64{0: 0}, "heard no loudspeaker")
	wantError(map[int]float64{0: 100}, "channel 1: the recording clips")
	s.wantEntries(t)
	wantError(map[int]float64{2: 0}, "microphone, channel 3: the loudspeaker seems dead")
	wantError(map[int]float64{2: 0.01}, "microphone: channel 3: the loudspeaker seems dead, as it is")
	s.wantEntries(t, "set-aside")

	s.gains = nil
	s.before = func(take int) error {
		s.seat = 1 + take/4
		return nil
	}
	if warnings := s.mustRun(t).Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "has been moved") {
		t.Errorf("a microphone that is moved meanwhile gives %q", warnings)
	}
}
