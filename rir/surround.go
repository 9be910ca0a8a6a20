package rir

import (
	"fmt"
	"math/bits"

	"github.com/nave/nave/internal/dsp/classify"
	"github.com/nave/nave/spatial"
)

// Bits of a WAV file's channel mask.
const (
	frontThree   = 0x7
	lowFrequency = 0x8
	backPair     = 0x30
	sidePair     = 0x600
)

// usualMasks are taken for so many channels that have none: 5.0, 5.1 and 7.1.
var usualMasks = map[int]uint32{5: 0x37, 6: 0x3f, 8: 0x63f}

// maskDirections has the azimuth and the elevation for each bit, after ITU-R BS.2051.
var maskDirections = [...][2]float64{
	{30, 0}, {-30, 0}, {0, 0}, {}, {135, 0}, {-135, 0}, {15, 0}, {-15, 0}, {180, 0}, {90, 0}, {-90, 0},
	{0, 90}, {30, 30}, {0, 30}, {-30, 30}, {135, 30}, {180, 30}, {-135, 30},
}

// maskFits reports whether the mask names a loudspeaker for each channel.
func (rec Recording) maskFits() bool {
	return bits.OnesCount32(rec.ChannelMask) == len(rec.Channels) && rec.ChannelMask < 1<<len(maskDirections)
}

// markedAsSurround is false for the masks that writers put on any file: the first so
// many bits, or quad on four channels.
func (rec Recording) markedAsSurround() bool {
	has := func(group uint32) bool { return rec.ChannelMask&group == group }
	count := len(rec.Channels)
	firstBits := count > 6 && rec.ChannelMask == 1<<count-1
	allRound := has(frontThree) && (has(backPair) || has(sidePair))
	return rec.maskFits() && allRound && !firstBits && !classify.HasBFormatCount(count)
}

// surroundChannels returns the channels that have a direction, and their directions.
func (rec Recording) surroundChannels(report *Report) (channels [][]float32, directions []spatial.Vec, err error) {
	const surroundDeg = 110 // of the only pair behind the front
	count := len(rec.Channels)
	mask := usualMasks[count]
	if rec.markedAsSurround() || mask == 0 && count > 2 && rec.maskFits() {
		mask = rec.ChannelMask
	}
	if mask == 0 {
		return nil, nil, fmt.Errorf("the format surround has 5, 6 or 8 channels, or a channel mask, "+
			"and this recording has %d", count)
	}
	onePair := mask&backPair == 0 || mask&sidePair == 0
	for c, rest := 0, mask; rest != 0; c, rest = c+1, rest&(rest-1) {
		bit := bits.TrailingZeros32(rest)
		if 1<<bit == lowFrequency {
			report.notef("left out channel %d, the LFE, which has no direction; the others have the room's bass", c+1)
			continue
		}
		azimuthDeg, elevationDeg := maskDirections[bit][0], maskDirections[bit][1]
		if onePair && 1<<bit&(backPair|sidePair) != 0 {
			azimuthDeg = surroundDeg * azimuthDeg / max(azimuthDeg, -azimuthDeg)
		}
		channels = append(channels, rec.Channels[c])
		directions = append(directions, spatial.Direction(azimuthDeg, elevationDeg))
	}
	return channels, directions, nil
}

// surroundField returns the sound field of loudspeakers, followed by their own channels.
func surroundField(channels [][]float32, directions []spatial.Vec) [][]float32 {
	field := silence(fieldChannels, len(channels[0]))
	for c, x := range channels {
		d := directions[c]
		for axis, gain := range []float64{1, d.Y, -d.X, d.Z} {
			addScaled(field[axis], x, gain/float64(len(channels)))
		}
	}
	return append(field, channels...)
}
