package web

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/cmd/nave/internal/demo"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// testServer is a page and a real engine behind it, playing a looping voice in front.
type testServer struct {
	*Server
	t    testing.TB
	path string
}

// startServer plays to the scene's array, or with preview as nave ui does.
func startServer(t testing.TB, preview bool, token string, edit func(*scene.Scene)) *testServer {
	t.Helper()
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	s := scene.Default()
	s.Dir = t.TempDir()
	voice := scene.DefaultSource()
	voice.Name = "voice"
	voice.File = "voice.wav"
	voice.Loop = true
	phrase := demo.Phrase(48000)[4800:96000]
	if err := audiofile.WriteAll(s.Resolve(voice.File), 48000, [][]float32{phrase}); err != nil {
		t.Fatal(err)
	}
	s.AddSource(voice)
	edit(s)
	return serve(t, control.New(s, filepath.Join(s.Dir, "scene.toml")), preview, token)
}

// plainOutput makes a scene that is quick to start and cheap to play.
const plainOutput = `rate = 16000
[output]
renderer = "panning"
layout = "quad"
`

// writeScene stores a scene's text in a new folder, beside a voice.wav.
func writeScene(t testing.TB, text string) (path string) {
	t.Helper()
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	dir := t.TempDir()
	writeAudio(t, filepath.Join(dir, "voice.wav"), demo.Phrase(lowRate))
	path = filepath.Join(dir, "concert.toml")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

const lowRate = 16000

func writeAudio(t testing.TB, path string, channels ...[]float32) string {
	t.Helper()
	if err := audiofile.WriteAll(path, lowRate, channels); err != nil {
		t.Fatal(err)
	}
	return path
}

// serveFileAt plays a scene file as nave live does.
func serveFileAt(t testing.TB, path string) *testServer {
	t.Helper()
	document, _, err := scene.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return serve(t, control.Open(document, document.Scene(), 0), false, "")
}

func serve(t testing.TB, hub *control.Hub, preview bool, token string) *testServer {
	t.Helper()
	server := &testServer{t: t}
	server.path, _ = hub.File.State()
	o := Options{Token: token}
	play := func(ctx context.Context) { playArray(ctx, hub) }
	var err error
	if preview {
		o.Preview, _, err = NewPreview(hub)
		play = o.Preview.Run
	} else {
		_, err = hub.Start(engine.Options{})
	}
	if err == nil {
		server.Server, err = Listen("127.0.0.1:0", hub, o)
	}
	if err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() {
		play(t.Context())
		close(ended)
	}()
	t.Cleanup(func() {
		<-ended
		server.Close()
		_ = hub.Close()
	})
	return server
}

func playArray(ctx context.Context, hub *control.Hub) {
	status := control.Status{Connected: true}
	e := hub.Engine()
	out := testenv.Planar(len(e.Channels()), 8*spatial.Block)
	for ctx.Err() == nil {
		began := time.Now()
		e.Process(nil, out)
		status.Load += 0.03 * (time.Since(began).Seconds()*float64(e.Rate())/float64(len(out[0])) - status.Load)
		hub.Status.Set(status)
		time.Sleep(20 * time.Millisecond)
	}
}

func (server *testServer) current() *scene.Scene {
	s, _ := server.hub.Scene()
	return s
}

func (server *testServer) await(what string, holds func() bool) {
	server.t.Helper()
	testenv.Eventually(server.t, what, holds)
}

func (server *testServer) awaitSound(sounding bool) {
	server.t.Helper()
	server.await(fmt.Sprint("sound to be ", sounding), func() bool {
		peak := slices.Max(server.hub.Engine().Meters().Outputs)
		return sounding && peak > 0.001 || !sounding && peak < 1e-6
	})
}

// call makes a request with pairs of header names and values, and returns its answer.
func (server *testServer) call(method, route, body string, headers ...string) (status int, answer string) {
	server.t.Helper()
	address, _, _ := strings.Cut(server.URL(), "?")
	request, err := http.NewRequestWithContext(server.t.Context(), method, address+route, strings.NewReader(body))
	if err != nil {
		server.t.Fatal(err)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
		if headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		server.t.Fatal(err)
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}
