package formats

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/panda-db/panda-db/engine/internal/formats/text"
)

// eachList calls read with the cells of each row that are not empty, for formats whose rows have any length.
func (f *file) eachList(candidates string, read func(line int, cells [][]byte) error) error {
	separator := f.opts.separator()
	if separator == 0 {
		separator = text.Blanks
		lines := strings.Join(firstLines(f.head), "\n")
		if at := strings.IndexFunc(candidates, func(r rune) bool { return strings.ContainsRune(lines, r) }); at >= 0 {
			separator = candidates[at]
		}
	}
	records := readPreamble(f.head).records(f.text, separator)
	for first := true; ; first = false {
		cells, err := records.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return f.fail(records.Line(), err)
		}
		cells = slices.DeleteFunc(cells, func(cell []byte) bool { return len(cell) == 0 })
		if len(cells) == 0 || (first && f.opts.Header == "yes") {
			continue
		}
		if err := read(records.Line(), cells); err != nil {
			return err
		}
	}
}

// startsWithHeader reports whether the first line names its columns, so that the file is a table after all.
func startsWithHeader(lines []string) bool {
	cs := headerColumns(looseWords(lines[0]))
	_, _, hasEnds := findEnds(cs)
	return (hasEnds && cs.has("source from participanta "+typeKeys)) || cs.has(idKeys+" label labels")
}

func looksLikeSIF(f *file, lines []string) bool {
	if f.extension() == ".sif" {
		return !startsWithHeader(lines)
	}
	typed := 0
	for _, line := range lines {
		if words := strings.Fields(line); len(words) > 2 && oneOf(words[1], "pp pd pr rc cr gl pm mp") {
			typed++
		} else if len(words) > 1 {
			return false
		}
	}
	return typed > 0
}

// readSIF reads Cytoscape's lines of a source, a type and any number of targets, or of a lone node.
// If the file has tabs, names may hold spaces.
func readSIF(f *file) error {
	f.took(roleType, "column 2")
	return f.eachList("\t", func(line int, cells [][]byte) error {
		switch len(cells) {
		case 1:
			return f.node(line, &Node{ID: string(cells[0])})
		case 2:
			return f.bad(line, "the line %s needs a source, a type and a target", shownWords(cells))
		}
		if !f.wanted(roleType) {
			cells[1] = nil
		}
		return f.fanOut(line, cells[0], cells[1], cells[2:])
	})
}

func (f *file) fanOut(line int, source, kind []byte, targets [][]byte) error {
	var e Edge
	for _, target := range targets {
		e = Edge{Source: source, Target: target, Type: kind, Weight: 1, Line: line}
		if err := f.edge(&e); err != nil {
			return err
		}
	}
	return nil
}

// readAdjacencyList reads lines of a node and its neighbours.
func readAdjacencyList(f *file) error {
	return f.eachList(",;", func(line int, cells [][]byte) error {
		source := bytes.TrimSuffix(cells[0], []byte(":"))
		if len(cells) == 1 {
			return f.node(line, &Node{ID: string(source)})
		}
		return f.fanOut(line, source, nil, cells[1:])
	})
}

// nameHas reports whether one of the words of the file's name is in the list.
func (f *file) nameHas(list string) bool {
	words := strings.FieldsFunc(baseName(f.part.name), func(r rune) bool { return r < 'a' || r > 'z' })
	return slices.ContainsFunc(words, func(word string) bool { return oneOf(word, list) })
}

// looksLikeLabels goes by the name, since nothing in such a file tells it from the edge list beside it.
func looksLikeLabels(f *file, lines []string) bool {
	first := looseWords(lines[0])
	if len(f.parts) == 1 || len(first) == 0 || startsWithHeader(lines) || isImportHeader(first) || f.nameHas("edge edges edgelist links") {
		return false
	}
	return f.nameHas("labels nodelabels") || (allDigits(first[0]) &&
		f.nameHas("label group groups class classes department departments membership community communities"))
}

func looseWords(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,;|", r) })
}

// readLabels reads lines of a node and its labels.
func readLabels(f *file) error {
	f.took(roleID, "column 1")
	f.took(roleLabels, "the other columns")
	return f.eachList("\t,", func(line int, cells [][]byte) error {
		n := Node{ID: string(cells[0])}
		if f.report.Nodes == 0 && f.opts.Header == "" && oneOf(Key(n.ID), idKeys) {
			return nil // A header.
		}
		for _, cell := range cells[1:] {
			n.Labels = text.AppendList(n.Labels, string(cell))
		}
		return f.node(line, &n)
	})
}

func looksLikeCommunities(f *file, _ []string) bool {
	return f.nameHas("cmty") || f.extension() == ".circles" || bytes.HasPrefix(f.head, []byte("Category:"))
}

// readCommunities reads SNAP's lines of members. A community is called by its place, unless its line starts
// with a name, as those of circles and categories do.
func readCommunities(f *file) error {
	f.took(roleLabels, "the community of each line")
	communities := 0
	return f.eachList("", func(line int, cells [][]byte) error {
		communities++
		label := "community" + strconv.Itoa(communities)
		if f.nameHas("circles") || bytes.HasSuffix(cells[0], []byte(";")) {
			label, cells = strings.TrimSuffix(string(cells[0]), ";"), cells[1:]
		}
		n := Node{Labels: []string{label}}
		for _, member := range cells {
			n.ID = string(member)
			if err := f.node(line, &n); err != nil {
				return err
			}
		}
		return nil
	})
}
