package fidelity

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// Table returns the report as text, which ends with the verdict.
func (r *Report) Table() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d seats against a %s recording; ears through %s\n\n",
		len(r.Runs[0].Seats), r.Format, cmp.Or(r.HRIR, "the built-in head model"))
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	r.writeOctaves(table)
	fmt.Fprintln(table)
	r.writeCentre(table)
	fmt.Fprintln(table)
	r.writeChecks(table)
	_ = table.Flush() // a strings.Builder takes everything
	fmt.Fprintf(&text, "\n%s\n", r.Verdict)
	return text.String()
}

// writeOctaves sets the recording beside the seats' mean under the first timing.
func (r *Report) writeOctaves(w io.Writer) {
	fmt.Fprintf(w, "Seats' mean, %s\t", r.Runs[0].Timing)
	for _, hz := range octavesHz {
		fmt.Fprintf(w, "\t%g Hz", hz)
	}
	fmt.Fprintln(w)
	for _, row := range []struct {
		label string
		of    func(Octave) Figure
	}{
		{"T30, s", func(o Octave) Figure { return o.T30 }},
		{"EDT, s", func(o Octave) Figure { return o.EDT }},
		{"C80, dB", func(o Octave) Figure { return o.C80 }},
		{"early level, dB", func(o Octave) Figure { return o.EarlyDB }},
		{"late level, dB", func(o Octave) Figure { return o.LateDB }},
		{"lateral share", func(o Octave) Figure { return o.Lateral }},
		{"early IACC", func(o Octave) Figure { return o.EarlyIACC }},
		{"late IACC", func(o Octave) Figure { return o.LateIACC }},
	} {
		writeRow(w, row.label, "recording", r.Recording, row.of)
		for _, run := range r.Runs {
			if run.Timing == r.Runs[0].Timing {
				writeRow(w, "", run.name(), run.Mean, row.of)
			}
		}
	}
}

func writeRow(w io.Writer, label, name string, figures Figures, of func(Octave) Figure) {
	fmt.Fprintf(w, "%s\t%s", label, name)
	for _, octave := range figures.Octaves {
		if value := float64(of(octave)); isFinite(value) {
			fmt.Fprintf(w, "\t%6.2f", value)
		} else {
			fmt.Fprint(w, "\t     -")
		}
	}
	fmt.Fprintln(w)
}

func (r *Report) writeCentre(w io.Writer) {
	fmt.Fprintln(w, "Errors at the centre\tT30\tEDT\tC80\tdirect/reverberant\twall correlation")
	for _, e := range r.Timings {
		fmt.Fprintf(w, "%s\t%.1f%%\t%.1f%%\t%.2f dB\t%.2f dB\t%.2f\n",
			e.Timing, e.T30Percent, e.EDTPercent, e.C80DB, e.RatioDB, e.Correlation)
	}
}

func (r *Report) writeChecks(w io.Writer) {
	fmt.Fprint(w, "Errors in the seats")
	for _, run := range r.Runs {
		fmt.Fprintf(w, "\t%s", run.Timing)
	}
	fmt.Fprint(w, "\t\n(* is noticeable)")
	for _, run := range r.Runs {
		fmt.Fprintf(w, "\t%s", run.name())
	}
	fmt.Fprintln(w, "\tnoticeable")
	for i, first := range r.Runs[0].Checks {
		fmt.Fprint(w, first.Label)
		for _, run := range r.Runs {
			c := run.Checks[i]
			fmt.Fprintf(w, "\t%s", c.format(float64(c.Error)))
			if c.noticed() {
				fmt.Fprint(w, " *")
			}
		}
		fmt.Fprintf(w, "\t%s\n", first.format(first.Noticeable))
	}
}
