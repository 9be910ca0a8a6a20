package rir

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/nave/nave/internal/dsp/resample"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/format/textfile"
	"github.com/nave/nave/internal/format/tomlfile"
	"github.com/nave/nave/spatial"
)

// Version 2 of the format adds facets to version 1.
const wallsVersion, facetsVersion = 1, 2

const (
	descriptionFile = "room.toml"
	wallsFile       = "walls.wav"
	facetsFile      = "facets.wav"
)

// Load reads a room from its folder, or from the room.toml in it. The responses
// are used as they are, at the rate of the walls' file.
func Load(dir string) (*Room, error) {
	d, err := readDescription(dir)
	if err != nil {
		return nil, err
	}
	r := d.room
	walls, err := r.readResponses(d.wallsPath)
	if err != nil {
		return nil, err
	}
	if len(walls.Channels) != spatial.Walls {
		return nil, fmt.Errorf("%s: %w", d.wallsPath, finding.NotFiveWalls.Err(len(walls.Channels)))
	}
	r.Rate = walls.Rate
	r.Walls = [spatial.Walls][]float32(walls.Channels)
	if r.Facets == nil {
		return r, nil
	}

	facets, err := r.readResponses(d.facetsPath)
	if err != nil {
		return nil, err
	}
	if len(facets.Channels) != len(r.Facets) {
		return nil, fmt.Errorf("%s: it has %d channels, and %s gives %d directions; each facet needs one of both",
			d.facetsPath, len(facets.Channels), descriptionFile, len(r.Facets))
	}
	converter := resample.New(float64(facets.Rate), float64(r.Rate))
	for i, x := range facets.Channels {
		if facets.Rate != r.Rate {
			x = converter.Response(x)
		}
		r.Facets[i].Response = x
	}
	return r, nil
}

// HasFacets reports whether a stored room has facets, without reading its responses.
func HasFacets(dir string) (bool, error) {
	d, err := readDescription(dir)
	return err == nil && d.room.Facets != nil, err
}

func (r *Room) readResponses(path string) (*audiofile.Audio, error) {
	audio, err := audiofile.ReadUpTo(path, maxSeconds)
	if err != nil {
		return nil, err
	}
	if err := checkFinite(audio.Channels); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	r.Warnings = append(r.Warnings, audio.Warnings...)
	return audio, nil
}

// description is what a room.toml says.
type description struct {
	room                  *Room // without its responses
	wallsPath, facetsPath string
}

func readDescription(dir string) (description, error) {
	path := dir
	if info, err := os.Stat(dir); err != nil || info.IsDir() {
		path = textfile.Resolve(dir, descriptionFile)
	} else if strings.EqualFold(filepath.Ext(dir), ".sofa") {
		return description{}, finding.RoomInSOFA.Err(dir)
	} else if !strings.EqualFold(filepath.Ext(dir), ".toml") {
		return description{}, finding.NotAFolder.Err(dir, descriptionFile)
	}
	top, warnings, err := tomlfile.Read(path)
	if err != nil {
		return description{}, err
	}
	folder := filepath.Dir(path)
	d := description{&Room{Name: filepath.Base(folder), Warnings: warnings}, wallsFile, facetsFile}
	for _, read := range []func(*tomlfile.Table) error{checkKeys, d.readGeometry, d.readNames, d.readDirections} {
		if err := read(top); err != nil {
			return description{}, err
		}
	}
	d.wallsPath = textfile.Resolve(folder, d.wallsPath)
	d.facetsPath = textfile.Resolve(folder, d.facetsPath)
	return d, nil
}

func checkKeys(top *tomlfile.Table) error {
	if v := top.Get("version"); v != nil {
		version, err := v.Int()
		if err != nil {
			return err
		}
		if version != wallsVersion && version != facetsVersion {
			return v.Errorf("this nave reads rooms of version %d and %d, not %d; a newer nave may read it",
				wallsVersion, facetsVersion, version)
		}
	}
	if top.Get("output") != nil || top.Get("room") != nil {
		return top.Errorf("this is a scene, not a room")
	}
	err := top.Check("version", "name", "size", "listener", "source", "rir", "facets", "directions", "credit")
	if err != nil {
		return err
	}
	return top.Require("size")
}

func (d *description) readGeometry(top *tomlfile.Table) error {
	size, err := top.Get("size").Vec()
	if err != nil {
		return err
	}
	if err := checkSize(size); err != nil {
		return top.Get("size").Errorf("%v", err)
	}
	r := d.room
	r.Box = centredBox(size)
	r.Source = spatial.Vec{Y: size.Y / 4}
	err = errors.Join(
		optional(top, "listener", &r.Box.Listener, (*tomlfile.Value).Vec),
		optional(top, "source", &r.Source, (*tomlfile.Value).Vec),
	)
	switch {
	case err != nil:
		return err
	case r.Box.Clamp(spatial.Vec{}).Len() > 0:
		return top.Get("listener").Errorf("the listener is outside the room; count from the middle of the floor")
	case r.Source.Len() > maxDistanceM:
		return top.Get("source").Errorf("the source is more than %d m away", maxDistanceM)
	}
	return nil
}

func (d *description) readNames(top *tomlfile.Table) error {
	return errors.Join(
		optional(top, "name", &d.room.Name, (*tomlfile.Value).Text),
		optional(top, "credit", &d.room.Credit, (*tomlfile.Value).Text),
		optional(top, "rir", &d.wallsPath, (*tomlfile.Value).Path),
		optional(top, "facets", &d.facetsPath, (*tomlfile.Value).Path),
	)
}

func (d *description) readDirections(top *tomlfile.Table) error {
	directions := top.Get("directions")
	if directions == nil {
		if facets := top.Get("facets"); facets != nil {
			return facets.Errorf("facets need directions = [[azimuth, elevation], …], a pair for each channel")
		}
		return nil
	}
	pairs, err := directions.List()
	if err != nil {
		return err
	}
	if len(pairs) == 0 || len(pairs) > MaxFacets {
		return directions.Errorf("there are %d directions; want 1 to %d", len(pairs), MaxFacets)
	}
	for i, pair := range pairs {
		angles, err := pair.Floats()
		if err != nil {
			return err
		}
		if len(angles) != 2 || !(math.Abs(angles[1]) <= 90) {
			return pair.Errorf("direction %d: want [azimuth, elevation] in degrees, the second from -90 to 90", i+1)
		}
		d.room.Facets = append(d.room.Facets, Facet{AzimuthDeg: angles[0], ElevationDeg: angles[1]})
	}
	return nil
}

func optional[T string | spatial.Vec](
	top *tomlfile.Table, key string, into *T, read func(*tomlfile.Value) (T, error),
) (err error) {
	if v := top.Get(key); v != nil {
		*into, err = read(v)
	}
	return err
}
