package rir

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/tools/acoustics"
)

// capsules returns what a tetrahedral microphone hears, whose capsules have a share of pressure.
func capsules(f [][]float32, pressure float64) Recording {
	g := (1 - pressure) / math.Sqrt(3)
	return Recording{Rate: takeRate, Format: AFormat, Channels: [][]float32{
		mix(f, pressure, g, g, g), mix(f, pressure, g, -g, -g),
		mix(f, pressure, -g, g, -g), mix(f, pressure, -g, -g, g),
	}}
}

func TestEveryAmbisonicFormatGivesTheSameRoom(t *testing.T) {
	field := take(25)
	want, _ := imported(t, ambix(field), takeOptions)
	n3d := ambix(field)
	n3d.Format = N3D
	for c := 1; c < fieldChannels; c++ {
		n3d.Channels[c] = mix(n3d.Channels[c:], math.Sqrt(3))
	}
	for _, rec := range []Recording{n3d, capsules(field, 0.5), capsules(field, 0.67), capsules(field, 0.29)} {
		room, report := imported(t, rec, takeOptions)
		for w := range room.Walls {
			matches(t, "a wall", room.Walls[w], want.Walls[w])
		}
		near(t, "the azimuth", report.SourceAzimuthDeg, 25, 0.5)
		near(t, "the echo's azimuth", loudestFacet(room, takeEcho).AzimuthDeg, 90, 0)
		near(t, "the warnings", float64(len(report.Warnings)), 0, 0)
		right := rec.Format
		rec.Format = FuMa
		_, report = imported(t, rec, takeOptions)
		says(t, report.Warnings, right.describe()+" ("+string(right)+")")
		rec.Format = ""
		_, _, err := Import(rec, takeOptions)
		refused(t, err, right.describe()+" ("+string(right)+")")
		reference, err := rec.Reference(4)
		if err != nil || reference.Format != right || reference.Lateral == nil {
			t.Errorf("the reference of %s is %s: %v", right, reference.Format, err)
		}
	}
}

func TestTrueStereoLosesFourDirectSounds(t *testing.T) {
	rec := Recording{Rate: takeRate, Format: TrueStereo}
	// The right source is 50 samples farther, and the far microphones 60 more.
	for c, at := range []int{200, 260, 310, 250} {
		zero := 200 + 50*(c/2)
		x := append(make([]float32, zero+500), decaying(uint64(c), takeRate, 1.2, 0.8, 0.02)...)
		x[at] = takeDirect
		x[zero+takeEcho] = float32(0.25 * float64(1-c%2))
		rec.Channels = append(rec.Channels, x)
	}
	room, _ := imported(t, rec, takeOptions)
	mono, _ := imported(t, Recording{Rate: takeRate, Channels: rec.Channels[:1]}, takeOptions)
	near(t, "what is left of the direct sounds", spectrum.Energy(sum(room)[:takeEcho-20]), 0, 1e-6)
	near(t, "the tail's level in dB", energyDB(sum(room)[500:]), energyDB(sum(mono)[500:]), 0.7)
	near(t, "the echo's azimuth", loudestFacet(room, takeEcho).AzimuthDeg, 90, 23)
	_, err := rec.Reference(4)
	must(t, err)
	rec.Format = FuMa
	_, report := imported(t, rec, takeOptions)
	says(t, report.Warnings, "like true stereo (true-stereo)")
}

func TestSurroundFollowsItsMask(t *testing.T) {
	for _, c := range []struct {
		mask       uint32
		format     Format
		count      int
		azimuthDeg float64 // of the last channel
	}{{0x37, "", 5, 250}, {0x607, "", 5, 250}, {0x3f, "", 6, 250}, {0, Surround, 6, 250}, {0x63f, "", 8, 270}} {
		rec := Recording{Rate: takeRate, ChannelMask: c.mask, Format: c.format}
		for i := range c.count {
			x := append(make([]float32, takeOnset+500), decaying(uint64(i), takeRate, 0.6, 0.5, 0.02)...)
			x[takeOnset] = takeDirect
			rec.Channels = append(rec.Channels, x)
		}
		rec.Channels[c.count-1][takeOnset+takeEcho] = 0.4
		room, report := imported(t, rec, takeOptions)
		near(t, "the echo's azimuth", loudestFacet(room, takeEcho).AzimuthDeg, c.azimuthDeg, 3)
		lfe := strings.Contains(strings.Join(report.Notes, ""), "LFE")
		if report.Format != Surround || lfe != (c.count > 5) {
			t.Errorf("%+v: %+v", c, report)
		}
	}
	rec := rigTake(0)
	rec.ChannelMask = 0x1f
	if _, report := imported(t, rec, takeOptions); report.Format != FiveWalls {
		t.Errorf("the first five bits give %s", report.Format)
	}
}

