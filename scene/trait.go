package scene

// Trait is something that a parameter does besides having a value. Each is declared in the parameter's row.
type Trait uint32

// The traits.
const (
	// OfTheMoment is mute-all, solo and pause, which a desk neither saves nor stores.
	OfTheMoment Trait = 1 << iota
	// StaysWithScene says which source is which, or how it is wired. A desk does not store it in a cue.
	StaysWithScene
	// StartsPiece starts a source's file and path anew when a cue changes it.
	StartsPiece
	// MovesSource changes where sources are heard.
	MovesSource
	// SetsLevel is a gain, a send, a mute or a solo.
	SetsLevel
	// TurnsHead is what a head tracker sends.
	TurnsHead
	// NamesAudio names an audio file.
	NamesAudio
	// NamesRoom names a room.
	NamesRoom
	// NamesGroup names the group that a source is in.
	NamesGroup
	// BuildsRenderer needs another renderer.
	BuildsRenderer
	// PreparesRoom needs a room that is prepared anew, which takes time.
	PreparesRoom
	// GlidesByItself changes at the start of a fade, since the algorithmic room glides to each new design.
	GlidesByItself
	// ChoosesSignal says what a source plays: its file, channel, input or port.
	ChoosesSignal
	// NamesVenue names a venue's folder.
	NamesVenue

	wrapsAround    // a value out of range is the same angle within it
	silentBelow    // anything below Min is Min, which is silence
	aimsPlaneWave  // it is a direction if its source is a plane wave
	notInCues      // no cue can set it
	resetByRelated // setting the related parameter may change it
	alwaysSaved    // a reader looks for it even at its default
	zeroIsNone     // at its default it needs no line
	impliesType    // without a type beside it, Load infers one from it
)

// Has reports whether the parameter has any of some traits.
func (p Param) Has(traits Trait) bool { return p.traits&traits != 0 }

// Has reports whether the setting's parameter has any of some traits.
func (a Setting) Has(traits Trait) bool {
	p := paramByKey[a.Key]
	return p != nil && p.traits&traits != 0
}

// Related returns the other parameter of the same thing, if there is one, that
// setting this one may change or is checked against.
func (a Setting) Related() (other Setting, found bool) {
	p := paramByKey[a.Key]
	if p == nil || p.related == "" {
		return Setting{}, false
	}
	return Setting{Key: p.related, Target: a.Target}, true
}

// Momentary reports whether a parameter is OfTheMoment.
func Momentary(key string) bool { return Setting{Key: key}.Has(OfTheMoment) }
