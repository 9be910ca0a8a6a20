package scene

import "github.com/nave/nave/spatial"

var sourceParams = []Param{
	text("source.name", "Name", maxNameLetters).does(StaysWithScene).withHelp(
		"Shown in messages and on the control page.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Name) }),
	integer("source.number", "Number", "", 0, maxNumber, 0).fixed().
		does(zeroIsNone).ruledBy(rules{before: (*Scene).giveUpNumber}, "").withHelp(
		"Its number in OSC and ADM. 0 is its place in the file.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Number) }),
	text("source.group", "Group", maxNameLetters).
		does(StaysWithScene|NamesGroup).ruledBy(rules{before: (*Scene).makeGroup}, "").withHelp(
		"The name of its group.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Group) }),
	fileName("source.file", "File", "").
		does(NamesAudio|ChoosesSignal|StartsPiece|resetByRelated).ruledBy(fileRules, "source.input").withHelp(
		"The audio file to play. A source has a file or an input; with neither it is silent.",
		func(s *Scene, i int) field { return at(&s.Sources[i].File) }),
	integer("source.channel", "Channel", "", 0, maxChannels, 0).does(ChoosesSignal).withHelp(
		"Which channel of the file, from 1. 0 mixes them all.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Channel) }),
	toggle("source.loop", "Loop", false).withHelp(
		"Repeats the file.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Loop) }),
	toggle("source.paused", "Paused", false).does(OfTheMoment|StartsPiece).withHelp(
		"Stops its file and its path.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Paused) }),
	toggle("source.independent", "Independent", false).does(StaysWithScene).withHelp(
		"Leaves the transport: its file and path have a clock of their own.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Independent) }),
	toggle("source.wait", "Wait for Start", false).does(StaysWithScene|notInCues).withHelp(
		"Keeps it stopped until a cue or a hand starts it. A source that any cue starts waits anyway.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Wait) }),
	toggle("source.safe", "Safe", false).does(StaysWithScene|notInCues).withHelp(
		"Back and Recall leave it alone. Only a hand, or Go on a cue that names it, changes it.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Safe) }),
	integer("source.input", "Input", "", 0, maxChannels, 0).
		does(ChoosesSignal|zeroIsNone|resetByRelated).ruledBy(inputRules, "source.file").withHelp(
		"Which JACK input port, from 1. 0 is none.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Input) }),
	text("source.connect", "Input port", maxPortLetters).does(ChoosesSignal|StaysWithScene).withHelp(
		"Live use: the port that feeds its input, such as system:capture_3.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Connect) }),
	position("source.position", "Position", spatial.Vec{Y: 5}).
		does(MovesSource|aimsPlaneWave|alwaysSaved).ruledBy(positionRules, "source.type").withHelp(
		"Where it is, unless it has a path.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Position) }),
	choice("source.type", "Type", Point, Plane).ruledBy(typeRules, "source.position").withHelp(
		"A plane wave arrives from the position's direction, with no loss or delay.",
		func(s *Scene, i int) field { return at((*string)(&s.Sources[i].Type)) }),
	choice("source.motion", "Motion", Doppler, Crossfaded).withHelp(
		"Whether movement shifts the pitch. Jumps always crossfade.",
		func(s *Scene, i int) field { return at((*string)(&s.Sources[i].Motion)) }),
	level("source.gain", "Level").withHelp(
		"Level at 1 m.",
		func(s *Scene, i int) field { return at(&s.Sources[i].GainDB) }),
	level("source.send", "Send").withHelp(
		"Level into the room, on top of the gain.",
		func(s *Scene, i int) field { return at(&s.Sources[i].SendDB) }),
	toggle("source.mute", "Mute", false).does(SetsLevel).withHelp(
		"Silences the source. Its tail rings on.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Mute) }),
	toggle("source.solo", "Solo", false).does(OfTheMoment|SetsLevel).withHelp(
		"Silences every source that is not in solo.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Solo) }),
	toggle("source.direct", "Direct sound", true).withHelp(
		"Off leaves only the room.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Direct) }),
	toggle("source.air", "Air", false).withHelp(
		"A low-pass at 100000 / distance Hz on the direct sound and on each echo.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Air) }),
	number("source.core", "Core radius", "m", 0.1, 100, 1).logarithmic().withHelp(
		"The source gets no louder inside this distance.",
		func(s *Scene, i int) field { return at(&s.Sources[i].CoreM) }),
	number("source.exponent", "Distance exponent", "", 0, 4, 1).withHelp(
		"The level falls as 1 / distance to this power.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Exponent) }),
	number("source.back", "Back radiation", "", 0, 1, 1).withHelp(
		"Moore's directivity: 1 is omnidirectional, 0 silent behind.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Back) }),
	angle("source.facing", "Facing").withHelp(
		"The azimuth along which it radiates most. 180 faces a listener whom it stands in front of.",
		func(s *Scene, i int) field { return at(&s.Sources[i].FacingDeg) }),
	toggle("source.path_loop", "Loop the path", false).withHelp(
		"Repeats the path.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Path.Loop) }),
	toggle("source.path_clip", "Clip the path", false).withHelp(
		"Keeps the path inside the room.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Path.Clip) }),
}
