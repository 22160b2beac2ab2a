package synth

import (
	"path/filepath"
	"reflect"
	"testing"

	"github.com/panda-db/panda-db/engine"
	"github.com/panda-db/panda-db/query"
)

func TestDrawnPatternsOccurInTheTables(t *testing.T) {
	spec := Spec{Nodes: 500, Edges: 2000, Labels: 60, LabelsPerNode: 2, Skew: 0.7, Weighted: true, Seed: 3}
	g, err := Generate(spec)
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := Generate(spec); !reflect.DeepEqual(g, again) {
		t.Error("the same spec gave another graph")
	}
	dir := t.TempDir()
	if err := g.WriteTables(dir); err != nil {
		t.Fatal(err)
	}
	db, err := engine.Open(filepath.Join(dir, "db"), engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	tables := []engine.Input{{Name: filepath.Join(dir, NodeTable)}, {Name: filepath.Join(dir, EdgeTable)}}
	if summary, err := db.Ingest(t.Context(), tables, engine.IngestOptions{}); err != nil || summary.Nodes != 500 || summary.Edges != 2000 {
		t.Fatalf("ingested %+v, %v", summary, err)
	}
	w := newWorkload(g, 1)
	for i := range 30 {
		parts, shape := 1+i%4, Shape(i%3)
		pattern, err := w.pattern(parts, 3, 5, shape)
		if err != nil {
			t.Fatal(err)
		}
		if cycles := len(pattern[0].Links) - len(pattern[0].Nodes) + 1; shape == Tree && cycles != 0 || shape == Cyclic && cycles == 0 {
			t.Errorf("%s has %d cycles in its first part, and should have shape %d", pattern, cycles, shape)
		}
		result, err := db.Query(t.Context(), query.Request{Pattern: pattern.String(), K: new(1), Explain: true})
		if err != nil || len(result.Answers) != 1 || len(result.Explain.Parts) != parts {
			t.Errorf("%s gave %+v, %v", pattern, result, err)
		}
	}
}

func TestImpossibleSpecsAreRefused(t *testing.T) {
	for _, spec := range []Spec{{}, {Nodes: 10, Edges: 45, Labels: 1, LabelsPerNode: 1}, {Nodes: 100, Edges: 200, Labels: 1, LabelsPerNode: 2}} {
		if _, err := Generate(spec); err == nil {
			t.Errorf("%+v was accepted", spec)
		}
	}
}
