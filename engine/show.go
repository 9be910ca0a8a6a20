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
	// SeekS, if set, moves the transport. Cue should then be the Progress's CueAt.
	SeekS scene.Optional[float64]
	// Firings is the desk's count of the cues that have been fired.
	Firings int

	// Action is what has led to this show, if that is more than an edit. Only with it do cues start and stop pieces.
	Action Action
	// Start and Stop hold the IDs of the sources that a hand starts from the top, or stops.
	Start, Stop []int
	// StandbyID is the cue that Go will fire, which is prepared. 0 is the one after Cue.
	StandbyID int
	// Resume, if set, puts the transport and the pieces where Engine.Place has found them.
	Resume *Place
}

// Action is what an operator has pressed.
type Action = timeline.Action

// The actions.
const (
	// Go has fired Cue. State should be the Piece's Go.
	Go = timeline.Go
	// Recall has jumped to Cue, and leaves only its pieces and those without end. State should be the Piece's Move.
	Recall = timeline.Recall
	// Play brings back what a panic has taken off the transport.
	Play = timeline.Play
	// Panic fades all sound out in FadeS, stops the pieces and the transport, and mutes the live inputs.
	// Another one during that fade cuts it short.
	Panic = timeline.StopAll
)

// Place is where the transport and the pieces of a show stand.
//
//	Seconds  float64                 // the transport's time, in which the others are too
//	StartedS map[int]float64         // when sources began, by their IDs
//	Stopped  []int                   // the IDs of sources
//	FiredS   scene.Optional[float64] // when the present cue was fired, if the next one may follow it
type Place = timeline.Place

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
	Piece     *Piece
	State     *scene.Scene
	Stopped   bool
	Firings   int
	StandbyID int

	timeline timeline.Timeline
	now      timeline.Clocks
}

// CueAt returns the cue that holds after a seek. It is the scene's CueAtTime, with the cues that follow others.
func (p *Progress) CueAt(seconds float64) int { return p.timeline.CueAt(seconds) }

// NextTimed returns the cue that the clock fires next and its time on the transport, or 0.
func (p *Progress) NextTimed() (cue int, seconds float64) {
	if p.timeline.Piece == nil {
		return 0, 0
	}
	cue, due := p.timeline.NextTimed()
	return cue, p.timeline.Rate.Seconds(due)
}

// StopOf reports whether the source that has an ID is stopped, or will be when its fade has run for leftS more.
func (p *Progress) StopOf(id int) (stopped bool, leftS float64) {
	stop := p.timeline.StopOf(id)
	if !stop.Set || stop.Value.Muting {
		return false, 0
	}
	return true, p.timeline.Rate.Seconds(stop.Value.Left(p.now))
}

// Panicked reports whether the transport has stood since a panic.
func (p *Progress) Panicked() bool { return p.timeline.Panic != nil }

// Piece is a scene with the state at each of its cues, which a desk can have without replaying them.
//
//	func (p *Piece) With(s *scene.Scene) (*Piece, error) // the piece of another scene; p may be nil
//	func (p *Piece) Scene() *scene.Scene
//	func (p *Piece) At(cue int) *scene.Scene
//	func (p *Piece) Move(state *scene.Scene, from, to int) *scene.Scene
//	func (p *Piece) Cued(setting scene.Setting, upToCue int) bool
//	func (p *Piece) Go(state *scene.Scene, after, last int) *scene.Scene // with only what those cues set
//	func (p *Piece) Waits(sourceID int) bool                            // for a start
//
// At, Move and Cued are the scene's AtCue, Move and Cued. Each state is a Copy of the scene, which must not change.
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
	step := timeline.Step{
		Cue: show.Cue, State: show.State, FadeS: show.FadeS, Held: show.Held, SeekS: show.SeekS, Stopped: show.Stopped,
		Action: show.Action, Start: show.Start, Stop: show.Stop, StandbyID: show.StandbyID, Resume: show.Resume,
	}
	if show.Resume != nil {
		step.SeekS = scene.Some(show.Resume.Seconds)
	}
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
