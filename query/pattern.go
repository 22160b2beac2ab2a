package query

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Pattern is a parsed pattern. String prints it back as text that parses to an equal one.
type Pattern struct {
	Nodes []Node
	Links []Link
	// Limit is the number after LIMIT, or 0.
	Limit int
}

// Node is a node of a pattern.
type Node struct {
	// Var is the node's variable. A node written without one is given _1, _2 and so on.
	Var    string
	Labels []string
	// Conditions all hold for a fitting node. The key "id" tests its id; any other, a property.
	Conditions []Condition
}

// Link is an edge of a pattern, between two positions in Pattern.Nodes.
type Link struct {
	From, To int
	Directed bool
	Var      string
	// Types, unless empty, lists the edge types that fit.
	Types []string
	// Conditions test the edge's weight.
	Conditions []Condition
	// Offset is where the link stands in the pattern's text, in bytes.
	Offset int
}

// Condition compares one value with literals.
type Condition struct {
	Key string
	// Operator is one of = <> < <= > >= IN. Only IN takes other than one literal.
	Operator string
	Literals []Literal
}

// Literal is a text or a number.
type Literal struct {
	// Text is the text, or the number as it was written.
	Text     string
	IsNumber bool
	Number   float64
}

// Holds reports whether a value meets the condition. A numeric literal compares as a number,
// and no comparison with one holds for a value that is not a number.
func (c Condition) Holds(value string) bool {
	return c.holds(func(l Literal) (int, bool) {
		if !l.IsNumber {
			return strings.Compare(value, l.Text), true
		}
		value := strings.TrimSpace(value)
		// Whole numbers are compared exactly: long ids and timestamps do not fit a float.
		if whole, err := strconv.ParseInt(value, 10, 64); err == nil {
			if wanted, err := strconv.ParseInt(l.Text, 10, 64); err == nil {
				return cmp.Compare(whole, wanted), true
			}
		}
		number, err := strconv.ParseFloat(value, 64)
		isDecimal := err == nil && !math.IsNaN(number) && !math.IsInf(number, 0) && !strings.ContainsAny(value, "xX_")
		return cmp.Compare(number, l.Number), isDecimal
	})
}

// HoldsNumber reports whether a number, such as a weight, meets the condition.
func (c Condition) HoldsNumber(value float64) bool {
	return c.holds(func(l Literal) (int, bool) { return cmp.Compare(value, l.Number), l.IsNumber })
}

func (c Condition) holds(compare func(Literal) (order int, comparable bool)) bool {
	for _, literal := range c.Literals {
		order, comparable := compare(literal)
		if comparable && accepts(c.Operator, order) {
			return true
		}
	}
	return false
}

func accepts(operator string, order int) bool {
	switch operator {
	case "<>":
		return order != 0
	case "<":
		return order < 0
	case "<=":
		return order <= 0
	case ">":
		return order > 0
	case ">=":
		return order >= 0
	default:
		return order == 0
	}
}

// Parts returns the pattern's connected components, ordered by their first node.
// Nodes and links keep their order within a part.
func (p *Pattern) Parts() []*Pattern {
	first := make([]int, len(p.Nodes))
	for i := range first {
		first[i] = i
	}
	root := func(i int) int {
		for first[i] != i {
			i = first[i]
		}
		return i
	}
	for _, link := range p.Links {
		a, b := root(link.From), root(link.To)
		first[max(a, b)] = min(a, b)
	}
	var parts []*Pattern
	partOf, place := make([]*Pattern, len(p.Nodes)), make([]int, len(p.Nodes))
	for i, node := range p.Nodes {
		if root(i) == i {
			partOf[i] = &Pattern{}
			parts = append(parts, partOf[i])
		}
		part := partOf[root(i)]
		place[i], part.Nodes = len(part.Nodes), append(part.Nodes, node)
	}
	for _, link := range p.Links {
		part := partOf[root(link.From)]
		link.From, link.To = place[link.From], place[link.To]
		part.Links = append(part.Links, link)
	}
	return parts
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
