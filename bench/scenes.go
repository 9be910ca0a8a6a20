//go:build linux

package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

const (
	arrayRadiusM  = 3
	sourceRadiusM = 8
	lapSeconds    = 20 // of a moving source: 2.5 m/s
	lapNodes      = 24
)

// stage is point sources spread evenly round a ring of loudspeakers.
type stage struct {
	sources, speakers int
	moving            bool
}

var (
	concert       = stage{sources: 32, speakers: 192}
	largeConcert  = stage{sources: 128, speakers: 192}
	movingConcert = stage{sources: 32, speakers: 192, moving: true}
)

func (s stage) motion() string {
	if s.moving {
		return "moving"
	}
	return "static"
}

func (s stage) pairs() int { return s.sources * s.speakers }

func (s stage) String() string {
	return fmt.Sprintf("%d %s sources, %d loudspeakers", s.sources, s.motion(), s.speakers)
}

// position returns where a source is after a share of a lap.
func (s stage) position(source int, laps float64) spatial.Vec {
	sin, cos := math.Sincos(2 * math.Pi * (float64(source)/float64(s.sources) + laps))
	return spatial.Vec{X: sourceRadiusM * cos, Y: sourceRadiusM * sin}
}

// writeScene writes the stage for nave, in the room.
func (b *bench) writeScene(s stage, file string) (path string, err error) {
	sc := s.scene(b.venue.use, file)
	sc.Dir = b.dir
	path = filepath.Join(b.dir, "scene.toml")
	return path, sc.Save(path)
}

// scene returns the stage for nave. The sources play the file, or their ports if there is none.
func (s stage) scene(room, file string) *scene.Scene {
	sc := scene.Default()
	sc.Room.Use = room
	sc.Rate = rate
	sc.Output.Layout = fmt.Sprintf("ring:%d:%d", s.speakers, arrayRadiusM)
	for i := range s.sources {
		source := scene.DefaultSource()
		source.Name = fmt.Sprint("s", i+1)
		source.File = file
		source.Position = s.position(i, 0)
		if file == "" {
			source.Input = i + 1
		}
		if s.moving {
			source.Path.Loop = true
			for step := range lapNodes + 1 {
				laps := float64(step) / lapNodes
				node := scene.Node{T: laps * lapSeconds, Position: s.position(i, laps)}
				source.Path.Nodes = append(source.Path.Nodes, node)
			}
		}
		sc.AddSource(source)
	}
	return sc
}

// writeSSR writes the stage, standing still, for the SoundScape Renderer.
func (s stage) writeSSR(dir string) (setupPath, scenePath string, err error) {
	const (
		setupXML = `<asdf><reproduction_setup><circular_array number="%d">
<first><position x="%d" y="0"/><orientation azimuth="-180"/></first>
</circular_array></reproduction_setup></asdf>`
		sceneXML  = `<asdf><scene_setup>%s</scene_setup></asdf>`
		sourceXML = `<source name="s%d" model="point"><port>1</port><position x="%.3f" y="%.3f"/></source>`
	)
	var sources strings.Builder
	for i := range s.sources {
		p := s.position(i, 0)
		fmt.Fprintf(&sources, sourceXML, i+1, p.X, p.Y)
	}
	setupPath = filepath.Join(dir, "setup.asd")
	scenePath = filepath.Join(dir, "scene.asd")
	return setupPath, scenePath, errors.Join(
		os.WriteFile(setupPath, fmt.Appendf(nil, setupXML, s.speakers, arrayRadiusM), 0o600),
		os.WriteFile(scenePath, fmt.Appendf(nil, sceneXML, sources.String()), 0o600))
}
