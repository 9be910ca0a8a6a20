//go:build linux

package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/nave/nave/internal/dsp/simd"
)

// table is a titled Markdown table with notes below it.
type table struct {
	title  string
	header []string
	rows   [][]string
	notes  []string
}

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

func (t *table) note(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}

func (t *table) String() string {
	var s strings.Builder
	fmt.Fprintf(&s, "## %s\n\n", t.title)
	rule := slices.Repeat([]string{"---"}, len(t.header))
	for _, row := range slices.Concat([][]string{t.header, rule}, t.rows) {
		fmt.Fprintf(&s, "| %s |\n", strings.Join(row, " | "))
	}
	for _, note := range t.notes {
		fmt.Fprintf(&s, "\n%s\n", note)
	}
	return s.String()
}

var levelNames = [...]string{simd.Portable: "portable", simd.AVX2: "AVX2", simd.AVX512: "AVX-512", simd.NEON: "NEON"}

// comparison returns a table with a column for a peer and one for each level.
func (b *bench) comparison(title, work, peer string) *table {
	t := &table{title: title, header: []string{work, peer}}
	for _, level := range b.levels {
		t.header = append(t.header, "nave, "+levelNames[level])
	}
	return t
}

// compare adds a row of costs. Each of nave's comes with the peer's divided by
// it, so a ratio below 1 is a loss.
func (t *table) compare(work string, peer float64, nave []float64) {
	row := []string{work, figure(peer)}
	for _, cost := range nave {
		row = append(row, fmt.Sprintf("%s (%s×)", figure(cost), figure(peer/cost)))
	}
	t.add(row...)
}

// figure writes three significant digits, or all that come before the point.
func figure(x float64) string {
	if !(x > 0) || math.IsInf(x, 0) {
		return fmt.Sprint(x)
	}
	return fmt.Sprintf("%.*f", max(2-int(math.Floor(math.Log10(x))), 0), x)
}

// span writes the range of some figures.
func span(x []float64) string { return between(figure(slices.Min(x)), figure(slices.Max(x))) }

// wholeSpan is span for counts.
func wholeSpan(x []float64) string {
	return between(fmt.Sprint(slices.Min(x)), fmt.Sprint(slices.Max(x)))
}

func between(least, most string) string {
	if least == most {
		return least
	}
	return least + " to " + most
}

func describeMachine(ctx context.Context) string {
	info, _ := os.ReadFile("/proc/cpuinfo") // without it the processor goes unnamed
	field := func(name string) string {
		if m := regexp.MustCompile(`(?m)^` + name + `\s*: (.*)$`).FindSubmatch(info); m != nil {
			return string(m[1])
		}
		return "unknown"
	}
	processor := fmt.Sprintf("%s (family %s, model %s)", field("model name"), field("cpu family"), field("model"))
	if runtime.GOARCH == "arm64" { // where Linux gives only numbers
		processor = fmt.Sprintf("ARM (implementer %s, part %s)", field("CPU implementer"), field("CPU part"))
	}
	text := fmt.Sprintf("%s, %d cores, %s, %s.", processor, runtime.NumCPU(), runtime.GOARCH, runtime.Version())
	versions, err := output(command(ctx, "dpkg-query", "-W", "-f", "${Package} ${source:Upstream-Version}, ",
		"libzita-convolver-dev", "libfftw3-dev", "soundscaperenderer-nox", "jackd2"))
	if err == nil {
		text += "\nDebian's " + strings.TrimSuffix(versions, ", ") + "."
	}
	return text + fmt.Sprintf("\nAudio is noise at %d kHz. A ratio is the peer's cost divided by nave's.", rate/1000)
}
