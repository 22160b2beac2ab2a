package connect

import (
	"fmt"
	"math"
	"slices"

	"github.com/panda-db/panda-db/engine/internal/graph"
	"github.com/panda-db/panda-db/index"
	"github.com/panda-db/panda-db/query"
	"github.com/panda-db/panda-db/storage"
)

// EdgeCost returns what an edge of some weight costs as a connector. An infinite cost leaves the edge out.
func EdgeCost(kind string) func(weight float64) float64 {
	switch kind {
	case "hops":
		return func(float64) float64 { return 1 }
	case "inverse":
		return func(w float64) float64 {
			if w == 0 {
				return infinity // of either sign
			}
			return 1 / w
		}
	case "neglog":
		return func(w float64) float64 { return 0 - math.Log(w) }
	}
	return func(w float64) float64 { return w }
}

// roads is the graph as routes see it: without direction, types, loops or parallel edges.
type roads struct {
	g      graph.Graph
	costOf func(weight float64) float64
	// least is the cost of the cheapest edge, and isUniform is set if all cost that.
	least     float64
	isUniform bool
	// ascends is set if heavier edges cost more.
	ascends   bool
	avoided   []*index.Set
	maxDegree int
	edges     storage.Edges
	found     []hop
}

// hop is an edge to a node, which is known by whatever numbering its holder uses.
type hop struct {
	cost float64
	to   uint32
}

// maxEdgeCost keeps the sum of any route finite.
const maxEdgeCost = 1e290

func newRoads(g graph.Graph, options Options) *roads {
	r := &roads{g: g, costOf: EdgeCost(options.Cost), maxDegree: options.MaxDegree}
	lightest, heaviest := g.WeightRange()
	for _, w := range []float64{lightest, heaviest} {
		if cost := r.costOf(w); !(cost >= 0) || cost > maxEdgeCost && w != 0 {
			graph.Halt(refuseCost(options.Cost, w, cost))
		}
	}
	low, high := r.costOf(lightest), r.costOf(heaviest)
	r.least, r.isUniform, r.ascends = min(low, high, maxEdgeCost), low == high && low < infinity, low <= high
	for _, label := range options.Avoid {
		r.avoided = append(r.avoided, g.Label(label))
	}
	return r
}

func refuseCost(kind string, weight, cost float64) error {
	message := "a connector's cost cannot be negative, and the graph has an edge of weight %v; use --cost hops"
	switch {
	case cost > 0:
		message = "the graph has an edge of weight %v, whose cost is too large to add up; use --cost hops"
	case kind == "neglog":
		message = "--cost neglog needs weights from 0 to 1, or a cost would be negative, and the graph has an edge of weight %v; " +
			"use --cost inverse, or scale the weights at ingest"
	}
	return &query.Error{Message: fmt.Sprintf(message, weight)}
}

// from returns the hops from v, which are the caller's until the next call.
func (r *roads) from(v uint32) []hop {
	r.g.Edges(v, &r.edges)
	found := slices.Grow(r.found[:0], len(r.edges.To))
	for i, u := range r.edges.To {
		cost := r.least
		if !r.isUniform {
			cost = r.costOf(r.edges.Weight(i))
		}
		if n := len(found); n > 0 && found[n-1].to == u {
			found[n-1].cost = min(found[n-1].cost, cost)
		} else if u != v && cost < infinity {
			found = append(found, hop{cost, u})
		}
	}
	r.found = found
	return found
}

func (r *roads) hasBlocks() bool { return len(r.avoided) > 0 || r.maxDegree > 0 }

// isBlocked reports whether routes must not pass through v. They may still begin and end there.
func (r *roads) isBlocked(v uint32) bool {
	for _, set := range r.avoided {
		if set.Has(v) {
			return true
		}
	}
	if r.maxDegree == 0 {
		return false
	}
	r.g.Spend(16)
	return r.g.Degree(v) > r.maxDegree
}
