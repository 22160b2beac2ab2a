package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/panda-db/panda-db/engine"
	"github.com/panda-db/panda-db/query"
)

// replyWriter notes the status, and gives up on a client that stops reading.
type replyWriter struct {
	http.ResponseWriter
	status int
}

func (w *replyWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *replyWriter) WriteHeader(status int) {
	w.status = status
	w.ResponseWriter.WriteHeader(status)
}

func (w *replyWriter) Write(data []byte) (written int, err error) {
	const piece = 256 << 10
	for written < len(data) && err == nil {
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(patience))
		var n int
		n, err = w.ResponseWriter.Write(data[written:min(len(data), written+piece)])
		written += n
	}
	return written, err
}

type object = map[string]any

func reply(w http.ResponseWriter, status int, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n')) // A client that has left cannot be told.
	return nil
}

// lines is a reply of one JSON object a line, each sent at once.
type lines struct {
	w        http.ResponseWriter
	hasBegun bool
}

func (l *lines) send(key string, value any) error {
	if !l.hasBegun {
		l.hasBegun = true
		l.w.Header().Set("Content-Type", "application/x-ndjson")
	}
	if err := json.NewEncoder(l.w).Encode(object{key: value}); err != nil {
		return err
	}
	return http.NewResponseController(l.w).Flush()
}

// finish sends the last line. An error that precedes all lines is returned instead, to get a status of its own.
func (s *Server) finish(l *lines, r *http.Request, result any, err error) error {
	switch {
	case err == nil:
		_ = l.send("result", result)
	case l.hasBegun:
		_ = l.send("error", s.explain(r, err).message)
	default:
		return err
	}
	return nil
}

// refusal is an error as a client gets it.
type refusal struct {
	status  int
	message string
}

func (e *refusal) Error() string { return e.message }

func refuse(status int, format string, args ...any) *refusal {
	return &refusal{status, fmt.Sprintf(format, args...)}
}

func (s *Server) fail(w http.ResponseWriter, r *http.Request, err error) {
	told := s.explain(r, err)
	if told.status == http.StatusTooManyRequests || told.status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	_ = reply(w, told.status, object{"error": told.message})
}

// explain logs a failure of the server's own, and tells the client of it without saying where the database is.
func (s *Server) explain(r *http.Request, err error) *refusal {
	if known := knownRefusal(err); known != nil {
		return known
	}
	s.Log.Printf("%s: %v", r.Pattern, err)
	if text := err.Error(); !strings.Contains(text, s.Location) && !strings.ContainsAny(text, `/\`) {
		return &refusal{http.StatusInternalServerError, text}
	}
	return refuse(http.StatusInternalServerError, "the server failed; its log says why")
}

func knownRefusal(err error) *refusal {
	if known, ok := errors.AsType[*refusal](err); ok {
		return known
	}
	if large, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return refuse(http.StatusRequestEntityTooLarge, "the request is larger than %s", humanize.IBytes(uint64(large.Limit)))
	}
	switch _, isMistake := errors.AsType[*query.Error](err); {
	case isMistake:
		return &refusal{http.StatusBadRequest, err.Error()}
	case errors.Is(err, engine.ErrNoNode):
		return &refusal{http.StatusNotFound, err.Error()}
	case errors.Is(err, engine.ErrNoGraph), errors.Is(err, engine.ErrNoDatabase):
		return refuse(http.StatusNotFound, `there is no such graph; set "graph" to one of those that /api/v1/graphs lists`)
	case errors.Is(err, engine.ErrExists):
		return refuse(http.StatusConflict, "a graph of this name exists; choose another name, or replace or append to it")
	case errors.Is(err, engine.ErrInUse):
		return refuse(http.StatusServiceUnavailable, "another program is writing to the database; try again when it has finished")
	case errors.Is(err, context.Canceled):
		return refuse(http.StatusServiceUnavailable, "the request was cancelled, by its client or because the server is stopping")
	case errors.Is(err, context.DeadlineExceeded):
		return refuse(http.StatusUnprocessableEntity, "the request could not be finished within its time limit")
	case errors.Is(err, engine.ErrMemory):
		return refuse(http.StatusUnprocessableEntity, "the request could not be finished within its memory limit")
	}
	return nil
}
