package scene

import "github.com/nave/nave/spatial"

var sourceParams = []Param{
	newParam("source.name", "Name", TextKind, Text("")).within(0, 256, "").is(
		"Shown in messages and on the control page.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Name) }),
	fileName("source.file", "File", "").is(
		"The audio file to play. A source has a file or an input; with neither it is silent.",
		func(s *Scene, i int) field { return at(&s.Sources[i].File) }),
	integer("source.channel", "Channel", "", 0, maxChannels, 0).is(
		"Which channel of the file, from 1. 0 mixes them all.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Channel) }),
	toggle("source.loop", "Loop", false).is(
		"Repeats the file.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Loop) }),
	toggle("source.paused", "Paused", false).is(
		"Holds the file where it is.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Paused) }),
	integer("source.input", "Input", "", 0, maxChannels, 0).is(
		"Which JACK input port, from 1. 0 is none.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Input) }),
	position("source.position", "Position", spatial.Vec{Y: 5}).is(
		"Where it is, unless it has a path.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Position) }),
	choice("source.type", "Type", Point, Plane).is(
		"A plane wave arrives from the position's direction, with no loss or delay.",
		func(s *Scene, i int) field { return at((*string)(&s.Sources[i].Type)) }),
	choice("source.motion", "Motion", Doppler, Crossfaded).is(
		"Whether movement shifts the pitch. Jumps always crossfade.",
		func(s *Scene, i int) field { return at((*string)(&s.Sources[i].Motion)) }),
	level("source.gain", "Level").is(
		"Level at 1 m.",
		func(s *Scene, i int) field { return at(&s.Sources[i].GainDB) }),
	level("source.send", "Send").is(
		"Level into the room, on top of the gain.",
		func(s *Scene, i int) field { return at(&s.Sources[i].SendDB) }),
	toggle("source.mute", "Mute", false).is(
		"Silences the source. Its tail rings on.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Mute) }),
	toggle("source.solo", "Solo", false).is(
		"Silences every source that is not in solo.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Solo) }),
	toggle("source.direct", "Direct sound", true).is(
		"Off leaves only the room.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Direct) }),
	toggle("source.air", "Air", false).is(
		"A low-pass at 100000 / distance Hz on the direct sound and on each echo.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Air) }),
	number("source.core", "Core radius", "m", 0.1, 100, 1).byRatios().is(
		"The source gets no louder inside this distance.",
		func(s *Scene, i int) field { return at(&s.Sources[i].CoreM) }),
	number("source.exponent", "Distance exponent", "", 0, 4, 1).is(
		"The level falls as 1 / distance to this power.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Exponent) }),
	number("source.back", "Back radiation", "", 0, 1, 1).is(
		"Moore's directivity: 1 is omnidirectional, 0 silent behind.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Back) }),
	angle("source.facing", "Facing").is(
		"The azimuth along which it radiates most. 180 faces a listener whom it stands in front of.",
		func(s *Scene, i int) field { return at(&s.Sources[i].FacingDeg) }),
	toggle("source.path_loop", "Loop the path", false).is(
		"Repeats the path.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Path.Loop) }),
	toggle("source.path_clip", "Clip the path", false).is(
		"Keeps the path inside the room.",
		func(s *Scene, i int) field { return at(&s.Sources[i].Path.Clip) }),
}
