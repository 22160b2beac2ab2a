package render

import (
	"slices"

	"github.com/panda-db/panda-db/query"
)

// subgraph is an answer as a small graph of its own, for the formats that draw.
type subgraph struct {
	nodes []subgraphNode
	edges []subgraphEdge
}

type subgraphNode struct {
	id string
	// variables is empty for a node that only lies on a route.
	variables []string
}

type subgraphEdge struct {
	query.Edge
	// from and to are positions in nodes.
	from, to    int
	isConnector bool
}

func newSubgraph(pattern *query.Pattern, a query.Answer) subgraph {
	var g subgraph
	positions := map[string]int{}
	position := func(id string) int {
		if _, known := positions[id]; !known {
			positions[id], g.nodes = len(g.nodes), append(g.nodes, subgraphNode{id: id})
		}
		return positions[id]
	}
	for _, node := range pattern.Nodes {
		at := position(a.Nodes[node.Var])
		g.nodes[at].variables = append(g.nodes[at].variables, node.Var)
	}
	matched := matchedEdges(a)
	for i, e := range slices.Concat(matched, a.Connectors) {
		g.edges = append(g.edges, subgraphEdge{e, position(e.Source), position(e.Target), i >= len(matched)})
	}
	return g
}

// matchedEdges returns what stands for the pattern's edges, each edge once.
func matchedEdges(a query.Answer) []query.Edge {
	all := slices.Clone(a.Edges)
	for _, path := range a.Paths {
		all = append(all, path.Edges...)
	}
	var distinct []query.Edge
	for _, e := range all {
		if !slices.Contains(distinct, e) {
			distinct = append(distinct, e)
		}
	}
	return distinct
}
