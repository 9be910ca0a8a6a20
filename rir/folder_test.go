package rir

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/spatial"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// folderWith returns a folder with that room.toml and five responses in each of the files.
func folderWith(t testing.TB, description string, files ...string) string {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "room.toml"), []byte(description), 0o644))
	for _, name := range files {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		must(t, audiofile.WriteAll(filepath.Join(dir, name), 44100, [][]float32{{1}, {2}, {3}, {4}, {5}}))
	}
	return dir
}

func TestVersionOneRoomStillLoads(t *testing.T) {
	got, err := Load(filepath.Join("testdata", "version1"))
	must(t, err)
	want := &Room{
		Name: "Five echoes", Credit: "Synthetic", Rate: 8000, Source: spatial.Vec{X: 1, Y: 4.5},
		Box: spatial.Shoebox{Size: spatial.Vec{X: 12, Y: 20, Z: 8.3}, Listener: spatial.Vec{Y: -2, Z: 1.6}},
	}
	for w := range want.Walls {
		want.Walls[w] = make([]float32, 8)
		want.Walls[w][w+1] = float32(w+1) / 8
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v; want %+v", got, want)
	}
}

func TestSaveKeepsTheRoomAndTheUsersFiles(t *testing.T) {
	dir := folderWith(t, "size = [3, 3, 3]", "walls.wav", "take 1.wav")
	want := noiseRoom()
	want.Name, want.Credit = "St \"Märy's\" \\ #1", "a\nrir = \"other.wav\""
	must(t, want.Save(dir))
	got, err := Load(dir)
	must(t, err)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%q, %q, %v came back as %q, %q, %v, or its samples changed",
			want.Name, want.Credit, want.Box, got.Name, got.Credit, got.Box)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 3 {
		t.Errorf("the folder holds %v; want the room and the user's take", entries)
	}
}

func TestFacetsAreStoredAsVersionTwo(t *testing.T) {
	dir, want := t.TempDir(), noiseRoom()
	version := func() string {
		must(t, want.Save(dir))
		got, err := Load(dir)
		must(t, err)
		hasFacets, err := HasFacets(dir)
		must(t, err)
		if !reflect.DeepEqual(got, want) || hasFacets != (want.Facets != nil) {
			t.Errorf("a room with %d facets came back changed, with %d", len(want.Facets), len(got.Facets))
		}
		text, err := os.ReadFile(filepath.Join(dir, "room.toml"))
		must(t, err)
		line, _, _ := strings.Cut(string(text), "\n")
		return line
	}
	want.Facets = []Facet{{22.5, 0, want.Walls[1]}, {-135, 55, want.Walls[0]}}
	withFacets := version()
	want.Facets = nil
	if without := version(); withFacets != "version = 2" || without != "version = 1" {
		t.Errorf("with facets it has %q, and without %q", withFacets, without)
	}
}

func TestFacetsAtAnotherRateKeepTheirLevel(t *testing.T) {
	dir := folderWith(t, "size = [9, 9, 9]\ndirections = [[0, 0]]", "walls.wav")
	impulse := make([]float32, 2000)
	impulse[1000] = 1
	must(t, audiofile.WriteAll(filepath.Join(dir, "facets.wav"), 88200, [][]float32{impulse}))
	r, err := Load(dir)
	must(t, err)
	near(t, "the length", float64(len(r.Facets[0].Response)), 1000, 0)
	near(t, "the gain", bandLevel(r.Facets[0].Response, r.Rate), 1, 0.01)
}

func TestFailedSaveLeavesTheEarlierRoom(t *testing.T) {
	dir, broken := folderWith(t, "size = [3, 3, 3]", "walls.wav"), noiseRoom()
	broken.Rate = 0
	if broken.Save(dir) == nil {
		t.Fatal("saved a room without a rate")
	}
	got, err := Load(dir)
	must(t, err)
	if got.Box.Size.X != 3 || got.Rate != 44100 {
		t.Errorf("the earlier room has become %v at %d Hz", got.Box, got.Rate)
	}
}

