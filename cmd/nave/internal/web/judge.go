package web

import (
	"errors"
	"io"
	"net/http"

	"github.com/nave/nave/internal/dsp/classify"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/rir"
)

const (
	importAgain  = "; import it again with "
	chooseFormat = "; choose the Format in the import dialog"
	choosePorts  = "; choose the Ports or the Layout in the Output tab"
	measureAgain = "; measure it again with `nave venue measure`"
)

// pageAdvice says what to do about a finding with the page's controls.
var pageAdvice = finding.Advice{
	finding.Sweep:             "; make one of its recording with `nave deconvolve`",
	finding.Playable:          "; drop it on the page to play it as a source",
	finding.SizeEstimated:     importAgain + "Width, Depth and Height if you know them",
	finding.DistanceEstimated: importAgain + "the Distance if you know it",
	finding.UnlikelyFormat:    importAgain + "that Format",
	finding.UnstatedBFormat:   chooseFormat,
	finding.UnstatedSurround:  chooseFormat,
	finding.SilentSixth:       chooseFormat,
	finding.OffFront:          "; the room's Rotation can do that",
	finding.NotFetched:        "; download it from the list of rooms",
	finding.PortsMissing:      choosePorts,
	finding.NoCardFits:        choosePorts,
	finding.CardTooSmall:      choosePorts,
	finding.NoSeats:           "; add one with `nave venue measure`",
	finding.OtherChannels:     "; choose the Layout that was measured, or another Venue, in the Output tab",
	finding.NoVenueResponse:   "; `nave venue measure` makes them",
	finding.NoisyResponse:     measureAgain + ", with a louder or longer sweep",
	finding.CutResponse:       measureAgain + ", with a longer silence",
}

// judgement is what a recording seems to be.
type judgement struct {
	Kind     classify.Kind `json:"kind"`
	Seems    string        `json:"seems"`
	Advice   string        `json:"advice"`
	Channels int           `json:"channels"`
	// Formats are those of a room that the channels fit, the likeliest first.
	Formats []rir.Format `json:"formats"`
}

func judge(rec rir.Recording) judgement {
	verdict := classify.Recording(rec.Channels, rec.Rate)
	j := judgement{verdict.Kind, verdict.Seems(), pageAdvice.Add(verdict.Finding()), len(rec.Channels), []rir.Format{}}
	likeliest := rir.Format(verdict.Format())
	if rec.Format != "" || rec.ChannelMask != 0 {
		likeliest = rec.LikelyFormat() // the header knows better than the sound
	}
	if likeliest != "" {
		j.Formats = append(j.Formats, likeliest)
	}
	for _, name := range verdict.Formats {
		if rir.Format(name) != likeliest {
			j.Formats = append(j.Formats, rir.Format(name))
		}
	}
	return j
}

// judgeUpload judges the files of a form as the channels of one recording, and keeps nothing.
func (s *Server) judgeUpload(r *http.Request) (judgement, error) {
	received, err := receiveUpload(r, "", maxUploadBytes)
	if err != nil {
		return judgement{}, err
	}
	defer received.remove()
	rec, err := rir.ReadRecording(received.paths...)
	if err != nil {
		return judgement{}, received.inUsersNames(err)
	}
	return judge(rec), nil
}

// judgeFile judges a file of any length by its beginning, and says whether it is for playing.
func judgeFile(path string) (_ judgement, plays bool, err error) {
	const (
		longestS    = 120 // no room has a longer response
		mostSamples = 1 << 25
	)
	file, err := audiofile.Open(path)
	if err != nil {
		return judgement{}, false, err
	}
	defer file.Close()
	longest := longestS * int64(file.Rate)
	rec := rir.Recording{Rate: file.Rate, ChannelMask: file.ChannelMask, Channels: make([][]float32, file.Channels)}
	if file.BFormat {
		rec.Format = rir.FuMa
	}
	for c := range rec.Channels {
		rec.Channels[c] = make([]float32, min(file.Frames, longest, mostSamples/int64(file.Channels)))
	}
	if _, err := file.Read(rec.Channels); err != nil && !errors.Is(err, io.EOF) {
		return judgement{}, false, err
	}
	j := judge(rec)
	switch j.Kind {
	case classify.Music, classify.Note, classify.Noise:
		return j, true, nil
	case classify.Sweep:
		return j, false, nil
	}
	// A stem may begin with minutes of silence, or with one stroke.
	return j, file.Frames > longest, nil
}
