package web

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coder/websocket"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/scene"
)

const muteAll = `{"do": "set", "key": "output.mute", "value": true}`

func TestOtherSitesCannotDriveThePage(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	foreignHeaders := [][]string{
		{"Host", "other.example"},
		{"Origin", "http://other.example"},
		{"Origin", "null"},
		{"Sec-Fetch-Site", "cross-site"},
	}
	for _, header := range foreignHeaders {
		for route, method := range map[string]string{"api/command": "POST", "api/state": "GET", "api/events": "GET"} {
			status, _ := server.call(method, route, muteAll, header...)
			if status != http.StatusForbidden || server.current().Output.Mute {
				t.Errorf("%s with %v gives %d", route, header, status)
			}
		}
	}
	status, _ := server.call("POST", "api/command", muteAll, "Host", "localhost:8080")
	if status != http.StatusOK || !server.current().Output.Mute {
		t.Errorf("its own host gives %d", status)
	}
}

func TestTokenIsNeededBeyondLoopback(t *testing.T) {
	server := startServer(t, false, "sesame", func(*scene.Scene) {})
	if _, err := Listen(":0", server.hub, Options{}); !errors.Is(err, finding.NeedsToken) {
		t.Errorf("all addresses without a token give %v", err)
	}
	for route, want := range map[string]int{
		"":                       401,
		"api/state":              401,
		"api/state?token=wrong":  401,
		"api/state?token=sesame": 200,
	} {
		if status, _ := server.call("GET", route, ""); status != want {
			t.Errorf("/%s gives %d, want %d", route, status, want)
		}
	}
}

func TestTokenInTheAddressLeavesACookieThatStandsForIt(t *testing.T) {
	server := startServer(t, false, "sesame", func(*scene.Scene) {})
	cookiesFrom := func(address string) []*http.Cookie {
		answer := httptest.NewRecorder()
		server.http.Handler.ServeHTTP(answer, httptest.NewRequest("GET", address, nil))
		return answer.Result().Cookies()
	}
	if cookies := cookiesFrom(server.URL() + "-wrong"); len(cookies) > 0 {
		t.Errorf("a wrong token leaves %v", cookies)
	}
	cookies := cookiesFrom(server.URL())
	if len(cookies) != 1 {
		t.Fatalf("the token leaves %v", cookies)
	}
	cookie := cookies[0]
	if !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Path != "/" {
		t.Errorf("the cookie is %v", cookie)
	}
	address, _ := url.Parse(server.URL())
	if !strings.Contains(cookie.Name, address.Port()) || strings.Contains(cookie.Value, "sesame") {
		t.Errorf("%v must name the port, and not show the token", cookie)
	}
	for _, c := range []struct {
		header, value string
		want          int
	}{
		{"Cookie", cookie.Name + "=" + cookie.Value, 200},
		{"Cookie", cookie.Name + "=" + digest("wrong"), 401},
		{"Cookie", cookie.Name + "=", 401},
		{"Authorization", "Bearer sesame", 200},
		{"Authorization", "Bearer wrong", 401},
	} {
		if status, _ := server.call("GET", "api/state", "", c.header, c.value); status != c.want {
			t.Errorf("%s: %s gives %d, want %d", c.header, c.value, status, c.want)
		}
	}
}

func TestPageReachesNoFilesOutsideItsFolders(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	dir := filepath.Dir(server.path)
	outside := t.TempDir()
	err := errors.Join(
		os.Link(filepath.Join(dir, "voice.wav"), filepath.Join(outside, "secret.wav")),
		os.Symlink(outside, filepath.Join(dir, "link")),
	)
	if err != nil {
		t.Fatal(err)
	}
	relative, _ := filepath.Rel(dir, outside)
	for _, folder := range []string{outside, relative, "link", strings.ReplaceAll(relative, "/", `\`)} {
		for _, form := range []string{
			`{"do": "set", "source": 1, "key": "source.file", "value": %q}`,
			`{"do": "set", "key": "room.use", "value": %q}`,
			`{"do": "add", "name": %q}`,
			`{"do": "record", "name": %q}`,
		} {
			status, answer := server.call("POST", "api/command", fmt.Sprintf(form, folder+"/secret.wav"))
			if status != 400 || !strings.Contains(answer, "outside") {
				t.Errorf("%s through %s gives %d %s", form, folder, status, answer)
			}
		}
		server.call("POST", "api/command", fmt.Sprintf(`{"do": "save", "name": %q}`, folder+"/new.toml"))
	}
	if entries, _ := os.ReadDir(outside); len(entries) != 1 {
		t.Errorf("the other folder holds %v", entries)
	}
	_, answer := server.call("GET", "api/library", "")
	if strings.Contains(answer, "secret") || !strings.Contains(answer, "voice.wav") {
		t.Errorf("the library is %s", answer)
	}
	if status, _ := server.call("POST", "api/command", `{"do": "record", "name": "voice.wav"}`); status != 400 {
		t.Errorf("recording over a source gives %d", status)
	}
	if status, _ := server.call("GET", "..%2fserver.go", ""); status != 404 {
		t.Errorf("a path out of the page gives %d", status)
	}
}

func TestUploadsPastTheLimitAreRefused(t *testing.T) {
	server := startServer(t, false, "", func(*scene.Scene) {})
	request := httptest.NewRequest("POST", server.URL()+"api/import", nil)
	answer := httptest.NewRecorder()
	request.ContentLength = maxUploadBytes + 1
	server.http.Handler.ServeHTTP(answer, request)
	if answer.Code != http.StatusRequestEntityTooLarge || !strings.Contains(answer.Body.String(), "256 MiB") {
		t.Errorf("%d %s", answer.Code, answer.Body)
	}
}

func TestStalledBrowserDoesNotStopTheAudio(t *testing.T) {
	server := startServer(t, true, "", func(*scene.Scene) {})
	for _, route := range []string{"api/events", "api/sound"} {
		conn, _, err := websocket.Dial(t.Context(), server.URL()+route, nil)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = conn.CloseNow() }()
	}
	stalled := server.preview.subscribe()
	server.await("a full queue", func() bool { return len(stalled) == cap(stalled) })
	cycles := server.hub.Status.Get().Cycles
	server.await("the audio to go on", func() bool { return server.hub.Status.Get().Cycles > cycles+50 })
}
