package control

import (
	"fmt"
	"strings"
)

// Desk is the state of the performance, beside the scene.
type Desk struct {
	// Cue is the present cue's number, and 0 before the first.
	Cue int `json:"cue"`
	// Standby is the number of the cue that Go fires, and past the last if there is none.
	Standby int `json:"standby"`
	// Timed is the number of the cue that the clock fires next, or 0, and TimedS its time on the transport.
	Timed  int     `json:"timed"`
	TimedS float64 `json:"timed_s"`
	// NextReady says that the next cue's files and room are prepared.
	NextReady bool    `json:"next_ready"`
	FadeS     float64 `json:"fade_s"`
	FadeLeftS float64 `json:"fade_left_s"`
	// Changed names what storing or updating a cue would take.
	Changed []string `json:"changed"`
	// ChangedWords says the same to an operator, with the pieces that a hand has started and stopped.
	ChangedWords []string `json:"changed_words"`
	// FreeNumber is a number for the cue that Store would make.
	FreeNumber float64 `json:"free_number"`
	// StopsLeftS has the sources that are stopped, by their IDs, with what is left of their fades.
	StopsLeftS map[int]float64 `json:"stops_left_s"`

	// Panicked is set from a panic until the transport runs again.
	Panicked bool    `json:"panicked"`
	Stopped  bool    `json:"stopped"`
	Seconds  float64 `json:"seconds"`
	LengthS  float64 `json:"length_s"`

	Locked bool `json:"locked"`
	// Undo and Redo say what they would change, and are empty if that is nothing.
	Undo string `json:"undo"`
	Redo string `json:"redo"`
	// UndoWords and RedoWords say it to an operator.
	UndoWords string `json:"undo_words"`
	RedoWords string `json:"redo_words"`
	// UndoRiseDB and RedoRiseDB are the most by which they would raise a level.
	UndoRiseDB float64 `json:"undo_rise_db"`
	RedoRiseDB float64 `json:"redo_rise_db"`
	// Problems is what is wrong for as long as it is listed.
	Problems []string `json:"problems"`
	Offers   []Offer  `json:"offers"`
	// Place says where a crash has cut the show off, while that is on offer.
	Place string `json:"place"`
}

// Desk returns the present state. Its lists are never nil, and must not be changed.
func (h *Hub) Desk() Desk {
	ed := h.Editor
	ed.mu.Lock()
	defer ed.mu.Unlock()
	progress := ed.progress()
	now := ed.see(progress)
	if ed.changed.of != now.timeless() {
		changes, _ := now.changes()
		ed.changed = changedNames{of: now.timeless(), names: []string{}, words: CueWords(now.state, &changes)}
		for _, setting := range changes.Set {
			ed.changed.names = append(ed.changed.names, now.state.SettingName(setting))
		}
	}
	stops := map[int]float64{}
	for i := range now.state.Sources {
		id := now.state.Sources[i].ID
		if stopped, leftS := progress.StopOf(id); stopped {
			stops[id] = leftS
		}
	}
	timed, timedS := progress.NextTimed()
	if timed == 0 {
		timedS = 0
	}
	return Desk{
		Standby:      now.standby(),
		Timed:        timed,
		TimedS:       timedS,
		ChangedWords: ed.changed.words,
		FreeNumber:   now.piece.Numbering().FreeAfter(now.cue),
		StopsLeftS:   stops,
		Panicked:     progress.Panicked(),
		UndoWords:    lastWords(ed.history.done),
		RedoWords:    lastWords(ed.history.undone),
		Place:        h.Comeback.Offer(),
		Cue:          now.cue,
		NextReady:    progress.NextReady,
		FadeS:        progress.FadeS,
		FadeLeftS:    progress.FadeLeftS,
		Changed:      ed.changed.names,
		Stopped:      now.stopped,
		Seconds:      progress.Seconds,
		LengthS:      progress.LengthS,
		Locked:       ed.locked.Load(),
		Undo:         lastLabel(ed.history.done),
		Redo:         lastLabel(ed.history.undone),
		UndoRiseDB:   lastRiseDB(ed.history.done),
		RedoRiseDB:   lastRiseDB(ed.history.undone),
		Problems:     h.problemsAnd(now.silencedByFile()),
		Offers:       append([]Offer{}, h.File.offers.Get()...),
	}
}

// changedNames keeps Desk.Changed for a show.
type changedNames struct {
	of           show
	names, words []string
}

// silencedByFile says which of the piece's own mute-all, solos and pauses still hold, or returns "".
func (s show) silencedByFile() string {
	var causes []string
	if s.piece.Output.Mute && s.state.Output.Mute {
		causes = append(causes, "all outputs muted")
	}
	for i := range s.piece.Sources {
		src := &s.piece.Sources[i]
		if !src.Solo && !src.Paused {
			continue
		}
		now := s.state.SourceIndex(src.ID)
		if src.Solo && now >= 0 && s.state.Sources[now].Solo {
			causes = append(causes, s.piece.SourceLabel(i)+" in solo")
		}
		if src.Paused && now >= 0 && s.state.Sources[now].Paused && !s.pausedByCues(src) && !s.cues.Waits(src.ID) {
			causes = append(causes, s.piece.SourceLabel(i)+" paused")
		}
	}
	if len(causes) == 0 {
		return ""
	}
	return "the scene has " + shortList(causes, ", ")
}

func shortList(items []string, separator string) string {
	const most = 4
	if len(items) > most {
		items = append(items[:most:most], fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(items, separator)
}
