package main

import "github.com/nave/nave/internal/format/finding"

// advice says what to do about a finding on the command line. Every error and warning passes through it.
var advice = finding.Advice{
	finding.Response:         "; make a room of it with `nave room import FILE --format $1`",
	finding.UnplacedResponse: "; make a room of it with `nave room import FILE`",
	finding.Sweep:            "; make one of its recording with `nave deconvolve RECORDING --sweep SWEEP.wav`",
	finding.Playable:         "; play it as a source with `nave render FILE`",
	finding.Reversed:         ", as with `sox IN.wav OUT.wav reverse`",

	finding.NotImported:       ", but --force imports it all the same",
	finding.ClickLeftOut:      "; if it is the direct sound, pass --force",
	finding.NoDirectSound:     "; pass --no-direct if that is right, or --force if its first arrival is one",
	finding.TooLoud:           "; if the direct sound has been cut off, pass --no-direct",
	finding.SizeEstimated:     "; pass --size if you know it",
	finding.DistanceEstimated: "; pass --distance if you know it",
	finding.OffFront:          "; pass --turn $2 for that",
	finding.UnstatedBFormat: ", so try --format $3. The choices are --format fuma (W, X, Y, Z; OpenAIR and " +
		"SoundField), --format ambix (W, Y, Z, X), --format n3d, and for four channels --format a-format or " +
		"--format true-stereo",
	finding.UnstatedSurround: "; pass --format surround if they are",
	finding.UnlikelyFormat:   "; try --format $3",
	finding.SilentSixth:      ": pass --format surround or --format walls",
	finding.MaskSaysSurround: "; if a converter has put it there, pass --format",
	finding.NotFiveWalls:     "; 'nave room import' makes them from other recordings",
	finding.NotAFolder:       " with 'nave room import'",
	finding.RoomInSOFA:       ", for 'nave room import'",
	finding.NotFetched:       "; fetch it with 'nave room get $1'",
	finding.NoSuchRoom:       "; see 'nave room list'",
	finding.DownloadFailed:   "; with the file at hand, pass its folder to --from",

	finding.NotInMetres: ", and nave layout --scale converts them",
	finding.UnitRadius:  "; for a dome of 4 m radius, run nave layout FILE --scale 4 -o dome.csv and use that",
	finding.TurnedGroup: "; nave layout --plot draws it",

	finding.SweepLeftOut:  "; --take chooses one",
	finding.ClockDrift:    " with --drift, or measure with `nave sweep --markers`",
	finding.Clipped:       ", or pass a --level below $1",
	finding.SweepCutOff:   "; pass a longer --silence",
	finding.NothingHeard:  "; name another port with --record, or raise --level",
	finding.NearNoise:     "; raise --level or --order",
	finding.BlindPairs:    "; measure from another place with --microphone, or listen with nave speakers",
	finding.MicrophoneOff: ", or pass that as --microphone",

	finding.NoSeats:         "; add one with `nave venue measure LAYOUT -o DIR`",
	finding.OtherChannels:   "; name the layout that was measured, in the scene or with --layout",
	finding.NoVenueResponse: "; `nave venue measure` makes them, and so does `nave deconvolve` of recorded sweeps",
	finding.DeadLoudspeaker: "; `nave speakers LAYOUT` plays each in turn",
	finding.NoisyResponse:   "; measure again with a higher --level or --order",
	finding.CutResponse:     "; measure again with a longer --silence",

	finding.NothingToPlayOn: "; 'nave ui' and 'nave render' need nothing",
	finding.NoDefaultDevice: "; choose one with --device",
	finding.ClientNameTaken: " with --name, or in nave measure with --client",
	finding.NoPortMatches:   "; 'nave devices' lists those for --connect",
	finding.PortsMissing:    "; choose others with --connect",
	finding.NoCardFits:      "; choose ports with --connect",
	finding.CardTooSmall:    "; choose others with --connect or --device",
	finding.NoRoomForPort:   "; start jackd with a higher --port-max",
	finding.NoOSCAddress:    "; choose another address with --osc, or --osc off",
	finding.NoPageAddress:   "; choose another address with --http",
	finding.NeedsToken:      "; give one with --token",
}
