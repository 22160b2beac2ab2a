package connect

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// keyMaker writes what tells answers apart: their node sets, whichever part takes which.
type keyMaker struct {
	nodes []uint32
	sets  [][]uint32
	key   []byte
}

// of returns a key that is valid until the next call.
func (k *keyMaker) of(matches [][]uint32) []byte {
	k.nodes, k.sets, k.key = k.nodes[:0], k.sets[:0], k.key[:0]
	for _, nodes := range matches {
		k.nodes = append(k.nodes, nodes...)
		set := k.nodes[len(k.nodes)-len(nodes):]
		slices.Sort(set)
		k.sets = append(k.sets, set)
	}
	slices.SortFunc(k.sets, slices.Compare)
	for _, set := range k.sets {
		k.key = append(k.key, byte(len(set)))
		for _, v := range set {
			k.key = binary.LittleEndian.AppendUint32(k.key, v)
		}
	}
	return k.key
}

// offer keeps an answer if it is among the best. route, which is called only
// then, returns edges that join the matches at a cost of at most cost.
func (s *search) offer(matches [][]uint32, cost float64, route func() []Connector) {
	s.g.Spend(16 * len(matches))
	key := s.keys.of(matches)
	if !s.best.Takes(key, cost) {
		return
	}
	answer := Answer{Connectors: tidy(matches, route())}
	s.g.Spend(64 * len(answer.Connectors))
	for _, c := range answer.Connectors {
		answer.Cost += c.Cost
	}
	for _, nodes := range matches {
		answer.Matches = append(answer.Matches, slices.Clone(nodes))
	}
	s.best.Add(key, answer.Cost, answer)
}

// tidy drops the edges that close a cycle or lead nowhere. Those are the ones that a
// heuristic leaves behind, and those of no cost, which an exact search does not mind.
func tidy(matches [][]uint32, edges []Connector) []Connector {
	nodes := slices.Concat(matches...)
	for _, e := range edges {
		nodes = append(nodes, e.From, e.To)
	}
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	number := func(v uint32) int32 {
		i, _ := slices.BinarySearch(nodes, v)
		return int32(i)
	}
	sets := newDisjointSets(make([]int32, len(nodes)))
	// A node of a match starts at degree 2, so that it is never a loose end.
	degrees, incident := make([]int, len(nodes)), make([]int, len(nodes))
	for _, match := range matches {
		for _, v := range match {
			sets.join(number(match[0]), number(v))
			degrees[number(v)] = 2
		}
	}
	slices.SortStableFunc(edges, func(a, b Connector) int { return cmp.Compare(a.Cost, b.Cost) })
	kept := make([]bool, len(edges))
	// incident holds the exclusive or of a node's edges, which at a loose end is its one edge.
	count := func(i, change int) {
		for _, end := range []int32{number(edges[i].From), number(edges[i].To)} {
			degrees[end], incident[end] = degrees[end]+change, incident[end]^i
		}
		kept[i] = change > 0
	}
	for i, e := range edges {
		if sets.join(number(e.From), number(e.To)) {
			count(i, 1)
		}
	}
	for v := range int32(len(nodes)) {
		for end := v; degrees[end] == 1; {
			i := incident[end]
			count(i, -1)
			end = number(edges[i].From ^ edges[i].To ^ nodes[end])
		}
	}
	var tidied []Connector
	for i, e := range edges {
		if kept[i] {
			tidied = append(tidied, e)
		}
	}
	return tidied
}

// disjointSets holds each element's parent.
type disjointSets []int32

func newDisjointSets(parents []int32) disjointSets {
	for i := range parents {
		parents[i] = int32(i)
	}
	return parents
}

func (d disjointSets) find(i int32) int32 {
	for d[i] != i {
		d[i] = d[d[i]]
		i = d[i]
	}
	return i
}

// join reports whether a and b were apart.
func (d disjointSets) join(a, b int32) bool {
	a, b = d.find(a), d.find(b)
	d[max(a, b)] = min(a, b)
	return a != b
}
