package device

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/internal/sys/audio"
)

// fakeBay has playback ports, which are physical but for those of "recorder".
type fakeBay struct {
	audio.Patchbay
	graph audio.Graph
}

func bayOf(names string) *fakeBay {
	bay := new(fakeBay)
	for name := range strings.SplitSeq(names, ";") {
		port := audio.Port{Name: name, Direction: audio.Playback, Physical: !strings.HasPrefix(name, "recorder")}
		bay.graph.Ports = append(bay.graph.Ports, port)
	}
	return bay
}

func (b *fakeBay) Graph() *audio.Graph { return &b.graph }
func (b *fakeBay) Output(n int) string { return fmt.Sprint(n) }

func (b *fakeBay) PortName(name string) string {
	if slices.Contains(b.graph.Names(audio.Playback), name) {
		return name
	}
	return map[string]string{"alias:left": "laptop:FL"}[name]
}

const studio = "recorder:1;recorder:2;recorder:3;laptop:FL;laptop:FR;big:p_10;big:p_2;big:p_3;big:p_11;" +
	"USB (hw:1) [a/b]:L;USB (hw:1) [a/b]:R"

func TestPatternsFindPortsInOrder(t *testing.T) {
	const big, usb = "big:p_2;big:p_3;big:p_10;big:p_11", "USB (hw:1) [a/b]:L;USB (hw:1) [a/b]:R"
	for pattern, want := range map[string]string{
		"big": big, "big:": big, "big:*": big, "big:.*": big, "big:p_": big, "^b.g": big, "b?g:*": big,
		"USB (hw:1) [a/b]": usb, "USB (hw:1) [a/b]:*": usb, "USB*:?": usb,
		"big:p_[2-3]":      "big:p_2;big:p_3",
		`p_\d{2,}`:         "big:p_10;big:p_11",
		"big:p_3, laptop":  "big:p_3;laptop:FL;laptop:FR",
		"alias:left":       "laptop:FL",
		"big:p_1":          "",
		"missing:1,laptop": "",
		"laptop,":          "",
		"(":                "",
		"":                 "",
	} {
		if got := strings.Join(Match(bayOf(studio), pattern, audio.Playback), ";"); got != want {
			t.Errorf("%q finds %q, want %q", pattern, got, want)
		}
	}
}

func TestOutputsGoWhereTheyAreMeant(t *testing.T) {
	for _, c := range []struct {
		name, ports, pattern string
		named                []string // one for each output
		links, problem       string
		waiting              bool
	}{
		{"the first card", studio, "", []string{"", ""}, "[{1 laptop:FL} {2 laptop:FR}]", "", false},
		{"one with enough", studio, "", make([]string, 3), "[{1 big:p_2} {2 big:p_3} {3 big:p_10}]", "", false},
		{"none with enough", studio, "", make([]string, 5), "[]", `"big" has 4`, false},
		{"the only card", "a:1;recorder:1", "", []string{"", ""}, "[{1 a:1}]", "from 2 on", false},
		{"no card yet", "recorder:1", "", []string{""}, "[]", "no card has", true},
		{"the layout's", studio, "", []string{"big:p_3", "gone:1"}, "[{1 big:p_3}]", "gone:1 for channel 2", true},
		{"one port for two", studio, "", []string{"laptop:FR", ""}, "[{1 laptop:FR}]", "channel 2 is not", false},
		{"a pattern first", studio, "recorder", []string{"big:p_3"}, "[{1 recorder:1}]", "", false},
		{"a short pattern", studio, "FR", []string{"", ""}, "[{1 laptop:FR}]", "from 2 on", true},
	} {
		var outputs []Output
		for i, port := range c.named {
			outputs = append(outputs, Output{Channel: i + 1, Place: i, Port: port})
		}
		plan := PlanOutputs(bayOf(c.ports), outputs, c.pattern)
		if fmt.Sprint(plan.Links) != c.links || plan.Waiting != c.waiting ||
			(plan.Problem == nil) != (c.problem == "") || !strings.Contains(fmt.Sprint(plan.Problem), c.problem) {
			t.Errorf("%s: got %+v", c.name, plan)
		}
	}
}

func TestUnknownBackendIsNamed(t *testing.T) {
	t.Setenv(backendsVariable, "jack, pulse")
	if _, err := new(Opener).Open(); err == nil || !strings.Contains(err.Error(), "pulse") {
		t.Errorf("got %v", err)
	}
}
