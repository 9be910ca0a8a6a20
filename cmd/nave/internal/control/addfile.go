package control

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Added is what AddFile has made.
type Added struct {
	SourceIDs []int
	GroupID   int // 0 for a mono file
}

// AddFile adds a mono file as a source, and any other as a group with a source for each channel.
// They wait for a start, and stand clear of the others.
func (ed *Editor) AddFile(name string) (Added, error) { return ed.addFile(name, false) }

// AddMixedFile is AddFile with all channels in one source.
func (ed *Editor) AddMixedFile(name string) (Added, error) { return ed.addFile(name, true) }

func (ed *Editor) addFile(name string, mixed bool) (added Added, err error) {
	current, _ := ed.Scene()
	if err := ed.CheckUnlocked(); err != nil {
		return added, fmt.Errorf("adding %s: %w", name, err)
	}
	if err := checkAllowed(current, name); err != nil {
		return added, err
	}
	r, err := audiofile.Open(current.Resolve(name))
	if err != nil {
		return added, err
	}
	channels := r.Channels
	_ = r.Close()
	if mixed {
		channels = 1
	}
	err = ed.Edit(func(s *scene.Scene) error {
		added = addChannels(s, name, channels)
		return nil
	})
	if err != nil {
		return Added{}, err
	}
	return added, nil
}

func addChannels(s *scene.Scene, file string, channels int) (added Added) {
	title := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	add := func(name string, at spatial.Vec) *scene.Source {
		src := scene.DefaultSource()
		src.Name, src.File, src.Position, src.Wait = name, file, at, true
		return &s.Sources[s.AddSource(src)]
	}
	if channels == 1 {
		return Added{SourceIDs: []int{add(title, FreePlace(s)).ID}}
	}
	places := channelPlaces(channels)
	distanceM := freeDistanceM(s, places)
	group := s.Groups[s.AddGroup(title)]
	added.GroupID = group.ID
	for c, place := range places {
		src := add(group.Name+" "+place.name, place.at(distanceM))
		src.Group = group.Name
		src.Channel = c + 1
		if place.name == "LFE" {
			src.SendDB = scene.SilentDB
		}
		added.SourceIDs = append(added.SourceIDs, src.ID)
	}
	return added
}

type channelPlace struct {
	name       string
	azimuthDeg float64
}

// at returns the place at a distance, to the centimetre, which reads well in the file.
func (p channelPlace) at(distanceM float64) spatial.Vec {
	v := spatial.Vec{Y: distanceM}.Turn(p.azimuthDeg)
	round := func(m float64) float64 { return math.Round(m*100)/100 + 0 }
	return spatial.Vec{X: round(v.X), Y: round(v.Y)}
}

const (
	// apartM is the least distance of a new source from the others, so that each can be seen and dragged.
	apartM = 1
	// outwardsM is how much further off the next places are.
	outwardsM = 1.5
)

func isFree(s *scene.Scene, at spatial.Vec) bool {
	return !slices.ContainsFunc(s.Sources, func(src scene.Source) bool {
		return s.GroupOf(&src).Place(src.Position).Sub(at).Len() < apartM
	})
}

// FreePlace returns a place for a new source: in front, or as little to the side or further off as need be.
func FreePlace(s *scene.Scene) spatial.Vec {
	const stepDeg, widestDeg = 45, 180
	for distanceM := scene.DefaultSource().Position.Len(); ; distanceM += outwardsM {
		for deg := 0.0; deg <= widestDeg; deg += stepDeg {
			for _, side := range []float64{1, -1} {
				if at := (channelPlace{azimuthDeg: side * deg}).at(distanceM); isFree(s, at) {
					return at
				}
			}
		}
	}
}

// freeDistanceM returns the nearest distance, from that of a new source, at which all of some places are free.
func freeDistanceM(s *scene.Scene, places []channelPlace) float64 {
	distanceM := scene.DefaultSource().Position.Len()
	for slices.ContainsFunc(places, func(p channelPlace) bool { return !isFree(s, p.at(distanceM)) }) {
		distanceM += outwardsM
	}
	return distanceM
}

// usualPlaces are the loudspeakers that files of so many channels are mixed for, in WAV's order.
var usualPlaces = map[int][]channelPlace{
	2: {{"L", 30}, {"R", -30}},
	3: {{"L", 30}, {"R", -30}, {"C", 0}},
	4: {{"L", 45}, {"R", -45}, {"Ls", 135}, {"Rs", -135}},
	5: {{"L", 30}, {"R", -30}, {"C", 0}, {"Ls", 110}, {"Rs", -110}},
	6: {{"L", 30}, {"R", -30}, {"C", 0}, {"LFE", 15}, {"Ls", 110}, {"Rs", -110}},
}

// channelPlaces puts other counts on a ring, from the front to the left, as a layout's ring is.
func channelPlaces(channels int) []channelPlace {
	if places, usual := usualPlaces[channels]; usual {
		return places
	}
	places := make([]channelPlace, channels)
	for c := range places {
		places[c] = channelPlace{fmt.Sprint(c + 1), 360 * float64(c) / float64(channels)}
	}
	return places
}
