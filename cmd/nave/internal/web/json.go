package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/nave/nave/internal/format/finding"
)

var errBusy = errors.New("another import, download, advice or verdict is under way")

// jsonHandler makes a handler that replies with a result or an error, in JSON.
func jsonHandler[T any](work func(*http.Request) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var body []byte
		result, err := work(r)
		if err == nil {
			body, err = json.Marshal(result)
		}
		var tooLarge *http.MaxBytesError
		switch {
		case errors.As(err, &tooLarge):
			err = fmt.Errorf("that is more than the limit of %d MiB", tooLarge.Limit>>20)
			writeError(w, http.StatusRequestEntityTooLarge, err)
		case err != nil:
			writeError(w, http.StatusBadRequest, err)
		default:
			w.Header().Set("Content-Type", "application/json")
			_, _ = w.Write(body)
		}
	}
}

// heavyHandler is a jsonHandler that refuses while other heavy work runs, to leave
// the audio its processor.
func heavyHandler[T any](s *Server, work func(*http.Request) (T, error)) http.HandlerFunc {
	return jsonHandler(func(r *http.Request) (nothing T, _ error) {
		if !s.heavyWork.TryLock() {
			return nothing, errBusy
		}
		defer s.heavyWork.Unlock()
		return work(r)
	})
}

// unlessLocked refuses work that stores files while the show is locked.
func unlessLocked[T any](s *Server, work func(*http.Request) (T, error)) func(*http.Request) (T, error) {
	return func(r *http.Request) (nothing T, _ error) {
		if err := s.hub.Editor.CheckUnlocked(); err != nil {
			return nothing, err
		}
		return work(r)
	}
}

func writeError(w http.ResponseWriter, status int, err error) {
	body, _ := json.Marshal(struct {
		Error    string `json:"error"`
		Forcible bool   `json:"forcible,omitempty"`
	}{pageAdvice.Add(err.Error()), errors.Is(err, finding.NotImported)})
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(body)
}

// readJSON decodes a request's JSON.
func readJSON[T any](r *http.Request) (request T, err error) {
	const limit = 4 << 20
	decoder := json.NewDecoder(http.MaxBytesReader(nil, r.Body, limit))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&request)
	return request, err
}
