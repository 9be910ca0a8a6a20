package scene

import (
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
)

// Shape returns how the settings shape the responses of a room that is played at the size of box.
func (r Room) Shape(box spatial.Shoebox) rir.Shape {
	return rir.Shape{
		MergeMs:      r.MergeMs.Or(rir.DefaultShape(box).MergeMs),
		CrossoverMs:  r.CrossoverMs,
		LogCrossfade: r.Crossfade == Log,
		Balance:      r.Balance,
		PredelayMs:   r.PredelayMs,
		Stretch:      r.Stretch,
		BeginMs:      r.BeginMs,
		EndMs:        r.EndMs.Or(0),
		AttackMs:     r.AttackMs,
		Decay:        r.Decay,
		Channels:     r.Channels,
	}
}

// PreparedAs returns the settings with each one that PreparesRoom taken from others.
func (r Room) PreparedAs(others Room) Room {
	both := &[2]Scene{{Room: r}, {Room: others}}
	for _, params := range [][]Param{roomParams, algorithmicParams} {
		for i := range params {
			if p := &params[i]; p.traits&PreparesRoom == 0 {
				p.field(&both[1], 0).set(p.field(&both[0], 0).get())
			}
		}
	}
	return both[1].Room
}

// Compensation is all in a scene that the compensation for its venue depends on. Where two
// states differ in it, the room is prepared anew. It is zero if nothing is compensated.
type Compensation struct {
	venue, dir string
	room       Room
}

// IsOn reports whether there is a venue to compensate for.
func (c Compensation) IsOn() bool { return c.venue != "" }

// Compensation returns the scene's. The room's level and filters are part of it, since the hall's
// reverberation of the direct sound does not follow them. Its rotation is not.
func (s *Scene) Compensation() Compensation {
	if s.Output.Venue == "" || !s.Output.Compensate {
		return Compensation{}
	}
	c := Compensation{s.Output.Venue, s.Dir, s.Room}
	c.room.RotationDeg, c.room.DriftDeg, c.room.DriftPeriodS = 0, 0, 0
	return c
}
