package oracle

import (
	"errors"
	"fmt"
	"slices"

	"github.com/panda-db/panda-db/query"
)

func (j *judge) nodeFits(wanted query.Node, v int) bool {
	node := j.Nodes[v]
	for _, label := range wanted.Labels {
		if !slices.Contains(node.Labels, label) {
			return false
		}
	}
	for _, c := range wanted.Conditions {
		value, has := node.Properties[c.Key]
		if c.Key == "id" {
			value, has = node.ID, true
		}
		if !has || !c.Holds(value) {
			return false
		}
	}
	return true
}

func edgeFits(link query.Link, e Edge, from, to int) bool {
	joins := e.Source == from && e.Target == to || !link.Directed && e.Source == to && e.Target == from
	return joins && (len(link.Types) == 0 || slices.Contains(link.Types, e.Type)) &&
		!slices.ContainsFunc(link.Conditions, func(c query.Condition) bool { return !c.HoldsNumber(e.Weight) })
}

// weigh returns the weight of a mapping of a part, or of its first nodes, and whether it is a match so far.
func (j *judge) weigh(part *query.Pattern, at []int) (total float64, isMatch bool) {
	for i, v := range at {
		if !j.nodeFits(part.Nodes[i], v) || slices.Contains(at[:i], v) {
			return 0, false
		}
	}
	for _, link := range part.Links {
		if max(link.From, link.To) >= len(at) {
			continue
		}
		var ranked []float64
		for _, e := range j.Edges {
			if edgeFits(link, e, at[link.From], at[link.To]) {
				ranked = append(ranked, j.sign*e.Weight)
			}
		}
		if len(ranked) == 0 {
			return 0, false
		}
		total += j.sign * slices.Min(ranked)
	}
	return total, true
}

// eachMatch visits the matches of a part that begin with at.
func (j *judge) eachMatch(part *query.Pattern, at []int, visit func(at []int, weight float64)) {
	weight, isMatch := j.weigh(part, at)
	switch {
	case !isMatch:
	case len(at) == len(part.Nodes):
		visit(at, weight)
	default:
		for v := range j.Nodes {
			j.eachMatch(part, append(at, v), visit)
		}
	}
}

func (j *judge) matchKey(at []int) string {
	if j.request.AllMappings {
		return fmt.Sprint(at)
	}
	var pairs []int
	for _, link := range j.pattern.Links {
		pairs = append(pairs, 1<<at[link.From]|1<<at[link.To])
	}
	slices.Sort(pairs)
	return fmt.Sprint(setOf(at), slices.Compact(pairs))
}

func setOf(nodes []int) (set int) {
	for _, v := range nodes {
		set |= 1 << v
	}
	return set
}

// checkEdges verifies that an answer shows a fitting edge for each link, and returns their weight.
func (j *judge) checkEdges(at []int, answer query.Answer) (total float64, err error) {
	if len(answer.Edges) != len(j.pattern.Links) {
		return 0, fmt.Errorf("it shows %d edges for %d links", len(answer.Edges), len(j.pattern.Links))
	}
	for i, link := range j.pattern.Links {
		e, err := j.edge(answer.Edges[i])
		if err != nil {
			return 0, err
		} else if !edgeFits(link, e, at[link.From], at[link.To]) {
			return 0, fmt.Errorf("the edge %+v does not fit its link", answer.Edges[i])
		}
		total += e.Weight
	}
	return total, nil
}

func (j *judge) solveRank() {
	if j.request.Rank == "heaviest" {
		j.sign = -1
	}
	j.eachMatch(j.pattern, nil, func(at []int, weight float64) { j.record(j.matchKey(at), weight) })
	j.identify = func(at []int, answer query.Answer) (string, float64, error) {
		if _, isMatch := j.weigh(j.pattern, at); !isMatch {
			return "", 0, errors.New("it is no match")
		}
		weight, err := j.checkEdges(at, answer)
		return j.matchKey(at), weight, err
	}
}
