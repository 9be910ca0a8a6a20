package web

import (
	"errors"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// pathState is a path without its switches, which are parameters.
type pathState struct {
	Nodes []nodeState `json:"nodes"`
	Share bool        `json:"share"`
}

type nodeState struct {
	T            float64  `json:"t"`
	Position     point    `json:"position"`
	Acceleration float64  `json:"acceleration"`
	Bend         [2]point `json:"bend"`
}

func pathStateOf(p scene.Path) pathState {
	nodes := make([]nodeState, len(p.Nodes))
	for i, n := range p.Nodes {
		bend := [2]point{pointOf(n.Bend[0]), pointOf(n.Bend[1])}
		nodes[i] = nodeState{n.T, pointOf(n.Position), n.Acceleration, bend}
	}
	return pathState{nodes, p.Share}
}

// pathChange makes a source's new path from its old one.
type pathChange func(command, scene.Path) (scene.Path, error)

func editPath(change pathChange) func(command, *scene.Scene, *receipt) error {
	return func(c command, s *scene.Scene, _ *receipt) error {
		index, err := c.sourceIndex(s)
		if err != nil {
			return err
		}
		s.Sources[index].Path, err = change(c, s.Sources[index].Path)
		return err
	}
}

func (c command) replacePath(p scene.Path) (scene.Path, error) {
	p.Share = c.Path.Share
	p.Nodes = nil
	for _, n := range c.Path.Nodes {
		p.Nodes = append(p.Nodes, scene.Node{
			T:            n.T,
			Position:     n.Position.vec(),
			Acceleration: n.Acceleration,
			Bend:         [2]spatial.Vec{n.Bend[0].vec(), n.Bend[1].vec()},
		})
	}
	return p, nil
}

func (c command) transformPath(p scene.Path) (scene.Path, error) {
	return p.Transform(c.Name, c.Numbers...)
}

func (c command) generatePath(p scene.Path) (scene.Path, error) {
	if len(c.Numbers) < 3 {
		return p, errors.New("a curve needs its seconds, its turns and its sizes")
	}
	orbit := scene.Orbit{Duration: c.Numbers[0], Turns: c.Numbers[1]}
	curve, err := scene.Generate(c.Name, orbit, c.Numbers[2:]...)
	curve.Loop = p.Loop || curve.Closed()
	curve.Clip = p.Clip
	return curve, err
}
