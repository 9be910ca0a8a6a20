package finding

import (
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestAnErrorKeepsItsKindAndItsCause(t *testing.T) {
	err := fmt.Errorf("heslington: %w", DownloadFailed.Err(io.EOF))
	if !errors.Is(err, DownloadFailed) || !errors.Is(err, io.EOF) || errors.Is(err, NotFetched) {
		t.Errorf("%v is of the wrong kinds", err)
	}
}

func TestAdviceFollowsEachFindingWithItsValues(t *testing.T) {
	advice := Advice{NotFetched: " [get $1]", OffFront: " [turn $2]", NoOSCAddress: " [other]"}
	fetch, turn := NotFetched.Text("york"), OffFront.Text(40.0, -40.0)
	for text, want := range map[string]string{
		"the room stays as it was: " + fetch + "; kept": "the room stays as it was: " + fetch + " [get york]; kept",
		NoOSCAddress.Text(io.EOF) + "\n" + turn:         "cannot listen for OSC: EOF [other]\n" + turn + " [turn -40]",
		NoSuchRoom.Text("$1"):                           NoSuchRoom.Text("$1"),
	} {
		if got := advice.Add(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
