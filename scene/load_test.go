package scene_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

func vec(x, y, z float64) spatial.Vec { return spatial.Vec{X: x, Y: y, Z: z} }

// fatal is what the helpers need of a testing.T or a rapid.T.
type fatal interface {
	Helper()
	Fatal(...any)
}

func must(t fatal, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t fatal, path, text string) string {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func load(t fatal, path string) *scene.Scene {
	t.Helper()
	s, _, err := scene.Load(path)
	must(t, err)
	return s
}

func loadText(t *testing.T, text string) *scene.Scene {
	t.Helper()
	s := load(t, write(t, filepath.Join(t.TempDir(), "a.toml"), text))
	s.Dir = ""
	return s
}

func TestFormatVersionOneLoadsAsItAlwaysHas(t *testing.T) {
	want := &scene.Scene{
		Dir:  "testdata",
		Rate: 44100,
		Output: scene.Output{
			Renderer: scene.Microphones, Layout: "ring:16:2+ceiling:4:3", CrossoverHz: 80,
			GainDB: -3, Mute: true, LimiterDB: -6,
			Compensate: true,
			Order:      3, Format: scene.FuMa, Decode: true,
			HRIR: "heads/kemar.sofa", Seat: scene.Some(vec(0.5, -0.25, 0)), YawDeg: 30,
			Microphones: []scene.Microphone{
				{Pattern: scene.FigureEight, Position: vec(-0.1, 0, 0.5), AzimuthDeg: 45, ElevationDeg: -10},
			},
		},
		Room: scene.Room{
			Use: "rooms/chapel", Reverb: scene.BothReverbs, Size: scene.Some(vec(12, 20, 8.3)), GainDB: -2,
			RotationDeg: 20, DriftDeg: 5, DriftPeriodS: 90,
			Timing: scene.Anchored, Facets: true, SendLaw: scene.ChowningSend, LateFollowsEarly: true,
			MergeMs: scene.Some(70.0), CrossoverMs: 20, Crossfade: scene.Log, Balance: 0.6,
			PredelayMs: 12, Stretch: 1.1, BeginMs: 5, EndMs: scene.Some(2000.0), AttackMs: 8, Decay: 0.9,
			Channels: [5]spatial.Wall{
				spatial.RightWall, spatial.LeftWall, spatial.BackWall, spatial.FrontWall, spatial.FrontWall,
			},
			Low:  scene.Filter{Type: scene.Shelf, Hz: 40, DB: 2},
			High: scene.Filter{Type: scene.Lowpass, Hz: 9000, DB: -3},
			Algorithmic: scene.Algorithmic{
				T60S: scene.Some(2.5), Absorption: [6]float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6},
				Damping: 0.3, Diffusion: 0.7, EarlyMs: 60,
				GainDB: -4, MinGainDB: -50, AntiPhase: true, RatioDB: scene.Some(12.0), Fit: true,
				NearM: 2, FarM: 30, ShelfDB: -12, ShelfHz: 4000,
			},
		},
	}
	want.AddSource(scene.Source{
		Name: "voice", File: "audio/voice.wav", Channel: 2, Loop: true, Paused: true,
		Position: vec(1, 2, 3), Type: scene.Plane, Motion: scene.Crossfaded,
		GainDB: -6, SendDB: scene.SilentDB, Mute: true, Solo: true,
		Air: true, CoreM: 0.5, Exponent: 1.5, Back: 0.25, FacingDeg: 180,
		Path: scene.Path{Share: true, Loop: true, Clip: true, Nodes: []scene.Node{
			{Position: vec(-20, 5, 0), Acceleration: 2, Bend: [2]spatial.Vec{{Y: 1}, {Y: 2}}},
			{T: 1, Position: vec(20, 5, 0)},
		}},
	})
	want.AddSource(scene.Source{
		Input: 3, Position: vec(0, 5, 0), Type: scene.Point, Motion: scene.Doppler,
		Direct: true, CoreM: 1, Exponent: 1, Back: 1,
		Path: scene.Path{Nodes: []scene.Node{{T: 1, Position: vec(-4, 7, 0)}, {T: 4, Position: vec(0, 3, 0)}}},
	})
	if got := load(t, "testdata/version1.toml"); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestTheDefaultsAreThePublishedOnes(t *testing.T) {
	spelt := loadText(t, `rate = 48000
output = { renderer = "wfs", layout = "ring:64:1.5", gain = 0, order = 1, format = "ambix" }
[room]
reverb = "convolution"
rotation = 0
gain = 0
timing = "mirror"
crossover_ms = 10
crossfade = "linear"
balance = 0.5
late_follows_early = false
predelay_ms = 0
stretch = 1
begin_ms = 0
attack_ms = 0
decay = 1
channels = ["left", "right", "front", "back", "ceiling"]
algorithmic = { absorption = 0.2, damping = 0.5, diffusion = 0.5, early_ms = 80, gain = 0 }
[[source]]
type = "point"
gain = 0
send = 0
direct = true
air = false
loop = false`)
	want := scene.Default()
	want.AddSource(scene.DefaultSource())
	if !reflect.DeepEqual(spelt, want) || want.Validate() != nil {
		t.Errorf("got  %+v\nwant %+v (%v)", spelt, want, want.Validate())
	}
}

func TestAScenePassedThroughAnEditorIsTheSameScene(t *testing.T) {
	clean := loadText(t, "[room]\nrotation = 90\nlow = { type = 'highpass', hz = 40.5 }\n"+
		"[[source]]\ntype = 'plane'\nair = true\nfile = 'a b\\né.wav'")
	typed := loadText(t, "\ufeffMy scene\r\n\r\n[Room]\r\nROTATION = 450\r\n[room.low]\r\nHz = 40,5\r\n"+
		"[Source]\r\nType = \"Plane\"\r\nair = True\r\nfile = \"a b\\né.wav\"\r\n")
	if !reflect.DeepEqual(typed, clean) {
		t.Errorf("got  %+v\nwant %+v", typed, clean)
	}
}

func TestBadScenesAreRefusedWithThePlaceAndTheCause(t *testing.T) {
	const voice = "[[source]]\nname = 'voice'\n"
	const circle = voice + "path = { shape = 'circle', radius = 1, seconds = 1 }\n"
	nodes := func(list string) string { return voice + "path = [" + list + "]" }
	for _, c := range []struct{ text, want string }{
		{"", "the file is empty"},
		{"[room]\n\nrotaton = 3", ":3: unknown key room.rotaton; the nearest known key is rotation"},
		{"[room]\npredelay = 3", "the nearest known key is predelay_ms"},
		{"[[sources]]", "the nearest known key is source"},
		{"[output]\nrate = 44100", "rate belongs above the first table"},
		{"version = 2\nnew_key = 1", ":1: version: the scene has format version 2"},
		{"rate = 1000000", "rate: 1000000 is out of range: it must be 8000 to 384000 Hz"},
		{"rate = 44100.5", "expected a whole number"},
		{"[room]\nbalance = nan", ":2: room.balance: expected a number"},
		{"[room]\ngain = inf", "out of range"},
		{"[room]\nrotation = -inf", "out of range"},
		{"[room]\ngain = '3'", "expected a number, not the text"},
		{"[room]\nsize = [12, 20]", "expected [width, depth, height]"},
		{"[room]\nsize = [12000, 20, 8]", "1 to 500 m"},
		{"[room]\ntiming = 'late'", `"late" is not one of mirror, anchored`},
		{"[room]\nchannels = ['left']", "five walls"},
		{"[room]\nbegin_ms = 50\nend_ms = 40", "must be later than"},
		{"[room.algorithmic]\nabsorption = [1, 1, 1, 1, 1, 1, 1]", "one number, or six"},
		{"[output]\nrenderer = 'microphones'", "needs at least one [[output.microphone]]"},
		{voice + "type = 'plane'\nposition = [0, 0]", `:1: source 1 ("voice"): a plane wave needs a direction`},
		{
			voice + "position = [0, 1001]",
			`:3: source.position: 1001 m away, which is past the limit of 1000 m, in source 1 ("voice")`,
		},
		{voice + "position = [0,5, 1,5]", "with points for decimals"},
		{voice + "file = 'a.wav'\ninput = 1", `source 1 ("voice"): has both a file and an input`},
		{strings.Repeat("[[source]]\n", 257), ":257: 257 sources are more than the limit of 256"},
		{nodes("{t = 0, position = [0, 1]}, {t = 1, position = [0, 344]}"), `("voice"): the path is supersonic`},
		{nodes("{t = 0, position = [0, 1]}, {t = 0, position = [0, 2]}"), "path node 2: its time (0) must be later"},
		{nodes("{t = 0, position = [0, 1]}, {share = 1, position = [0, 2]}"), "every node a t or every node a share"},
		{nodes("{position = [0, 1]}"), "give either t or share"},
		{nodes("{t = 0}"), "source.path.position is missing"},
		{nodes(strings.Repeat("{},", 10001)), "past the limit of 10000"},
		{voice + "path = { shape = 'circle', radius = 1, seconds = 1, turns = 1e12 }", "past the limit of 10000"},
		{voice + "path = { shape = 'square', radius = 1, seconds = 1 }", `there is no "square"`},
		{circle + "path_transforms = [{ subdivide = 1e9 }]", "past the limit of 10000"},
		{circle + "path_transforms = ['flip']", `:4: source.path_transforms: "flip" is not one of`},
		{"<asdf><reproduction_setup/></asdf>", "this is a loudspeaker layout, not a scene"},
		{"<speakerarray/>", "this is a loudspeaker layout, not a scene"},
		{`{"LoudspeakerLayout": {}}`, "this is a loudspeaker layout, not a scene"},
		{"1.5,0,0,-1,0,0,1\n", "this is a loudspeaker layout, not a scene"},
		{"version = 1\nrir = 'walls.wav'", "this is a room, not a scene"},
		{"<asdf><scene_setup>\n<source name='a'/></scene_setup></asdf>", `:2: source 1 ("a") has no <position>`},
		{"<asdf><scene_setup><source><position x='a' y='1'/></source></scene_setup></asdf>", "x: expected a number"},
		{"<asdf><scene_setup>", "XML syntax error"},
	} {
		path := write(t, filepath.Join(t.TempDir(), "a.toml"), c.text)
		_, _, err := scene.Load(path)
		if err == nil || !strings.HasPrefix(err.Error(), path+":") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.80q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestAFilterWithNoTypeIsWhatItsKeysDescribe(t *testing.T) {
	for keys, want := range map[string][2]scene.FilterType{
		"{}":                    {scene.NoFilter, scene.NoFilter},
		"{ hz = 500 }":          {scene.Highpass, scene.Lowpass},
		"{ hz = 500, db = -3 }": {scene.Shelf, scene.Shelf},
	} {
		room := loadText(t, "[room]\nlow = "+keys+"\nhigh = "+keys).Room
		if got := [2]scene.FilterType{room.Low.Type, room.High.Type}; got != want {
			t.Errorf("%s gives %v, want %v", keys, got, want)
		}
	}
}

func TestAPathInSharesOfNoFileIsWarnedOf(t *testing.T) {
	const text = "[[source]]\ninput = 1\npath = [{ share = 1, position = [1, 1] }]"
	_, warnings, err := scene.Load(write(t, filepath.Join(t.TempDir(), "a.toml"), text))
	if err != nil || !strings.Contains(fmt.Sprint(warnings), "source 1 stays at its first node") {
		t.Errorf("%q, %v", warnings, err)
	}
}

func FuzzLoad(f *testing.F) {
	fixture, err := os.ReadFile("testdata/version1.toml")
	must(f, err)
	for _, seed := range []string{
		string(fixture), ssrScene,
		"[[source]]\npath = {shape='spiral', radius=[1,2], rise=1, seconds=3, turns=0.1}\n" +
			"path_transforms = ['smooth', 'constant_speed', {subdivide=2}]",
	} {
		f.Add(seed)
	}
	path := filepath.Join(f.TempDir(), "a.toml")
	f.Fuzz(func(t *testing.T, text string) {
		if s, _, err := scene.Load(write(t, path, text)); err == nil {
			must(t, s.Validate())
		}
	})
}
