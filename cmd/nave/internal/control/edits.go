package control

import (
	"fmt"
	"slices"

	"github.com/nave/nave/scene"
)

// Set is for an edit: it sets a parameter of the scene, a source or a group to the
// nearest value in its range. Placing a source takes it off its path, and another
// room has its own size.
func Set(s *scene.Scene, p scene.Param, index int, v scene.Value) error {
	if !p.Live {
		return fmt.Errorf("%s cannot change while playing", p.Key)
	}
	return s.Apply(p.Key, index, p.Clamp(v))
}

// AddSource is for an edit: it adds a source that plays a file, or if that is
// empty the first input that is free.
func AddSource(s *scene.Scene, file string) (index int) {
	src := scene.DefaultSource()
	src.Name = fmt.Sprint("source ", len(s.Sources)+1)
	if file == "" {
		src.Input = firstFreeInput(s)
	} else {
		src.File = file
		src.Loop = true
	}
	return s.AddSource(src)
}

func firstFreeInput(s *scene.Scene) int {
	input := 1
	for slices.ContainsFunc(s.Sources, func(src scene.Source) bool { return src.Input == input }) {
		input++
	}
	return input
}

// Patch is for an edit: it feeds a source from a port, in place of its file if it has one. No port unpatches it.
func Patch(s *scene.Scene, index int, port string) error {
	src := s.Sources[index]
	// An input that others share would bring them the port too.
	shared := slices.ContainsFunc(s.Sources, func(o scene.Source) bool {
		return o.Input == src.Input && o.ID != src.ID
	})
	if port != "" && (src.Input == 0 || shared) {
		if err := s.Set("source.input", index, scene.Number(float64(firstFreeInput(s)))); err != nil {
			return err
		}
	}
	return s.Set("source.connect", index, scene.Text(port))
}
