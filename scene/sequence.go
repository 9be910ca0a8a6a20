package scene

import "slices"

// Move returns the state at the cue to, for a performance that is in a state at
// the cue from. It is AtCue, except that what is Momentary stays as it is unless
// a cue on the way sets it, and so does all of a source that is Safe.
func (s *Scene) Move(state *Scene, from, to int) (*Scene, error) {
	next, err := s.AtCue(to)
	if err != nil {
		return nil, err
	}
	passed := s.Cues[max(min(from, to), 0):min(max(from, to), len(s.Cues))]
	for _, change := range Changes(next, state) {
		if Momentary(change.Key) && !slices.ContainsFunc(passed, func(c Cue) bool { return c.Sets(change) }) {
			next.Restore(change)
		}
	}
	next.KeepSafe(state)
	return next, nil
}

// KeepSafe puts back the sources that are Safe in an earlier state.
func (s *Scene) KeepSafe(earlier *Scene) {
	for i := range earlier.Sources {
		if !earlier.Sources[i].Safe {
			continue
		}
		if index := s.SourceIndex(earlier.Sources[i].ID); index >= 0 {
			s.Sources[index] = earlier.Sources[i]
		}
	}
}

// CueSettings returns the settings with which a cue leads from one state to
// another, without what is Momentary or cannot be in a cue.
func CueSettings(from, to *Scene) (settings []Setting) {
	cue := Cue{}
	state := from
	// A setting may reset another, as a room does its size. The second pass finds those.
	for range 2 {
		for _, change := range Changes(state, to) {
			if !Momentary(change.Key) && to.checkSetting(paramByKey[change.Key], change.Value) == nil {
				cue.Put(change)
			}
		}
		state = from.Copy()
		_ = state.applyCue(&cue) // Validate reports a cue that cannot be applied
	}
	return cue.Set
}

// NextTimed returns the first cue after one whose time is not before so many
// seconds, or 0. The clock fires it even if cues that wait for Go lie between.
func (s *Scene) NextTimed(after int, seconds float64) (number int) {
	for i := after; i < len(s.Cues); i++ {
		if at := s.Cues[i].At; at.Set && at.Value >= seconds {
			return i + 1
		}
	}
	return 0
}

// CueAtTime returns the cue that holds after the transport has moved to a time:
// the nearest to the present one that leaves no timed cue on the wrong side.
func (s *Scene) CueAtTime(present int, seconds float64) (number int) {
	earliest := 0
	for i, cue := range s.Cues {
		switch {
		case !cue.At.Set:
		case cue.At.Value > seconds:
			return min(max(present, earliest), i)
		default:
			earliest = i + 1
		}
	}
	return max(present, earliest)
}