func TestRoomFileAsPeopleSaveIt(t *testing.T) {
	const clean = "name = \"Kölner Dom\"\nsize = [12, 20, 8.3]\nrir = 'my takes/wände.wav'\n"
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for form, text := range map[string]string{
		"clean": clean, "byte-order mark": "\ufeff" + clean, "UTF-16": string(wide),
		"Windows":   strings.NewReplacer("\n", "\r\n\r\n", "/", `\`, "ö", "\xf6", "ä", "\xe4").Replace(clean),
		"uppercase": strings.NewReplacer("name", "Name", "size", "SIZE").Replace(clean),
	} {
		got, err := Load(folderWith(t, text, "my takes/wände.wav"))
		if err != nil {
			t.Errorf("%s: %v", form, err)
			continue
		}
		box := centredBox(spatial.Vec{X: 12, Y: 20, Z: 8.3})
		if got.Name != "Kölner Dom" || got.Box != box || !slices.Equal(got.Walls[4], []float32{5}) {
			t.Errorf("%s: got %+v", form, got)
		}
	}
}

func TestLoadNamesWhatIsWrong(t *testing.T) {
	const size = "size = [12, 20, 8]\n"
	for want, text := range map[string]string{
		"room.toml:2": size + "lisener = [0, 0, 1]", "listener": size + "lisener = [0, 0, 1]",
		"size": `name = "x"`, "1 to 500 m": "size = [12000, 20000, 8000]", "newer nave": "version = 3\nshape = 1",
		"a scene": "[output]\ngain = 0", "outside the room": size + "listener = [7, 0, 1]",
		"1000 m": size + "source = [0, 2000, 0]", "gone.wav": size + `rir = "gone.wav"`,
		"need directions": size + `facets = "walls.wav"`, "facets.wav": size + "directions = [[0, 0]]",
		"direction 2": size + "directions = [[0, 0], [0, 91]]", "want 1 to 64": size + "directions = []",
		"gives 2 directions": size + "facets = 'walls.wav'\ndirections = [[0, 0], [9, 0]]",
	} {
		_, err := Load(folderWith(t, text, "walls.wav"))
		refused(t, err, want)
	}
	dir := folderWith(t, size)
	responses := filepath.Join(dir, "walls.wav")
	for want, channels := range map[string][][]float32{
		"needs five": {{1}, {1}}, "channel 2": {{1}, {math.MaxFloat32}, {1}, {1}, {1}},
		"120": {make([]float32, 121*8000)},
	} {
		must(t, audiofile.WriteAll(responses, 8000, channels))
		_, err := Load(dir)
		refused(t, err, want)
	}
	_, err := Load(responses)
	refused(t, err, "a room is a folder")
}

func FuzzLoad(f *testing.F) {
	stored, err := os.ReadFile(filepath.Join("testdata", "version1", "room.toml"))
	must(f, err)
	f.Add(string(stored))
	f.Add("size = [nan, 1, inf]")
	f.Add("size = [9, 9, 9]\nlistener = [nan, 0, 0]\nsource = [0, nan, 0]")
	f.Add("size = [9, 9, 9]\ndirections = [[0, 0], [90, 0], [180, 0], [270, 0], [0, 90]]")
	dir := folderWith(f, "", "walls.wav", "facets.wav")
	f.Fuzz(func(t *testing.T, text string) {
		must(t, os.WriteFile(filepath.Join(dir, "room.toml"), []byte(text), 0o644))
		r, err := Load(dir)
		if err == nil && !(checkSize(r.Box.Size) == nil && r.Box.Listener.Len() <= 1000 && r.Source.Len() <= 1000) {
			t.Errorf("accepted %+v with the source at %v", r.Box, r.Source)
		}
	})
}
