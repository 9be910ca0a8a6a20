package control

import (
	"fmt"
	"slices"
	"sync"
)

// Notice is something that the user should be told.
type Notice struct {
	Serial int    `json:"serial"`
	Text   string `json:"text"`
	Failed bool   `json:"failed"`
}

// Notices is what the user is told, and the troubles that last.
type Notices struct {
	// OnNotice, if set before Start, is called with every notice.
	OnNotice func(Notice)

	mu       sync.Mutex
	recent   []Notice
	problems [3]string // empty where there is none
}

// trouble is the index of a problem.
type trouble int

const (
	ofFile trouble = iota
	ofAutosave
	ofCues
)

// Report tells the user of a failure, if err is one.
func (n *Notices) Report(err error) {
	if err != nil {
		n.notify(err.Error(), true)
	}
}

// Tell tells the user something.
func (n *Notices) Tell(format string, args ...any) { n.notify(fmt.Sprintf(format, args...), false) }

func (n *Notices) notify(text string, failed bool) {
	const kept = 8
	notice := Notice{Serial: 1, Text: text, Failed: failed}
	n.mu.Lock()
	if len(n.recent) > 0 {
		notice.Serial += n.recent[len(n.recent)-1].Serial
	}
	n.recent = append(n.recent[max(len(n.recent)-kept+1, 0):], notice)
	n.mu.Unlock()
	if n.OnNotice != nil {
		n.OnNotice(notice)
	}
}

// Recent returns the latest notices, oldest first. The list is never nil.
func (n *Notices) Recent() []Notice {
	n.mu.Lock()
	defer n.mu.Unlock()
	return append([]Notice{}, n.recent...)
}

// setProblem reports a problem if it is new. An empty text ends it.
func (n *Notices) setProblem(of trouble, text string) {
	n.mu.Lock()
	isNew := text != "" && text != n.problems[of]
	n.problems[of] = text
	n.mu.Unlock()
	if isNew {
		n.notify(text, true)
	}
}

// problemsAnd returns the problems that there are, with one more unless that is empty.
func (n *Notices) problemsAnd(other string) []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.DeleteFunc(append(n.problems[:], other), func(text string) bool { return text == "" })
}
