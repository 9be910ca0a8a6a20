package rooms

import (
	"math"
	"slices"

	"github.com/nave/nave/engine/internal/compensation"
	"github.com/nave/nave/engine/internal/glide"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/mixer"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// heard is all that the compensation of a room's responses depends on, besides those. It is zero if there is none.
type heard struct {
	hall      *compensation.Hall
	parts     [spatial.Walls][2]route // early and late
	gain      float64
	filters   [2]dsp.Response
	simulated float64 // the energy of an algorithmic room that plays too
}

// route is how a source at the measuring position reaches the listener through a response, beside its direct sound.
type route struct {
	delaySamples int
	gain         float64
}

func (r *Room) howHeard() heard {
	if !r.compensation.IsOn() || r.hall.Hall == nil {
		return heard{}
	}
	s, source := &r.Settings, r.Measured.Source
	h := heard{hall: r.hall.Hall, gain: glide.Level(s.GainDB)}
	h.filters[0], h.filters[1] = Filters(s, r.Rate)
	if s.Reverb == scene.BothReverbs {
		h.simulated = r.Algorithmic.Energy(source) * math.Pow(glide.Level(s.Algorithmic.GainDB), 2)
	}
	settings := r.Sends(s)
	sends := mixer.New(settings.Mixer)
	for w := range spatial.Wall(spatial.Walls) {
		over := func(pathM, gain float64) route {
			if s.Timing == scene.Mirror {
				pathM += r.Box.Distance(w)
			}
			delayS := (pathM - source.Len()) / spatial.SpeedOfSound
			return route{int(math.Round(delayS * float64(r.Rate))), settings.UnderLaw(gain, source)}
		}
		h.parts[w][0] = over(sends.EarlyPathM(w, source), sends.EarlyGain(w, source))
		h.parts[w][1] = over(sends.LatePathM(source), sends.LateGain(source))
	}
	return h
}

// compensate takes the hall out of the room's new responses.
func (r *Room) compensate() {
	h := &r.heard
	if h.hall == nil {
		return
	}
	room := compensation.Room{Rate: r.Rate, Simulated: h.simulated, Gain: h.gain, Filters: h.filters[:]}
	add := func(wall int, responses ...[]float32) {
		var wave [2]compensation.Part
		for i, route := range h.parts[wall] {
			wave[i] = compensation.Part{Response: responses[i], DelaySamples: route.delaySamples, Gain: route.gain}
		}
		room.Waves = append(room.Waves, wave)
	}
	for pair := range slices.Chunk(r.WallPaths, 2) {
		add(pair[0].Output, pair[0].Response, pair[1].Response)
	}
	for _, parts := range r.FacetParts {
		add(int(parts.Wall), parts.Early, parts.Late)
	}
	r.convolvedEnergy = h.hall.Compensate(room)
}

// algorithmicLevel returns what takes the hall out of the algorithmic room's level.
func (r *Room) algorithmicLevel() compensation.Level {
	h := &r.heard
	if h.hall == nil || r.Algorithmic == nil {
		return compensation.Level{}
	}
	convolved := 0.0
	if r.Settings.Reverb == scene.BothReverbs {
		convolved = r.convolvedEnergy
	}
	simulated := r.Algorithmic.Energy(r.Measured.Source)
	room := compensation.Room{Rate: r.Rate, Simulated: simulated, Filters: h.filters[:]}
	return h.hall.Level(room, convolved)
}
