package formats

import (
	"bytes"
	"slices"
	"strings"

	"github.com/panda-db/panda-db/engine/internal/formats/text"
)

// edgeRows reads the rows of an edge table or an edge list.
type edgeRows struct {
	*table
	source, target, weight, kind int
	// direction is Gephi's column that says Directed or Undirected.
	direction int
	// sourceID and targetID hold the prefixes of id spaces, and lend their spare room to the prefixed ids.
	sourceID, targetID []byte
	current            Edge
}

func (t *table) planEdges(l *layout) rowReader {
	t.report.Format = "edge table, " + t.medium
	cs := t.columns
	e := &edgeRows{table: t, source: l.source, target: l.target}
	e.sourceID, e.targetID = withRoom(t.prefix(l, l.source)), withRoom(t.prefix(l, l.target))
	e.current.Type = []byte(l.fixedType)
	t.report.Directed = l.directed
	e.readDeclarations()

	e.direction = firstPresent(
		cs.find("direction", func(i int) bool { return cs[i].all(isDirection) }),
		cs.find("type", func(i int) bool { return cs[i].all(isDirection) }),
	)
	weight, kind := guessEdgeRoles(cs, func(i int) bool {
		return i != l.source && i != l.target && i != e.direction && !slices.Contains(l.ignored, i)
	})
	isBioGRID := cs[l.source].key == bioGRIDEnd+"a"
	if isBioGRID {
		// Its scores come from many methods, on as many scales.
		weight, kind = absent, cs.find("experimentalsystemtype", nil)
	}
	e.planValues(weight, firstPresent(l.kind, kind))
	if l.fixedType != "" && e.kind == absent && t.wanted(roleType) {
		t.took(roleType, l.fixedType+", from the file's name")
	} else {
		e.current.Type = nil
	}
	if isBioGRID {
		return e.withBioGRIDNames()
	}
	if l.id == absent {
		e.allowPlainRows()
	}
	return e.read
}

// allowPlainRows sets up the hot path of a large ingest, if no edge needs more than its cells copied.
// Plain cells are valid names by their nature.
func (e *edgeRows) allowPlainRows() {
	records, isText := e.rows.(*text.Records)
	if !isText || e.direction != absent || e.sourceID != nil || e.targetID != nil || e.opts.MinWeight != nil || e.opts.Scale != 0 {
		return
	}
	cells := make([][]byte, len(e.columns))
	e.readPlainRows = func() error {
		e.announce()
		for records.NextPlain(cells) {
			if err := e.readPlain(records.Line(), cells); err != nil {
				return err
			}
		}
		return nil
	}
}

func (e *edgeRows) readPlain(line int, cells [][]byte) error {
	edge, usual := &e.current, true
	edge.Source, edge.Target, edge.Weight, edge.Line = cells[e.source], cells[e.target], 1, line
	if e.weight != absent {
		edge.Weight, usual = e.numbers.parseShort(cells[e.weight])
	}
	if e.kind != absent {
		edge.Type = cells[e.kind]
	}
	if !usual || (len(edge.Type) > 0 && string(edge.Type) != e.lastType) || (e.header != nil && sameStart(cells[0], e.header[0])) {
		return e.readFitted(e.read, line, cells)
	}
	e.report.Edges++
	if err := e.sink.Edge(edge); err != nil {
		return sinkError{err}
	}
	return nil
}

// sameStart is a cheap first test for a row that repeats the header.
func sameStart(cell []byte, name string) bool { return len(cell) == len(name) && cell[0] == name[0] }

func withRoom(prefix string) []byte {
	if prefix == "" {
		return nil
	}
	return slices.Grow([]byte(prefix), MaxName)
}

func isDirection(value string) bool {
	return oneOf(strings.ToLower(value), "directed undirected mutual")
}

// planValues settles the weight and the type, and reports all roles.
func (e *edgeRows) planValues(weight, kind int) {
	cs := e.columns
	e.weight, e.kind = e.pick(roleWeight, cs, weight), e.pick(roleType, cs, kind)
	e.spacesSeparate = e.separator == '\t' && !slices.ContainsFunc(e.sample, func(r row) bool {
		return len(r.cells) > 1 && strings.Contains(strings.Join(r.cells, ""), " ")
	})
	e.took(roleSource, cs.title(e.source))
	e.took(roleTarget, cs.title(e.target))
	if e.weight != absent {
		e.tookWeight(cs, e.weight)
	}
	if e.kind != absent {
		e.took(roleType, cs.title(e.kind))
	}
	if e.direction != absent {
		e.took("direction", cs.title(e.direction))
	}
	for i, c := range cs {
		if !slices.Contains([]int{e.source, e.target, e.weight, e.kind, e.direction}, i) && (c.name != "" || len(c.values) > 0) {
			e.leftOut(cs.title(i))
			if e.weight == absent && e.opts.column(roleWeight) == "" && c.numeric() && !strings.Contains(c.key, "id") && !strings.HasSuffix(c.key, "ignore") {
				e.note("every edge weighs 1; --weight-column takes a column of numbers for the weight")
			}
		}
	}
}

func (e *edgeRows) read(line int, cells [][]byte) error {
	edge := &e.current
	edge.Source, edge.Target, edge.Weight, edge.Line = cells[e.source], cells[e.target], 1, line
	if e.sourceID != nil && len(edge.Source) > 0 {
		edge.Source = append(e.sourceID, edge.Source...)
	}
	if e.targetID != nil && len(edge.Target) > 0 {
		edge.Target = append(e.targetID, edge.Target...)
	}
	if e.kind != absent {
		edge.Type = cells[e.kind]
	}
	if e.direction != absent {
		switch direction := cells[e.direction]; {
		case bytes.EqualFold(direction, []byte("directed")):
			edge.Mutual, e.report.Directed = false, true
		case len(direction) == 0 || bytes.EqualFold(direction, []byte("undirected")) || isDirection(string(direction)):
			edge.Mutual = true
		default:
			return e.bad(line, "the direction %s is neither Directed nor Undirected", shown(direction))
		}
	}
	if e.weight != absent {
		return e.weighted(edge, cells[e.weight])
	}
	return e.edge(edge)
}

// withBioGRIDNames names each interactor by its symbol, since BioGRID's own ids are mere numbers.
func (e *edgeRows) withBioGRIDNames() rowReader {
	names := [2]int{e.columns.find("officialsymbolinteractora", nil), e.columns.find("officialsymbolinteractorb", nil)}
	if slices.Contains(names[:], absent) || !e.wanted(roleName) {
		return e.read
	}
	for _, name := range names {
		title := e.columns.title(name)
		e.took(roleName, title)
		e.report.LeftOut = slices.DeleteFunc(e.report.LeftOut, func(left string) bool { return left == title })
	}
	named := map[string]bool{}
	return func(line int, cells [][]byte) error {
		before := e.report.Edges
		if err := e.read(line, cells); err != nil || e.report.Edges == before {
			return err
		}
		for side, end := range [2]int{e.source, e.target} {
			id, name := string(cells[end]), string(cells[names[side]])
			if named[id] || name == "" || name == "-" {
				continue
			}
			named[id] = true
			if err := e.node(line, &Node{ID: id, Properties: []Property{{"name", name}}}); err != nil {
				return err
			}
		}
		return nil
	}
}
