package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/rir"
)

func TestEveryFindingGetsItsOwnAdviceAndNoOther(t *testing.T) {
	source, err := os.ReadFile(filepath.Join(testenv.Root(), "internal/format/finding/kinds.go"))
	if err != nil {
		t.Fatal(err)
	}
	if kinds := strings.Count(string(source), " Kind = "); len(advice) != kinds {
		t.Errorf("%d of %d kinds have advice", len(advice), kinds)
	}
	verb, value := regexp.MustCompile(`%[-+.\d]*[a-z]`), regexp.MustCompile(`\$\d`)
	for kind, words := range advice {
		text := verb.ReplaceAllString(string(kind), "7")
		if got, want := advice.Add(text), text+value.ReplaceAllString(words, "7"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestErrorsWarningsAndJSONAdviseFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	response := slices.Clone(rir.Church(16000).Walls[0])
	response[0] = 1
	if err := audiofile.WriteAll("response.wav", 16000, [][]float32{response}); err != nil {
		t.Fatal(err)
	}
	succeed(t, "sweep", "--order", "15", "-o", "sweep.wav")
	for line, want := range map[string]string{
		"room import sweep.wav -o room":           "SWEEP.wav`; it was not imported, but --force imports it",
		"room import response.wav -o room":        "; pass --size if you know it",
		"room import response.wav -o room --json": "; pass --distance if you know it",
		"room export Heslington -o room":          "'nave room get heslington'",
		"analyze sweep.wav --json":                "--sweep SWEEP.wav`\"",
		"layout ring:8:150":                       "nave layout --scale converts them",
	} {
		if got := nave(strings.Fields(line)...); !strings.Contains(got.stdout+got.stderr, want) {
			t.Errorf("nave %s does not say %q: %+v", line, want, got)
		}
	}
}
