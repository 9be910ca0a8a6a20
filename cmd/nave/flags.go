package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/spatial"
)

// usageError is a mistake on the command line rather than in a file.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// parseNumbers reads lengths in metres between separators.
func parseNumbers(text, separator string) (metres []float64, ok bool) {
	for field := range strings.SplitSeq(text, separator) {
		x, err := inMetres.parse(field, false)
		if err != nil {
			return nil, false
		}
		metres = append(metres, x)
	}
	return metres, true
}

// parseSize reads a flag's WxDxH in metres.
func parseSize(flag, text string) (spatial.Vec, error) {
	n, ok := parseNumbers(strings.NewReplacer("X", "x", "×", "x", "*", "x").Replace(text), "x")
	// A unit at the end alone may be meant for all three.
	otherUnit := regexp.MustCompile(`(?i)\d\s*[x×*].*(cm|mm|ft)\s*$`).MatchString(text)
	if !ok || otherUnit || len(n) != 3 || min(n[0], n[1], n[2]) <= 0 {
		return spatial.Vec{}, usagef("--%s %q: want width, depth and height in metres, such as 12x20x8.3", flag, text)
	}
	return spatial.Vec{X: n[0], Y: n[1], Z: n[2]}, nil
}

// parsePosition reads a flag's x,y or x,y,z in metres.
func parsePosition(flag, text string) (spatial.Vec, error) {
	separator := ","
	if strings.Contains(text, ";") { // which leaves the comma to the decimals
		separator = ";"
	}
	n, ok := parseNumbers(text, separator)
	if !ok || len(n) < 2 || len(n) > 3 {
		return spatial.Vec{}, usagef("--%s %q: want x,y or x,y,z in metres, such as 0,5", flag, text)
	}
	n = append(n, 0)
	return spatial.Vec{X: n[0], Y: n[1], Z: n[2]}, nil
}

// parseOutputs reads the list of --outputs, such as 1-32,49. An empty text gives nil.
func parseOutputs(text string) ([]int, error) {
	if text == "" {
		return nil, nil
	}
	var channels []int
	for field := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(field, "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.Atoi(strings.TrimSpace(from))
		last, err2 := strconv.Atoi(strings.TrimSpace(to))
		if err1 != nil || err2 != nil || first < 1 || last < first || last > audiofile.MaxChannels {
			return nil, usagef("--outputs %q: want channels from 1 to %d, such as 1-32,49",
				text, audiofile.MaxChannels)
		}
		for c := first; c <= last; c++ {
			channels = append(channels, c)
		}
	}
	return channels, nil
}

// listenAddress takes a bare port as one on this computer only.
func listenAddress(text string) string {
	if _, err := strconv.Atoi(text); err == nil {
		return "127.0.0.1:" + text
	}
	return text
}

// parseBits reads --bits as one of three encodings.
func parseBits[E any](bits int, pcm16, pcm24, float E) (E, error) {
	encoding, known := map[int]E{16: pcm16, 24: pcm24, 32: float}[bits]
	if !known {
		return encoding, usagef("--bits %d: want 16, 24 or 32", bits)
	}
	return encoding, nil
}

// parseTime reads a flag's time: 90s, 1m30s, 1:30, or a bare number of seconds.
func parseTime(flag, text string) (time.Duration, error) {
	const longest = 100 * time.Hour
	d, err := readDuration(text)
	if err != nil || d < 0 || d > longest {
		return 0, usagef("--%s %q: want a time such as 10s or 1m30s, up to %.0f hours", flag, text, longest.Hours())
	}
	return d, nil
}

var minutesAndSeconds = regexp.MustCompile(`^(\d+):([0-5]\d([.,]\d+)?)$`)

func readDuration(text string) (time.Duration, error) {
	if parts := minutesAndSeconds.FindStringSubmatch(text); parts != nil {
		return time.ParseDuration(parts[1] + "m" + strings.Replace(parts[2], ",", ".", 1) + "s")
	}
	if d, err := time.ParseDuration(text); err == nil {
		return d, nil
	}
	seconds, err := inSeconds.parse(text, false)
	if err != nil {
		return 0, err
	}
	return time.ParseDuration(strconv.FormatFloat(seconds, 'f', 9, 64) + "s")
}
