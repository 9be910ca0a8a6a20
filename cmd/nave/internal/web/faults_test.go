package web

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/coder/websocket"

	"github.com/nave/nave/scene"
)

func (server *testServer) awaitNotice(part string) {
	server.t.Helper()
	server.await("a notice with "+part, func() bool { return strings.Contains(fmt.Sprint(server.hub.Recent()), part) })
}

func TestPanicInAHandlerIsReportedAndAnswered(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	faulty := heavyHandler(server.Server, func(*http.Request) (advice, error) { panic("broken advice") })
	// The second request shows that the first has not kept heavy work locked.
	for range 2 {
		answer := httptest.NewRecorder()
		server.admitting(faulty).ServeHTTP(answer, httptest.NewRequest("POST", server.URL()+"api/advice", nil))
		if answer.Code != http.StatusInternalServerError || !strings.Contains(answer.Body.String(), "broken advice") {
			t.Errorf("the answer is %d %s", answer.Code, answer.Body)
		}
	}
	server.awaitNotice("broken advice")
	server.awaitSound(true)
}

func TestPanicInAStreamIsReportedAndEndsOnlyThatStream(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	faulty := httptest.NewServer(server.admitting(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		stream(w, r, websocket.MessageText, func(context.Context) ([]byte, error) { panic("broken stream") })
	})))
	defer faulty.Close()
	conn, _, err := websocket.Dial(t.Context(), faulty.URL, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.CloseNow() }()
	if _, _, err := conn.Read(t.Context()); err == nil {
		t.Error("the stream stays open")
	}
	server.awaitNotice("broken stream")
	server.awaitSound(true)
}

func TestPanicInThePreviewCostsOnlyItsChunks(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	preview := &Preview{hub: server.hub, listeners: map[chan []float32]struct{}{}}
	chunks := preview.subscribe()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	calls := 0
	preview.run(ctx, func(_, out [][]float32) {
		out[0][0] = 1
		calls++
		if calls < 3 {
			panic("broken preview")
		}
		stop()
	})
	for i, want := range []float32{0, 0, 1} {
		if got := (<-chunks)[0]; got != want {
			t.Errorf("chunk %d starts with %g, want %g", i, got, want)
		}
	}
	if notices := server.hub.Recent(); len(notices) != 1 || !strings.Contains(notices[0].Text, "broken preview") {
		t.Errorf("the notices are %v", notices)
	}
}
