package main

import (
	"math"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/panda-db/panda-db/engine"
)

func newIngest() *cobra.Command {
	var d database
	var options engine.IngestOptions
	command := &cobra.Command{
		Use:   "ingest DB FILE...",
		Short: "Read a network from its files into a database",
		Example: `  panda-db ingest my.db nodes.csv edges.csv
  panda-db ingest my.db --graph roads --directed roads.txt.gz`,
		Args: arguments(2, math.MaxInt, "a database and at least one file"),
		RunE: func(command *cobra.Command, args []string) error {
			var inputs []engine.Input
			for _, path := range args[1:] {
				if inputs = append(inputs, engine.Input{Name: path}); path == "-" {
					inputs[len(inputs)-1] = engine.Input{Name: "standard input", Reader: command.InOrStdin()}
				}
			}
			return d.with(args[0], func(db *engine.DB) error {
				// An ingest leaves the page cache nearly empty.
				limitMemory(int64(d.memory) * 7 / 8)
				start, bar := time.Now(), newProgressBar()
				options.Graph, options.Progress = d.graph, bar.update
				summary, err := db.Ingest(command.Context(), inputs, options)
				if bar.clear(); err != nil {
					return err
				}
				return say(command, "Read %s node rows and %s edge rows, and merged %s repeated edges, in %.1f s.\nGraph %q has %s nodes and %s edges.",
					humanize.Comma(summary.NodeRows), humanize.Comma(summary.EdgeRows), humanize.Comma(summary.MergedEdges),
					time.Since(start).Seconds(), summary.Graph, humanize.Comma(summary.Nodes), humanize.Comma(summary.Edges))
			})
		},
	}
	d.addFlags(command, `the graph's name (default "default")`)
	flags := command.Flags()
	flags.BoolVar(&options.Directed, "directed", false, "edges run from source to target")
	flags.BoolVar(&options.Replace, "replace", false, "replace the graph if it exists")
	flags.BoolVar(&options.Append, "append", false, "add to the graph if it exists")
	choiceFlag(command, &options.Duplicates, "duplicates", "what becomes of a repeated edge", "min", "max", "sum", "error")
	return command
}
