package engine

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/panda-db/panda-db/engine/internal/fuzzy"
	"github.com/panda-db/panda-db/query"
	"github.com/panda-db/panda-db/tools/oracle"
)

func drawName(t *rapid.T) string {
	words := make([]string, 1+below(t, 3))
	for i := range words {
		words[i] = oneOf(t, "red", "Red", "oak", "Crème", "東京", "7")
	}
	return strings.Join(words, oneOf(t, " ", "-"))
}

// drawNamedGraph adds names, types that share words, and sometimes a hub.
func drawNamedGraph(t *rapid.T) oracle.Graph {
	g := drawGraph(t, 9, connectWeights)
	for v := range g.Nodes {
		if below(t, 6) > 0 {
			g.Nodes[v].Properties["name"] = drawName(t)
		}
	}
	for i, e := range g.Edges {
		g.Edges[i].Type = map[string]string{"X": "PART_OF", "Y": "MEMBER_OF"}[e.Type]
	}
	if below(t, 3) == 0 {
		g.Edges = g.Edges[:len(g.Edges)/2]
	}
	if below(t, 3) == 0 {
		for v := 2; v < len(g.Nodes); v++ {
			g.Edges = append(g.Edges, oracle.Edge{Source: v, Target: 1, Type: "NEAR", Weight: 1})
		}
	}
	return g
}

func drawFuzzyPattern(t *rapid.T, g oracle.Graph) string {
	var paths, where []string
	size, named, typed := 1+below(t, 5), below(t, 5), oneOf(t, 0, 0, 2, 4)
	for i := range size {
		node, keys := fmt.Sprint("n", i), []string{}
		switch below(t, 14) {
		case 0:
			keys = append(keys, fmt.Sprintf("id: '%s'", oneOf(t, g.Nodes...).ID))
		case 1:
			where = append(where, fmt.Sprintf("%s.size %s 2", node, oneOf(t, "<", ">=", "<>")))
		case 2, 3, 4:
			node += ":" + oneOf(t, testLabels...)
		}
		// Five free nodes would give the oracle too many mappings.
		if like := oneOf(t, g.Nodes...); below(t, 4) < named || i == 4 {
			keys = append(keys, fmt.Sprintf("name: '%s'", oneOf(t, drawName(t), like.Properties["name"]+" oak", like.ID+" "+like.Properties["name"])))
		}
		paths = append(paths, fmt.Sprintf("(%s {%s})", node, strings.Join(keys, ", ")))
	}
	link := func(from, to int) {
		types, head := "", "-"
		if below(t, 4) < typed {
			types = oneOf(t, ":PART_OF", ":MEMBER_OF", ":part", ":NEAR|MEMBER_OF", ":UNHEARD")
		}
		if g.Directed && below(t, 4) == 0 {
			head = "->"
		}
		paths = append(paths, fmt.Sprintf("(n%d)-[%s]%s(n%d)", from, types, head, to))
	}
	for i := 1; i < size; i++ {
		if below(t, 6) > 0 {
			link(below(t, i), i)
		}
	}
	for below(t, 16) < 2*size-1 {
		link(below(t, size), below(t, size))
	}
	return patternText(paths, where)
}

func drawFuzzyRequest(t *rapid.T, g oracle.Graph) query.Request {
	return query.Request{
		Pattern: drawFuzzyPattern(t, g), Fuzzy: true, K: new(oneOf(t, 1, 1, 1, 3, 10, 10, 40, 0)), AllowOverlap: below(t, 4) == 0,
		Epsilon: oneOf(t, nil, nil, new(0.0), new(2.0/3), new(0.8), new(0.8), new(1.0)),
		Alpha:   oneOf(t, nil, nil, nil, new(1e-300), new(0.9), new(1.0)),
		Lambda:  oneOf(t, nil, nil, nil, new(0.0), new(0.7), new(1.0)),
		Hops:    oneOf(t, nil, nil, nil, new(1), new(3), new(6)),
	}
}

func TestResembleAgreesWithOracle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawNamedGraph(t)
		db := stored(t, g, drawOptions(t))
		for range requestsPerGraph / 2 {
			request := drawFuzzyRequest(t, g)
			db.tuning.fuzzy = fuzzy.DefaultTuning
			agreesWithOracle(t, db, g, request)
			// With short lists and little work for tables, a tiny graph is searched as one with hubs is.
			db.tuning.fuzzy = fuzzy.Tuning{ListSize: oneOf(t, 0, 3, 32, 100), TableWork: oneOf(t, 0, 200, 1<<20), HubDegree: oneOf(t, 0, 4), SplitSize: oneOf(t, 0.0, 0, 3)}
			agreesWithOracle(t, db, g, request)
			request.Memory = oneOf(t, "16KiB", "32KiB", "48KiB")
			agreesWithOracle(t, db, g, request)
		}
	})
}

func TestResembleDoesNotDependOnTheCache(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawNamedGraph(t)
		request := drawFuzzyRequest(t, g)
		cached, err := stored(t, g, Options{}).Query(context.Background(), request)
		if err != nil {
			t.Fatal(err)
		}
		if uncached, err := stored(t, g, Options{CacheBytes: 1}).Query(context.Background(), request); err != nil || !reflect.DeepEqual(cached.Answers, uncached.Answers) {
			t.Fatalf("%s: the answers differ without a cache: %v", request.Pattern, err)
		}
	})
}

// spokedGraph has a hub whose spokes are labelled A. Each leads on to a B, and one B to a C. A further C hangs on each B's far side.
func spokedGraph(spokes int) oracle.Graph {
	g := oracle.Graph{Nodes: []oracle.Node{{ID: "hub", Properties: map[string]string{"name": "grand central"}}}}
	add := func(label string, from int) int {
		g.Nodes = append(g.Nodes, oracle.Node{ID: fmt.Sprint(label, len(g.Nodes)), Labels: []string{label}})
		g.Edges = append(g.Edges, oracle.Edge{Source: from, Target: len(g.Nodes) - 1, Weight: 1})
		return len(g.Nodes) - 1
	}
	for range spokes {
		add("C", add("B", add("A", 0)))
	}
	return g
}

// Each pattern here takes a search that tries the hub's spokes against each other many times the cache hits allowed.
func TestResembleReadsAHubsSurroundingsAFewTimesOnly(t *testing.T) {
	const spokes = 5000
	db := stored(t, spokedGraph(spokes), Options{})
	for pattern, isExact := range map[string]bool{
		"(h {name: 'central grand'})--(a)--(b)--(c), (h)--(d), (h)--(e)":       true,
		"(h {name: 'central grand'})--(a)--(b)--(h)":                           false,
		"(h {name: 'central grand'})--(a:A)--(b:B), (h)--(d:A)--(e:C)":         false,
		"(a:A)--(b:B), (c:A)--(d:C)":                                           false,
		"(h {name: 'central grand'})--(a), (h)--(b), (h)--(c:B), (d:B)--(e:C)": false,
	} {
		result, err := db.Query(context.Background(), query.Request{Pattern: pattern, Fuzzy: true})
		if err != nil {
			t.Fatal(err)
		}
		if len(result.Answers) != defaultK || slices.ContainsFunc(result.Answers, func(a query.Answer) bool { return !a.Proven || (a.Cost == 0) != isExact }) {
			t.Errorf("%s: got %+v", pattern, result)
		}
		t.Log(pattern, result.Stats)
		if reads := result.Stats.CacheHits + result.Stats.PagesRead; reads > 100*spokes {
			t.Errorf("%s: %d reads", pattern, reads)
		}
	}
}
