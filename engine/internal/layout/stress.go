package layout

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/panda-db/panda-db/engine/internal/graph"
)

// maxStressNodes bounds the components that settle takes, because it holds every pair of nodes.
const maxStressNodes = 300

// settle brings distances close to hops, one pair of nodes at a time (Zheng, Pawar and Goodman, 2018).
// Unlike forces, it leaves room for a name beside each node of a tight group.
func settle(budget *graph.Budget, points []complex128, adjacent [][]int32, random *rand.Rand) {
	type pair struct{ a, b, hops int32 }
	var pairs []pair
	for a := range int32(len(points)) {
		hops := slices.Repeat([]int32{-1}, len(points))
		sweep(adjacent, a, hops)
		for b := range a {
			pairs = append(pairs, pair{a, b, hops[b]})
		}
	}
	for step := float64(len(points)); step > 0.05; step *= 0.85 {
		budget.Spend(len(pairs))
		random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
		for _, p := range pairs {
			apart, hops := points[p.a]-points[p.b], float64(p.hops)
			share := min(1, step/(hops*hops)) * (1 - hops/max(cmplx.Abs(apart), 1e-9)) / 2
			points[p.a] -= apart * complex(share, 0)
			points[p.b] += apart * complex(share, 0)
		}
	}
}
