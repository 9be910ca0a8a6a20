package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/nave/nave/cmd/nave/internal/demo"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

var (
	manualBlock    = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```")
	manualFileName = regexp.MustCompile(`^# (\S+\.toml)\n`)
	manualLink     = regexp.MustCompile(`\]\(([^)#:]+)(#[^)]*)?\)`)
	manualPrompt   = regexp.MustCompile(`(?m)^\$ (.*\\\n)*.*`)
)

// manualPages returns the text of the README and of each page, by path.
func manualPages(t *testing.T) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(), "docs", "*.md"))
	pages := map[string]string{}
	for _, path := range append(paths, filepath.Join(testenv.Root(), "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return pages
}

// A page's sh blocks run in order in a folder of their own, beside the demo's
// files and the examples. A toml block that starts with "# NAME.toml" is that file.
func TestManualCommandsWork(t *testing.T) {
	bash := testenv.Program(t, "bash", "bash")
	bin := t.TempDir()
	self := process(t)
	if err := os.Symlink(self.Path, filepath.Join(bin, "nave")); err != nil {
		t.Fatal(err)
	}
	searchPath := bin + string(os.PathListSeparator) + os.Getenv("PATH")
	for path, text := range manualPages(t) {
		if !strings.Contains(text, "```sh\n") && !strings.Contains(text, "```toml\n") {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			dir := t.TempDir()
			if _, err := demo.Write(filepath.Join(dir, "demo")); err != nil {
				t.Fatal(err)
			}
			examples := os.DirFS(filepath.Join(testenv.Root(), "examples"))
			if err := os.CopyFS(filepath.Join(dir, "examples"), examples); err != nil {
				t.Fatal(err)
			}
			for _, block := range manualBlock.FindAllStringSubmatch(text, -1) {
				language, body := block[1], block[2]
				name := manualFileName.FindStringSubmatch(body)
				if language == "toml" && name != nil && filepath.Base(name[1]) != "room.toml" {
					if _, _, err := scene.Load(writeText(t, dir, name[1], body)); err != nil {
						t.Error(err)
					}
				}
				if language != "sh" {
					continue
				}
				cmd := exec.CommandContext(t.Context(), bash, "-euo", "pipefail", "-c", body)
				cmd.Dir = dir
				cmd.Env = slices.Concat(self.Env, []string{"PATH=" + searchPath, "XDG_DATA_HOME=" + dir})
				if output, err := cmd.CombinedOutput(); err != nil {
					t.Fatalf("%s\n%v\n%s", body, err, output)
				}
			}
		})
	}
}

// wantKnownFlags checks the nave commands in text that cannot be run here.
func wantKnownFlags(t *testing.T, where, text string) {
	t.Helper()
	for line := range strings.Lines(strings.ReplaceAll(text, "\\\n", " ")) {
		line, ok := strings.CutPrefix(strings.TrimLeft(line, "$ "), "nave ")
		if !ok || strings.HasPrefix(line, "completion ") {
			continue
		}
		if end := strings.IndexAny(line, "#|>&"); end >= 0 {
			line = line[:end]
		}
		root := newRootCommand()
		root.InitDefaultVersionFlag()
		cmd, args, err := root.Find(strings.Fields(line))
		if err == nil {
			cmd.InitDefaultHelpFlag()
			err = cmd.ParseFlags(args)
		}
		if err != nil {
			t.Errorf("%s: nave %s: %v", where, line, err)
		}
	}
}

func TestManualNamesRealFlagsAndPages(t *testing.T) {
	pages := manualPages(t)
	readme := filepath.Join(testenv.Root(), "README.md")
	for path, text := range pages {
		for _, block := range manualBlock.FindAllStringSubmatch(text, -1) {
			if block[1] == "console" {
				typed := manualPrompt.FindAllString(block[2], -1)
				wantKnownFlags(t, filepath.Base(path), strings.Join(typed, "\n"))
			}
		}
		for _, link := range manualLink.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s: %v", filepath.Base(path), err)
			}
		}
		if path != readme && !strings.Contains(pages[readme], "docs/"+filepath.Base(path)) {
			t.Errorf("the README does not list %s", filepath.Base(path))
		}
	}
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	var visit func(cmd *cobra.Command)
	visit = func(cmd *cobra.Command) {
		if cmd.Short == "" || !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s lacks a summary or an example", cmd.CommandPath())
		}
		wantKnownFlags(t, cmd.CommandPath(), cmd.Example)
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(newRootCommand())
	if got := succeed(t, "--version").stdout; !strings.Contains(got, version()) {
		t.Errorf("--version says %q", got)
	}
	if got := succeed(t, "__complete", "render", "--renderer", "").stdout; !strings.Contains(got, "binaural") {
		t.Errorf("completion offers %q", got)
	}
}
