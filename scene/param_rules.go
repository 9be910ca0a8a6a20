package scene

import "github.com/nave/nave/spatial"

// rules is how setting a parameter goes beyond storing its value. Each may be nil.
type rules struct {
	// before may refuse a value, or change what refers to the old one.
	before func(s *Scene, index int, v Value) error
	// after puts the related parameter in order.
	after func(s *Scene, index int)
	// applied is what a cue or the operator changes besides.
	applied func(s *Scene, index int, old Value)
	// rank is −1 for what a cue sets first, and 1 for what it sets last.
	rank func(v Value) int
}

const shortestResponseMs = 1

// The ends of a range push each other along.
var (
	beginRules = rules{after: func(s *Scene, _ int) {
		if r := &s.Room; r.EndMs.Set && r.EndMs.Value <= r.BeginMs {
			r.EndMs.Value = r.BeginMs + shortestResponseMs
		}
	}}
	endRules = rules{after: func(s *Scene, _ int) {
		if r := &s.Room; r.EndMs.Set && r.EndMs.Value <= r.BeginMs {
			r.BeginMs = r.EndMs.Value - shortestResponseMs
		}
	}}
	nearRules = rules{after: func(s *Scene, _ int) {
		a := &s.Room.Algorithmic
		a.FarM = max(a.FarM, a.NearM)
	}}
	farRules = rules{after: func(s *Scene, _ int) {
		a := &s.Room.Algorithmic
		a.NearM = min(a.NearM, a.FarM)
	}}
)

// A source's file and input clear each other.
var (
	fileRules = rules{after: func(s *Scene, i int) {
		if s.Sources[i].File != "" {
			s.Sources[i].Input = 0
		}
	}}
	inputRules = rules{after: func(s *Scene, i int) {
		if s.Sources[i].Input != 0 {
			s.Sources[i].File = ""
		}
	}}
)

// Another room has its own size, so a cue sets the room first.
var roomRules = rules{
	applied: func(s *Scene, _ int, old Value) {
		if s.Room.Use != old.Text() {
			s.Room.Size = Optional[spatial.Vec]{}
		}
	},
	rank: func(Value) int { return -1 },
}

// Placing a source takes it off its path.
var positionRules = rules{applied: func(s *Scene, i int, _ Value) { s.Sources[i].Path.Nodes = nil }}

// Only a point may stand on the origin, so a source is one for as long as its position changes.
var typeRules = rules{rank: func(v Value) int {
	if v == Text(string(Point)) {
		return -1
	}
	return 1
}}

func (p *Param) rankOf(v Value) int {
	if p == nil || p.rank == nil {
		return 0
	}
	return p.rank(v)
}

// put stores a value that has been checked, and puts the related parameter in order.
func (p *Param) put(s *Scene, index int, v Value) {
	p.field(s, index).set(v)
	if p.after != nil {
		p.after(s, index)
	}
}
