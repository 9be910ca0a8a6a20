package control

import (
	"iter"
	"slices"

	"github.com/nave/nave/scene"
)

// sourceFile is a file as one source plays it. The engine opens it anew if any of this changes.
type sourceFile struct {
	sourceID int
	name     string
	channel  int
}

func fileOf(src *scene.Source) sourceFile { return sourceFile{src.ID, src.File, src.Channel} }

// newFiles yields the files that s has and before has not, each with its source's index.
func newFiles(s, before *scene.Scene) iter.Seq2[int, sourceFile] {
	return func(yield func(int, sourceFile) bool) {
		for i := range s.Sources {
			file := fileOf(&s.Sources[i])
			if file.name != "" && !hasFile(before, file, i) && !yield(i, file) {
				return
			}
		}
	}
}

func hasFile(s *scene.Scene, file sourceFile, likelyIndex int) bool {
	for i := range s.Sources {
		if fileOf(&s.Sources[(likelyIndex+i)%len(s.Sources)]) == file {
			return true
		}
	}
	return false
}

// withoutFiles returns s without some files. Their sources keep the signal that
// they have in playing, and those that are not in playing are left out.
func withoutFiles(s, playing *scene.Scene, files []sourceFile) *scene.Scene {
	if len(files) == 0 {
		return s
	}
	s = s.Clone()
	var kept []scene.Source
	for index, src := range s.Sources {
		if len(kept) < index {
			src.Number = s.SourceNumber(index) // it keeps that of its place
		}
		if slices.Contains(files, fileOf(&src)) {
			i := slices.IndexFunc(playing.Sources, func(old scene.Source) bool { return old.ID == src.ID })
			if i < 0 {
				continue
			}
			old := &playing.Sources[i]
			src.File, src.Channel, src.Input = old.File, old.Channel, old.Input
		}
		kept = append(kept, src)
	}
	s.Sources = kept
	s.DropStraySettings()
	return s
}
