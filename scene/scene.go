// Package scene is the scene file: what plays where, in which room, over which
// outputs. Units are metres, degrees and decibels unless a name says otherwise.
package scene

import "github.com/nave/nave/spatial"

// Scene is everything that an engine needs to play.
type Scene struct {
	Dir     string // the folder that relative paths start from
	Rate    int    // for files; live use follows JACK
	Output  Output
	Room    Room
	Sources []Source
	Groups  []Group
	Cues    []Cue

	lastID int // so that the ID of a removed source, group or cue is not given out again
}

// Optional is a value that the user may leave to nave.
type Optional[T comparable] struct {
	Value T
	Set   bool
}

// Some returns an Optional that is set to v.
func Some[T comparable](v T) Optional[T] { return Optional[T]{Value: v, Set: true} }

// Or returns the value if it is set, and otherwise fallback.
func (o Optional[T]) Or(fallback T) T {
	if o.Set {
		return o.Value
	}
	return fallback
}

// Renderer names a way to turn sources into outputs.
type Renderer string

// The renderers.
const (
	WFS         Renderer = "wfs"
	Panning     Renderer = "panning"
	Ambisonics  Renderer = "ambisonics"
	Binaural    Renderer = "binaural"
	Microphones Renderer = "microphones"
)

// AmbisonicFormat is a channel order and normalisation.
type AmbisonicFormat string

// The Ambisonic formats.
const (
	AmbiX AmbisonicFormat = "ambix"
	FuMa  AmbisonicFormat = "fuma"
)

// Output is the [output] table.
type Output struct {
	Renderer    Renderer
	Layout      string
	GainDB      float64
	Mute        bool
	Limiter     bool // live only
	LimiterDB   float64
	CrossoverHz float64 // between subwoofers and the array
	Connect     string  // live only: a pattern for the ports that the outputs feed

	Venue      string // a folder with the responses of the hall that the loudspeakers stand in; empty for none
	Compensate bool   // take that hall out of the room

	Order  int
	Format AmbisonicFormat
	Decode bool // ambisonics: decode to Layout

	HRIR     string                // binaural: a WAV or SOFA file; empty for the head model
	Seat     Optional[spatial.Vec] // binaural: listen to the WFS array from here
	YawDeg   float64               // binaural: where the head faces
	PitchDeg float64               // binaural: how far the nose is raised
	RollDeg  float64               // binaural: how far the head leans towards the right shoulder

	Microphones []Microphone
}

// Pattern is a microphone's polar pattern.
type Pattern string

// The polar patterns.
const (
	Omni          Pattern = "omni"
	Cardioid      Pattern = "cardioid"
	Supercardioid Pattern = "supercardioid"
	FigureEight   Pattern = "figure-eight"
)

// Microphone is one [[output.microphone]] table.
type Microphone struct {
	Pattern                  Pattern
	Position                 spatial.Vec
	AzimuthDeg, ElevationDeg float64
}

// Reverb chooses which rooms sound.
type Reverb string

// The choices of reverb.
const (
	ConvolutionReverb Reverb = "convolution"
	AlgorithmicReverb Reverb = "algorithmic"
	BothReverbs       Reverb = "both"
	NoReverb          Reverb = "off"
)

// Timing chooses how sources are delayed on their way into the measured room.
type Timing string

// The timings.
const (
	Mirror   Timing = "mirror"
	Anchored Timing = "anchored"
)

// Crossfade is the shape of the early/late crossover.
type Crossfade string

// The crossover shapes.
const (
	Linear Crossfade = "linear"
	Log    Crossfade = "log"
)

// SendLaw is how a source's send to the measured room depends on its distance.
type SendLaw string

// The send laws.
const (
	FlatSend     SendLaw = "flat"
	ChowningSend SendLaw = "chowning" // 1/√d
)

// FilterType is the kind of a wall filter.
type FilterType string

// The filter types.
const (
	NoFilter FilterType = "off"
	Highpass FilterType = "highpass"
	Lowpass  FilterType = "lowpass"
	Shelf    FilterType = "shelf"
)

// Filter is the low or the high filter on the walls.
type Filter struct {
	Type FilterType
	Hz   float64
	DB   float64 // shelves only
}

// Room is the [room] table. Rooms can be compared with ==.
type Room struct {
	Use          string // a folder or a catalogue name; empty for the simulated church
	Reverb       Reverb
	Size         Optional[spatial.Vec]
	RotationDeg  float64
	DriftDeg     float64 // the rotation swings by this much to either side
	DriftPeriodS float64
	GainDB       float64

	Timing           Timing
	Facets           bool // play the room's facets, if it has any, in place of its walls
	SendLaw          SendLaw
	LateFollowsEarly bool

	MergeMs     Optional[float64]
	CrossoverMs float64
	Crossfade   Crossfade
	Balance     float64

	PredelayMs float64
	Stretch    float64
	BeginMs    float64
	EndMs      Optional[float64]
	AttackMs   float64
	Decay      float64
	Channels   [spatial.Walls]spatial.Wall // which response feeds each wall

	Low, High   Filter
	Algorithmic Algorithmic
}

// Algorithmic is the [room.algorithmic] table.
type Algorithmic struct {
	T60S       Optional[float64]
	Absorption [6]float64 // left, right, front, back, ceiling, floor
	Damping    float64
	Diffusion  float64
	EarlyMs    float64
	GainDB     float64
	MinGainDB  float64           // quieter images are left out
	AntiPhase  bool              // each reflection inverts the sound
	RatioDB    Optional[float64] // direct to reverberant, for a source at NearM
	Fit        bool              // take decay and level from the measured room

	NearM, FarM float64 // the range of distances in which Chowning's law acts
	ShelfDB     float64 // the send's high shelf at FarM
	ShelfHz     float64
}

// SourceType is the shape of a source's wave.
type SourceType string

// The source types.
const (
	Point SourceType = "point"
	Plane SourceType = "plane"
)

// Motion is how a source gets from one position to the next.
type Motion string

// The kinds of motion.
const (
	Doppler    Motion = "doppler"
	Crossfaded Motion = "crossfade"
)

// Source is one [[source]] table.
type Source struct {
	// ID tells a running engine which source is which when others come and go.
	// AddSource makes it unique and above zero. It is not stored in the file.
	ID     int
	Name   string
	Number int    // in OSC and ADM; 0 for its place in the scene
	Group  string // the name of one of the scene's Groups, or empty

	File        string
	Channel     int // of File, from 1; 0 mixes all channels
	Loop        bool
	Paused      bool
	Independent bool   // it has left the transport
	Wait        bool   // for a cue or a hand to start it
	Safe        bool   // a recall leaves it alone
	Input       int    // a JACK port, from 1; 0 for none
	Connect     string // live only: the port that feeds Input

	Position spatial.Vec
	Type     SourceType
	Motion   Motion
	Path     Path

	GainDB float64
	SendDB float64
	Mute   bool
	Solo   bool
	Direct bool

	Air       bool
	CoreM     float64
	Exponent  float64
	Back      float64 // Moore's directivity: 1 is omnidirectional
	FacingDeg float64
}

// Ends reports whether the source comes to an end by itself: that of its file, or with none of its path.
func (s *Source) Ends() bool {
	if s.File != "" {
		return !s.Loop
	}
	return len(s.Path.Nodes) > 0 && !s.Path.Loop && !s.Path.Share
}
