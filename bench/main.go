//go:build linux

// Command bench runs zita-convolver, FFTW and the SoundScape Renderer beside
// nave and prints the results as Markdown. Start it with bench/run, which
// installs them.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/nave/nave/internal/dsp/simd"
)

const (
	rate    = 48000
	block   = 128
	repeats = 3 // of each short measurement; the median counts
)

// bench is one run.
type bench struct {
	dir      string       // for programs, scenes and renders
	levels   []simd.Level // fastest first
	duration time.Duration
	minutes  []float64
	capacity time.Duration
	soakTime time.Duration

	headlines  []headline
	runs       int
	alone      bool // without the peers
	profileDir string
	roomUse    string

	// These are set before the first part that plays scenes.
	nave  string // the program
	venue *venue
}

// part is a table. -rows can choose these, and each of the headlines.
type part struct {
	name        string
	measure     func(*bench, context.Context) (*table, error)
	playsScenes bool
}

var parts = []part{
	{name: "convolver", measure: (*bench).convolver},
	{name: "fft", measure: (*bench).fft},
	{name: "live", measure: (*bench).live, playsScenes: true},
	{name: "cycles", measure: (*bench).cycles},
	{name: "scaling", measure: (*bench).scaling, playsScenes: true},
	{name: "render", measure: (*bench).render, playsScenes: true},
	{name: "estimate", measure: (*bench).estimates, playsScenes: true},
}

func main() {
	log.SetFlags(0)
	b, chosen, err := parseFlags()
	if err != nil {
		log.Print(err)
		os.Exit(2)
	}
	if err := b.run(chosen); err != nil {
		log.Fatal(err)
	}
}

func parseFlags() (*bench, []part, error) {
	var b bench
	rows := flag.String("rows", strings.Join(headlineNames(), ","),
		"the rows to measure; there are also the tables "+strings.Join(partNames(), ","))
	cpus := flag.String("cpu", "",
		fmt.Sprintf("nave's instruction sets, of %v (default: all; most tables take the fastest)", simd.Supported()))
	flag.IntVar(&b.runs, "runs", 3, "how often each row is measured")
	flag.BoolVar(&b.alone, "alone", false, "leave the peers out of the rows, which is quicker while tuning")
	flag.StringVar(&b.profileDir, "profile", "", "write a profile of each live scene into this `folder`; needs perf")
	flag.StringVar(&b.roomUse, "room", "",
		"a room's folder or name (default: a measured church if one is at hand, or else the simulated one)")
	minutes := flag.String("minutes", "1,10", "the lengths of audio to render; a minute takes 2.2 GB of disk")
	flag.DurationVar(&b.duration, "time", 6*time.Second,
		"how long a live scene is measured; other rows scale with it")
	flag.DurationVar(&b.capacity, "capacity", 0,
		"also find the most sources that play for this long, such as 1m, with under 0.1% late cycles")
	flag.DurationVar(&b.soakTime, "soak", 0, "also run the soak test for this long, such as 10m")
	flag.StringVar(&b.dir, "dir", os.TempDir(), "where to put temporary files")
	flag.Parse()
	if flag.NArg() > 0 || b.duration <= 0 || b.runs <= 0 {
		return nil, nil, errors.New("bench takes only options, and a -time and -runs above zero; -h lists them")
	}

	chosen, err := b.parseRows(*rows)
	if err != nil {
		return nil, nil, err
	}
	if b.capacity > 0 {
		chosen = append(chosen, part{name: "capacity", measure: (*bench).mostSources, playsScenes: true})
	}
	if b.soakTime > 0 {
		chosen = append(chosen, part{name: "soak", measure: (*bench).soak, playsScenes: true})
	}
	b.levels, err = parseLevels(*cpus)
	if err != nil {
		return nil, nil, err
	}
	b.minutes, err = parseMinutes(*minutes)
	return &b, chosen, err
}

func partNames() (names []string) {
	for _, p := range parts {
		names = append(names, p.name)
	}
	return names
}

func headlineNames() (names []string) {
	for _, h := range headlines {
		names = append(names, h.name)
	}
	return names
}

// parseRows notes the headlines that are named, and returns the tables, with theirs first.
func (b *bench) parseRows(text string) (chosen []part, err error) {
	for _, name := range list(text) {
		switch row, table := slices.Index(headlineNames(), name), slices.Index(partNames(), name); {
		case row >= 0:
			b.headlines = append(b.headlines, headlines[row])
		case table >= 0:
			chosen = append(chosen, parts[table])
		default:
			return nil, fmt.Errorf("-rows: %q is none of %v", name, append(headlineNames(), partNames()...))
		}
	}
	if b.headlines != nil {
		playsScenes := slices.ContainsFunc(b.headlines, headline.isLive)
		chosen = slices.Insert(chosen, 0, part{"beside the peers", (*bench).headlineTable, playsScenes})
	}
	return chosen, nil
}

// parseLevels returns the instruction sets named, or else all, fastest first.
func parseLevels(text string) (levels []simd.Level, err error) {
	supported := simd.Supported()
	for _, name := range list(text) {
		i := slices.IndexFunc(supported, func(l simd.Level) bool { return l.String() == name })
		if i < 0 {
			return nil, fmt.Errorf("-cpu: %q is none of %v, which this processor runs", name, supported)
		}
		levels = append(levels, supported[i])
	}
	if levels == nil {
		levels = supported
	}
	slices.Sort(levels)
	slices.Reverse(levels)
	return levels, nil
}

func parseMinutes(text string) (lengths []float64, err error) {
	for _, word := range list(text) {
		minutes, err := strconv.ParseFloat(word, 64)
		if err != nil || !(minutes > 0) {
			return nil, fmt.Errorf("-minutes: %q is not a number above zero", word)
		}
		lengths = append(lengths, minutes)
	}
	return lengths, nil
}

func list(text string) []string { return strings.Fields(strings.ReplaceAll(text, ",", " ")) }

// run prints each table as it is finished. One that fails does not stop the rest.
func (b *bench) run(chosen []part) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	parent, err := filepath.Abs(b.dir)
	if err != nil {
		return err
	}
	b.dir, err = os.MkdirTemp(parent, "nave-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)

	fmt.Println(describeMachine(ctx))
	var failures []error
	for _, p := range chosen {
		log.Printf("measuring: %s", p.name)
		t, err := b.measure(ctx, p)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", p.name, err))
			continue
		}
		fmt.Print("\n", t)
	}
	return errors.Join(failures...)
}

// measure builds nave and finds the room only if the part needs them, since both take long.
func (b *bench) measure(ctx context.Context, p part) (_ *table, err error) {
	if p.playsScenes && b.venue == nil {
		b.nave, err = b.build(ctx, "nave", []string{"go", "build"}, module+"/cmd/nave")
		if err != nil {
			return nil, err
		}
		b.venue, err = b.findVenue(ctx)
		if err != nil {
			return nil, err
		}
	}
	return p.measure(b, ctx)
}
