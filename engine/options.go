package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// Options say how a scene is played.
type Options struct {
	// Rate overrides the scene's sample rate.
	Rate int
	// Room, if set, plays in place of the room that the scene names. The scene's
	// size and shaping act on it. The engine makes a copy, at its own rate.
	// An Update to another room.use loads that room, and one back to the first
	// room.use brings this one back.
	Room *rir.Room
	// Layout, if set, stands in for the layout that the scene names. The engine
	// makes a copy. A renderer that has no loudspeakers does not use it.
	Layout *spatial.Layout
	// Renderer, if set, stands in for the one that the scene names.
	Renderer scene.Renderer
	// SkipSeats lists seats of the scene's venue, as venue.List gives them, that the
	// compensation does not use. It can then be judged in those.
	SkipSeats []string
	// Live lets the scene change while it plays, turns the limiter on, and
	// keeps Process from waiting for the disk.
	Live bool
	// Desk says that a desk runs a live engine's cues and transport, through Perform
	// and Advance. Sources then follow the transport unless they are Independent,
	// as they do in any scene with cues. Otherwise each has a clock of its own.
	Desk bool
	// Cue is the number of the cue to start at, with its fade over. If it has a
	// time and From is 0, the piece starts at that time.
	Cue int
	// Outputs lists the channels to render, counted from 1. nil renders all.
	Outputs []int
	// Walls adds five channels to Process, after the outputs: the wall signals
	// as they arrive at the listener, WallLatencySamples late.
	Walls bool
	// From skips the start of the piece. Unless Live is set, the room already
	// rings with what came before.
	From time.Duration
	// Duration is how long the sources play, from the start of the piece. By
	// default that is until the last file ends, or its path if it loops. Live
	// engines play on.
	Duration time.Duration
	// OnError is called with what fails in the background, such as a *RoomError.
	// It is called from other goroutines, and may call any method but Close.
	OnError func(error)
}

var errNilScene = errors.New("engine: the scene is nil")

// validCopy returns a copy of the scene, at another rate unless that is 0.
func validCopy(s *scene.Scene, rate int) (*scene.Scene, error) {
	if s == nil {
		return nil, errNilScene
	}
	s = s.Clone()
	s.Rate = cmp.Or(rate, s.Rate)
	return s, s.Validate()
}

// forEngine checks the options, and returns them with a room and a layout that
// share no memory with the caller's.
func (o Options) forEngine(rate int) (_ Options, err error) {
	if o.From < 0 || o.Duration < 0 {
		return o, errors.New("the start and the duration cannot be negative")
	}
	renderers, _ := scene.LookupParam("output.renderer")
	if o.Renderer != "" && !slices.Contains(renderers.Choices, string(o.Renderer)) {
		return o, fmt.Errorf("engine: Options.Renderer: there is no renderer %q", o.Renderer)
	}
	o.Rate = rate
	if o.Room != nil {
		o.Room, err = copyRoom(o.Room, rate)
		if err != nil {
			return o, fmt.Errorf("engine: Options.Room: %w", err)
		}
	}
	if o.Layout != nil {
		o.Layout, err = copyLayout(o.Layout)
		if err != nil {
			return o, fmt.Errorf("engine: Options.Layout: %w", err)
		}
	}
	return o, nil
}

func copyRoom(room *rir.Room, rate int) (*rir.Room, error) {
	if err := room.Validate(); err != nil {
		return nil, err
	}
	own := *room
	own.Warnings = slices.Clone(room.Warnings)
	for w, response := range room.Walls {
		own.Walls[w] = slices.Clone(response)
	}
	own.Facets = slices.Clone(room.Facets)
	for i, f := range room.Facets {
		own.Facets[i].Response = slices.Clone(f.Response)
	}
	return own.Resample(rate), nil
}

// copyLayout puts the loudspeakers in channel order, with normals of unit length.
func copyLayout(layout *spatial.Layout) (*spatial.Layout, error) {
	const maxChannels = 1024 // as in a layout file
	if err := layout.Validate(); err != nil {
		return nil, err
	}
	if len(layout.Speakers) == 0 {
		return nil, errors.New("it has no loudspeakers")
	}
	if layout.Channels() > maxChannels {
		return nil, fmt.Errorf("it has %d channels, and the limit is %d", layout.Channels(), maxChannels)
	}
	speakers := slices.Clone(layout.Speakers)
	slices.SortFunc(speakers, func(a, b spatial.Speaker) int { return a.Channel - b.Channel })
	for i, speaker := range speakers {
		length := speaker.Normal.Len()
		if length == 0 && speaker.Role == spatial.Array {
			return nil, fmt.Errorf("loudspeaker %d has no normal, so it points nowhere", speaker.Channel)
		}
		// One that is only rounded stays, so that a layout from a file gives the same samples.
		if length != 0 && math.Abs(length-1) > 1e-9 {
			speakers[i].Normal = speaker.Normal.Unit()
		}
	}
	return &spatial.Layout{Name: cmp.Or(layout.Name, "in memory"), Speakers: speakers}, nil
}
