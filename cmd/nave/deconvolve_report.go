package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/nave/nave/tools/sweep"
)

type deconvolveReport struct {
	Rate         int                 `json:"rate"`
	Frames       int                 `json:"frames"`
	DirectSample int                 `json:"direct_sample"`
	FromHz       float64             `json:"from_hz"`
	ToHz         float64             `json:"to_hz"`
	Takes        int                 `json:"takes"`
	Channels     []deconvolveChannel `json:"channels"`
	DriftPPM     float64             `json:"drift_ppm"`
	// DriftSource is "none" if nothing showed the drift, which is then 0.
	DriftSource sweep.DriftSource `json:"drift_source"`
	Warnings    []string          `json:"warnings"`
}

// deconvolveChannel has null figures if the channel holds no response.
type deconvolveChannel struct {
	SNRDB             *float64 `json:"snr_db"`
	DelaySamples      *int     `json:"delay_samples"`
	DistortionPercent *float64 `json:"distortion_percent"`
	ClippedSamples    int      `json:"clipped_samples"`
}

func newDeconvolveReport(r *sweep.Result, rate int) deconvolveReport {
	report := deconvolveReport{
		Rate:         rate,
		Frames:       len(r.Channels[0].Response),
		DirectSample: r.DirectSample,
		FromHz:       r.FromHz,
		ToHz:         r.ToHz,
		Takes:        r.Takes,
		DriftPPM:     math.Round(1000*r.DriftPPM)/1000 + 0,
		DriftSource:  cmp.Or(r.DriftSource, "none"),
		Warnings:     advice.AddAll(r.Warnings),
	}
	for _, c := range r.Channels {
		channel := deconvolveChannel{ClippedSamples: c.ClippedSamples}
		if c.Found {
			channel.SNRDB = &c.SNRDB
			channel.DelaySamples = &c.DelaySamples
			channel.DistortionPercent = &c.DistortionPercent
		}
		report.Channels = append(report.Channels, channel)
	}
	return report
}

func deconvolveTable(w io.Writer, path string, r *sweep.Result, rate int) error {
	fmt.Fprintf(w, "%s: %.2f s at %d Hz, band %.0f to %.0f Hz, first direct sound at sample %d\n",
		path, float64(len(r.Channels[0].Response))/float64(rate), rate, r.FromHz, r.ToHz, r.DirectSample)
	if r.Takes > 1 {
		fmt.Fprintf(w, "Averaged over %d sweeps\n", r.Takes)
	}
	if r.DriftSource != "" {
		fmt.Fprintf(w, "Corrected a clock drift of %+.1f ppm (%s)\n", math.Round(10*r.DriftPPM)/10+0, r.DriftSource)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "channel\tdelay, samples\tms\tSNR, dB\tdistortion, %\tclipped samples\t")
	for i, c := range r.Channels {
		figures := "-\t-\t-\t-"
		if c.Found {
			delayMs := 1000 * float64(c.DelaySamples) / float64(rate)
			figures = fmt.Sprintf("%d\t%.1f\t%.1f\t%.2f", c.DelaySamples, delayMs, c.SNRDB, c.DistortionPercent)
		}
		fmt.Fprintf(table, "%d\t%s\t%d\t\n", i+1, figures, c.ClippedSamples)
	}
	return table.Flush()
}
