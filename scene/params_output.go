package scene

import (
	"slices"

	"github.com/nave/nave/spatial"
)

// sceneParams are the parameters that a scene has once.
var sceneParams = slices.Concat(outputParams, roomParams, algorithmicParams)

var outputParams = []Param{
	integer("rate", "Sample rate", "Hz", 8000, 384000, 48000).fixed().withHelp(
		"Sample rate of rendered files. Live use follows JACK.",
		func(s *Scene, _ int) field { return at(&s.Rate) }),
	choice("output.renderer", "Renderer", WFS, Panning, Ambisonics, Binaural, Microphones).fixed().
		does(BuildsRenderer|alwaysSaved).withHelp(
		"How sources and walls become output channels.",
		func(s *Scene, _ int) field { return at((*string)(&s.Output.Renderer)) }),
	fileName("output.layout", "Layout", "ring:64:1.5").fixed().does(BuildsRenderer|alwaysSaved).withHelp(
		"The loudspeakers: a layout file or a generator.",
		func(s *Scene, _ int) field { return at(&s.Output.Layout) }),
	level("output.gain", "Output level").withHelp(
		"Level of everything.",
		func(s *Scene, _ int) field { return at(&s.Output.GainDB) }),
	toggle("output.mute", "Mute all", false).does(OfTheMoment|SetsLevel).withHelp(
		"Silences every output.",
		func(s *Scene, _ int) field { return at(&s.Output.Mute) }),
	toggle("output.limiter", "Limiter", true).withHelp(
		"Protects the loudspeakers in live use. Files are never limited.",
		func(s *Scene, _ int) field { return at(&s.Output.Limiter) }),
	number("output.limiter_db", "Limiter threshold", "dB", -60, 0, -1).withHelp(
		"The highest peak that the limiter lets through, relative to full scale.",
		func(s *Scene, _ int) field { return at(&s.Output.LimiterDB) }),
	number("output.crossover_hz", "Subwoofer crossover", "Hz", 20, 500, 100).logarithmic().fixed().
		does(BuildsRenderer).withHelp(
		"Where the subwoofers take over from the array, if the layout has any.",
		func(s *Scene, _ int) field { return at(&s.Output.CrossoverHz) }),
	text("output.connect", "Output ports", maxPortLetters).fixed().withHelp(
		"Live use: a pattern for the ports that the outputs feed. Empty leaves the choice to nave.",
		func(s *Scene, _ int) field { return at(&s.Output.Connect) }),
	fileName("output.venue", "Venue", "").does(NamesVenue|StaysWithScene).withHelp(
		"A folder with the responses of the hall that the loudspeakers stand in. Empty for a free field.",
		func(s *Scene, _ int) field { return at(&s.Output.Venue) }),
	toggle("output.compensate", "Compensate", true).does(StaysWithScene).withHelp(
		"Takes the venue's own reverberation out of the room. Switch it off to compare.",
		func(s *Scene, _ int) field { return at(&s.Output.Compensate) }),
	integer("output.order", "Ambisonic order", "", 1, 3, 1).fixed().does(BuildsRenderer).withHelp(
		"Ambisonics: 4, 9 or 16 channels.",
		func(s *Scene, _ int) field { return at(&s.Output.Order) }),
	choice("output.format", "Ambisonic format", AmbiX, FuMa).fixed().does(BuildsRenderer).withHelp(
		"Ambisonics: channel order and normalisation.",
		func(s *Scene, _ int) field { return at((*string)(&s.Output.Format)) }),
	toggle("output.decode", "Decode", false).fixed().does(BuildsRenderer).withHelp(
		"Ambisonics: give the layout's loudspeaker feeds in place of B-format.",
		func(s *Scene, _ int) field { return at(&s.Output.Decode) }),
	fileName("output.hrir", "Head responses", "").fixed().does(BuildsRenderer).withHelp(
		"Binaural: a SOFA file or a 720-channel WAV. Empty for the built-in head model.",
		func(s *Scene, _ int) field { return at(&s.Output.HRIR) }),
	position("output.seat", "Seat", spatial.Vec{}).unset().fixed().does(BuildsRenderer).withHelp(
		"Binaural: listen to the WFS array from here. Unset: hear the sources themselves.",
		func(s *Scene, _ int) field { return at(&s.Output.Seat) }),
	angle("output.yaw", "Head direction").does(TurnsHead|StaysWithScene).withHelp(
		"Binaural: where the head faces.",
		func(s *Scene, _ int) field { return at(&s.Output.YawDeg) }),
	angle("output.pitch", "Head pitch").does(TurnsHead|StaysWithScene).withHelp(
		"Binaural: how far the nose is raised.",
		func(s *Scene, _ int) field { return at(&s.Output.PitchDeg) }),
	angle("output.roll", "Head roll").does(TurnsHead|StaysWithScene).withHelp(
		"Binaural: how far the head leans towards the right shoulder.",
		func(s *Scene, _ int) field { return at(&s.Output.RollDeg) }),
}

// microphoneParams are set only in the scene file, so Params leaves them out.
var microphoneParams = []Param{
	choice("output.microphone.pattern", "Pattern", Omni, Cardioid, Supercardioid, FigureEight).fixed().
		does(alwaysSaved).withHelp(
		"Polar pattern.",
		func(s *Scene, i int) field { return at((*string)(&s.Output.Microphones[i].Pattern)) }),
	position("output.microphone.position", "Position", spatial.Vec{}).fixed().withHelp(
		"Where it stands.",
		func(s *Scene, i int) field { return at(&s.Output.Microphones[i].Position) }),
	angle("output.microphone.azimuth", "Azimuth").fixed().withHelp(
		"Where it points.",
		func(s *Scene, i int) field { return at(&s.Output.Microphones[i].AzimuthDeg) }),
	number("output.microphone.elevation", "Elevation", "°", -90, 90, 0).fixed().withHelp(
		"How far it points up.",
		func(s *Scene, i int) field { return at(&s.Output.Microphones[i].ElevationDeg) }),
}
