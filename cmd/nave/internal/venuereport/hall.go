package venuereport

import (
	"context"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/acoustics"
	"github.com/nave/nave/venue"
)

const (
	// mostResponses in each seat tell the hall's decay, which is much the same from all loudspeakers.
	mostResponses = 16
	// inaudibleDB is a reverberation, beside the direct sound, that adds under 0.05 dB. It is given no decay time.
	inaudibleDB = -20
)

// HallOctave is the hall alone in one octave, as the median over loudspeakers and seats.
type HallOctave struct {
	Hz float64 `json:"hz"`
	// DecayS is T30, or where the noise or the end forbids that, T20 or else EDT.
	DecayS Figure `json:"decay_s"`
	// LevelDB is the reverberation of one loudspeaker, beside its direct sound.
	LevelDB Figure `json:"level_db"`
}

func describe(ctx context.Context, folder venue.Folder, layout spatial.Layout) (*Report, error) {
	r := &Report{Venue: folder.Dir, Seats: baseNames(folder.Seats), Inputs: baseNames(folder.Inputs)}
	r.Warnings = []string{}
	var all [][len(octavesHz)]HallOctave
	for _, path := range folder.Seats {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		seat, err := venue.ReadSeat(path, layout)
		if err != nil {
			return nil, err
		}
		r.Warnings = append(r.Warnings, seat.Warnings...)
		mains := slices.DeleteFunc(slices.Clone(layout.Speakers), func(s spatial.Speaker) bool {
			return s.Role == spatial.Subwoofer || seat.Responses[s.Channel-1] == nil
		})
		inSeat := make([][len(octavesHz)]HallOctave, min(len(mains), mostResponses))
		workers.Each(len(inSeat), func(i int) {
			c := mains[i*len(mains)/len(inSeat)].Channel - 1
			inSeat[i] = reverberationOf(seat.Responses[c], seat.Direct[c], seat.Rate)
		})
		all = append(all, inSeat...)
	}
	for i, hz := range octavesHz {
		var decays, levels []Figure
		for _, octaves := range all {
			decays, levels = append(decays, octaves[i].DecayS), append(levels, octaves[i].LevelDB)
		}
		r.Octaves[i] = HallOctave{hz, median(decays), median(levels)}
		if !(r.Octaves[i].LevelDB > inaudibleDB) {
			r.Octaves[i].DecayS = unknown()
		}
	}
	return r, nil
}

func reverberationOf(response, direct []float32, rate int) (octaves [len(octavesHz)]HallOctave) {
	rest := make([]float32, max(len(response), len(direct)))
	copy(rest, response)
	for n, v := range direct {
		rest[n] -= v
	}
	bands := acoustics.AnalyzeFrom(rest, rate, acoustics.Onset(direct))
	for i, hz := range octavesHz {
		octaves[i] = HallOctave{hz, unknown(), unknown()}
		if band, found := bandAt(bands, hz); found {
			octaves[i].DecayS = firstKnown(band.T30, band.T20, band.EDT)
			octaves[i].LevelDB = levelDB(rest, rate, hz) - levelDB(direct, rate, hz)
		}
	}
	return octaves
}

func bandAt(bands []acoustics.Band, hz float64) (band acoustics.Band, found bool) {
	i := slices.IndexFunc(bands, func(b acoustics.Band) bool { return b.Hz == hz })
	if i < 0 {
		return band, false
	}
	return bands[i], true
}

func levelDB(x []float32, rate int, hz float64) Figure {
	return Figure(spectrum.Decibels(spectrum.Energy(acoustics.Octave(x, rate, hz))))
}

func firstKnown(values ...float64) Figure {
	for _, v := range values {
		if Figure(v).Known() {
			return Figure(v)
		}
	}
	return unknown()
}

// median leaves out the figures that could not be had, and is NaN if that is all.
func median(figures []Figure) Figure {
	figures = slices.DeleteFunc(slices.Clone(figures), func(f Figure) bool { return !f.Known() })
	if len(figures) == 0 {
		return unknown()
	}
	return spectrum.Median(figures)
}
