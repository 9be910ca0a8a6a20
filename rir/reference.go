package rir

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nave/nave/internal/dsp/classify"
)

// Reference is a recording at the level and the time of the room that Import makes
// of it, to hold a rendering against. Its signals have one length.
type Reference struct {
	Rate   int
	Format Format
	// Zero is the sample of the direct sound's peak.
	Zero int
	// Direct and Reverberant add up to the omni.
	Direct, Reverberant []float32
	// Lateral is the reverberation on a level figure of eight that has the direct
	// sound in its null. It is nil unless the recording is B-format.
	Lateral []float32
}

// Reference scales the recording so that its direct sound is 1/distanceM, which
// must be above zero. Four channels or more of no stated format get the likeliest.
func (rec Recording) Reference(distanceM float64) (Reference, error) {
	if !(distanceM > 0) {
		return Reference{}, fmt.Errorf("the distance is %g m; want more than 0", distanceM)
	}
	var report Report
	verdict, isResponse, err := rec.judge()
	if err != nil {
		return Reference{}, err
	}
	if !isResponse {
		return Reference{}, errors.New(verdict.Finding())
	}
	if verdict.Direct == classify.Absent {
		return Reference{}, errors.New("the recording seems to have no direct sound, which a comparison needs " +
			"for its time zero and its level")
	}
	if rec.Format == "" && classify.HasBFormatCount(len(rec.Channels)) {
		rec.Format = Format(verdict.Format())
	}
	m, err := rec.separate(verdict, distanceM, &report)
	if err != nil {
		return Reference{}, err
	}
	zero, direct := m.direct.peak(rec.Rate), m.direct.pressure
	if m.format == FiveWalls {
		matchOmni(m.channels, &report)
		direct = append(make([]float32, zero), float32(m.direct.level))
	}
	gain := 1 / (distanceM * m.direct.level)
	calibrated := func(x []float32) []float32 {
		x = slices.Concat(make([]float32, zero), x)
		scale(x, gain)
		return x
	}
	ref := Reference{Rate: rec.Rate, Format: m.format, Zero: zero, Reverberant: calibrated(m.omni())}
	ref.Direct = make([]float32, len(ref.Reverberant))
	addScaled(ref.Direct, direct[:min(len(direct), len(ref.Direct))], gain)
	if m.format.isBFormat() {
		checkPressure(m.channels, rec.Rate, m.format, &report)
		turn(m.channels, -m.direct.azimuthDeg)
		ref.Lateral = calibrated(m.channels[2])
	}
	return ref, nil
}
