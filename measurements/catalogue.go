package measurements

import (
	"fmt"
	"strings"

	"github.com/nave/nave/spatial"
)

// Entry describes a measured room that can be fetched. It holds no audio.
type Entry struct {
	Name, Title     string
	Credit, Licence string
	// Size is width, depth and height. None was published with these recordings.
	Size          spatial.Vec
	SizeEstimated bool
	// DistanceM is that of the measuring loudspeaker, or 0 to let import estimate it.
	DistanceM float64
	// DistanceEstimated is false only where the recording's own notes give the distance.
	DistanceEstimated bool
	// DecayS is the imported room's reverberation time: the mean T30 at 500 Hz and 1 kHz.
	DecayS float64

	folder  string // of the public copy: repository, commit and path
	files   []file
	turnDeg float64
}

type file struct {
	name   string
	bytes  int64
	sha256 string
}

// Lookup returns the catalogue's entry of that name.
func Lookup(name string) (Entry, error) {
	var names []string
	for _, entry := range Catalogue() {
		if strings.EqualFold(entry.Name, name) {
			return entry, nil
		}
		names = append(names, entry.Name)
	}
	return Entry{}, fmt.Errorf("the catalogue has no room %q; it has %s", name, strings.Join(names, ", "))
}

// Bytes returns the size of the download.
func (e Entry) Bytes() (sum int64) {
	for _, f := range e.files {
		sum += f.bytes
	}
	return sum
}
