package venuereport

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/nave/nave/cmd/nave/internal/analysis"
)

// check is one of the Errors, beside the least that a listener notices by ISO 3382-1.
type check struct {
	label, unit string
	of          func(Errors) Figure
	noticeable  Figure
}

var checks = []check{
	{"level", " dB", func(e Errors) Figure { return e.LevelDB }, 1},
	{"C80", " dB", func(e Errors) Figure { return e.C80DB }, 1},
	{"EDT", "%", func(e Errors) Figure { return e.EDTPercent }, 5},
	{"T30", "%", func(e Errors) Figure { return e.T30Percent }, 5},
}

// Noticeable reports whether a listener may notice any of the errors.
func (e Errors) Noticeable() bool { return e.noticed() != nil }

func (e Errors) noticed() (labels []string) {
	for _, c := range checks {
		if size(c.of(e)) > c.noticeable {
			labels = append(labels, c.label)
		}
	}
	return labels
}

// inWords gives the errors, and says which of them matter.
func (e Errors) inWords() string {
	var sizes, unmeasured []string
	for _, c := range checks {
		if c.of(e).Known() {
			sizes = append(sizes, fmt.Sprintf("%.1f%s in %s", size(c.of(e)), c.unit, c.label))
		} else {
			unmeasured = append(unmeasured, c.label)
		}
	}
	if sizes == nil {
		return "could not be measured."
	}
	text := "is off by " + list(sizes)
	if noticed := e.noticed(); noticed != nil {
		text += "; a listener may notice the " + list(noticed) + "."
	} else {
		text += ", which is less than a listener notices."
	}
	if unmeasured != nil {
		text += " Its " + list(unmeasured) + " could not be measured."
	}
	return text
}

func list(items []string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

func hertz(hz float64) string {
	if hz >= 1000 {
		return fmt.Sprintf("%g kHz", hz/1000)
	}
	return fmt.Sprintf("%g Hz", hz)
}

func (r *Report) sentences() []string {
	sentences := []string{r.hallInWords()}
	c := r.Church
	if c == nil {
		return sentences
	}
	sentences = append(sentences,
		fmt.Sprintf("Without compensation, %s %s", c.Name, c.Without.inWords()),
		"With compensation it "+c.With.inWords())
	var unreachable, tooLoud []string
	for _, hz := range c.UnreachableHz {
		unreachable = append(unreachable, hertz(hz))
	}
	for _, o := range c.Octaves {
		if o.With.LevelDB > checks[0].noticeable {
			tooLoud = append(tooLoud, hertz(o.Hz))
		}
	}
	if unreachable != nil {
		sentences = append(sentences, "At "+list(unreachable)+" the hall rings longer than the church, so there "+
			"the church cannot be had: only absorption in the hall, or a longer church, would help.")
	}
	if tooLoud != nil {
		sentences = append(sentences, "At "+list(tooLoud)+" it stays too loud: either the seats differ, or "+
			"the hall's reverberation of the direct sound is more than the church has to give up.")
	}
	if !c.HeldOut {
		sentences = append(sentences, "The venue has only one seat, and the compensation was judged in the seat "+
			"that it was made from, so other seats will do worse. Measure a second one.")
	}
	return sentences
}

func (r *Report) hallInWords() string {
	var decays, levels []Figure
	longest := HallOctave{}
	for _, o := range r.Octaves {
		if o.Hz == 500 || o.Hz == 1000 {
			decays, levels = append(decays, o.DecayS), append(levels, o.LevelDB)
		}
		if o.DecayS > longest.DecayS {
			longest = o
		}
	}
	level := analysis.Mean(levels)
	if !(level > inaudibleDB) {
		return "This hall adds next to no reverberation at 500 Hz and 1 kHz."
	}
	side := "below"
	if level > 0 {
		side = "above"
	}
	text := fmt.Sprintf("In the seats, a loudspeaker's reverberation is %.1f dB %s its direct sound.",
		size(level), side)
	if !analysis.Mean(decays).Known() {
		return "This hall's decay could not be measured. " + text
	}
	return fmt.Sprintf("This hall rings for %.2f s at 500 Hz and 1 kHz, and longest at %s, for %.2f s. ",
		analysis.Mean(decays), hertz(longest.Hz), longest.DecayS) + text
}

// Table returns the report as text, which ends with the verdict.
func (r *Report) Table() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Venue %s; seats: %s\n", r.Venue, strings.Join(r.Seats, ", "))
	if c := r.Church; c != nil {
		fmt.Fprintf(&text, "%s under %s with %s timing, from its measuring position\n", c.Name, c.Renderer, c.Timing)
	}
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "\n\t")
	for _, hz := range octavesHz {
		fmt.Fprintf(table, "\t%6s", hertz(hz))
	}
	row := func(label, kind, format string, of func(octave int) Figure) {
		fmt.Fprintf(table, "\n%s\t%s", label, kind)
		for i := range octavesHz {
			if f := of(i); f.Known() {
				fmt.Fprintf(table, "\t"+format, f)
			} else {
				fmt.Fprint(table, "\t     -")
			}
		}
	}
	row("hall's decay, s", "", "%6.2f", func(i int) Figure { return r.Octaves[i].DecayS })
	row("hall's level, dB", "", "%+6.1f", func(i int) Figure { return r.Octaves[i].LevelDB })
	if c := r.Church; c != nil {
		row("church's T30, s", "", "%6.2f", func(i int) Figure { return c.Octaves[i].FreeField.T30 })
		for _, k := range checks {
			heading := k.label + " error, " + strings.TrimSpace(k.unit)
			row(heading, "without", "%+6.1f", func(i int) Figure { return k.of(c.Octaves[i].off(without)) })
			row("", "with", "%+6.1f", func(i int) Figure { return k.of(c.Octaves[i].off(with)) })
		}
	}
	_ = table.Flush() // a strings.Builder takes everything
	return text.String() + "\n\n" + strings.Join(r.Verdict, "\n") + "\n"
}
