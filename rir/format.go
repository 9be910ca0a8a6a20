package rir

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nave/nave/internal/dsp/classify"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
)

// Format says what the channels of a recording are.
type Format string

// The formats.
const (
	FiveWalls  Format = "walls"       // left, right, front, back, ceiling
	FuMa       Format = "fuma"        // W, X, Y, Z, and any higher orders
	AmbiX      Format = "ambix"       // W, Y, Z, X, and any higher orders
	N3D        Format = "n3d"         // as AmbiX, with the first order √3 stronger
	AFormat    Format = "a-format"    // a tetrahedral microphone's capsules: FLU, FRD, BLD, BRU
	Stereo     Format = "stereo"      // left, right
	TrueStereo Format = "true-stereo" // left and right from a left source, then from a right one
	Mono       Format = "mono"        // one channel
	// Surround is left, right, centre, any LFE, left and right surround, or else what
	// the recording's channel mask says.
	Surround Format = "surround"
)

// Formats returns every format.
func Formats() []Format {
	return []Format{FiveWalls, FuMa, AmbiX, Stereo, Mono, Surround, N3D, AFormat, TrueStereo}
}

// isBFormat reports whether the format has a pressure and three velocities, or gives them.
func (f Format) isBFormat() bool { return f.hasOrders() || f == AFormat }

func (f Format) hasOrders() bool { return f == FuMa || f == AmbiX || f == N3D }

// describe names a format and its channels.
func (f Format) describe() string {
	return map[Format]string{
		FuMa:       "B-format in the order W, X, Y, Z",
		AmbiX:      "B-format in the order W, Y, Z, X",
		N3D:        "N3D B-format in the order W, Y, Z, X",
		AFormat:    "A-format, the four capsules of a tetrahedral microphone",
		TrueStereo: "true stereo",
	}[f]
}

// LikelyFormat returns the format that the recording states, or else the one that its
// channel mask and its sound suggest. It is empty if the number of channels fits none.
func (rec Recording) LikelyFormat() Format {
	switch {
	case rec.Format != "":
		return rec.Format
	case rec.markedAsSurround():
		return Surround
	}
	return Format(classify.Recording(rec.Channels, rec.Rate).Format())
}

// resolveFormat returns the recording's format, and the channels that it uses as
// copies of one length.
func (rec Recording) resolveFormat(verdict classify.Verdict, report *Report) (m measurement, err error) {
	frames := 0
	for _, x := range rec.Channels {
		_, end := spectrum.Sounding(x)
		frames = max(frames, end)
	}
	if frames == 0 {
		return m, errors.New("the recording is silent")
	}
	rec, err = rec.withoutSilentSixth(report)
	if err != nil {
		return m, err
	}
	m.format, err = rec.statedFormat(verdict, report)
	if err != nil {
		return m, err
	}
	channels := rec.Channels
	if m.format == Surround {
		channels, m.loudspeakers, err = rec.surroundChannels(report)
	} else {
		channels, err = m.format.usedChannels(channels, report)
	}
	if err != nil {
		return m, err
	}
	if classify.HasBFormatCount(len(rec.Channels)) && m.format != Surround &&
		!slices.Contains(verdict.Formats, string(m.format)) {
		likely := Format(verdict.Format())
		report.warn(finding.UnlikelyFormat, m.format, likely.describe(), likely)
	}
	m.channels = silence(len(channels), frames)
	for c, x := range channels {
		copy(m.channels[c], x)
	}
	return m, nil
}

func (f Format) usedChannels(channels [][]float32, report *Report) ([][]float32, error) {
	counts := map[Format]int{FiveWalls: 5, FuMa: 4, AmbiX: 4, N3D: 4, AFormat: 4, TrueStereo: 4, Stereo: 2, Mono: 1}
	want, known := counts[f]
	switch count := len(channels); {
	case !known:
		names := strings.Trim(fmt.Sprint(Formats()), "[]")
		return nil, fmt.Errorf("there is no format %q; want one of %s", f, names)
	case f.hasOrders() && count > want && classify.HasBFormatCount(count):
		report.notef("used the first order of %d channels; the higher orders were left out", count)
	case count != want:
		return nil, fmt.Errorf("the format %s has %d channels, and this recording has %d", f, want, count)
	}
	return channels[:want], nil
}

// withoutSilentSixth takes five channels that are stored as six.
func (rec Recording) withoutSilentSixth(report *Report) (Recording, error) {
	const lowFrequencyChannel = 3
	var energies []float64
	for _, x := range rec.Channels {
		energies = append(energies, spectrum.Energy(x))
	}
	quietest := slices.Index(energies, slices.Min(energies))
	if len(energies) != 6 || energies[quietest] >= 1e-6*slices.Max(energies) {
		return rec, nil
	}
	if rec.Format != FiveWalls && rec.markedAsSurround() && quietest == lowFrequencyChannel {
		return rec, nil
	}
	switch rec.Format {
	case "":
		return rec, finding.SilentSixth.Err(quietest + 1)
	case FiveWalls, Surround:
		report.notef("left out channel %d, which is silent", quietest+1)
		rec.Channels = slices.Delete(slices.Clone(rec.Channels), quietest, quietest+1)
	}
	return rec, nil
}

// statedFormat returns the format if the user, the file or the number of channels
// leaves no doubt of it. A guess from the sound goes into the error.
func (rec Recording) statedFormat(verdict classify.Verdict, report *Report) (Format, error) {
	count := len(rec.Channels)
	ofCount := map[int]Format{1: Mono, 2: Stereo, 5: FiveWalls}[count]
	switch {
	case rec.Format != "":
		return rec.Format, nil
	case rec.markedAsSurround():
		report.note(finding.MaskSaysSurround)
		return Surround, nil
	case ofCount != "":
		return ofCount, nil
	case classify.HasBFormatCount(count):
		likely := Format(verdict.Format())
		return "", finding.UnstatedBFormat.Err(count, likely.describe(), likely)
	case usualMasks[count] != 0:
		return "", finding.UnstatedSurround.Err(count, count-1)
	}
	return "", fmt.Errorf("%d channels fit no format: want 5 for walls, 4, 9 or 16 for B-format, "+
		"6 or 8 for surround, 2 for stereo or 1 for mono", count)
}

// soundField returns pressure and the velocities to the front, the left and
// above, in SN3D, as far as the format has them. What it lacks is silent.
// Five walls are spaced, so they have no such field and stay as they are.
func (m measurement) soundField() [][]float32 {
	c := m.channels
	switch m.format {
	case FiveWalls:
		return c
	case TrueStereo:
		return trueStereoField(c)
	case FuMa:
		return [][]float32{mix(c, math.Sqrt2), c[1], c[2], c[3]}
	case AmbiX:
		return [][]float32{c[0], c[3], c[1], c[2]}
	case N3D:
		g := 1 / math.Sqrt(3)
		return [][]float32{c[0], mix(c, 0, 0, 0, g), mix(c, 0, g), mix(c, 0, 0, g)}
	case AFormat:
		// For cardioids. checkPressure finds the gain for capsules of another pattern.
		g := math.Sqrt(3) / 2
		return [][]float32{
			mix(c, 0.5, 0.5, 0.5, 0.5), mix(c, g, g, -g, -g), mix(c, g, -g, g, -g), mix(c, g, -g, -g, g),
		}
	case Stereo:
		return [][]float32{mix(c, 0.5, 0.5), mix(c), mix(c, 0.5, -0.5), mix(c)}
	case Surround:
		return surroundField(c, m.loudspeakers)
	default:
		return [][]float32{c[0], mix(c), mix(c), mix(c)}
	}
}
