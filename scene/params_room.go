package scene

var roomParams = []Param{
	fileName("room.use", "Room", "").does(NamesRoom|PreparesRoom).ruledBy(roomRules, "room.size").withHelp(
		"A room folder or a name from the catalogue. Empty for the built-in simulated church.",
		func(s *Scene, _ int) field { return at(&s.Room.Use) }),
	choice("room.reverb", "Reverb", ConvolutionReverb, AlgorithmicReverb, BothReverbs, NoReverb).
		does(alwaysSaved).withHelp(
		"Which rooms sound.",
		func(s *Scene, _ int) field { return at((*string)(&s.Room.Reverb)) }),
	newParam("room.size", "Size", SizeKind, Value{}).within(1, 500, "m").unset().logarithmic().
		does(PreparesRoom|resetByRelated).ruledBy(rules{}, "room.use").withHelp(
		"Width, depth and height. Unset: the room's own.",
		func(s *Scene, _ int) field { return at(&s.Room.Size) }),
	angle("room.rotation", "Rotation").withHelp(
		"Turns the walls to the left. Sources stay.",
		func(s *Scene, _ int) field { return at(&s.Room.RotationDeg) }),
	number("room.drift", "Drift", "°", 0, 180, 0).withHelp(
		"The rotation swings by this much to either side.",
		func(s *Scene, _ int) field { return at(&s.Room.DriftDeg) }),
	number("room.drift_period", "Drift period", "s", 1, 3600, 60).logarithmic().withHelp(
		"Time for one swing there and back.",
		func(s *Scene, _ int) field { return at(&s.Room.DriftPeriodS) }),
	level("room.gain", "Room level").withHelp(
		"Level of both reverbs.",
		func(s *Scene, _ int) field { return at(&s.Room.GainDB) }),
	choice("room.timing", "Timing", Mirror, Anchored).withHelp(
		"Mirror delays each wall by its mirror image. "+
			"Anchored gives back the measured room for a source on the measuring position.",
		func(s *Scene, _ int) field { return at((*string)(&s.Room.Timing)) }),
	toggle("room.facets", "Facets", true).does(PreparesRoom).withHelp(
		"Plays the room's facets, if it has any, in place of its five walls.",
		func(s *Scene, _ int) field { return at(&s.Room.Facets) }),
	choice("room.send_law", "Send law", FlatSend, ChowningSend).withHelp(
		"Whether the send to the convolution room stays level or falls as 1/√distance.",
		func(s *Scene, _ int) field { return at((*string)(&s.Room.SendLaw)) }),
	toggle("room.late_follows_early", "Late follows early", false).withHelp(
		"Scales each source's late reverb by the RMS of its five early gains.",
		func(s *Scene, _ int) field { return at(&s.Room.LateFollowsEarly) }),
	optional("room.merge_ms", "Merge point", "ms", 0, 5000).does(PreparesRoom).withHelp(
		"Where the early part hands over to the late part. Unset: √volume.",
		func(s *Scene, _ int) field { return at(&s.Room.MergeMs) }),
	number("room.crossover_ms", "Crossover", "ms", 0, 1000, 10).does(PreparesRoom).withHelp(
		"Length of the hand-over, centred on the merge point.",
		func(s *Scene, _ int) field { return at(&s.Room.CrossoverMs) }),
	choice("room.crossfade", "Crossover shape", Linear, Log).does(PreparesRoom).withHelp(
		"Shape of the hand-over.",
		func(s *Scene, _ int) field { return at((*string)(&s.Room.Crossfade)) }),
	number("room.balance", "Early/late balance", "", 0, 1, 0.5).does(PreparesRoom).withHelp(
		"0 is only the early part, 1 only the late part, 0.5 both at full level.",
		func(s *Scene, _ int) field { return at(&s.Room.Balance) }),
	number("room.predelay_ms", "Predelay", "ms", 0, 2000, 0).does(PreparesRoom).withHelp(
		"Delays the responses.",
		func(s *Scene, _ int) field { return at(&s.Room.PredelayMs) }),
	number("room.stretch", "Stretch", "", 0.25, 4, 1).logarithmic().does(PreparesRoom).withHelp(
		"Scales the responses in time.",
		func(s *Scene, _ int) field { return at(&s.Room.Stretch) }),
	number("room.begin_ms", "Begin", "ms", 0, 10000, 0).
		does(PreparesRoom|resetByRelated).ruledBy(beginRules, "room.end_ms").withHelp(
		"Cuts off what comes before.",
		func(s *Scene, _ int) field { return at(&s.Room.BeginMs) }),
	optional("room.end_ms", "End", "ms", 1, 120000).logarithmic().
		does(PreparesRoom|resetByRelated).ruledBy(endRules, "room.begin_ms").withHelp(
		"Cuts off what comes after. Unset: the whole response.",
		func(s *Scene, _ int) field { return at(&s.Room.EndMs) }),
	number("room.attack_ms", "Attack", "ms", 0, 5000, 0).does(PreparesRoom).withHelp(
		"Fades the responses in.",
		func(s *Scene, _ int) field { return at(&s.Room.AttackMs) }),
	number("room.decay", "Decay", "", 0.1, 4, 1).logarithmic().does(PreparesRoom).withHelp(
		"Scales the reverberation time.",
		func(s *Scene, _ int) field { return at(&s.Room.Decay) }),
	newParam("room.channels", "Responses", WallsKind, Texts(wallNames...)).among(wallNames).
		does(PreparesRoom).withHelp(
		"Which response feeds the left, right, front and back walls and the ceiling.",
		func(s *Scene, _ int) field { return at(&s.Room.Channels) }),
	choice("room.low.type", "Low filter", NoFilter, Highpass, Shelf).withHelp(
		"The low filter on the walls.",
		func(s *Scene, _ int) field { return at((*string)(&s.Room.Low.Type)) }),
	number("room.low.hz", "Low frequency", "Hz", 10, 20000, 100).logarithmic().does(impliesType).withHelp(
		"Its corner.",
		func(s *Scene, _ int) field { return at(&s.Room.Low.Hz) }),
	number("room.low.db", "Low shelf", "dB", -40, 24, 0).does(impliesType).withHelp(
		"Its gain, as a shelf.",
		func(s *Scene, _ int) field { return at(&s.Room.Low.DB) }),
	choice("room.high.type", "High filter", NoFilter, Lowpass, Shelf).withHelp(
		"The high filter on the walls.",
		func(s *Scene, _ int) field { return at((*string)(&s.Room.High.Type)) }),
	number("room.high.hz", "High frequency", "Hz", 20, 24000, 6000).logarithmic().does(impliesType).withHelp(
		"Its corner.",
		func(s *Scene, _ int) field { return at(&s.Room.High.Hz) }),
	number("room.high.db", "High shelf", "dB", -40, 24, 0).does(impliesType).withHelp(
		"Its gain, as a shelf.",
		func(s *Scene, _ int) field { return at(&s.Room.High.DB) }),
}

