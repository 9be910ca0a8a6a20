package rir

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/format/tomlfile"
	"github.com/nave/nave/internal/sys/atomicfile"
)

// Files returns the files that Save may write in dir.
func Files(dir string) []string {
	return []string{filepath.Join(dir, descriptionFile), filepath.Join(dir, wallsFile), filepath.Join(dir, facetsFile)}
}

// Save stores the room in a folder, and leaves other files in it alone. All of
// its files are written in full before any replaces an earlier one. A room with
// facets is stored as version 2 of the format, and one without as version 1.
func (r *Room) Save(dir string) (err error) {
	if len(r.Facets) > MaxFacets {
		return fmt.Errorf("the room has %d facets, and the limit is %d", len(r.Facets), MaxFacets)
	}
	if _, statErr := os.Stat(dir); statErr != nil {
		if err := os.MkdirAll(dir, 0o755); err != nil {
			return err
		}
		defer func() {
			if err != nil {
				_ = os.Remove(dir)
			}
		}()
	}
	description, err := atomicfile.Create(filepath.Join(dir, descriptionFile))
	if err != nil {
		return err
	}
	defer description.Discard()
	if _, err := description.WriteString(r.describe()); err != nil {
		return description.Explain(err)
	}
	walls, err := audiofile.WriteUncommitted(filepath.Join(dir, wallsFile), r.Rate, r.Walls[:])
	if err != nil {
		return err
	}
	defer walls.Discard()
	if len(r.Facets) > 0 {
		facets, err := audiofile.WriteUncommitted(filepath.Join(dir, facetsFile), r.Rate, responsesOf(r.Facets))
		if err != nil {
			return err
		}
		if err := facets.Commit(); err != nil {
			return err
		}
	}
	if err := walls.Commit(); err != nil {
		return err
	}
	return description.Commit()
}

// describe returns the text of room.toml.
func (r *Room) describe() string {
	version := wallsVersion
	if len(r.Facets) > 0 {
		version = facetsVersion
	}
	var text strings.Builder
	fmt.Fprintf(&text, "version = %d\n", version)
	fmt.Fprintf(&text, "name = %s\n", tomlfile.Quote(r.Name))
	fmt.Fprintf(&text, "size = %s  # width, depth, height\n", tomlfile.Vec(r.Box.Size))
	fmt.Fprintf(&text, "listener = %s  # from the middle of the floor\n", tomlfile.Vec(r.Box.Listener))
	fmt.Fprintf(&text, "source = %s  # the measuring loudspeaker, from the listener\n", tomlfile.Vec(r.Source))
	fmt.Fprintf(&text, "rir = %q  # left, right, front, back, ceiling\n", wallsFile)
	fmt.Fprintf(&text, "credit = %s\n", tomlfile.Quote(r.Credit))
	if version == wallsVersion {
		return text.String()
	}
	fmt.Fprintf(&text, "facets = %q\n", facetsFile)
	text.WriteString("directions = [  # azimuth and elevation of each channel\n")
	for _, f := range r.Facets {
		fmt.Fprintf(&text, "  [%g, %g],\n", f.AzimuthDeg, f.ElevationDeg)
	}
	text.WriteString("]\n")
	return text.String()
}
