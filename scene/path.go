package scene

import "github.com/nave/nave/spatial"

// Node is a point of a path.
type Node struct {
	T            float64 // seconds, or a share of the file
	Position     spatial.Vec
	Acceleration float64 // of the segment that starts here; 0 is constant speed
}

// Path moves a source. With no nodes the source stays at its Position.
type Path struct {
	Nodes []Node
	Share bool // times are shares of the file's length
	Loop  bool
	Clip  bool // keep inside the room
}
