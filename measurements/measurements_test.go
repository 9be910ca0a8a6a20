package measurements

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/spatial"
)

// chapel returns an entry and its file: a direct sound of 0.5 and an echo of 0.25.
func chapel(t *testing.T) (Entry, []byte) {
	w, silent := make([]float32, 2000), make([]float32, 2000)
	path := filepath.Join(t.TempDir(), "chapel.wav")
	w[100], w[500] = 0.5, 0.25
	err := audiofile.WriteAll(path, 16000, [][]float32{w, w, silent, silent})
	content, readErr := os.ReadFile(path)
	if err := errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	return Entry{
		Name: "chapel", Title: "Chapel", Credit: "Synthetic", Licence: "CC0",
		Size: spatial.Vec{X: 8, Y: 16, Z: 6}, DistanceM: 2,
		files: []file{{"chapel.wav", int64(len(content)), fmt.Sprintf("%x", sha256.Sum256(content))}},
	}, content
}

func mirror(t *testing.T, serve http.HandlerFunc) string {
	server := httptest.NewServer(serve)
	t.Cleanup(server.Close)
	return server.URL
}

func TestFetchDownloadsChecksAndImports(t *testing.T) {
	entry, content := chapel(t)
	var progress bytes.Buffer
	entry.files[0].name = "St. Mary's #1.wav"
	address := mirror(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/St. Mary's #1.wav" {
			_, _ = w.Write(content)
		}
	})
	room, _, err := entry.Fetch(t.Context(), FetchOptions{Progress: &progress, Mirror: address})
	if err != nil {
		t.Fatal(err)
	}
	var echo float32
	for _, x := range room.Walls {
		echo += x[400]
	}
	if echo < 0.249 || echo > 0.251 || room.Credit != "Synthetic. CC0" || int64(progress.Len()) != entry.Bytes() {
		t.Errorf("echo %g, credit %q, progress %d; want half of 1/2 m, the licence and %d bytes",
			echo, room.Credit, progress.Len(), entry.Bytes())
	}
}

func TestFetchRefusesBadDownloads(t *testing.T) {
	entry, content := chapel(t)
	changed := slices.Clone(content)
	changed[len(changed)-1]++
	for _, c := range []struct {
		want           string
		status, length int
		body           []byte
	}{
		{"cut short", 200, len(content), content[:1000]},
		{"cut short", 200, 1000, content[:1000]},
		{"checksum", 200, len(content), changed},
		{"checksum", 200, 2 * len(content), slices.Repeat(content, 2)},
		{"404", 404, 0, nil},
	} {
		address := mirror(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", fmt.Sprint(c.length))
			w.WriteHeader(c.status)
			_, _ = w.Write(c.body)
		})
		_, _, err := entry.Fetch(t.Context(), FetchOptions{Mirror: address})
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "chapel.wav") {
			t.Errorf("the error is %v; want the file's name and %q", err, c.want)
		}
	}
}

func TestInterruptEndsAStalledDownload(t *testing.T) {
	entry, _ := chapel(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	_, _, err := entry.Fetch(ctx, FetchOptions{Mirror: mirror(t, func(_ http.ResponseWriter, r *http.Request) {
		interrupt()
		<-r.Context().Done()
	})})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v; want the interrupt", err)
	}
}

func TestOpenFindsRoomsByFolderAndByName(t *testing.T) {
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	base := t.TempDir()
	installed, _ := Dir()
	for name, dir := range map[string]string{
		"installed": filepath.Join(installed, "crypt"), "hidden": filepath.Join(installed, "hall"),
		"beside the scene": filepath.Join(base, "hall"),
	} {
		room := rir.Room{Name: name, Rate: 16000, Box: spatial.Shoebox{Size: spatial.Vec{X: 5, Y: 5, Z: 5}}}
		room.Walls = [5][]float32{{1}, {1}, {1}, {1}, {1}}
		if err := room.Save(dir); err != nil {
			t.Fatal(err)
		}
	}
	if crypt := (Entry{Name: "crypt"}); !crypt.Outdated() || Catalogue()[0].Outdated() {
		t.Error("want a room without facets to be outdated, and one that is not installed not to be")
	}
	if _, err := Open("", base, 100); err == nil || !strings.Contains(err.Error(), "100 Hz") {
		t.Errorf("at 100 Hz the error is %v", err)
	}
	if got := Installed(); !slices.Equal(got, []string{"crypt", "hall"}) {
		t.Errorf("installed are %v", got)
	}
	for use, want := range map[string]string{
		"": "Simulated church", "simulated": "Simulated church", "crypt": "installed",
		"hall": "beside the scene", "hall/room.toml": "beside the scene",
	} {
		if room, err := Open(use, base, 8000); err != nil {
			t.Errorf("%q: %v", use, err)
		} else if room.Name != want || room.Rate != 8000 {
			t.Errorf("%q is %q at %d Hz; want %q at 8000", use, room.Name, room.Rate, want)
		}
	}
	for use, want := range map[string]finding.Kind{"Heslington": finding.NotFetched, "nowhere": finding.NoSuchRoom} {
		if _, err := Open(use, base, 8000); !errors.Is(err, want) {
			t.Errorf("%q: the error is %v; want %q", use, err, want)
		}
	}
}
