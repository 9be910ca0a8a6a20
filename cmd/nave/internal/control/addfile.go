package control

import (
	"fmt"
	"math"
	"path/filepath"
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
func (ed *Editor) AddFile(name string) (added Added, err error) {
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
	if channels == 1 {
		src := &s.Sources[AddSource(s, file)]
		src.Name = title
		return Added{SourceIDs: []int{src.ID}}
	}
	group := s.Groups[s.AddGroup(title)]
	added.GroupID = group.ID
	for c, place := range channelPlaces(channels) {
		src := &s.Sources[AddSource(s, file)]
		src.Name = group.Name + " " + place.name
		src.Group = group.Name
		src.Channel = c + 1
		src.Position = place.position()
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

// position is at a new source's distance, to the centimetre, which reads well in the file.
func (p channelPlace) position() spatial.Vec {
	v := scene.DefaultSource().Position.Turn(p.azimuthDeg)
	round := func(m float64) float64 { return math.Round(m*100)/100 + 0 }
	return spatial.Vec{X: round(v.X), Y: round(v.Y)}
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
