package engine

import (
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

// firstSound unmutes a steady input, held until a number of samples after the first cycle
// was due. It returns the first sample that sounds. Cycles begin up to lateness late.
func firstSound(t *testing.T, period, heldSamples int, lateness time.Duration) (first int) {
	const rate = 16000
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(processStart)) // the pretended clock starts in the past
		s := scene.Default()
		s.Rate = rate
		s.Output.Renderer = scene.Panning
		s.Output.Layout = "stereo"
		s.Output.Mute = true
		s.Room.Reverb = "off"
		source := scene.DefaultSource()
		source.Input = 1
		s.AddSource(source)
		e, err := New(s, Options{Live: true})
		if err != nil {
			t.Fatal(err)
		}
		defer e.Close()
		random := rand.New(rand.NewPCG(7, uint64(period)))
		in, out := testenv.Planar(1, period), testenv.Planar(2, period)
		for n := range period {
			in[0][n] = 0.5
		}
		start := time.Now()
		timeOf := func(sample int) time.Time { return start.Add(time.Duration(sample) * time.Second / rate) }
		for done := 0; first == 0 && done < 2*rate; done += period {
			time.Sleep(time.Until(timeOf(done)) + time.Duration(random.Float64()*float64(lateness)))
			e.Process(in, out)
			for n := period - 1; n >= 0; n-- {
				if out[0][n] != 0 {
					first = done + n
				}
			}
			if done > 0 {
				continue
			}
			// A second change, for later, must neither hold back the first nor overtake it.
			for i, mute := range []bool{false, true} {
				e.HoldUntil(timeOf(heldSamples + 2*i*block))
				s.Output.Mute = mute
				if err := e.Update(s); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
	return first
}

func TestAHeldUpdateSoundsInTheBlockOfItsTimeWhateverThePeriod(t *testing.T) {
	const held = 100*block - block/2
	want := firstSound(t, block, held, 0)
	if want < held || want > held+4*block {
		t.Fatalf("an update for sample %d sounds from %d on", held, want)
	}
	for _, period := range []int{48, 256, 1000, 1024} {
		lateness := time.Duration(period) * time.Second / 16000 / 3
		if got := firstSound(t, period, held, lateness); got != want {
			t.Errorf("with cycles of %d samples that begin late it sounds from %d on, want %d", period, got, want)
		}
	}
	if got := firstSound(t, 1024, held+block, 0); got != want+block {
		t.Errorf("held for a block more it sounds from %d on, want %d", got, want+block)
	}
}

func TestTheSampleClockFollowsDriftAndInterruptions(t *testing.T) {
	const rate, period = 48000, 256
	for _, ppm := range []float64{-200, 200} {
		var c sampleClock
		var now time.Duration
		cycle := time.Duration((1 + ppm/1e6) * period / rate * float64(time.Second))
		for i := range 100_000 {
			if i == 50_000 {
				now += time.Second
			}
			c.beginCycle(now, period, 0, rate)
			if off := c.nextBlock() - (now + cycle/2); off.Abs() > 50*time.Microsecond {
				t.Fatalf("at %g ppm cycle %d is %v off", ppm, i, off)
			}
			now += cycle
		}
	}
}

func TestPlansDoNotPileUp(t *testing.T) {
	var s schedule
	for range 3000 {
		s.holdUntil += time.Millisecond
		s.add(&plan{})
	}
	if waiting := len(*s.plans.Load()); waiting > 1024 {
		t.Errorf("%d plans wait while nothing plays", waiting)
	}
	s.reached.Store(int64(s.holdUntil))
	latest := &plan{}
	s.add(latest)
	if left := len(*s.plans.Load()); left != 1 || s.due() != latest {
		t.Errorf("%d plans are left once their time has passed", left)
	}
}
