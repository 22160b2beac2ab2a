package formats

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/panda-db/panda-db/engine/internal/formats/text"
)

// Read streams the rows of the inputs to sink.
func Read(ctx context.Context, inputs []Input, _ Options, sink Sink) (Report, error) {
	var report Report
	for _, in := range inputs {
		sink.File(in.Name)
		file := FileReport{Name: in.Name, Format: "table"}
		if err := readInput(ctx, in, &file, sink); err != nil {
			return report, fmt.Errorf("%s: %w", in.Name, err)
		}
		report.Files = append(report.Files, file)
	}
	return report, nil
}

func readInput(ctx context.Context, in Input, report *FileReport, sink Sink) error {
	if in.Reader == nil {
		f, err := os.Open(in.Name)
		if err != nil {
			return err
		}
		defer f.Close()
		in.Reader = f
	}
	r := bufio.NewReader(in.Reader)
	if magic, _ := r.Peek(2); string(magic) == "\x1f\x8b" {
		z, err := gzip.NewReader(r)
		if err != nil {
			return err
		}
		r = bufio.NewReader(z)
	}
	separator := byte(text.Blanks)
	if head, _ := r.Peek(256); slices.Contains(head, ',') {
		separator = ','
	}
	records := text.NewRecords(text.NewLines(r), separator)
	cells, err := records.Next()
	var header []string
	for _, cell := range cells {
		header = append(header, string(cell))
	}
	id, labels := slices.Index(header, "id"), slices.Index(header, "labels")
	source, target := slices.Index(header, "source"), slices.Index(header, "target")
	weight, kind := slices.Index(header, "weight"), slices.Index(header, "type")
	if id < 0 && source < 0 {
		source, target = 0, 1
		if len(header) == 3 {
			weight = 2
		}
	} else {
		cells, err = records.Next()
	}
	var edge Edge
	var node Node
	for ; err == nil; cells, err = records.Next() {
		if records.Line()%65536 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if len(cells) != len(header) || len(cells) <= target {
			return fmt.Errorf("line %d has %d cells", records.Line(), len(cells))
		}
		if source < 0 || target < 0 {
			node = Node{ID: string(cells[max(id, 0)]), Labels: node.Labels[:0], Properties: node.Properties[:0]}
			for i, cell := range cells {
				if i == labels && len(cell) > 0 {
					node.Labels = slices.AppendSeq(node.Labels, strings.SplitSeq(string(cell), ";"))
				} else if i != id && len(cell) > 0 {
					node.Properties = append(node.Properties, Property{header[i], string(cell)})
				}
			}
			report.Nodes++
			if err := sink.Node(&node); err != nil {
				return err
			}
			continue
		}
		edge = Edge{Source: cells[source], Target: cells[target], Weight: 1, Line: records.Line()}
		if kind >= 0 {
			edge.Type = cells[kind]
		}
		if weight >= 0 {
			edge.Weight, err = strconv.ParseFloat(string(cells[weight]), 64)
			if err != nil || math.IsNaN(edge.Weight) || math.IsInf(edge.Weight, 0) {
				return fmt.Errorf("line %d: the weight %q is not a finite number", edge.Line, cells[weight])
			}
		}
		report.Edges++
		if err := sink.Edge(&edge); err != nil {
			return err
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
