package control

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/scene"
)

// Desk is the state of the performance, beside the scene.
type Desk struct {
	// Cue is the present cue's number, and 0 before the first.
	Cue int `json:"cue"`
	// NextReady says that the next cue's files and room are prepared.
	NextReady bool    `json:"next_ready"`
	FadeS     float64 `json:"fade_s"`
	FadeLeftS float64 `json:"fade_left_s"`
	// Changed names what StoreCue or UpdateCue would take.
	Changed []string `json:"changed"`

	Stopped bool    `json:"stopped"`
	Seconds float64 `json:"seconds"`
	LengthS float64 `json:"length_s"`

	Locked bool `json:"locked"`
	// Undo and Redo say what they would change, and are empty if that is nothing.
	Undo string `json:"undo"`
	Redo string `json:"redo"`
	// UndoRiseDB and RedoRiseDB are the most by which they would raise a level.
	UndoRiseDB float64 `json:"undo_rise_db"`
	RedoRiseDB float64 `json:"redo_rise_db"`
	// Problems is what is wrong for as long as it is listed.
	Problems []string `json:"problems"`
	Offers   []Offer  `json:"offers"`
}

// problems are the troubles that last. Those that are empty have none.
type problems struct{ file, autosave, cues string }

// changedNames keeps Desk.Changed for a show.
type changedNames struct {
	of    show
	names []string
}

// Desk returns the present state. Its lists are never nil, and must not be changed.
func (h *Hub) Desk() Desk {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.catchUp()
	if h.changed.of != h.show {
		h.changed = changedNames{of: h.show, names: []string{}}
		settings, _ := h.show.changes()
		for _, setting := range settings {
			h.changed.names = append(h.changed.names, h.show.state.SettingName(setting))
		}
	}
	problems := []string{h.problems.file, h.problems.autosave, h.problems.cues, h.show.silencedByFile()}
	return Desk{
		Cue:        h.show.cue,
		NextReady:  h.progress.NextReady,
		FadeS:      h.progress.FadeS,
		FadeLeftS:  h.progress.FadeLeftS,
		Changed:    h.changed.names,
		Stopped:    h.stopped,
		Seconds:    h.progress.Seconds,
		LengthS:    h.progress.LengthS,
		Locked:     h.locked,
		Undo:       lastLabel(h.history.done),
		Redo:       lastLabel(h.history.undone),
		UndoRiseDB: lastRiseDB(h.history.done),
		RedoRiseDB: lastRiseDB(h.history.undone),
		Problems:   slices.DeleteFunc(problems, func(text string) bool { return text == "" }),
		Offers:     append([]Offer{}, h.offers...),
	}
}

// setProblem changes one of h.problems, and reports it if it is new.
func (h *Hub) setProblem(problem *string, text string) {
	h.mu.Lock()
	isNew := text != "" && text != *problem
	*problem = text
	h.mu.Unlock()
	if isNew {
		h.notify(text, true)
	}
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
		if src.Paused && now >= 0 && s.state.Sources[now].Paused && !pausedByCues(s.piece, src) {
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

// tellAtStart says why there may be silence.
func (h *Hub) tellAtStart() {
	for _, problem := range h.Desk().Problems {
		h.notify(problem, true)
	}
}

// checkCueFiles reports what the cues name and is there, as Open has made sure, but cannot be played.
func (h *Hub) checkCueFiles() error {
	h.mu.Lock()
	piece := h.show.piece
	h.mu.Unlock()
	var faults []string
	checked := map[scene.Value]bool{scene.Text(""): true}
	for i, cue := range piece.Cues {
		for _, setting := range cue.Set {
			if setting.Key != "source.file" && setting.Key != "room.use" || checked[setting.Value] {
				continue
			}
			checked[setting.Value] = true
			if err := checkNamed(piece, setting); err != nil {
				faults = append(faults, fmt.Sprintf("%s: %v", piece.CueLabel(i+1), err))
			}
		}
	}
	h.setProblem(&h.problems.cues, shortList(faults, "; "))
	return nil
}

func checkNamed(piece *scene.Scene, setting scene.Setting) error {
	if setting.Key == "source.file" {
		r, err := audiofile.Open(piece.Resolve(setting.Value.Text()))
		if err != nil {
			return err
		}
		return r.Close()
	}
	room := scene.Default()
	room.Dir = piece.Dir
	room.Room.Use = setting.Value.Text()
	for _, path := range room.Files() {
		if _, err := os.Stat(path); err != nil {
			return fmt.Errorf("its room has no file %s", path)
		}
	}
	return nil
}