var defaultAbsorption = Numbers(0.2, 0.2, 0.2, 0.2, 0.2, 0.2)

const redesigns = PreparesRoom | GlidesByItself

var algorithmicParams = []Param{
	optional("room.algorithmic.t60", "Reverberation time", "s", 0.1, 60).logarithmic().does(redesigns).withHelp(
		"Time for the tail to fall by 60 dB. Unset: inferred from size and absorption.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.T60S) }),
	newParam("room.algorithmic.absorption", "Absorption", SurfacesKind, defaultAbsorption).within(0, 1, "").
		does(redesigns).withHelp(
		"Share of the energy lost at a reflection: one value, or left, right, front, back, ceiling and floor.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.Absorption) }),
	number("room.algorithmic.damping", "Damping", "", 0, 1, 0.5).does(redesigns).withHelp(
		"How much sooner high frequencies die. 0 is the same decay at all frequencies.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.Damping) }),
	number("room.algorithmic.diffusion", "Diffusion", "", 0, 1, 0.5).does(redesigns).withHelp(
		"How much the allpasses smear the tail's echoes.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.Diffusion) }),
	number("room.algorithmic.early_ms", "Early time", "ms", 0, 500, 80).does(redesigns).withHelp(
		"How long single echoes last before the tail takes over. 0 is only the tail.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.EarlyMs) }),
	level("room.algorithmic.gain", "Algorithmic level").withHelp(
		"Level of the echoes and the tail.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.GainDB) }),
	number("room.algorithmic.min_gain", "Quietest echo", "dB", -120, 0, -60).does(redesigns).withHelp(
		"Echoes below this, relative to the source at 1 m, are left out.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.MinGainDB) }),
	toggle("room.algorithmic.anti_phase", "Anti-phase", false).does(redesigns).withHelp(
		"Each reflection inverts the sound.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.AntiPhase) }),
	optional("room.algorithmic.ratio", "Direct/reverberant ratio", "dB", -40, 60).does(redesigns).withHelp(
		"Direct sound over the tail, for a source at the near limit. Unset: the tail joins the echoes.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.RatioDB) }),
	toggle("room.algorithmic.fit", "Fit to the room", false).does(redesigns).withHelp(
		"Takes the tail's decay, damping and level from the responses of the room in use.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.Fit) }),
	number("room.algorithmic.near", "Near limit", "m", 0.1, MaxDistanceM, 1).logarithmic().
		does(redesigns|resetByRelated).ruledBy(nearRules, "room.algorithmic.far").withHelp(
		"A nearer source gets no more reverberation, and all of it is global.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.NearM) }),
	number("room.algorithmic.far", "Far limit", "m", 0.1, MaxDistanceM, 100).logarithmic().
		does(redesigns|resetByRelated).ruledBy(farRules, "room.algorithmic.near").withHelp(
		"A farther source gets no less reverberation.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.FarM) }),
	number("room.algorithmic.shelf_db", "Distance shelf", "dB", -40, 0, 0).does(redesigns).withHelp(
		"A high shelf on the way into the tail: flat at the near limit and this deep at the far limit.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.ShelfDB) }),
	number("room.algorithmic.shelf_hz", "Distance shelf frequency", "Hz", 200, 20000, 3000).logarithmic().
		does(redesigns).withHelp(
		"That shelf's corner.",
		func(s *Scene, _ int) field { return at(&s.Room.Algorithmic.ShelfHz) }),
}