func TestAClickAheadOfTheDirectSoundChangesNothing(t *testing.T) {
	for _, rec := range []Recording{fuma(take(10)), rigTake(20)} {
		for c, x := range rec.Channels {
			rec.Channels[c] = append(make([]float32, 1000), x...)
		}
		want, report := imported(t, rec, takeOptions)
		for _, x := range rec.Channels {
			x[samplesIn(report.OnsetMs-40, takeRate)] = 0.15 * takeDirect
		}
		got, report := imported(t, rec, takeOptions)
		matches(t, "the walls' sum", sum(got), sum(want))
		says(t, report.Warnings, "click")
	}
}

func TestWithoutADirectSoundTheLevelComesFromVolumeAndDecay(t *testing.T) {
	x := decaying(1, takeRate, 2, 1.5, 0.3)
	rec := Recording{Rate: takeRate, Channels: [][]float32{x}}
	room, report := imported(t, rec, takeOptions)
	says(t, report.Warnings, "no direct sound")
	matches(t, "the walls' sum", sum(room), mix(rec.Channels, dsp.Gain(report.GainDB)))
	near(t, "the level in dB", energyDB(sum(room)), spectrum.Decibels(308*1.5/(1.2*12*20*8)*math.Exp(-0.04*4/1.5)), 0.7)

	o := takeOptions
	o.NoDirect = true
	rec.Channels[0] = append(make([]float32, 9000), x...)
	padded, report := imported(t, rec, o)
	matches(t, "the padded one", sum(padded), sum(room))
	near(t, "the warnings", float64(len(report.Warnings)), 0, 0)
	_, err := rec.Reference(4)
	refused(t, err, "no direct sound")
}

func TestOnlyForceImportsWhatIsNoResponse(t *testing.T) {
	rec := Recording{Rate: takeRate, Channels: take(0)[:1]}
	slices.Reverse(rec.Channels[0])
	_, _, err := Import(rec, takeOptions)
	refused(t, err, "reversed")
	if !errors.Is(err, finding.NotImported) {
		t.Errorf("%v is of another kind", err)
	}
	_, report := imported(t, rec, ImportOptions{Force: true})
	says(t, report.Warnings, "reversed")
}

// The level is worked out as Import does it, without the time that facets take.
func TestRealRoomsAreAsLoudWithoutTheirDirectSound(t *testing.T) {
	for _, c := range []struct {
		file                string
		volumeM3, distanceM float64
	}{
		{"heslington/impulseresponseheslingtonchurch-001.wav", 2000, 4.5},
		{"more/st_Patricks_church_s1r1.wav", 8000, 18.5},
		{"more/St_Andrews_church_000_bformat_48k.wav", 2600, 11.5},
		{"more/terrys_typing_b_format.wav", 3500, 8.9},
		{"more/Dixon_studio-Theatre_r1_rir_bformat.wav", 908, 6.4},
	} {
		rec, err := ReadRecording(testenv.Data(t, "rooms/"+c.file))
		must(t, err)
		rec.Format = rec.LikelyFormat()
		o := ImportOptions{Size: spatial.Vec{X: 12, Y: c.volumeM3 / 96, Z: 8}, DistanceM: c.distanceM}
		levelDB := func() (float64, bool) {
			var report Report
			m, err := rec.measure(o, &report)
			must(t, err)
			room := Room{Rate: rec.Rate, Box: centredBox(o.Size), Source: spatial.Vec{Y: o.DistanceM}}
			room.Walls = [spatial.Walls][]float32(silence(spatial.Walls, len(m.omni())))
			room.Walls[0] = m.omni()
			must(t, room.calibrate(m.direct, decayTimeS(m.omni(), rec.Rate), &report))
			return energyDB(room.Walls[0]), report.NoDirect
		}
		with, missed := levelDB()
		end := acoustics.Onset(rec.Channels[0]) + samplesIn(4, rec.Rate)
		for _, x := range rec.Channels {
			clear(x[:end])
		}
		untold, recognised := levelDB()
		o.NoDirect = true
		told, _ := levelDB()
		t.Logf("%s: %+.1f dB with --no-direct; %+.1f dB without (recognised: %v)",
			c.file, told-with, untold-with, recognised)
		if missed || math.Abs(told-with) > 6 || math.Abs(untold-with) > 6 {
			t.Errorf("%s: %.1f dB with its direct sound (missed: %v), and %.1f and %.1f dB without",
				c.file, with, missed, told, untold)
		}
	}
}

func TestReplacingKeepsTheOldRoom(t *testing.T) {
	dir := t.TempDir()
	room, _ := imported(t, rigTake(0), takeOptions)
	for i, c := range []struct{ name, kept string }{{"a", ""}, {"a", ""}, {"b", "previous"}, {"c", "previous-2"}} {
		before := room.Name
		room.Name = c.name
		kept, err := room.Replace(dir)
		must(t, err)
		if kept == "" && c.kept == "" {
			continue
		}
		old, err := Load(filepath.Join(dir, c.kept))
		if err != nil || old.Name != before || kept != filepath.Join(dir, c.kept) {
			t.Fatalf("round %d kept %q: %v", i, kept, err)
		}
		matches(t, "the old walls", sum(old), sum(room))
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 4 {
		t.Errorf("the folder has %v", entries)
	}
}
