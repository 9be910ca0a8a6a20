package main

// The promise tests hold nave to what its earlier releases did. Each release has
// a folder in testdata/releases, whose README describes it.

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nave/nave/internal/testenv"
)

// releaseToRecord names the folder that the tests write, in place of checking any.
var releaseToRecord = os.Getenv("NAVE_RECORD_RELEASE")

func eachRelease(t *testing.T, test func(t *testing.T, folder string)) {
	pattern := "*"
	if releaseToRecord != "" {
		pattern = releaseToRecord
	}
	found, _ := filepath.Glob(filepath.Join(testenv.Root(), "cmd", "nave", "testdata", "releases", pattern, "files"))
	if len(found) == 0 {
		t.Fatalf("testdata/releases has no folder %s", pattern)
	}
	for _, files := range found {
		folder := filepath.Dir(files)
		t.Run(filepath.Base(folder), func(t *testing.T) { test(t, folder) })
	}
}

func releaseLines(t *testing.T, folder, name string) []string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(strings.ReplaceAll(string(text), "\r", "")), "\n")
}

// absentFrom returns the wanted items that a list lacks.
func absentFrom(list, wanted []string) []string {
	return slices.DeleteFunc(slices.Clone(wanted), func(item string) bool { return slices.Contains(list, item) })
}

// replay is a user's session with nave, in a copy of a release's files.
type replay struct {
	*testing.T
	release string
	ui      replayUI
}

func newReplay(t *testing.T, release string) *replay {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join(release, "files"))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	t.Setenv("XDG_DATA_HOME", filepath.Join(dir, "data"))
	return &replay{T: t, release: release}
}

func (r *replay) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// replayStep is one kind of line in a transcript. It returns facts, of which
// nave must still give all that the release gave.
type replayStep struct {
	do func(r *replay, args []string, promised []string) (facts []string)
	// watches marks a step that changes nothing, and so is repeated until it holds.
	watches bool
}

var replaySteps = map[string]replayStep{
	"nave":   {do: (*replay).command},
	"exists": {do: (*replay).exists, watches: true},
	"store":  {do: (*replay).store},
	"sound":  {do: (*replay).sound},
	"ui":     {do: (*replay).startUI},
	"send":   {do: (*replay).send},
	"bundle": {do: (*replay).bundle},
	"ask":    {do: (*replay).ask, watches: true},
	"tags":   {do: (*replay).tags, watches: true},
	"get":    {do: (*replay).get, watches: true},
	"value":  {do: (*replay).value, watches: true},
	"post":   {do: (*replay).post},
	"upload": {do: (*replay).upload},
	"socket": {do: (*replay).socket},
}

// play takes one step, checks it against the promised facts, and returns those that it found.
func (r *replay) play(line string, promised ...string) []string {
	r.Helper()
	words := strings.Fields(line)
	step, known := replaySteps[words[0]]
	if !known {
		r.Fatalf("%q is not a step", line)
	}
	if releaseToRecord != "" && len(promised) == 0 && step.watches {
		// With nothing to wait for, a recording gives the last change time to act.
		time.Sleep(200 * time.Millisecond)
	}
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		facts := step.do(r, words[1:], promised)
		lost := absentFrom(facts, promised)
		if len(lost) == 0 {
			return facts
		}
		if !step.watches || time.Now().After(deadline) {
			r.Fatalf("%s\nno longer gives %q\nbut %q", line, lost, facts)
		}
	}
}

// playTranscript plays each line that is not indented. The indented ones below it are its facts.
func (r *replay) playTranscript(name string) {
	lines := releaseLines(r.T, r.release, name)
	var recorded strings.Builder
	for len(lines) > 0 {
		line := lines[0]
		var promised []string
		for lines = lines[1:]; len(lines) > 0 && strings.HasPrefix(lines[0], "\t"); lines = lines[1:] {
			promised = append(promised, lines[0][1:])
		}
		if releaseToRecord != "" {
			promised = nil
		}
		fmt.Fprintln(&recorded, line)
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		for _, fact := range r.play(line, promised...) {
			fmt.Fprintf(&recorded, "\t%s\n", fact)
		}
	}
	if releaseToRecord != "" {
		writeText(r, r.release, name, recorded.String())
	}
}

func TestPromisedTranscriptsPlay(t *testing.T) {
	eachRelease(t, func(t *testing.T, release string) {
		paths, _ := filepath.Glob(filepath.Join(release, "*.transcript"))
		if len(paths) == 0 {
			t.Fatal("there is no transcript")
		}
		for _, path := range paths {
			name := filepath.Base(path)
			if strings.HasSuffix(name, "_linux.transcript") && runtime.GOOS != "linux" {
				continue
			}
			t.Run(name, func(t *testing.T) { newReplay(t, release).playTranscript(name) })
		}
	})
}

// command runs nave in a process of its own, so that libjack's threads stay out of the test's.
func (r *replay) command(args, _ []string) []string {
	var said strings.Builder
	cmd := process(r, args...)
	cmd.Stderr = &said
	printed, err := cmd.Output()
	if err != nil {
		r.Fatalf("nave %s: %v\n%s", strings.Join(args, " "), err, &said)
	}
	if !slices.Contains(args, "--json") {
		return nil
	}
	return jsonFields(decode[any](r, string(printed)))
}

func (r *replay) exists(args, _ []string) []string {
	info, err := os.Stat(args[0])
	return []string{fmt.Sprint(err == nil && info.Size() > 0)}
}

// store keeps a file that the release wrote, under another name, for later versions to open.
func (r *replay) store(args, _ []string) []string {
	if releaseToRecord == "" {
		return nil
	}
	content, err := os.ReadFile(args[0])
	r.must(err)
	for _, path := range []string{args[1], filepath.Join(r.release, "files", args[1])} {
		r.must(os.MkdirAll(filepath.Dir(path), 0o755))
		r.must(os.WriteFile(path, content, 0o644))
	}
	return nil
}
