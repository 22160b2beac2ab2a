package query

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"
)

// otherCypher lists the keywords of Cypher that patterns leave out, with advice where there is some.
var otherCypher = map[string]string{
	"OR": "; use IN for several values of one property", "ORDER": "; answers come best first",
	"MATCH": " a second time; separate the parts with commas", "COUNT": "; use --count",
	"CONTAINS": "; --fuzzy finds near names", "CREATE": "; apply changes a graph",
	"NOT": "", "XOR": "", "OPTIONAL": "", "WITH": "", "UNWIND": "", "UNION": "", "SKIP": "", "CALL": "",
	"MERGE": "", "SET": "", "DELETE": "", "DETACH": "", "REMOVE": "", "FOREACH": "", "DISTINCT": "",
	"STARTS": "", "ENDS": "", "IS": "", "NULL": "", "EXISTS": "", "CASE": "", "USING": "", "USE": "",
	"LOAD": "", "EXPLAIN": "; use --explain", "PROFILE": "; use --explain",
}

var twoWordKeywords = map[string]string{
	"ORDER": "ORDER BY", "OPTIONAL": "OPTIONAL MATCH", "STARTS": "STARTS WITH", "ENDS": "ENDS WITH", "IS": "IS NULL",
}

// expected fails at the next token, and names it if it begins Cypher that is not supported.
func (s *scanner) expected(what string) {
	at, word := s.here(), s.peekWord()
	keyword := strings.ToUpper(word)
	after := strings.TrimSpace(s.rest()[len(word):])
	advice, isCypher := otherCypher[keyword]
	next, _ := utf8.DecodeRuneInString(s.rest())
	switch {
	case isCypher:
		s.failAt(at, "%s is not supported%s", cmp.Or(twoWordKeywords[keyword], keyword), advice)
	case word != "" && strings.HasPrefix(after, "(") && keyword != "WHERE" && keyword != "AND":
		s.failAt(at, "the function %s() is not supported", word)
	case next == '$':
		s.failAt(at, "parameters are not supported; write the value itself")
	case slices.Contains([]rune("‘’“”"), next):
		s.failAt(at, "found the typographic quote %c; use a straight one (')", next)
	case s.rest() == "":
		s.failAt(at, "expected %s, but the pattern ends", what)
	default:
		s.failAt(at, "expected %s, found %q", what, cmp.Or(word, string(next)))
	}
}

func (s *scanner) expect(symbol, what string) {
	if !s.take(symbol) {
		s.expected(what)
	}
}

// refuse fails if symbol comes next.
func (s *scanner) refuse(symbol, message string) {
	if s.sees(symbol) {
		s.failAt(s.at, "%s", message)
	}
}
