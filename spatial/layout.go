package spatial

import (
	"fmt"
	"math"
)

// highestChannel is far beyond any audio interface.
const highestChannel = 1 << 16

// Role is what a loudspeaker is for.
type Role string

// The roles of a loudspeaker.
const (
	Array     Role = "array"   // in the ring nearest ear height
	Ceiling   Role = "ceiling" // above that ring
	Floor     Role = "floor"   // below it
	Subwoofer Role = "subwoofer"
)

// Speaker is one loudspeaker.
type Speaker struct {
	Channel      int // counted from 1
	Position     Vec
	Normal       Vec // unit vector along which it points
	Role         Role
	GainDB       float64 // trim; −Inf switches it off
	DelaySeconds float64 // trim
	Port         string  // the JACK port that its channel is connected to; "" leaves the choice to the player
}

// IsOff reports whether its trim switches the loudspeaker off.
func (s Speaker) IsOff() bool { return math.IsInf(s.GainDB, -1) }

// Layout is a set of loudspeakers in channel order. Channels may be left unused.
type Layout struct {
	Name     string
	Speakers []Speaker
}

// Validate returns an error that names the loudspeaker if a channel is not 1 to
// 65536 or is used twice, a role is none of the four, or a position, normal,
// gain or delay is NaN or infinite. A gain of −Inf is allowed.
func (l Layout) Validate() error {
	finite := func(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
	used := map[int]bool{}
	for _, s := range l.Speakers {
		switch {
		case s.Channel < 1 || s.Channel > highestChannel:
			return fmt.Errorf("a loudspeaker has the channel %d; want 1 to %d", s.Channel, highestChannel)
		case used[s.Channel]:
			return fmt.Errorf("two loudspeakers have the channel %d", s.Channel)
		case s.Role != Array && s.Role != Ceiling && s.Role != Floor && s.Role != Subwoofer:
			return fmt.Errorf("loudspeaker %d has the role %q; want array, ceiling, floor or subwoofer",
				s.Channel, s.Role)
		case !finite(s.Position.Len()):
			return fmt.Errorf("loudspeaker %d has the position %v", s.Channel, s.Position)
		case !finite(s.Normal.Len()):
			return fmt.Errorf("loudspeaker %d has the normal %v", s.Channel, s.Normal)
		case math.IsNaN(s.GainDB) || math.IsInf(s.GainDB, 1):
			return fmt.Errorf("loudspeaker %d has a gain of %g dB", s.Channel, s.GainDB)
		case !finite(s.DelaySeconds):
			return fmt.Errorf("loudspeaker %d has a delay of %g s", s.Channel, s.DelaySeconds)
		}
		used[s.Channel] = true
	}
	return nil
}

// Channels returns the number of outputs that the layout needs.
func (l Layout) Channels() int {
	channels := 0
	for _, s := range l.Speakers {
		channels = max(channels, s.Channel)
	}
	return channels
}

// WithRole returns the loudspeakers that have the role, in channel order.
func (l Layout) WithRole(role Role) []Speaker {
	var found []Speaker
	for _, s := range l.Speakers {
		if s.Role == role {
			found = append(found, s)
		}
	}
	return found
}
