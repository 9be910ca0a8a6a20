package main

import (
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/device"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/jack/jacktest"
	"github.com/nave/nave/internal/sys/jack/pipewiretest"
	"github.com/nave/nave/internal/testenv"
)

func TestLiveConnectsWhatTheLayoutAndTheSourcesName(t *testing.T) {
	toneFolder(t, 0.1)
	server := jacktest.Start(t, 48000, 256)
	writeText(t, ".", "pair.spk", `<layout>
	<speaker az="30" r="2" connect="system:playback_7"/><speaker az="-30" r="2" connect="amp:in_2"/></layout>`)
	live := startLive(t, nil, "scene.toml", "--layout", "pair.spk", "--set", "source.file=",
		"--set", "source.input=1", "--set", "source.connect=system:capture_3")
	awaitLinks := func(want string) {
		t.Helper()
		testenv.Eventually(t, want, func() bool {
			return strings.Join(strings.Fields(server.Run("jack_lsp", "-c", "nave:")), " ") == want
		})
	}
	awaitLinks("nave:in_1 system:capture_3 nave:out_1 system:playback_7 nave:out_2")
	live.awaitStderr("such as amp:in_2 for channel 2")
	live.send("/nave/source/1/connect s system:capture_5")
	for range 2 { // it comes late, goes, and comes back
		amp := server.Client("amp", 2, nil, func(_, _ [][]float32) {})
		awaitLinks("nave:in_1 system:capture_5 nave:out_1 system:playback_7 nave:out_2 amp:in_2")
		amp.Close()
	}

	second := []string{"live", "scene.toml", "--osc", "off", "--http", "off"}
	fail(t, exitFailure, `"nave" is taken`, second...)
	fail(t, exitFailure, "too long", append(second, "--name", strings.Repeat("n", 64))...)
	fail(t, exitFailure, `matches "motu" (of playback ports, "system" has 8)`,
		append(second, "--name", strings.Repeat("n", 63), "--connect", "motu")...)
	fail(t, exitUsage, "no-connect", append(second, "--connect", "system", "--no-connect")...)
	live.stop(syscall.SIGINT)
}

func TestPipeWireCardsAreListedAndNeverSharedOut(t *testing.T) {
	toneFolder(t, 0.1)
	server := pipewiretest.Start(t)
	list := decode[device.List](t, runApart(t, "devices --json").stdout)
	if len(list.Servers) != 1 || list.Servers[0].Name != audio.PipeWire || list.Servers[0].Rate != 48000 {
		t.Fatalf("nave devices finds %+v", list)
	}
	isArray := func(c device.Card) bool {
		return c.Name == "array" && c.Physical && slices.Index(c.Playback, "array:playback_AUX10") == 10
	}
	text := runApart(t, "devices").stdout
	if !slices.ContainsFunc(list.Servers[0].Cards, isArray) || !strings.Contains(text, `card "builtin": 2 playback`) {
		t.Errorf("nave devices finds %+v, and prints %s", list, text)
	}

	// The two cards together would have enough.
	live := startQuietLive(t, nil, "scene.toml", "--layout", "ring:14:2")
	if links := server.Links(); links != nil || !strings.Contains(live.stderr.String(), "with --connect") {
		t.Errorf("the links are %v", links)
	}
	live.stop(syscall.SIGINT)
	live = startQuietLive(t, nil, "scene.toml", "--layout", "ring:14:2", "--connect", "array,builtin")
	awaitPipeWireLinks(t, server, append(arrayLinks("nave", pipewiretest.ArrayPorts),
		audio.Link{From: "nave:out_13", To: "builtin:playback_FL"},
		audio.Link{From: "nave:out_14", To: "builtin:playback_FR"})...)
	live.stop(syscall.SIGINT)
}

func TestPipeWireChangeOfRateEndsAMeasurement(t *testing.T) {
	server := pipewiretest.Start(t)
	cmd := process(t, "speakers", "quad", "--loop")
	output := new(syncBuffer)
	cmd.Stdout = output
	cmd.Stderr = output
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	awaitPipeWireLinks(t, server, arrayLinks("nave-speakers", 4)...)
	testenv.Eventually(t, "the first burst", func() bool { return strings.Contains(output.String(), "channel 1:") })
	server.ForceRate(44100)
	testenv.Eventually(t, "the cause", func() bool { return strings.Contains(output.String(), "48000 to 44100 Hz") })
	if cmd.Wait() == nil {
		t.Error("it has ended as if all were well")
	}
}
