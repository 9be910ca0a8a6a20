package rooms

import (
	"math"

	"github.com/nave/nave/mixer"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// SendSettings is what the sends into a room depend on besides the source.
type SendSettings struct {
	Mixer       mixer.Config
	chowning    bool
	nearM, farM float64
}

// Sends returns how sources feed the room under some settings.
func (r *Room) Sends(s *scene.Room) SendSettings {
	sends := SendSettings{Mixer: mixer.Config{
		Box:              r.Box,
		Measured:         r.Measured.Source,
		Anchored:         s.Timing == scene.Anchored,
		LateFollowsEarly: s.LateFollowsEarly,
	}}
	if s.SendLaw == scene.ChowningSend {
		sends.chowning = true
		sends.nearM, sends.farM = s.Algorithmic.NearM, s.Algorithmic.FarM
	}
	return sends
}

// UnderLaw returns a gain of the mixer's as the send law leaves it for a source at a place.
func (s *SendSettings) UnderLaw(gain float64, at spatial.Vec) float64 {
	if !s.chowning {
		return gain
	}
	return gain / math.Sqrt(min(max(at.Len(), s.nearM), s.farM))
}
