package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"mime/multipart"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// succeed makes a request that must succeed, and decodes its answer.
func succeed[T any](server *testServer, method, route, body string, headers ...string) (result T) {
	server.t.Helper()
	status, answer := server.call(method, route, body, headers...)
	if err := json.Unmarshal([]byte(answer), &result); status != 200 || err != nil {
		server.t.Fatalf("%s %.80s gives %d %.200s, %v", route, body, status, answer, err)
	}
	return result
}

func TestCommandsFindASourceByItsID(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	run := func(format string, id int) {
		succeed[receipt](server, "POST", "api/command", fmt.Sprintf(format, id))
	}
	second := succeed[receipt](server, "POST", "api/command", `{"do": "add"}`).Source
	third := succeed[receipt](server, "POST", "api/command", `{"do": "add"}`).Source
	run(`{"do": "remove", "source": %d}`, second)
	run(`{"do": "set", "source": %d, "key": "source.gain", "value": -8}`, third)
	sources := server.current().Sources
	if len(sources) != 2 || sources[0].GainDB != 0 || sources[1].ID != third || sources[1].GainDB != -8 {
		t.Errorf("the sources are %+v", sources)
	}
	again := fmt.Sprintf(`{"do": "remove", "source": %d}`, second)
	if status, _ := server.call("POST", "api/command", again); status != 400 || len(server.current().Sources) != 2 {
		t.Errorf("removing it again gives %d", status)
	}
}

func TestBadCommandsAreRefusedByNameAndChangeNothing(t *testing.T) {
	server := serveFileAt(t, writeScene(t, plainOutput+twoVoices+threeCues))
	before := server.current()
	cue := before.Cues[0].ID
	for body, want := range map[string]string{
		`{"do": "recall", "id": 99}`:                                   "no cue",
		`{"do": "delete_cue", "id": 99}`:                               "no longer there",
		`{"do": "remove_group", "id": 99}`:                             "no group",
		`{"do": "set", "key": "group.gain", "source": 1, "value": -3}`: "no group",
		`{"do": "lock", "value": "yes"}`:                               "true or false",
		`{"do": "add_file", "name": "missing.wav"}`:                    "missing.wav",
		`{"do": "add_file", "name": "../voice.wav"}`:                   "outside",
		fmt.Sprintf(`{"do": "cue_fade", "id": %d, "value": "2"}`, cue): "needs a number",
		fmt.Sprintf(`{"do": "cue_time", "id": %d, "value": -1}`, cue):  "out of range",
		fmt.Sprintf(`{"do": "move_cue", "id": %d}`, cue):               "needs a number",
	} {
		status, answer := server.call("POST", "api/command", body)
		if status != 400 || !strings.Contains(answer, want) {
			t.Errorf("%s gives %d %s", body, status, answer)
		}
	}
	if !server.current().Equal(before) {
		t.Error("the scene has changed")
	}
}

func TestResponsesAreDrawnAsTheyAreShaped(t *testing.T) {
	server := startServer(t, false, "", func(s *scene.Scene) {
		s.Room.PredelayMs = 200
		s.Room.BeginMs = 50
		s.Room.Stretch = 1.5
		s.Room.EndMs.Value = 600
		s.Room.EndMs.Set = true
	})
	drawn := succeed[responses](server, "GET", "api/responses", "")
	timeMs := func(column int) float64 { return drawn.LengthMs * math.Pow(float64(column)/responseColumns, 2) }
	sounds := func(db float64) bool { return db > scene.SilentDB }
	first := slices.IndexFunc(drawn.LateDB[0], sounds)
	if early := slices.IndexFunc(drawn.EarlyDB[0], sounds); early >= 0 {
		first = min(first, early)
	}
	last := responseColumns - 1
	for last > 0 && !sounds(drawn.LateDB[0][last]) {
		last--
	}
	if math.Abs(timeMs(first)-(200+1.5*50)) > 15 || math.Abs(timeMs(last)-(200+1.5*600)) > 30 {
		t.Errorf("the response is drawn from %.0f to %.0f ms", timeMs(first), timeMs(last))
	}
}

// formOf returns a form with fields and the file "Old Crypt.wav".
func formOf(t *testing.T, fields map[string]string, channels ...[]float32) (body, contentType string) {
	path := filepath.Join(t.TempDir(), "crypt.wav")
	if err := audiofile.WriteAll(path, 16000, channels); err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var text bytes.Buffer
	form := multipart.NewWriter(&text)
	for field, value := range fields {
		_ = form.WriteField(field, value)
	}
	file, _ := form.CreateFormFile("file", "Old Crypt.wav")
	_, _ = file.Write(content)
	_ = form.Close()
	return text.String(), form.FormDataContentType()
}

func TestImportAdvisesThePagesControlsAndNoFlag(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	field := ambiXResponse()
	reversed := slices.Clone(field[0])
	slices.Reverse(reversed)
	for _, c := range []struct {
		route    string
		fields   map[string]string
		channels [][]float32
		want     string
	}{
		{"import", nil, field[:1], "Width, Depth and Height"},
		{"import", nil, field, "choose the Format"},
		{"import", map[string]string{"format": "fuma"}, field, "again with that Format"},
		{"import", nil, [][]float32{reversed}, `"forcible":true`},
		{"import", map[string]string{"force": "yes"}, [][]float32{reversed}, "was forced"},
		{"judge", nil, field, "an impulse response"},
	} {
		body, contentType := formOf(t, c.fields, c.channels...)
		_, answer := server.call("POST", "api/"+c.route, body, "Content-Type", contentType)
		if !strings.Contains(answer, c.want) || strings.Contains(answer, "--") {
			t.Errorf("want %q and no flag: %s", c.want, answer)
		}
	}
}

func TestUploadedRoomHasWhatItsFormSays(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	response := rir.Church(16000).Walls[0]
	response[0] = 1
	fields := map[string]string{"width": "11", "depth": "23", "height": "7", "distance": "4"}
	body, contentType := formOf(t, fields, response)

	// The second import must not replace the first.
	for _, folder := range []string{"room-old-crypt", "room-old-crypt-2"} {
		succeed[rir.Report](server, "POST", "api/import", body, "Content-Type", contentType)
		room, err := rir.Load(server.current().Resolve(folder))
		if err != nil {
			t.Fatal(err)
		}
		low, high := room.Box.Corners()
		size := high.Sub(low)
		if size.Sub(spatial.Vec{X: 11, Y: 23, Z: 7}).Len() > 1e-6 || room.Source.Len() != 4 {
			t.Errorf("the room measures %v, with its source at %v", size, room.Source)
		}
		if use := server.current().Room.Use; use != folder {
			t.Errorf("the scene uses %q, want %q", use, folder)
		}
	}
}
