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
	// Lasting says that it is among the problems for as long as it holds.
	Lasting bool `json:"lasting"`
}

// Notices is what the user is told, and the problems that last.
type Notices struct {
	// OnNotice, if set before Start, is called with every notice.
	OnNotice func(Notice)

	mu       sync.Mutex
	recent   []Notice
	problems []problem
}

type problem struct {
	of   Topic
	text string
}

// Topic is what a problem is about. Each has one problem at most.
type Topic string

const (
	ofFile     Topic = "file"
	ofAutosave Topic = "autosave"
	ofCues     Topic = "cues"
)

// Report tells the user of a failure, if err is one.
func (n *Notices) Report(err error) {
	if err != nil {
		n.notify(Notice{Text: err.Error(), Failed: true})
	}
}

// Tell tells the user something.
func (n *Notices) Tell(format string, args ...any) {
	n.notify(Notice{Text: fmt.Sprintf(format, args...)})
}

func (n *Notices) notify(notice Notice) {
	const kept = 8
	notice.Serial = 1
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

// SetProblem lists a problem until it is set again, and reports it if it is new. A nil err ends it.
func (n *Notices) SetProblem(of Topic, err error) {
	if err == nil {
		n.setProblem(of, "")
	} else {
		n.setProblem(of, err.Error())
	}
}

func (n *Notices) setProblem(of Topic, text string) {
	n.mu.Lock()
	known := slices.Contains(n.problems, problem{of, text})
	if !known {
		n.problems = slices.DeleteFunc(n.problems, func(p problem) bool { return p.of == of })
	}
	if !known && text != "" {
		n.problems = append(n.problems, problem{of, text})
	}
	n.mu.Unlock()
	if !known && text != "" {
		n.notify(Notice{Text: text, Failed: true, Lasting: true})
	}
}

// problemsAnd returns the problems that there are, with one more unless that is empty.
func (n *Notices) problemsAnd(other string) []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	texts := []string{}
	for _, p := range n.problems {
		texts = append(texts, p.text)
	}
	if other != "" {
		texts = append(texts, other)
	}
	return texts
}
