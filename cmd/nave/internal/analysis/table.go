package analysis

import (
	"fmt"
	"strings"
)

// rows are the lines of a channel's table.
var rows = []struct {
	label    string
	decimals int
	figure   func(Band) Figure
}{
	{"Hz", 0, func(b Band) Figure { return Figure(b.Hz) }},
	{"T20, s", 2, func(b Band) Figure { return b.T20 }},
	{"T30, s", 2, func(b Band) Figure { return b.T30 }},
	{"EDT, s", 2, func(b Band) Figure { return b.EDT }},
	{"C50, dB", 1, func(b Band) Figure { return b.C50 }},
	{"C80, dB", 1, func(b Band) Figure { return b.C80 }},
	{"D50", 2, func(b Band) Figure { return b.D50 }},
	{"range, dB", 0, func(b Band) Figure { return b.RangeDB }},
}

// Table returns the report as text, with a table for each channel.
func (r *Report) Table() string {
	var text strings.Builder
	// Quoting keeps control characters in a name away from the terminal.
	fmt.Fprintf(&text, "%q at %d Hz\n", r.Name, r.Rate)
	channels := r.Channels
	if r.Listener != nil {
		channels = append([]Channel{*r.Listener}, channels...)
	}
	gaps := false
	for _, c := range channels {
		fmt.Fprintf(&text, "\n%s: %s\n", c.Name, r.mixingTimes(c))
		for _, row := range rows {
			fmt.Fprintf(&text, "  %-9s", row.label)
			for _, b := range c.Bands {
				if f := row.figure(b); f.Known() {
					fmt.Fprintf(&text, " %7.*f", row.decimals, f)
				} else {
					fmt.Fprintf(&text, " %7s", "-")
					gaps = true
				}
			}
			text.WriteByte('\n')
		}
	}
	if r.Reason != "" {
		text.WriteString("\nNo figures: " + r.Reason + ".\n")
	} else if gaps {
		text.WriteString("\nA dash: the decay meets the noise, or the response ends, too soon for this figure.\n")
	}
	return text.String()
}

// mixingTimes returns a channel's mixing time beside the one that the volume predicts.
func (r *Report) mixingTimes(c Channel) string {
	text := "no mixing time found"
	if c.MixingMs.Known() {
		text = fmt.Sprintf("mixing time %.0f ms", c.MixingMs)
	}
	if r.SqrtVolumeMs.Known() {
		text += fmt.Sprintf(" (√V gives %.0f ms)", r.SqrtVolumeMs)
	}
	return text
}
