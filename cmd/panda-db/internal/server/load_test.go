package server

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/panda-db/panda-db/query"
)

// occupy sends a query that never ends, and returns how to leave.
func (s *site) occupy() (leave func()) {
	ctx, cancel := context.WithCancel(s.t.Context())
	var sent sync.WaitGroup
	sent.Go(func() { s.do(s.request(ctx, "POST /api/v1/query", strings.NewReader(endlessCount))) })
	return func() { cancel(); sent.Wait() }
}

func (s *site) awaitQueries(running, waiting int) {
	s.t.Helper()
	eventually(s.t, fmt.Sprintf("%d queries run and %d wait", running, waiting), func() bool {
		return len(s.queries.running) == running && s.queries.waiting.Load() == int64(waiting)
	})
}

// beginStream returns once the first answer has come.
func (s *site) beginStream(request string) (rest *bufio.Scanner, body io.Closer) {
	raw, err := s.client.Do(s.request(s.t.Context(), "POST /api/v1/query/stream", strings.NewReader(request)))
	succeed(s.t, err)
	rest = bufio.NewScanner(raw.Body)
	if !rest.Scan() || !strings.HasPrefix(rest.Text(), `{"answer":`) {
		s.t.Fatalf("the stream begins with %q", rest.Text())
	}
	return rest, raw.Body
}

func lastLine(lines *bufio.Scanner) (last string) {
	for lines.Scan() {
		last = lines.Text()
	}
	return last
}

func TestOverloadIsRefusedAndPasses(t *testing.T) {
	s := newSite(t, Options{MaxQueries: 1}, func(s *Server) { s.queries.maxWaiting = 2 })
	leaveRunning := s.occupy()
	s.awaitQueries(1, 0)
	leaveWaiting := s.occupy()
	patient := make(chan response)
	go func() { patient <- s.send("POST /api/v1/query", labRequest) }()
	s.awaitQueries(1, 2)

	if got := s.send("POST /api/v1/query/stream", labRequest).expect(http.StatusTooManyRequests); got.header.Get("Retry-After") == "" {
		t.Error("the refusal does not say when to try again")
	}
	s.send("GET /api/v1/labels?graph=lab", "").expect(http.StatusOK)
	s.send("GET /metrics", "").expect(http.StatusOK, `panda_db_requests_waiting{kind="queries"} 2`)

	leaveWaiting()
	s.awaitQueries(1, 1)
	leaveRunning()
	(<-patient).expect(http.StatusOK, `"rank":1,"cost":5`)
	s.awaitQueries(0, 0)
}

func TestOverloadEndsALongWait(t *testing.T) {
	s := newSite(t, Options{MaxQueries: 1}, func(s *Server) { s.queries.maxWait = time.Millisecond })
	defer s.occupy()()
	s.awaitQueries(1, 0)
	s.send("POST /api/v1/query", labRequest).expect(http.StatusServiceUnavailable, "busy")
}

func TestOverloadByOneQueryEndsAtMaxTime(t *testing.T) {
	s := newSite(t, Options{MaxTime: 300 * time.Millisecond})
	s.send("POST /api/v1/query", strings.Replace(endlessCount, "{", `{"timeout": "1h", `, 1)).expect(http.StatusUnprocessableEntity, "time limit")
	s.send("POST /api/v1/query/stream", endlessStream).expect(http.StatusOK, `{"result":{"status":"timeout"`)
}

func TestConcurrentClientThatLeavesEndsItsStream(t *testing.T) {
	s := newSite(t, Options{})
	_, body := s.beginStream(endlessStream)
	succeed(t, body.Close())
	s.awaitQueries(0, 0)
	s.send("GET /metrics", "").expect(http.StatusOK, `panda_db_queries_total{status="canceled"} 1`)
}

func TestConcurrentShutdownEndsAStreamWithItsResult(t *testing.T) {
	s := newSite(t, Options{}, func(s *Server) { s.grace = time.Millisecond })
	rest, body := s.beginStream(endlessStream)
	defer body.Close()
	stopped := make(chan error)
	go func() { stopped <- s.stop() }()
	if last := lastLine(rest); !strings.HasPrefix(last, `{"result":{"status":"canceled"`) {
		t.Errorf("the stream ends with %s", last)
	}
	succeed(t, <-stopped)
}

// Each change moves both edges at x together, so a reply that mixed two versions would show other costs.
func TestConcurrentClientsSeeWholeVersions(t *testing.T) {
	s := newSite(t, Options{MaxQueries: 4, AllowWrites: true})
	var clients sync.WaitGroup
	for client := range 24 {
		clients.Go(func() {
			for round := range 5 {
				switch shift := client + round; {
				case client < 2:
					const edge = `{"op": "set_edge", "source": "x", "target": %q, "weight": %d}` + "\n"
					s.send("POST /api/v1/changes?graph=lab", fmt.Sprintf(edge+edge, "b1", 2+10*shift, "a2", 4+10*shift)).expect(http.StatusOK)
				case client < 5:
					s.send("GET /workbench/map?graph=lab", "").expect(http.StatusOK, "Gamma")
					s.send("GET /api/v1/neighbours?graph=lab&id=x", "").expect(http.StatusOK, `"degree":3`)
				default:
					got := costs(decode[query.Result](s.send("POST /api/v1/query", labRequest)).Answers)
					if len(got) != 2 || int(got[0])%10 != 5 || !slices.Equal(got, []float64{got[0], got[0] + 2}) {
						t.Errorf("the costs are %v", got)
					}
				}
			}
		})
	}
	clients.Wait()
	succeed(t, s.db.Check(t.Context(), "lab"))
}
