package spatial

// Role is what a loudspeaker is for.
type Role string

// The roles of a loudspeaker.
const (
	Array     Role = "array"
	Ceiling   Role = "ceiling"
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
}

// Layout is a set of loudspeakers in channel order. Channels may be left unused.
type Layout struct {
	Name     string
	Speakers []Speaker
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
