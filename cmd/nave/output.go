package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/nave/nave/spatial"
)

// printJSON writes a command's result as one JSON object.
func printJSON[T any](cmd *cobra.Command, result T) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// printResult writes a command's result as JSON, or else its text.
func printResult[T any](cmd *cobra.Command, asJSON bool, result T, text string) error {
	if asJSON {
		return printJSON(cmd, result)
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), printable(text))
	return err
}

// warn writes each message to standard error, with any advice.
func warn(cmd *cobra.Command, messages ...string) {
	for _, m := range messages {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", printable(advice.Add(m)))
	}
}

// printable keeps text from a user's file from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// triple returns a position for JSON, rounded to nanometres and with no negative zero.
func triple(v spatial.Vec) [3]float64 {
	round := func(x float64) float64 { return math.Round(x*1e9)/1e9 + 0 }
	return [3]float64{round(v.X), round(v.Y), round(v.Z)}
}

// onTerminal reports whether a person is watching standard error.
func onTerminal(cmd *cobra.Command) bool {
	file, ok := cmd.ErrOrStderr().(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// newProgressBar returns a bar that shows on a terminal only.
func newProgressBar(cmd *cobra.Command, total int64, label string) *progressbar.ProgressBar {
	return progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(cmd.ErrOrStderr()),
		progressbar.OptionSetVisibility(onTerminal(cmd)),
		progressbar.OptionSetDescription(label),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish())
}
