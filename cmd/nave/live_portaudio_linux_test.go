package main

import (
	"math"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/nave/nave/cmd/nave/internal/device"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/portaudio"
	"github.com/nave/nave/internal/sys/portaudio/alsatest"
	"github.com/nave/nave/internal/testenv"
)

// runApart runs nave to its end in a process of its own, whose C libraries see the test's environment.
func runApart(t *testing.T, line string) outcome {
	cmd := process(t, strings.Fields(line)...)
	var stdout, stderr strings.Builder
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	_ = cmd.Run()
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// playOnCard runs nave live until the card has had so many frames since it began to play.
func playOnCard(t *testing.T, card *alsatest.Card, channels, frames int, args ...string) (said string) {
	live := startQuietLive(t, nil, args...)
	end := card.Frames(channels) + frames
	testenv.Eventually(t, "the card to play", func() bool { return card.Frames(channels) > end })
	live.stop(syscall.SIGTERM)
	return live.stderr.String()
}

func TestPortAudioPlaysTheFileRender(t *testing.T) {
	want := noiseFolder(t)
	card := alsatest.Start(t)
	said := playOnCard(t, card, 8, 60000, "noise.toml", "--device", "tape", "--period", "441")
	db := differenceDB(card.Played(8), want)
	t.Logf("the card's samples differ from the file by %.1f dB", db)
	if !(db < -120) || !strings.Contains(said, "48000 Hz on PortAudio (ALSA: tape)") || strings.Contains(said, "lib") {
		t.Errorf("nave says %s", said)
	}
}

func TestPortAudioIsTheDefaultWithNoServerAndRecords(t *testing.T) {
	toneFolder(t, 0.1)
	card := alsatest.Start(t)
	heard := testenv.Planar(3, 20*48000)
	for n := range heard[0] {
		for ch, x := range heard {
			x[n] = float32(0.1 * math.Sin(2*math.Pi*float64(300*(ch+1)*n)/48000))
		}
	}
	card.Hear(heard)
	writeText(t, ".", "inputs.toml", `
output = { renderer = 'panning', layout = 'ring:8:1.5', connect = 'system:playback_3,system:playback_1' }
room = { use = 'booth', reverb = 'off' }
source = [
	{ input = 1, position = [0, 1.5], connect = 'system:capture_3' },
	{ input = 2, position = [-1.5, 0] },
]`)
	said := playOnCard(t, card, 3, 24000, "inputs.toml", "--outputs", "1,3")
	played := card.Played(3)
	steady := testenv.Window(played, len(played[0])-12000, len(played[0])-8000)
	front, left := toneOf(steady[2], 48000), toneOf(steady[0], 48000)
	if !(math.Abs(front.hz-900) < 1 && math.Abs(left.hz-600) < 1) || loudest(steady[1:2]) > 0 ||
		!strings.Contains(said, "PortAudio (ALSA: default)") {
		t.Errorf("the front plays %+v and the left %+v; nave says %s", front, left, said)
	}
}

func TestSpeakersMeasureAlignAndDevicesUsePortAudio(t *testing.T) {
	t.Chdir(t.TempDir())
	card := alsatest.Start(t)
	got := runApart(t, "speakers quad --outputs 2,4 --seconds 0.1 --device TAP")
	played := card.Played(4)
	sounds := func(x []float32) int { return slices.IndexFunc(x, func(v float32) bool { return v != 0 }) }
	db := spectrum.Decibels(spectrum.Energy(played[1]) / (0.08 * 48000))
	if got.code != 0 || math.Abs(db+30) > 1 || sounds(played[3]) < sounds(played[1])+4800 || sounds(played[0]) >= 0 {
		t.Errorf("%+v, at %.1f dB", got, db)
	}

	// Each microphone hears a constant of its own, so the take shows which was recorded.
	heard := testenv.Planar(5, 10*48000)
	for ch, x := range heard {
		for n := range x {
			x[n] = float32(ch+1) / 64
		}
	}
	card.Hear(heard)
	got = runApart(t, "measure --device tape --connect system:playback_2 --order 13 --silence 0.1 --size 9x9x9 -o room")
	take, err := audiofile.ReadAll("room/takes/take-1.wav")
	if err != nil {
		t.Fatalf("%v; %+v", err, got)
	}
	sweep := renderedAudio(t, "room/takes/sweep.wav").Channels
	if db := differenceDB(card.Played(2)[1:], sweep); !(db < -120) || take.Channels[4][100] != 5.0/64 {
		t.Errorf("the sweep is played with an error of %.1f dB, and the ceiling is %g", db, take.Channels[4][100])
	}

	for line, want := range map[string]string{
		"align stereo --device tape --order 13 --silence 0.1 -o out.csv": "heard no loudspeaker",
		"speakers quad --device cassette":                                `named "cassette"`,
	} {
		if got := runApart(t, line); got.code != exitFailure || !strings.Contains(got.stderr, want) {
			t.Errorf("nave %s: %+v", line, got)
		}
	}
	list := decode[device.List](t, runApart(t, "devices --json").stdout)
	isTape := func(d portaudio.Device) bool { return d.Label() == "ALSA: tape" && d.Outputs >= 8 && d.Inputs >= 5 }
	if !slices.ContainsFunc(list.Devices, isTape) || len(list.Servers) > 0 || len(list.Unavailable) != 1 {
		t.Errorf("nave devices finds %+v", list)
	}
	card.Remove()
	got = runApart(t, "speakers quad")
	if got.code != exitFailure || !strings.Contains(got.stderr, "jackd -d") ||
		!strings.Contains(got.stderr, "no device") {
		t.Errorf("with nothing to play on: %+v", got)
	}
}
