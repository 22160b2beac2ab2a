package connect

import (
	"math/bits"
	"slices"

	"github.com/panda-db/panda-db/engine/internal/graph"
)

// kernel is a small graph in memory, with the matches that lie in it. A match is an edge of many
// ends that costs nothing. Its nodes and then its matches are numbered together as columns.
type kernel struct {
	// nodes gives each node's number in the stored graph.
	nodes     []uint32
	hops      lists[hop]
	isBlocked []bool
	// exits holds the cost from each node to the frontier, by one edge at most. It is nil in a corridor.
	exits      []float64
	isFrontier []bool

	// members lists each match's nodes by role, and holders each node's matches. The matches
	// of part i are those from partFirst[i] up to partFirst[i+1].
	members, holders lists[uint32]
	partOf           []uint8
	partFirst        []int
	// bundles holds, by match, nil or the bundle that it really is. Then its members are in the bundle's order.
	bundles []*bundle

	// through holds, for each column of a corridor, a cost that no answer that uses it is below.
	through []float64
}

// lists holds many short lists in one slice.
type lists[T any] struct {
	first []uint32
	items []T
}

func (l *lists[T]) of(i uint32) []T { return l.items[l.first[i]:l.first[i+1]] }

// listBuilder is given the same items twice: once to count them, and once to place them.
type listBuilder[T any] struct {
	next  []uint32
	items []T
}

func (b *listBuilder[T]) add(list int32, item T) {
	if b.items != nil {
		b.items[b.next[list]] = item
	}
	b.next[list]++
}

func buildLists[T any](account *graph.Account, n int, addAll func(*listBuilder[T])) lists[T] {
	first := graph.Make[uint32](account, n+1)
	b := &listBuilder[T]{next: first[1:]}
	addAll(b)
	var total uint32
	for i, count := range b.next {
		b.next[i], total = total, total+count
	}
	b.items = graph.Make[T](account, int(total))
	addAll(b)
	return lists[T]{first, b.items}
}

func (k *kernel) columns() int { return len(k.nodes) + len(k.partOf) }

func (k *kernel) column(match uint32) uint32 { return uint32(len(k.nodes)) + match }

func (k *kernel) matchCount(part int) int { return k.partFirst[part+1] - k.partFirst[part] }

// byMatchCount lists the parts, those with the fewest matches first.
func (k *kernel) byMatchCount() []int {
	order := slices.Collect(parts(1<<(len(k.partFirst)-1) - 1).each)
	slices.SortStableFunc(order, func(a, b int) int { return k.matchCount(a) - k.matchCount(b) })
	return order
}

// matchesOf returns the range of a part's matches.
func (k *kernel) matchesOf(part int) (first, end uint32) {
	return uint32(k.partFirst[part]), uint32(k.partFirst[part+1])
}

func (k *kernel) piece(match uint32) piece { return piece{k.bundles[match], k.members.of(match)} }

func (k *kernel) hasBundles() bool {
	return slices.ContainsFunc(k.bundles, func(b *bundle) bool { return b != nil })
}

// needed returns the members that a match cannot do without.
func (k *kernel) needed(match uint32) []uint32 {
	if b := k.bundles[match]; b != nil {
		return k.members.of(match)[:b.fixed]
	}
	return k.members.of(match)
}

func (k *kernel) needs(match, v uint32) bool { return slices.Contains(k.needed(match), v) }

// addMatch appends a match. The matches must come in the order of their parts.
func (k *kernel) addMatch(account *graph.Account, part int, p piece) {
	account.Budget.Spend(len(p.nodes))
	k.members.items = append(graph.Grow(account, k.members.items, len(p.nodes)), p.nodes...)
	k.bundles = graph.Append(account, k.bundles, p.bundle)
	k.members.first = graph.Append(account, k.members.first, uint32(len(k.members.items)))
	k.partOf = graph.Append(account, k.partOf, uint8(part))
}

func (k *kernel) indexMatches(account *graph.Account, partCount int) {
	k.partFirst = make([]int, partCount+1)
	for _, part := range k.partOf {
		k.partFirst[part+1]++
	}
	for part := range partCount {
		k.partFirst[part+1] += k.partFirst[part]
	}
	k.holders = buildLists(account, len(k.nodes), func(b *listBuilder[uint32]) {
		for m := range uint32(len(k.partOf)) {
			account.Budget.Spend(2)
			for _, v := range k.members.of(m) {
				b.add(int32(v), m)
			}
		}
	})
}

// stored appends a match's nodes as the stored graph numbers them.
func (k *kernel) stored(out []uint32, match uint32) []uint32 {
	for _, v := range k.members.of(match) {
		out = append(out, k.nodes[v])
	}
	return out
}

// narrow returns the corridor of the answers below limit: the columns of k that such an answer
// may use, less the matches that keep refuses. keep may be nil.
func (k *kernel) narrow(account *graph.Account, limit float64, keep func(match uint32) bool) *kernel {
	c := &kernel{members: lists[uint32]{first: []uint32{0}}}
	numbers := graph.Filled[int32](account, len(k.nodes), -1)
	var origins []uint32
	take := func(v uint32) uint32 {
		if numbers[v] < 0 {
			numbers[v], origins = int32(len(origins)), graph.Append(account, origins, v)
		}
		return uint32(numbers[v])
	}
	var matchThrough []float64
	for m, part := range k.partOf {
		account.Budget.Spend(1)
		if through := k.through[k.column(uint32(m))]; through < limit && (keep == nil || keep(uint32(m))) {
			c.addMatch(account, int(part), k.piece(uint32(m)))
			matchThrough = graph.Append(account, matchThrough, through)
		}
	}
	for i, v := range c.members.items {
		c.members.items[i] = take(v)
	}
	for v, through := range k.through[:len(k.nodes)] {
		if through < limit {
			take(uint32(v))
		}
	}
	n := len(origins)
	c.nodes, c.isBlocked = graph.Make[uint32](account, n), graph.Make[bool](account, n)
	c.through, c.hops.first = graph.Make[float64](account, n+len(matchThrough)), graph.Make[uint32](account, n+1)
	copy(c.through[n:], matchThrough)
	for i, v := range origins {
		c.nodes[i], c.isBlocked[i], c.through[i] = k.nodes[v], k.isBlocked[v], k.through[v]
		account.Budget.Spend(1 + len(k.hops.of(v)))
		for _, h := range k.hops.of(v) {
			if u := numbers[h.to]; u >= 0 && h.cost < limit {
				c.hops.items = graph.Append(account, c.hops.items, hop{h.cost, uint32(u)})
			}
		}
		c.hops.first[i+1] = uint32(len(c.hops.items))
	}
	c.indexMatches(account, len(k.partFirst)-1)
	return c
}

// each visits the members of a set of parts.
func (p parts) each(yield func(part int) bool) {
	for ; p != 0 && yield(bits.TrailingZeros32(uint32(p))); p &= p - 1 {
	}
}

func (p parts) len() int { return bits.OnesCount32(uint32(p)) }

func (p parts) has(part uint8) bool { return p>>part&1 == 1 }

// splits visits each way to cut a set in two, once.
func (p parts) splits(yield func(a, b parts) bool) {
	rest := p & (p - 1)
	for b := rest; b != 0 && yield(p^b, b); b = (b - 1) & rest {
	}
}
