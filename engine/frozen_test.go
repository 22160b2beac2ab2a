package engine

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/panda-db/panda-db/query"
)

var freezeInto = flag.String("freeze", "", "write a fixture of the current format into this new directory")

func mustDo[T any](t *testing.T, call func(context.Context) (T, error)) T {
	t.Helper()
	value, err := call(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// fillWithEveryFeature made the frozen databases, and says what they must hold. Never change what it adds.
func fillWithEveryFeature(t *testing.T, db *DB) {
	ingest := func(options IngestOptions, tables ...string) {
		var inputs []Input
		for i, table := range tables {
			inputs = append(inputs, Input{Name: fmt.Sprint(i, ".csv"), Reader: strings.NewReader(table)})
		}
		mustDo(t, func(ctx context.Context) (IngestSummary, error) { return db.Ingest(ctx, inputs, options) })
	}

	// Every coding of weights, a loop, parallel edges, a page of over 64 KiB, and a hub with kinds of two bytes.
	edges := "source,target,type,weight\n" +
		"a,b,BINDS,0.5\nb,a,BINDS,2\na,b,BLOCKS,7\nb,c,,300\nc,d,,70000\nd,e,,20000000\ne,f,,0.3333333333333333\nf,f,,0\nf,gone,,1\ng,hub,,1\n"
	for i := range 1100 {
		edges += fmt.Sprintf("hub,s%d,T%d,%d\n", i, i%200, 1+i/1000)
	}
	ingest(IngestOptions{Graph: "rich", Directed: true}, "id,labels,name,year,note\n"+
		"a,Kinase;Human,Alpha kinase,1979,\nb,Receptor,Bêta récepteur,2001,\nf,Factor,Фактор роста,,\nalone,Orphan,,,"+strings.Repeat("long ", 14000)+"\n", edges)

	// One weight, and numbered nodes, which have neither a weight index nor words.
	ingest(IngestOptions{Graph: "plain"}, "source,target\n1,2\n2,3\n3,1\n3,007\n007,7\n")
	ingest(IngestOptions{Graph: "signed"}, "source,target,weight\nx,y,-1.5\ny,z,-0\nz,x,4\n")
	ingest(IngestOptions{Graph: "spaced"}, ":ID(Gene),:LABEL\n1,Gene\n", ":ID(Drug),:LABEL\n1,Drug\n", ":START_ID(Drug),:END_ID(Gene),:TYPE\n1,1,TARGETS\n")

	// These leave removed nodes, and tables that shadow those of the load.
	for _, batch := range [][2]string{
		{"rich", `{"op": "remove_node", "id": "gone"}` + "\n" + `{"op": "remove_edge", "source": "hub", "target": "s5", "type": "T5"}`},
		{"rich", `{"op": "set_node", "id": "new", "labels": ["Factor"], "properties": {"name": "late factor"}}` + "\n" +
			`{"op": "set_edge", "source": "new", "target": "c", "type": "LATE", "weight": 0.25}`},
		{"plain", `{"op": "set_edge", "source": "7", "target": "8", "weight": 3}`},
	} {
		mustDo(t, func(ctx context.Context) (ApplySummary, error) {
			return db.ApplyLines(ctx, batch[0], Input{Name: "changes", Reader: strings.NewReader(batch[1])})
		})
	}
}

var frozenCosts = []struct {
	request query.Request
	costs   []float64
}{
	{query.Request{Graph: "rich", Pattern: "(k:Kinase:Human)-[:BLOCKS]->(r:Receptor), (f:Factor)"}, []float64{300.25, 20070300.333333333}},
	{query.Request{Graph: "rich", Pattern: "(a {id: 's7'}), (b {id: 's1099'}), (c {id: 'g'})"}, []float64{4}},
	{query.Request{Graph: "rich", Pattern: "(a)-->(b)", Rank: "heaviest", K: new(3)}, []float64{20000000, 70000, 300}},
	{query.Request{Graph: "rich", Pattern: "(a)-[:T199]->(b)"}, []float64{1, 1, 1, 1, 1}},
	{query.Request{Graph: "rich", Pattern: "(a)-[:BINDS]->(b) WHERE a.year > 2000"}, []float64{2}},
	{query.Request{Graph: "rich", Pattern: "(a {name: 'récepteur'})--(b {name: 'late factor'})", Fuzzy: true}, []float64{0.85}},
	{query.Request{Graph: "plain", Pattern: "(a {id: '1'}), (b {id: '8'})"}, []float64{6}},
	{query.Request{Graph: "plain", Pattern: "(a)--(b)", Rank: "heaviest", K: new(2)}, []float64{3, 1}},
	{query.Request{Graph: "plain", Pattern: "(a {name: '007'})", Fuzzy: true}, []float64{0}},
	{query.Request{Graph: "signed", Pattern: "(a)--(b)"}, []float64{-1.5, 0, 4}},
	{query.Request{Graph: "spaced", Pattern: "(d {id: 'Drug:1'})-[:TARGETS]->(g:Gene)"}, []float64{1}},
}

// contents returns the sorted rows of every graph.
func contents(t *testing.T, db *DB) (rows []string) {
	for _, graph := range mustDo(t, db.Graphs) {
		var nodes, edges bytes.Buffer
		if err := db.Export(t.Context(), graph, "csv", &nodes, &edges); err != nil {
			t.Fatal(err)
		}
		for row := range strings.Lines(nodes.String() + edges.String()) {
			rows = append(rows, graph+": "+row)
		}
	}
	slices.Sort(rows)
	return rows
}

func expectWhole(t *testing.T, frozen, fresh *DB) {
	t.Helper()
	for _, graph := range mustDo(t, frozen.Graphs) {
		if err := frozen.Check(t.Context(), graph); err != nil {
			t.Fatal(err)
		}
	}
	if got, want := contents(t, frozen), contents(t, fresh); !slices.Equal(got, want) {
		t.Errorf("its %d rows differ from the %d of a fresh database", len(got), len(want))
	}
	for _, c := range frozenCosts {
		var costs []float64
		for _, answer := range mustDo(t, func(ctx context.Context) (query.Result, error) { return frozen.Query(ctx, c.request) }).Answers {
			costs = append(costs, answer.Cost)
		}
		if !slices.EqualFunc(costs, c.costs, func(a, b float64) bool { return max(a-b, b-a) < 1e-6 }) {
			t.Errorf("%s costs %v, not %v", c.request.Pattern, costs, c.costs)
		}
	}
}

func TestFrozenDatabasesOpenWhole(t *testing.T) {
	if *freezeInto != "" {
		db := openCopy(t, filepath.Join(*freezeInto, "db"), Options{})
		fillWithEveryFeature(t, db)
		publishTo(t, db, filepath.Join(*freezeInto, "published"))
	}
	for _, fixture := range []string{"testdata/format1"} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(fixture)); err != nil {
			t.Fatal(err)
		}
		fresh, frozen := openCopy(t, filepath.Join(dir, "fresh"), Options{}), openCopy(t, filepath.Join(dir, "db"), Options{})
		fillWithEveryFeature(t, fresh)
		expectWhole(t, frozen, fresh)

		host := httptest.NewServer(http.FileServer(http.Dir(dir)))
		t.Cleanup(host.Close)
		expectWhole(t, openCopy(t, host.URL+"/published", Options{}), fresh)

		for _, db := range []*DB{fresh, frozen} {
			mustDo(t, func(ctx context.Context) (ApplySummary, error) {
				return db.Apply(ctx, "rich", []Change{{Op: "remove_node", ID: "s9"}, {Op: "set_edge", Source: "hub", Target: "later"}})
			})
			// The graph remembers that this id space has a prefix.
			mustDo(t, func(ctx context.Context) (IngestSummary, error) {
				return db.Ingest(ctx, []Input{{Name: "more.csv", Reader: strings.NewReader(":ID(Gene),:LABEL\n2,Gene\n")}}, IngestOptions{Graph: "spaced", Append: true})
			})
		}
		expectWhole(t, frozen, fresh)
	}
}
