// Package fidelity measures how like the recorded room the rendered one is, in a
// grid of seats. It plays an impulse from the measuring position through the
// engine, listens to the feeds as ideal loudspeakers, and analyses both alike.
package fidelity

import (
	"context"
	"errors"
	"math"
	"os"

	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// rate is that of the rendering. The recordings are brought to it.
const rate = 48000

// Options say what is compared, and how.
type Options struct {
	Room      *rir.Room
	Recording rir.Recording
	Layout    spatial.Layout
	// Head is a dummy head's two responses in the same room, or has no channels.
	Head rir.Recording
	// HRIR is the head responses to listen through. Empty is the head model.
	HRIR string
	// Timings default to anchored, then mirror.
	Timings []scene.Timing
	// SkipWalls leaves out the five walls of a room that has facets.
	SkipWalls bool
	// Progress, if set, hears the share of the work that is done.
	Progress rir.Progress
}

// SystemHRIR returns the file in which libmysofa has installed the responses of a KEMAR head, or "".
func SystemHRIR() string {
	for _, prefix := range []string{"/usr", "/usr/local", "/opt/homebrew"} {
		path := prefix + "/share/libmysofa/default.sofa"
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// Report is the result. Its verdict is on the first of Runs.
type Report struct {
	// Timings is measured at the centre alone, with facets if the room has any.
	Timings []Errors `json:"timings"`
	// Format is what the recording was taken to be.
	Format    rir.Format `json:"format"`
	HRIR      string     `json:"hrir"`
	Recording Figures    `json:"recording"`
	Runs      []Run      `json:"runs"`
	// Passed is true if no listener should notice a difference in the first run.
	Passed  bool   `json:"passed"`
	Verdict string `json:"verdict"`

	seats  seatGrid
	layout spatial.Layout
}

// Run is one way of playing the room.
type Run struct {
	Timing scene.Timing `json:"timing"`
	Facets bool         `json:"facets"`
	Checks []Check      `json:"checks"`
	// Mean is the seats' mean.
	Mean  Figures `json:"mean"`
	Seats []Seat  `json:"seats"`
}

// Seat is what one listener hears.
type Seat struct {
	Position [2]float64 `json:"position"`
	Figures
}

// ErrNoDecay says that a response is too short or too noisy to be compared.
var ErrNoDecay = errors.New("the recording or the room decays by too little above its noise to give a T30")

// Verify renders the room under each timing, with its facets and with its five
// walls, and compares that with the recording.
func Verify(ctx context.Context, o Options) (*Report, error) {
	v, err := newVerifier(o)
	if err != nil {
		return nil, err
	}
	report := &Report{Format: v.format, HRIR: o.HRIR, Recording: v.recorded, seats: v.seats, layout: o.Layout}
	runs := o.runs()
	for i, run := range runs {
		centre, err := v.measure(ctx, &run)
		if err != nil {
			return nil, err
		}
		if run.Facets == (o.Room.Facets != nil) {
			if sum := centre.T30Percent + centre.EDTPercent + centre.C80DB + centre.RatioDB; !isFinite(sum) {
				return nil, ErrNoDecay
			}
			report.Timings = append(report.Timings, centre)
		}
		report.Runs = append(report.Runs, run)
		if o.Progress != nil {
			o.Progress.Done(float64(i+1) / float64(len(runs)))
		}
	}
	report.Passed, report.Verdict = verdict(report.Runs[0])
	return report, nil
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (o Options) runs() (runs []Run) {
	timings := o.Timings
	if timings == nil {
		timings = []scene.Timing{scene.Anchored, scene.Mirror}
	}
	for _, timing := range timings {
		if o.Room.Facets != nil {
			runs = append(runs, Run{Timing: timing, Facets: true})
		}
		if o.Room.Facets == nil || !o.SkipWalls {
			runs = append(runs, Run{Timing: timing})
		}
	}
	return runs
}

// verifier holds what all runs share.
type verifier struct {
	room     *rir.Room
	layout   spatial.Layout
	seats    seatGrid
	listener *listener

	format   rir.Format
	omni     []float32 // the recording, with its direct sound
	recorded Figures
}

func newVerifier(o Options) (*verifier, error) {
	if o.Room.Source.Len() == 0 {
		return nil, errors.New("the room does not say where its measuring loudspeaker stood")
	}
	reference, err := o.Recording.Reference(o.Room.Source.Len())
	if err != nil {
		return nil, err
	}
	v := &verifier{room: o.Room.Resample(rate), layout: o.Layout, format: reference.Format}
	v.seats, err = newSeatGrid(o.Layout)
	if err != nil {
		return nil, err
	}
	v.listener, err = newListener(o.Layout, v.seats.positions, v.room.Source, o.HRIR)
	if err != nil {
		return nil, err
	}
	recorded := heardOf(reference)
	if o.Head.Channels != nil {
		recorded.ears = [2][]float32{atRate(o.Head.Channels[0], o.Head.Rate), atRate(o.Head.Channels[1], o.Head.Rate)}
	}
	v.omni = recorded.whole()
	v.recorded = recorded.figures()
	return v, nil
}

// leadSeconds of silence ahead of a response take the resampler's ringing.
const leadSeconds = 0.02

func atRate(x []float32, ownRate int) []float32 {
	if x == nil {
		return nil
	}
	padded := append(make([]float32, int(leadSeconds*float64(ownRate))), x...)
	return resample.Response(padded, float64(ownRate), rate)
}

func heardOf(r rir.Reference) heard {
	return heard{
		zero:        int((leadSeconds + float64(r.Zero)/float64(r.Rate)) * rate),
		direct:      atRate(r.Direct, r.Rate),
		reverberant: atRate(r.Reverberant, r.Rate),
		lateral:     atRate(r.Lateral, r.Rate),
	}
}

// measure fills in a run, and returns the errors at the centre.
func (v *verifier) measure(ctx context.Context, run *Run) (Errors, error) {
	inSeats, atCentre, err := v.listener.listen(ctx, v.room, v.layout, run.Timing, run.Facets)
	if err != nil {
		return Errors{}, err
	}
	figures := make([]Figures, len(inSeats))
	workers.Each(len(inSeats), func(i int) { figures[i] = inSeats[i].figures() })
	for i, position := range v.seats.positions {
		run.Seats = append(run.Seats, Seat{[2]float64{position.X, position.Y}, figures[i]})
	}
	run.Mean = meanOf(figures)
	run.Checks = compare(run.Mean, figures, v.recorded)
	return centreErrors(run.Timing, atCentre.whole(), v.omni, v.room), nil
}
