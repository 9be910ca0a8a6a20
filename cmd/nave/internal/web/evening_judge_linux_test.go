package web

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/testenv"
)

// Each piece of the evening, and its microphone, is a tone of its own. A chirp marks each piece's top.

const (
	eveningRate  = 48000
	toneLevel    = 0.1
	microphoneHz = 1000
	// heldS is how long each piece is left to play: the fade and the tail of the one before, and then the judged part.
	heldS, judgedS = 1.4, 0.3
)

var pieceHz = map[string]float64{"Kyrie": 300, "Gloria": 500, "Credo": 700}

func tone(hz float64, n int) float32 {
	return float32(toneLevel * math.Sin(2*math.Pi*hz*float64(n)/eveningRate))
}

// chirp rises from 1300 to 1900 Hz in the first 20 ms.
var chirp = func() (c []complex128) {
	const lengthS = 0.02
	for n := range int(lengthS * eveningRate) {
		s := float64(n) / eveningRate
		window := math.Pow(math.Sin(math.Pi*s/lengthS), 2)
		c = append(c, cmplx.Rect(3*toneLevel*window, 2*math.Pi*(1300*s+300*s*s/lengthS)))
	}
	return c
}()

func piece(hz float64) []float32 {
	x := make([]float32, 90*eveningRate)
	for n := range x {
		x[n] = tone(hz, n) * float32(dsp.Smoothstep(float64(n)/float64(len(chirp))))
	}
	for n, c := range chirp {
		x[n] += float32(real(c))
	}
	return x
}

// atCentre returns what a ring of loudspeakers gives in its middle, but for their common delay and loss.
func atCentre(feeds [][]float32) []float32 {
	sum := make([]float32, len(feeds[0]))
	for _, feed := range feeds {
		for n, x := range feed {
			sum[n] += x
		}
	}
	return sum
}

// toneDB returns the level of a tone in the judged part that ends at a frame, relative to a file's.
func toneDB(x []float32, hz float64, end int) float64 {
	const frames = int(judgedS * eveningRate)
	var sum complex128
	for n, v := range x[end-frames : end] {
		window := math.Pow(math.Sin(math.Pi*float64(n)/float64(frames)), 4) * 8 / 3
		sum += cmplx.Rect(window*float64(v), 2*math.Pi*hz*float64(n)/eveningRate)
	}
	return dsp.Decibels(2 * cmplx.Abs(sum) / float64(frames) / toneLevel)
}

// findChirp returns where the strongest chirp of x begins, and its level relative to a file's.
func findChirp(x []float32) (frame int, db float64) {
	var strongest, energy float64
	for _, c := range chirp {
		energy += real(c) * real(c)
	}
	for start := 0; start+len(chirp) < len(x); start += 4 {
		var sum complex128
		for n, c := range chirp {
			sum += c * complex(float64(x[start+n]), 0)
		}
		if cmplx.Abs(sum) > strongest {
			frame, strongest = start, cmplx.Abs(sum)
		}
	}
	return frame, dsp.Decibels(strongest / energy)
}

// judgeAlone checks that a piece sounds before a frame, and no other. The microphone must be shut or open.
func judgeAlone(t *testing.T, heard []float32, end int, piece string, microphoneOpen bool) (loudestOtherDB float64) {
	t.Helper()
	const soundsDB, silentDB = -40, -80
	loudestOtherDB = math.Inf(-1)
	check := func(name string, hz float64, sounds bool) {
		db := toneDB(heard, hz, end)
		if sounds && db < soundsDB || !sounds && db > silentDB {
			t.Errorf("at %.1f s, during %s, %s is at %.0f dB", float64(end)/eveningRate, piece, name, db)
		}
		if !sounds {
			loudestOtherDB = max(loudestOtherDB, db)
		}
	}
	for name, hz := range pieceHz {
		check(name, hz, name == piece)
	}
	check("the microphone", microphoneHz, microphoneOpen)
	return loudestOtherDB
}

func judgeClicks(t *testing.T, feeds [][]float32) {
	worstDB := math.Inf(-1)
	for _, feed := range feeds {
		worstDB = max(worstDB, testenv.TickDB(feed, eveningRate)-dsp.Decibels(toneLevel))
	}
	t.Logf("beyond 4 kHz there is %.0f dB", worstDB)
	if worstDB > -70 {
		t.Errorf("there is a click of %.0f dB", worstDB)
	}
}

// judgeShow judges nave's recording. The tap has its first channel on the clock of the presses.
//
// The way from a key through the browser takes as long as the machine's load makes it, so
// it counts only if strict is set. Otherwise the time counts from when the page showed the cue.
func judgeShow(t *testing.T, feeds [][]float32, tapped []float32, firings []firing, muted int64, strict bool) {
	audible := func(x float32) bool { return math.Abs(float64(x)) > 1e-4 }
	lead := slices.IndexFunc(tapped, audible) - slices.IndexFunc(feeds[0], audible)
	heard := atCentre(feeds)
	if peak := simd.Peak(heard[:int(firings[0].pressed)-lead]); peak != 0 {
		t.Errorf("before the first piece it gives %g", peak)
	}
	for _, f := range firings {
		pressed, showed := int(f.pressed)-lead, int(f.showed)-lead
		top, topDB := findChirp(heard[pressed : showed+eveningRate/10])
		afterMs := 1000 * float64(top) / eveningRate
		otherDB := judgeAlone(t, heard, showed+heldS*eveningRate, f.piece, f.pressed < muted)
		t.Logf("%s: its top, at %.1f dB, comes %.0f ms after the press; all else is below %.0f dB",
			f.piece, topDB, afterMs, otherDB)
		if !strict {
			afterMs -= 1000 * float64(showed-pressed) / eveningRate
		}
		// Five metres take 14 dB, and the sum of the feeds lacks the loudspeakers' own distance.
		if afterMs > 50 || topDB < -20 {
			t.Errorf("the top of %s comes after %.0f ms, at %.1f dB", f.piece, afterMs, topDB)
		}
	}
	for end := int(muted) - lead + eveningRate; end < len(heard); end += eveningRate / 10 {
		if db := toneDB(heard, microphoneHz, end); db > -80 {
			t.Errorf("%.1f s into the recording the microphone is at %.0f dB", float64(end)/eveningRate, db)
		}
	}
	judgeClicks(t, feeds)
}

func judgeResumed(t *testing.T, feeds [][]float32) {
	heard := atCentre(feeds)
	if peak := simd.Peak(heard[:eveningRate/2]); peak != 0 {
		t.Errorf("before it is resumed it gives %g", peak)
	}
	began := slices.IndexFunc(heard, func(x float32) bool { return x != 0 })
	judgeAlone(t, heard, began+eveningRate, "Gloria", false)
	if _, db := findChirp(heard[began : began+eveningRate/2]); db > -60 {
		t.Errorf("the piece begins again, with its top at %.0f dB", db)
	}
	judgeClicks(t, feeds)
}
