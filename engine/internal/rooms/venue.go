package rooms

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nave/nave/engine/internal/compensation"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/venue"
)

// measuredHall is a venue as a room's source excites it. It is kept while the compensation is switched off.
type measuredHall struct {
	*compensation.Hall // nil if it could not be measured
	hallKey
}

type hallKey struct {
	folder, dir string
	source      spatial.Vec
}

// findHall gives a room the hall that its scene names, and keeps that of the room before if it can.
// A venue that cannot be used leaves the room uncompensated, with venueErr set.
func (p Preparer) findHall(r *Room, s *scene.Scene, before *Room) {
	r.compensation = s.Compensation()
	if s.Output.Venue == "" {
		return
	}
	wanted := hallKey{folder: s.Output.Venue, dir: s.Dir, source: r.Measured.Source}
	// A venue that has failed gets another try when the compensation is switched on again.
	if before != nil && before.hall.hallKey == wanted && (before.hall.Hall != nil || before.compensation.IsOn()) {
		r.hall = before.hall
		return
	}
	if !r.compensation.IsOn() {
		return
	}
	r.hall.hallKey = wanted
	if !p.Renderer.OnLoudspeakers() {
		r.VenueWarnings = []string{"output.venue has no effect, since this renderer does not play on loudspeakers"}
		return
	}
	r.hall.Hall, r.venueErr = p.measureHall(s.Resolve(s.Output.Venue), wanted.source)
	if r.venueErr == nil {
		r.VenueWarnings = r.hall.Warnings
	}
}

func (p Preparer) measureHall(dir string, source spatial.Vec) (*compensation.Hall, error) {
	folder, err := venue.Find(dir)
	if err == nil {
		err = folder.Check(p.Renderer.Layout)
	}
	if err != nil {
		return nil, err
	}
	seats := slices.DeleteFunc(folder.Seats, func(path string) bool { return slices.Contains(p.SkipSeats, path) })
	if len(seats) == 0 {
		return nil, fmt.Errorf("venue %s: all its seats are left out", dir)
	}
	return compensation.Measure(seats, p.Renderer.Layout, source, p.Renderer.Twin)
}

// venueNotice returns the venue's failure or its warnings, for an engine that plays on, or nil.
func (r *Room) venueNotice() error {
	switch {
	case r.venueErr != nil:
		return fmt.Errorf("the room plays without compensation: %w", r.venueErr)
	case r.VenueWarnings != nil:
		return errors.New(strings.Join(r.VenueWarnings, "\n"))
	}
	return nil
}
