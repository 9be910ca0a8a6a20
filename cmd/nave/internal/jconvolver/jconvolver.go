// Package jconvolver writes a room as a configuration and responses for jconvolver.
package jconvolver

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
)

// MostFrames is the longest response that jconvolver takes.
const MostFrames = 1 << 20

// Files returns the configuration and the responses that Export writes for a
// target: a folder, or the name of the configuration if it ends in .conf.
func Files(target string) (config, responses string) {
	config = target
	if !strings.EqualFold(filepath.Ext(target), ".conf") {
		config = filepath.Join(target, "room.conf")
	}
	// Beside church.conf, church.wav is likely to be the user's recording.
	return config, strings.TrimSuffix(config, filepath.Ext(config)) + "-jconvolver.wav"
}

// Fit cuts the room's walls to MostFrames, and returns the share of their energy that is lost.
func Fit(room *rir.Room) (lostShare float64) {
	var whole, lost float64
	for w, x := range room.Walls {
		whole += spectrum.Energy(x)
		if len(x) > MostFrames {
			lost += spectrum.Energy(x[MostFrames:])
			room.Walls[w] = slices.Clone(x[:MostFrames])
			spectrum.Fade(room.Walls[w], 0, room.Rate/10)
		}
	}
	return lost / whole
}

// Export writes a matrix from one input to the five walls. With split it is
// nave's own: an early input for each wall, and a sixth for all the late parts.
func Export(room *rir.Room, target string, split bool) error {
	configPath, responsesPath := Files(target)
	channels, inputs := room.Walls[:], []string{"in"}
	if split {
		parts, err := room.Split(rir.DefaultShape(room.Box))
		if err != nil {
			return err
		}
		channels = append(parts.Early[:], parts.Late[:]...)
		inputs = nil
		for w := range spatial.Wall(spatial.Walls) {
			inputs = append(inputs, "early-"+w.String())
		}
		inputs = append(inputs, "late")
	}
	dir, err := filepath.Abs(filepath.Dir(configPath))
	if err != nil {
		return err
	}
	if strings.ContainsFunc(dir+responsesPath, unicode.IsControl) {
		return fmt.Errorf("%q: jconvolver cannot read a path with a control character", responsesPath)
	}

	frames := 1
	for _, x := range channels {
		frames = max(frames, len(x))
	}
	var text strings.Builder
	fmt.Fprintf(&text, "# %q at %d Hz, without the direct sound\n# %q\n\n",
		clip(room.Name), room.Rate, clip(room.Credit))
	fmt.Fprintf(&text, "# If you move these files, change this line.\n/cd %s\n\n", quote(dir))
	fmt.Fprintf(&text, "#              inputs outputs partition length\n/convolver/new %d %d 256 %d\n\n",
		len(inputs), spatial.Walls, frames)
	for i, name := range inputs {
		fmt.Fprintf(&text, "/input/name %d %s\n", i+1, name)
	}
	for w := range spatial.Wall(spatial.Walls) {
		fmt.Fprintf(&text, "/output/name %d %s\n", w+1, w)
	}
	text.WriteString("\n#             input output gain delay offset length channel file\n")
	for c := range channels {
		fmt.Fprintf(&text, "/impulse/read %d %d 1 0 0 0 %d %s\n",
			min(c+1, len(inputs)), c%spatial.Walls+1, c+1, quote(filepath.Base(responsesPath)))
	}

	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	// Both files are written in full before either replaces an earlier one.
	config, err := atomicfile.Create(configPath)
	if err != nil {
		return err
	}
	defer config.Discard()
	if _, err := config.WriteString(text.String()); err != nil {
		return config.Explain(err)
	}
	if err := audiofile.WriteAll(responsesPath, room.Rate, channels); err != nil {
		return err
	}
	return config.Commit()
}

// clip keeps a comment within the line that jconvolver reads at a time; the rest
// of a longer one would be taken for a command.
func clip(text string) string { return strings.ToValidUTF8(text[:min(len(text), 230)], "") }

func quote(path string) string {
	return strings.NewReplacer(`\`, `\\`, " ", `\ `, `"`, `\"`, `'`, `\'`).Replace(path)
}
