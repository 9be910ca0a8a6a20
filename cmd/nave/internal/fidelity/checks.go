package fidelity

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nave/nave/cmd/nave/internal/analysis"
)

// Check is one difference from the recording, beside the least that is noticed.
type Check struct {
	Key   string `json:"key"`
	Label string `json:"label"`
	Unit  string `json:"unit"`
	// Error is a size, and null where the recording does not give the figure.
	Error      Figure  `json:"error"`
	Noticeable float64 `json:"noticeable"`
}

func (c Check) measured() bool { return isFinite(float64(c.Error)) }

func (c Check) noticed() bool { return float64(c.Error) > c.Noticeable }

func (c Check) format(value float64) string {
	switch {
	case !isFinite(value):
		return "-"
	case c.Unit == "%":
		return fmt.Sprintf("%.1f%%", value)
	case c.Unit == "dB":
		return fmt.Sprintf("%.2f dB", value)
	}
	return fmt.Sprintf("%.3f", value)
}

// Check returns the check with a key, or one that was not measured.
func (r Run) Check(key string) Check {
	for _, c := range r.Checks {
		if c.Key == key {
			return c
		}
	}
	return Check{Key: key, Error: Figure(math.NaN())}
}

func percentOff(got, want float64) float64 { return 100 * (got/want - 1) }

// difference is how far one octave's figure is from the recording's.
type difference func(got, want Octave) float64

func earlyOff(got, want Octave) float64     { return float64(got.EarlyDB - want.EarlyDB) }
func lateOff(got, want Octave) float64      { return float64(got.LateDB - want.LateDB) }
func t30Off(got, want Octave) float64       { return percentOff(float64(got.T30), float64(want.T30)) }
func edtOff(got, want Octave) float64       { return percentOff(float64(got.EDT), float64(want.EDT)) }
func c80Off(got, want Octave) float64       { return float64(got.C80 - want.C80) }
func lateralOff(got, want Octave) float64   { return float64(got.Lateral - want.Lateral) }
func earlyIACCOff(got, want Octave) float64 { return float64(got.EarlyIACC - want.EarlyIACC) }
func lateIACCOff(got, want Octave) float64  { return float64(got.LateIACC - want.LateIACC) }

// over returns the differences in the octaves from one frequency to another.
func (d difference) over(fromHz, toHz float64, got, want Figures) (differences []float64) {
	for i, hz := range octavesHz {
		if hz >= fromHz && hz <= toHz {
			differences = append(differences, d(got.Octaves[i], want.Octaves[i]))
		}
	}
	return differences
}

// worst returns the largest size among the values that could be had, or NaN.
func worst(values []float64) float64 {
	largest := math.NaN()
	for _, v := range values {
		if isFinite(v) && !(math.Abs(v) <= largest) {
			largest = math.Abs(v)
		}
	}
	return largest
}

func meanSize(values []float64) float64 {
	var sizes []float64
	for _, v := range values {
		sizes = append(sizes, math.Abs(v))
	}
	return analysis.Mean(sizes)
}

func levelErrorsDB(got, want Figures) []float64 {
	early := difference(earlyOff).over(125, 4000, got, want)
	return slices.Concat(early, difference(lateOff).over(125, 4000, got, want))
}

func c80ErrorDB(got, want Figures) float64 {
	return analysis.Mean(difference(c80Off).over(500, 1000, got, want))
}

// compare holds the seats against the recording. The just-noticeable differences
// and the octaves are those of ISO 3382-1, annexes A and B. A single octave or
// seat is allowed more, since real rooms differ by that much from seat to seat.
func compare(seatsMean Figures, seats []Figures, recorded Figures) []Check {
	over := func(d difference, fromHz, toHz float64) []float64 { return d.over(fromHz, toHz, seatsMean, recorded) }
	var c80InSeats []float64
	for _, seat := range seats {
		c80InSeats = append(c80InSeats, c80ErrorDB(seat, recorded))
	}
	levels := levelErrorsDB(seatsMean, recorded)
	check := func(key, label, unit string, size, noticeable float64) Check {
		return Check{key, label, unit, Figure(math.Abs(size)), noticeable}
	}
	return []Check{
		check("level", "early and late level", "dB", meanSize(levels), 1),
		check("level_worst", "level in the worst octave", "dB", worst(levels), 2),
		check("t30", "T30", "%", worst(over(t30Off, 500, 1000)), 5),
		check("edt", "EDT", "%", worst(over(edtOff, 500, 1000)), 5),
		check("c80", "C80", "dB", c80ErrorDB(seatsMean, recorded), 1),
		check("c80_worst", "C80 in the worst seat", "dB", worst(c80InSeats), 2.5),
		check("direct_to_reverberant", "direct to reverberant", "dB", float64(seatsMean.RatioDB-recorded.RatioDB), 2),
		check("lateral", "lateral share", "", analysis.Mean(over(lateralOff, 125, 1000)), 0.05),
		check("early_iacc", "early IACC", "", meanSize(over(earlyIACCOff, 500, 2000)), 0.075),
		check("late_iacc", "late IACC", "", meanSize(over(lateIACCOff, 500, 2000)), 0.075),
	}
}

func (r Run) name() string {
	if r.Facets {
		return "facets"
	}
	return "five walls"
}

// verdict says in one or two sentences whether a listener could tell.
func verdict(run Run) (passed bool, text string) {
	var noticed, unmeasured []string
	for _, c := range run.Checks {
		if !c.measured() {
			unmeasured = append(unmeasured, c.Label)
		} else if c.noticed() {
			noticed = append(noticed,
				fmt.Sprintf("%s (%s against %s)", c.Label, c.format(float64(c.Error)), c.format(c.Noticeable)))
		}
	}
	text = fmt.Sprintf("With %s and %s timing, ", run.name(), run.Timing)
	if noticed == nil {
		text += "the seats differ from the recording by less than a listener notices."
	} else {
		text += "a listener may notice a difference in " + strings.Join(noticed, ", ") + "."
	}
	if unmeasured != nil {
		text += " The recordings do not give: " + strings.Join(unmeasured, ", ") + "."
	}
	return noticed == nil, text
}
