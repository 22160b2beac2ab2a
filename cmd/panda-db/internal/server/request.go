package server

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// parameters reads a URL's query. The first mistake stays in err.
type parameters struct {
	url.Values
	err error
}

// readParameters refuses unknown names, so that a misspelt option is not silently ignored.
func readParameters(r *http.Request, known ...string) *parameters {
	values, err := url.ParseQuery(r.URL.RawQuery)
	p := &parameters{Values: values}
	if err != nil {
		p.reject("the URL's query cannot be read: %v", err)
	}
	for name := range values {
		if len(known) == 0 {
			p.reject("this route takes no parameters in its URL, and was given %q", name)
		} else if !slices.Contains(known, name) {
			p.reject("unknown parameter %q; there are %s", name, strings.Join(known, ", "))
		}
	}
	return p
}

func (p *parameters) reject(format string, args ...any) {
	if p.err == nil {
		p.err = refuse(http.StatusBadRequest, format, args...)
	}
}

func (p *parameters) number(name string, usual, most int) int {
	if !p.Has(name) {
		return usual
	}
	n, err := strconv.Atoi(p.Get(name))
	if err != nil || n < 0 || n > most {
		p.reject("%s is %q; it must be a whole number from 0 to %d", name, p.Get(name), most)
	}
	return n
}

func (p *parameters) isTrue(name string) bool {
	if p.Has(name) && p.Get(name) != "true" && p.Get(name) != "false" {
		p.reject("%s is %q; it must be true or false", name, p.Get(name))
	}
	return p.Get(name) == "true"
}

func readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequestBytes))
	return body, unreadable(err)
}

// unreadable blames the client for a body that could not be read.
func unreadable(err error) error {
	if _, isLarge := errors.AsType[*http.MaxBytesError](err); err == nil || isLarge {
		return err
	}
	return refuse(http.StatusBadRequest, "the request's body cannot be read: %v", err)
}

func readJSON(w http.ResponseWriter, r *http.Request, into any) error {
	body, err := readBody(w, r)
	if err != nil {
		return err
	}
	return unreadable(json.Unmarshal(body, into))
}
