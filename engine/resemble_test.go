package engine

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/panda-db/panda-db/engine/internal/fuzzy"
	"github.com/panda-db/panda-db/engine/internal/graph"
	"github.com/panda-db/panda-db/query"
	"github.com/panda-db/panda-db/storage"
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
			first := agreesWithOracle(t, db, g, request)
			if again, err := db.Query(context.Background(), request); err != nil || !reflect.DeepEqual(first.Answers, again.Answers) {
				t.Fatalf("%s: a second run gives other answers: %v", request.Pattern, err)
			}
			// With short lists and little work for tables, a tiny graph is searched as one with hubs is.
			db.tuning.fuzzy = fuzzy.Tuning{ListSize: oneOf(t, 0, 3, 32, 100), TableWork: oneOf(t, 0, 200, 1<<20), HubDegree: oneOf(t, 0, 4), SplitSize: oneOf(t, 0.0, 0, 3)}
			agreesWithOracle(t, db, g, request)
			request.Memory = oneOf(t, "16KiB", "32KiB", "48KiB")
			agreesWithOracle(t, db, g, request)
		}
	})
}

// spokedGraph has a hub from which chains of an A, a B and a C lead away.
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

// workToProve returns the work that ten proven near matches take.
func workToProve(t *testing.T, db *DB, text string) (work int) {
	pattern, err := query.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	options := fuzzy.Options{K: defaultK, Epsilon: defaultEpsilon, Alpha: defaultAlpha, Lambda: defaultLambda, Hops: defaultHops, Tuning: fuzzy.DefaultTuning}
	if err := db.browse(context.Background(), "", func(g graph.Graph, _ *storage.Reader) error {
		err := fuzzy.Bind(g, &graph.Account{Budget: g.Budget}, pattern, options).Search(func(fuzzy.Match) bool { return true })
		work = g.Work()
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return work
}

// A search that tried the hub's spokes against each other would take 16 times the work for 4 times the spokes.
func TestResembleWorkGrowsWithAHubAndNotWithItsSquare(t *testing.T) {
	small, large := stored(t, spokedGraph(2000), Options{}), stored(t, spokedGraph(8000), Options{})
	for _, pattern := range []string{
		"(h {name: 'central grand'})--(a)--(b)--(c), (h)--(d), (h)--(e)",
		"(h {name: 'central grand'})--(a)--(b)--(h)",
		"(h {name: 'central grand'})--(a:A)--(b:B), (h)--(d:A)--(e:C)",
		"(h {name: 'central grand'})--(a), (h)--(b), (h)--(c:B), (d:B)--(e:C)",
		"(a:A)--(b:B), (c:A)--(d:C)",
	} {
		if before, after := workToProve(t, small, pattern), workToProve(t, large, pattern); after > 8*before {
			t.Errorf("%s: the work grew from %d to %d", pattern, before, after)
		}
	}
}

func TestResembleKeepsInferredAnswersWhenItIsCanceled(t *testing.T) {
	// Only the first answer of this pattern has the least cost, and the search is canceled as it is handed out.
	db := stored(t, spokedGraph(2000), Options{})
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	stream := db.Stream(ctx, query.Request{Pattern: "(a {id: 'A1'})--(b:B)--(c:C)", Fuzzy: true})
	var answers []query.Answer
	for answer := range stream.All() {
		cancel()
		answers = append(answers, answer)
	}
	result, err := stream.Result()
	if err != nil || result.Status != query.Canceled || len(answers) != defaultK {
		t.Fatalf("got %d answers, the status %q and the error %v", len(answers), result.Status, err)
	}
	if first, last := answers[0], answers[defaultK-1]; !first.Proven || first.Cost != 0 || last.Proven || len(last.Paths) != 2 {
		t.Errorf("the first answer is %+v, and the last %+v", first, last)
	}
}
