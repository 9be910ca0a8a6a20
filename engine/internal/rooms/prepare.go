package rooms

import (
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine/internal/algorithmic"
	"github.com/nave/nave/engine/internal/output"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Open is a variable so that tests can hold up the loading of a room.
var Open = measurements.Open

// Preparer makes rooms. It does not change, so any goroutine may use it.
type Preparer struct {
	// Renderer is what plays in the venue, of which SkipSeats are not used.
	Renderer  *output.Renderer
	SkipSeats []string

	rate     int
	live     bool
	inMemory *rir.Room // or nil
	first    use       // which that stands in for
}

// NewPreparer returns the preparer of a scene's rooms. inMemory, if set, stands in for the first.
func NewPreparer(s *scene.Scene, inMemory *rir.Room, live bool) Preparer {
	return Preparer{rate: s.Rate, live: live, inMemory: inMemory, first: useOf(s)}
}

// Prepare prepares a state's room, and keeps what it can of the one before, which may be nil.
// both prepares both reverbs, so that either can be switched on at once.
func (p Preparer) Prepare(s *scene.Scene, before *Room, both bool) (*Room, error) {
	r, err := p.prepare(s, before, both)
	if err != nil {
		return nil, err
	}
	return r, r.venueErr
}

// prepare is Prepare for a show that must go on: if the venue cannot be used, the room is not compensated.
func (p Preparer) prepare(s *scene.Scene, before *Room, both bool) (r *Room, err error) {
	r = &Room{Settings: s.Room, use: useOf(s), Rate: p.rate}
	switch {
	case before != nil && before.use.isNamedBy(s):
		r.Measured, r.EarlyFacets, r.spectraOnly = before.Measured, before.EarlyFacets, before.spectraOnly
	case p.inMemory != nil && p.first.isNamedBy(s):
		r.Measured, r.EarlyFacets = p.inMemory, p.inMemory.Facets
	default:
		if err := r.open(s); err != nil {
			return nil, err
		}
	}
	r.Box = r.Measured.Box
	if s.Room.Size.Set {
		r.Box = r.Box.Resize(s.Room.Size.Value)
	}
	r.Shape = s.Room.Shape(r.Box)
	if both || Simulates(s.Room.Reverb) {
		r.Algorithmic, err = algorithmic.Design(s.Room, r.Box, r.Measured, r.Rate)
		if err != nil && Simulates(s.Room.Reverb) {
			return nil, err
		}
	}
	p.findHall(r, s, before)
	r.heard = r.howHeard()

	if before != nil && before.Measured == r.Measured && before.Shape == r.Shape &&
		before.playsFacets() == r.playsFacets() && before.heard == r.heard {
		r.Responses, r.FacetSlots, r.convolvedEnergy = before.Responses, before.FacetSlots, before.convolvedEnergy
	} else if both || Convolves(s.Room.Reverb) {
		if err := r.split(s); err != nil {
			return nil, err
		}
		if p.live && r.Measured != p.inMemory {
			r.keepSpectraOnlyIfHuge()
		}
		r.compensate()
	}
	if r.Algorithmic != nil {
		r.TailSamples = max(r.TailSamples, r.Algorithmic.TailSamples())
		r.echoSamples = r.Algorithmic.MaxDelaySamples()
	}
	r.AlgorithmicLevel = r.algorithmicLevel()
	return r, nil
}

func (r *Room) open(s *scene.Scene) error {
	measured, err := Open(s.Room.Use, s.Dir, r.Rate)
	if err == nil {
		r.Measured, r.EarlyFacets, r.spectraOnly = measured, measured.Facets, false
	}
	return err
}

func (r *Room) playsFacets() bool { return r.Settings.Facets && len(r.Measured.Facets) > 0 }

// keepSpectraOnlyIfHuge drops the facets' responses. They are read again if the room is shaped anew.
func (r *Room) keepSpectraOnlyIfHuge() {
	const hugeSamples = 6 << 20
	if r.spectraOnly || len(r.Measured.Walls[0])*len(r.Measured.Facets) <= hugeSamples {
		return
	}
	light := *r.Measured
	light.Facets = slices.Clone(light.Facets)
	r.EarlyFacets = slices.Clone(light.Facets)
	for i, facet := range light.Facets {
		r.EarlyFacets[i].Response = slices.Clone(facet.Response[:min(r.Rate/10, len(facet.Response))])
		light.Facets[i].Response = nil
	}
	r.Measured, r.spectraOnly = &light, true
	debug.FreeOSMemory() // before the convolver takes its share
}

// split makes the convolution matrix: each early bus feeds its own wall or that
// wall's facets, and the late bus, which is transformed once, feeds them all.
func (r *Room) split(s *scene.Scene) error {
	split := r.splitWalls
	if r.playsFacets() {
		split = r.splitFacets
	}
	if r.playsFacets() && r.spectraOnly {
		if err := r.open(s); err != nil {
			return err
		}
	}
	if err := split(); err != nil {
		return fmt.Errorf("room %q: %w", r.Measured.Name, err)
	}
	r.TailSamples += r.Samples(max(r.Box.Size.X, r.Box.Size.Y, r.Box.Size.Z)) // from the wall to the listener
	return nil
}

func (r *Room) splitWalls() error {
	parts, err := r.Measured.Split(r.Shape)
	for w := range spatial.Walls {
		r.WallPaths = append(r.WallPaths,
			convolver.Path{Input: w, Output: w, Response: parts.Early[w]},
			convolver.Path{Input: LateBus, Output: w, Response: parts.Late[w]})
		r.TailSamples = max(r.TailSamples, len(parts.Early[w]), len(parts.Late[w]))
	}
	return err
}

func (r *Room) splitFacets() (err error) {
	r.FacetParts, err = r.Measured.SplitFacets(r.Shape)
	for _, parts := range r.FacetParts {
		r.TailSamples = max(r.TailSamples, len(parts.Early), len(parts.Late))
	}
	return err
}
