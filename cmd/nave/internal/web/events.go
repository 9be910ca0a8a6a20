package web

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"net/http"
	"time"

	"github.com/coder/websocket"
)

const (
	frameInterval = time.Second / 30
	stallLimit    = 10 * time.Second // a browser that reads nothing for so long is dropped
)

type event struct {
	State  *state `json:"state,omitempty"`
	Meters meters `json:"meters"`
}

// messageSource waits for the next message of a stream.
type messageSource func(context.Context) ([]byte, error)

// stream sends a browser whatever next gives, until one of them fails. Each
// browser pulls at its own pace, so one that stalls holds up nothing else.
func stream(w http.ResponseWriter, r *http.Request, kind websocket.MessageType, next messageSource) {
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return // Accept has answered
	}
	defer func() { _ = conn.CloseNow() }()
	ctx := conn.CloseRead(r.Context())
	for {
		message, err := next(ctx)
		if err != nil {
			return
		}
		writing, cancel := context.WithTimeout(ctx, stallLimit)
		err = conn.Write(writing, kind, message)
		cancel()
		if err != nil {
			return
		}
	}
}

func (s *Server) serveEvents(w http.ResponseWriter, r *http.Request) {
	frames := time.NewTicker(frameInterval)
	defer frames.Stop()
	tracker := &stateTracker{server: s}
	stream(w, r, websocket.MessageText, func(ctx context.Context) ([]byte, error) {
		select {
		case <-frames.C:
			return json.Marshal(event{tracker.changes(), s.meters()})
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	})
}

func (s *Server) serveSound(w http.ResponseWriter, r *http.Request) {
	if s.preview == nil {
		http.Error(w, "the sound goes to JACK; nave ui sends it here", http.StatusNotFound)
		return
	}
	chunks := s.preview.subscribe()
	defer s.preview.unsubscribe(chunks)
	var message []byte
	stream(w, r, websocket.MessageBinary, func(ctx context.Context) (_ []byte, err error) {
		select {
		case chunk := <-chunks:
			message, err = binary.Append(message[:0], binary.LittleEndian, chunk)
			return message, err
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	})
}
