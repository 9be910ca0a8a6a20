package audiofile

import (
	"path/filepath"
	"slices"
	"strings"
)

var extensions = []string{
	".wav", ".wave", ".bwf", ".rf64", ".bw64", ".w64", ".amb", ".flac", ".aif", ".aiff", ".aifc", ".caf",
	".ogg", ".opus", ".mp3", ".m4a", ".wv", ".au",
}

// HasAudioName reports whether a file is named as audio files are.
func HasAudioName(path string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}
