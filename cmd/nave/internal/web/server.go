// Package web serves the control page: its files, the state of the running
// scene, the commands that change it and, without JACK, the sound.
package web

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/sys/workers"
	"github.com/nave/nave/scene"
)

// Options say how the page is served.
type Options struct {
	// Token is the secret that every request must show. It is needed beyond loopback.
	Token string
	// Preview, if set, is the sound that browsers may listen to.
	Preview *Preview
}

// Server serves the page of one hub.
type Server struct {
	hub     *control.Hub
	guard   guard
	preview *Preview

	http      http.Server
	url       string
	stop      context.CancelFunc
	requests  sync.RWMutex // read-locked by every request, so that Close can wait for them
	heavyWork sync.Mutex   // one import, download, advice or verdict at a time
	rooms     roomCache
}

// Listen starts to serve a hub whose engine has been started.
func Listen(address string, hub *control.Hub, o Options) (*Server, error) {
	bound, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("control page: %w", err)
	}
	if !bound.IP.IsLoopback() && o.Token == "" {
		return nil, finding.NeedsToken.Err(address)
	}
	listener, err := net.ListenTCP("tcp", bound)
	if err != nil {
		return nil, finding.NoPageAddress.Err(err)
	}
	name, _, _ := net.SplitHostPort(address)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{
		hub:     hub,
		guard:   newGuard(name, port, o.Token, bound.IP.IsLoopback()),
		preview: o.Preview,
		stop:    stop,
	}
	if bound.IP == nil || bound.IP.IsUnspecified() {
		name = "127.0.0.1"
	}
	s.url = "http://" + net.JoinHostPort(name, port) + "/"
	if o.Token != "" {
		s.url += "?token=" + url.QueryEscape(o.Token)
	}
	s.http = http.Server{
		Handler:           s.admitting(s.routes()),
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    64 << 10,
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ErrorLog:          log.New(noticeWriter{hub}, "control page: ", 0),
	}
	go func() {
		if err := s.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			hub.Report(fmt.Errorf("control page: %w", err))
		}
	}()
	return s, nil
}

// URL returns the page's address, with the token if there is one.
func (s *Server) URL() string { return s.url }

// Close ends every connection, and waits until nothing uses the hub.
func (s *Server) Close() {
	s.stop()
	_ = s.http.Close() // the listener is of no more use either way
	s.requests.Lock()
	defer s.requests.Unlock()
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", serveFile)
	mux.HandleFunc("GET /{file}", serveFile)
	mux.Handle("GET /api/params", jsonHandler(params))
	mux.Handle("GET /api/params/group", jsonHandler(groupParams))
	mux.Handle("GET /api/state", jsonHandler(s.wholeState))
	mux.Handle("GET /api/meters", jsonHandler(func(*http.Request) (meters, error) { return s.meters(), nil }))
	mux.HandleFunc("GET /api/events", s.serveEvents)
	mux.HandleFunc("GET /api/sound", s.serveSound)
	mux.Handle("POST /api/command", jsonHandler(s.command))
	mux.Handle("GET /api/library", jsonHandler(s.library))
	mux.Handle("GET /api/room", jsonHandler(s.roomFacts))
	mux.Handle("GET /api/responses", jsonHandler(s.responses))
	mux.Handle("GET /api/reflections", jsonHandler(s.reflections))
	mux.Handle("POST /api/files", heavyHandler(s, unlessLocked(s, s.storeFile)))
	mux.Handle("POST /api/layout", heavyHandler(s, unlessLocked(s, s.storeLayout)))
	mux.Handle("POST /api/judge", heavyHandler(s, s.judgeUpload))
	mux.Handle("POST /api/import", heavyHandler(s, unlessLocked(s, s.importRoom)))
	mux.Handle("POST /api/fetch/{name}", heavyHandler(s, unlessLocked(s, s.fetchRoom)))
	mux.Handle("POST /api/advice", heavyHandler(s, s.advise))
	mux.Handle("POST /api/venue", heavyHandler(s, s.judgeVenue))
	return mux
}

// admitting returns a handler that passes on what the guard admits, and reports a panic in routes.
func (s *Server) admitting(routes http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.requests.RLock()
		defer s.requests.RUnlock()
		panicked := workers.Catch(fmt.Sprintf("answering %.80q", r.URL.Path), func() error {
			if r.Context().Err() == nil && s.guard.admit(w, r) {
				routes.ServeHTTP(w, r)
			}
			return nil
		})
		if panicked != nil {
			s.hub.Report(fmt.Errorf("control page: %w", panicked))
			if r.Header.Get("Upgrade") == "" { // a websocket has been closed
				writeError(w, http.StatusInternalServerError, panicked)
			}
		}
	})
}

func params(*http.Request) ([]scene.Param, error) { return scene.Params(), nil }

func groupParams(*http.Request) ([]scene.Param, error) { return scene.GroupParams(), nil }

// noticeWriter turns the HTTP server's log into notices.
type noticeWriter struct{ hub *control.Hub }

func (n noticeWriter) Write(line []byte) (int, error) {
	n.hub.Report(errors.New(string(line)))
	return len(line), nil
}
