package finding

// What a recording seems to be.
const (
	Response         Kind = "this seems to be an impulse response in the format %s"
	UnplacedResponse Kind = "this seems to be an impulse response of no certain format"
	Sweep            Kind = "this seems to be a sine sweep, not an impulse response"
	Playable         Kind = "this seems to be %s rather than an impulse response"
	Reversed         Kind = "this seems to be a reversed response, which swells and then stops; turn it round"
)

// Importing and opening rooms.
const (
	NotImported   Kind = "%s; it was not imported"
	ClickLeftOut  Kind = "left out a click ahead of the response, before %.1f ms"
	NoDirectSound Kind = "the response seems to have no direct sound, so nothing was removed, " +
		"and its level comes from the volume and the decay"
	TooLoud Kind = "the room's level is %.0f dB too high for its volume and decay: the distance may be too short, " +
		"the size too large, or the loudspeaker hidden or turned away"
	SizeEstimated     Kind = "estimated the size as %g × %g × %g m from a decay of %.1f s"
	DistanceEstimated Kind = "estimated the distance as %.1f m from %s"
	OffFront          Kind = "the direct sound comes from %+.0f°, and a turn of %.0f° would bring it to the front"
	UnstatedBFormat   Kind = "%d channels do not say their format; they look like %s (%s)"
	UnstatedSurround  Kind = "%d channels do not say their format; they may be %d.1 surround"
	UnlikelyFormat    Kind = "the channels do not look like %s but like %s (%s), so the directions may be wrong"
	SilentSixth       Kind = "channel %d of six is silent, so this may be 5.0 surround or five walls"
	MaskSaysSurround  Kind = "the file's channel mask says surround"
	NotFiveWalls      Kind = "it has %d channels, and a room needs five: left, right, front, back, ceiling"
	NotAFolder        Kind = "%s is a file, and a room is a folder with a %s; make one from a response"
	RoomInSOFA        Kind = "%s is a SOFA file, which nave reads only as head responses, in output.hrir; " +
		"export a room's responses from it as WAV"
	NotFetched     Kind = "room %s is in the catalogue but not on this computer"
	NoSuchRoom     Kind = "room %s: there is no such folder, nor a room of that name"
	DownloadFailed Kind = "the download failed: %w"
)

// Layouts.
const (
	NotInMetres Kind = "a loudspeaker is %.0f m from the listener; are these millimetres or centimetres? " +
		"nave reads metres"
	UnitRadius  Kind = "SpatGRIS gives no size, so its radius of 1 is taken as 1 m"
	TurnedGroup Kind = "the group %.40q is turned; compare the result with SpatGRIS's own view"
)

// Measuring rooms and loudspeakers.
const (
	SweepLeftOut Kind = "left out sweep %d, whose response differs from the first (correlation %.2f)"
	ClockDrift   Kind = "the direct sound is smeared as by a clock drift of %.0f ppm; " +
		"if player and recorder are two devices, correct for that"
	Clipped      Kind = "the recording clips at a sweep level of %g dBFS; turn the microphone down"
	SweepCutOff  Kind = "it arrives after %.2f s, so the recording lacks the sweep's end"
	NothingHeard Kind = "the microphone heard no loudspeaker; check its port, its phantom power and the amplifiers"
	NearNoise    Kind = "hardly above the noise"
	BlindPairs   Kind = "%d of %d pairs of loudspeakers are equally far from the microphone, to %.0f cm, " +
		"so a swap between them cannot be seen"
	MicrophoneOff Kind = "the delays look as if the microphone stood at %.2f,%.2f,%.2f, " +
		"and the corrections shift the centre with it; if it does, move it"
)

// Venues.
const (
	NoSeats         Kind = "venue %s has no seat, which is any audio file but an input's"
	OtherChannels   Kind = "it has %d channels and the layout %s has %d; a venue's file needs one for each"
	NoVenueResponse Kind = "this seems to be %s, and a venue needs an impulse response of each loudspeaker"
	DeadLoudspeaker Kind = "the loudspeaker seems dead, as %s; mend it and measure again, " +
		"or switch it off in the layout"
	NoisyResponse Kind = "the response is noisy: its reverberation falls by %.0f dB before the noise, " +
		"and should by %.0f dB"
	CutResponse Kind = "the response is cut short after %.2f s: its reverberation has fallen by %.0f dB, " +
		"and should by %.0f dB"
)

// Cards, ports and addresses.
const (
	NothingToPlayOn Kind = "there is nothing to play on"
	NoDefaultDevice Kind = "PortAudio finds no %s device that is the default"
	ClientNameTaken Kind = "%w; choose another client name"
	NoPortMatches   Kind = "no %s port matches %q (%s)"
	PortsMissing    Kind = "%d of the ports that the layout names are not there, such as %s for channel %d"
	NoCardFits      Kind = "no card has the %d ports that are needed (%s), so the outputs are not connected"
	CardTooSmall    Kind = "the card %q has %d playback ports, so channels from %d on are not connected"
	NoRoomForPort   Kind = "JACK has no room for the port %s"
	NoOSCAddress    Kind = "cannot listen for OSC: %w"
	NoPageAddress   Kind = "cannot serve the control page: %w"
	NeedsToken      Kind = "control page: %s can be reached from other computers, which needs a token"
)
