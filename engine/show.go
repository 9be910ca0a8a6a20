package engine

import (
	"fmt"

	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/scene"
)

// Show is a moment of a performance, as a desk gives it to Perform.
type Show struct {
	// Scene has the cues, and Cue is the number of the present one.
	Scene *scene.Scene
	Cue   int
	// State is what sounds once all fades have ended: the scene at that cue, with
	// what the operator has changed since.
	State *scene.Scene
	// FadeS is how long it takes to get there. What does not change goes on fading.
	FadeS float64
	// Held lists parameters that leave their fades, even if State is as it was.
	Held []scene.Setting
	// Stopped holds the transport.
	Stopped bool
	// SeekS, if set, moves the transport. Cue should then be the scene's CueAtTime.
	SeekS scene.Optional[float64]
	// Firings is the desk's count of the cues that have been fired.
	Firings int
}

// Progress is how far a performance has got.
type Progress struct {
	Cue int
	// NextReady says that the next cue's files and room are prepared.
	NextReady bool
	// FadeS is the length of the latest cue's fade, and FadeLeftS what is left of it.
	FadeS, FadeLeftS float64
	// Fading has the present value of each parameter that is in a fade.
	Fading []scene.Setting
	// Seconds is the transport's time, and LengthS where its last file ends.
	Seconds, LengthS float64

	// The rest is the latest Show, as the timed cues have carried it on. Each of them adds 1 to Firings.
	Piece   *Piece
	State   *scene.Scene
	Stopped bool
	Firings int
}

// Piece is a scene with the state at each of its cues, which a desk can have without replaying them.
//
//	func (p *Piece) With(s *scene.Scene) (*Piece, error) // the piece of another scene; p may be nil
//	func (p *Piece) Scene() *scene.Scene
//	func (p *Piece) At(cue int) *scene.Scene
//	func (p *Piece) Move(state *scene.Scene, from, to int) *scene.Scene
//	func (p *Piece) Cued(setting scene.Setting, upToCue int) bool
//
// The last three are the scene's AtCue, Move and Cued. Each state is a Copy of the scene, which must not change.
type Piece = timeline.Piece

// RoomError reports a room that could not be prepared. The one before plays on.
type RoomError struct {
	Failed, Playing scene.Room
	Err             error
}

func (e *RoomError) Error() string { return "the room stays as it was: " + e.Err.Error() }

func (e *RoomError) Unwrap() error { return e.Err }

// FileFailure is a source's new file that cannot be played. Playing is that source with
// the signal that it has kept, and nil if it is new.
type FileFailure struct {
	Failed, Playing *scene.Source
	Err             error
}

// step checks a show, and returns the step to it. The piece of an earlier show saves work.
func (show *Show) step(earlier *Piece) (timeline.Step, error) {
	step := timeline.Step{Cue: show.Cue, State: show.State, FadeS: show.FadeS, Held: show.Held, SeekS: show.SeekS}
	switch {
	case show.Scene == nil || show.State == nil:
		return step, errNilScene
	case show.Cue < 0 || show.Cue > len(show.Scene.Cues):
		return step, errNoCue(show.Scene, show.Cue)
	case !(show.FadeS >= 0 && show.FadeS <= scene.MaxFadeS):
		return step, fmt.Errorf("engine: a fade cannot last %g s", show.FadeS)
	}
	err := show.State.Validate()
	if err == nil {
		step.Piece, err = earlier.With(show.Scene)
	}
	return step, err
}

func errNoCue(s *scene.Scene, cue int) error {
	return fmt.Errorf("there is no cue %d: the scene has %d", cue, len(s.Cues))
}
