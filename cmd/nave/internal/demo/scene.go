package demo

import (
	"os"
	"path/filepath"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/atomicfile"
)

// sceneText is the demo's scene file.
const sceneText = `# A synthesised voice walks past the listener in the simulated church.
# Metres: x is right, y is front, and the listener stands at the origin.
version = 1

[output]
layout = "ring:64:1.5"

[room]
rotation = 10
gain = -4

[[source]]
name = "voice"
file = "phrase.wav"
path = [
  { t = 0, position = [-3.5, 1.5] },
  { t = 4, position = [-0.5, 3.5] },
  { t = 9, position = [3.5, 0.5] },
]
`

// Write stores phrase.wav and scene.toml in dir, and returns the scene's path.
// A scene.toml that is there already is kept, since the user may have edited it.
func Write(dir string) (scenePath string, err error) {
	const rate = 48000
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	if err := audiofile.WriteAll(filepath.Join(dir, "phrase.wav"), rate, [][]float32{Phrase(rate)}); err != nil {
		return "", err
	}
	scenePath = filepath.Join(dir, "scene.toml")
	if _, err := os.Stat(scenePath); err == nil {
		return scenePath, nil
	}
	return scenePath, atomicfile.WriteFile(scenePath, []byte(sceneText))
}
