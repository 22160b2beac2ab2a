package server

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"

	"github.com/panda-db/panda-db/cmd/panda-db/internal/render"
	"github.com/panda-db/panda-db/query"
)

// The routes in this file serve only the page that is built into the same binary, and change with it.

func (s *Server) session(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK, object{"authorized": s.isAuthorized(r), "writable": s.AllowWrites, "max_upload": s.MaxUploadBytes})
}

func (s *Server) suggestions(w http.ResponseWriter, r *http.Request) error {
	suggestions, err := s.db.Suggest(r.Context(), r.URL.Query().Get("graph"))
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, suggestions)
}

func (s *Server) overview(w http.ResponseWriter, r *http.Request) error {
	overview, err := s.db.Overview(r.Context(), r.URL.Query().Get("graph"))
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, overview)
}

// locate reads its body before it takes the one turn that maps have.
func (s *Server) locate(w http.ResponseWriter, r *http.Request) error {
	var wanted struct {
		Graph string
		IDs   []string
	}
	if err := readJSON(w, r, &wanted); err != nil {
		return err
	}
	const maxLocated = 4000
	return s.maps.run(r.Context(), func(ctx context.Context) error {
		places, err := s.db.Locate(ctx, wanted.Graph, wanted.IDs[:min(len(wanted.IDs), maxLocated)])
		if err != nil {
			return err
		}
		return reply(w, http.StatusOK, places)
	})
}

// parsePattern counts a mistake as an ordinary reply: most of what is half typed is one.
func parsePattern(w http.ResponseWriter, r *http.Request) error {
	var text string
	if err := readJSON(w, r, &text); err != nil {
		return err
	}
	pattern, err := query.Parse(text)
	if err != nil {
		return reply(w, http.StatusOK, object{"mistake": err.Error()})
	}
	return reply(w, http.StatusOK, object{"pattern": pattern})
}

func printPattern(w http.ResponseWriter, r *http.Request) error {
	var pattern query.Pattern
	if err := readJSON(w, r, &pattern); err != nil {
		return err
	}
	if !isPrintable(&pattern) {
		return refuse(http.StatusBadRequest, "the pattern has an edge without ends, or a comparison without a value")
	}
	return reply(w, http.StatusOK, pattern.String())
}

func isPrintable(p *query.Pattern) bool {
	lacksValue := func(c query.Condition) bool { return c.Operator != "IN" && len(c.Literals) != 1 }
	return !slices.ContainsFunc(p.Nodes, func(n query.Node) bool { return slices.ContainsFunc(n.Conditions, lacksValue) }) &&
		!slices.ContainsFunc(p.Links, func(l query.Link) bool {
			return min(l.From, l.To) < 0 || max(l.From, l.To) >= len(p.Nodes) || slices.ContainsFunc(l.Conditions, lacksValue)
		})
}

func answerAsGraphML(w http.ResponseWriter, r *http.Request) error {
	var shown struct {
		Pattern  string
		Directed bool
		Answer   query.Answer
	}
	if err := readJSON(w, r, &shown); err != nil {
		return err
	}
	pattern, err := query.Parse(shown.Pattern)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	printer := render.New("graphml", render.Question{Pattern: pattern, Directed: shown.Directed}, &text, io.Discard)
	if err := errors.Join(printer.Answer(shown.Answer), printer.Finish(query.Result{Status: query.Complete})); err != nil {
		return err
	}
	return reply(w, http.StatusOK, text.String())
}
