package engine

import (
	"cmp"
	"context"
	"io"

	"github.com/panda-db/panda-db/engine/internal/formats"
	"github.com/panda-db/panda-db/storage"
)

// Input is one file of a network.
type Input struct {
	// Name is the file's path or, if Reader is set, only what messages call it.
	Name   string
	Reader io.Reader
}

// IngestOptions configure an ingest. The zero value makes a new graph named "default".
type IngestOptions struct {
	Graph    string
	Directed bool
	// Replace and Append allow the graph to exist already.
	Replace, Append bool
	// Duplicates says what becomes of edges with the same ends, type and direction: min (the default), max, sum or error.
	Duplicates string
	// Progress, unless nil, is told from time to time how far a stage has come. The total is 0 if it is unknown.
	Progress func(stage string, done, total int64)
}

// IngestSummary tells what an ingest read and kept.
type IngestSummary struct {
	Graph    string `json:"graph"`
	NodeRows int64  `json:"node_rows"`
	EdgeRows int64  `json:"edge_rows"`
	// MergedEdges counts the rows that repeated an edge.
	MergedEdges int64 `json:"merged_edges"`
	// Nodes and Edges are the size of the graph afterwards.
	Nodes int64 `json:"nodes"`
	Edges int64 `json:"edges"`
}

const minIngestMemory = 16 << 20

// Ingest reads a network from its files, all or nothing, within the database's working memory whatever their size.
func (db *DB) Ingest(ctx context.Context, inputs []Input, options IngestOptions) (IngestSummary, error) {
	switch {
	case options.Replace && options.Append:
		return IngestSummary{}, mistake("choose either replace or append")
	case options.Duplicates != "" && options.Duplicates != "min" && options.Duplicates != "max" && options.Duplicates != "sum" && options.Duplicates != "error":
		return IngestSummary{}, mistake("duplicates is %q; choose one of min, max, sum, error", options.Duplicates)
	case db.memoryBytes < minIngestMemory:
		return IngestSummary{}, mistake("an ingest needs at least 16MiB of memory")
	}
	load := storage.LoadOptions{
		Graph: cmp.Or(options.Graph, "default"), Replace: options.Replace, Append: options.Append,
		Duplicates: options.Duplicates, MemoryBytes: int(db.memoryBytes),
	}
	var read formats.Options
	if options.Progress != nil {
		read.Progress = func(done, total int64) { options.Progress("reading", done, total) }
		load.Progress = func(done, total int64) { options.Progress("sorting", done, total) }
	}
	files := make([]formats.Input, len(inputs))
	for i, input := range inputs {
		files[i] = formats.Input{Name: input.Name, Reader: input.Reader}
	}
	loaded, err := db.store.Load(ctx, load, func(rows storage.Rows) (bool, error) {
		report, err := formats.Read(ctx, files, read, &rowSink{Rows: rows})
		return options.Directed || report.Directed, err
	})
	return IngestSummary{load.Graph, loaded.NodeRows, loaded.EdgeRows, loaded.MergedEdges, loaded.Nodes, loaded.Edges}, err
}

// rowSink passes the rows of files to the store.
type rowSink struct {
	storage.Rows
	node storage.Node
}

func (s *rowSink) Node(node *formats.Node) error {
	s.node.ID, s.node.Labels, s.node.Properties = node.ID, node.Labels, s.node.Properties[:0]
	for _, p := range node.Properties {
		s.node.Properties = append(s.node.Properties, storage.Property(p))
	}
	return s.AddNode(&s.node)
}

func (s *rowSink) Edge(e *formats.Edge) error {
	return s.AddEdge(e.Source, e.Target, e.Type, e.Weight, e.Mutual, e.Line)
}
