package connect

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/panda-db/panda-db/engine/internal/graph"
	"github.com/panda-db/panda-db/engine/internal/match"
)

// listing holds the matches of one part that have been found, one for each set of nodes.
type listing struct {
	g       graph.Graph
	account *graph.Account
	part    *match.Part
	matcher *match.Matcher
	// nodes holds the matches one after another, each in the order of the roles.
	nodes []uint32
	// table is an open-addressing set of match numbers, each plus one.
	table []uint32
	// onNew, unless nil, is told of each new match.
	onNew func(nodes []uint32)

	// roots holds the candidates for the role root whose matches are still to be listed.
	root                int
	roots               *roaring.Bitmap
	rootsDone, rootWork int
}

// matchWork is what one more match costs, in storing it and in every search that then passes over it.
const matchWork = 48

func newListing(g graph.Graph, part *match.Part, account *graph.Account) *listing {
	root := part.Root()
	return &listing{
		g: g, account: account, part: part, matcher: match.NewMatcher(g, part, account),
		root: root, roots: part.Nodes(g, root).Clone(), table: graph.Make[uint32](account, 16),
	}
}

func (l *listing) len() int { return len(l.nodes) / len(l.part.Roles) }

func (l *listing) match(i int) []uint32 { return l.nodes[i*len(l.part.Roles):][:len(l.part.Roles)] }

func (l *listing) isComplete() bool { return l.roots.IsEmpty() }

// setHash does not depend on the order of the nodes.
func setHash(nodes []uint32) (hash uint64) {
	for _, v := range nodes {
		x := (uint64(v) + 1) * 0x9e3779b97f4a7c15
		hash += (x ^ x>>32) * 0xbf58476d1ce4e5b9
	}
	return hash >> 24
}

func sameSet(a, b []uint32) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(v uint32) bool { return !slices.Contains(b, v) })
}

func (l *listing) slot(nodes []uint32) *uint32 {
	for i := setHash(nodes); ; i++ {
		if slot := &l.table[i&uint64(len(l.table)-1)]; *slot == 0 || sameSet(l.match(int(*slot-1)), nodes) {
			return slot
		}
	}
}

// keep is the matcher's visitor.
func (l *listing) keep(float64) bool {
	l.g.Spend(len(l.part.Roles))
	slot := l.slot(l.matcher.At)
	if *slot != 0 {
		return l.matcher.StopAt == 0 || l.g.Work() < l.matcher.StopAt
	}
	l.g.Spend(min(matchWork, 8*len(l.part.Roles)*len(l.part.Roles)))
	l.nodes = append(graph.Grow(l.account, l.nodes, len(l.part.Roles)), l.matcher.At...)
	if *slot = uint32(l.len()); 2*l.len() > len(l.table) {
		l.table = graph.Make[uint32](l.account, 4*len(l.table))
		for i := range l.len() {
			l.g.Spend(1)
			*l.slot(l.match(i)) = uint32(i + 1)
		}
	}
	if l.onNew != nil {
		l.onNew(l.matcher.At)
	}
	return true
}

// workLeft estimates the work of completing the list.
func (l *listing) workLeft() int {
	perRoot := 8
	if len(l.part.Roles) > 1 {
		perRoot = l.g.ReadWork()
	}
	return int(l.roots.GetCardinality()) * ((l.rootWork + perRoot) / (l.rootsDone + 1))
}

// proceed lists further matches for about this much work, or to the end if work is 0.
func (l *listing) proceed(work int) {
	start := l.g.Work()
	if l.matcher.Skip, l.matcher.StopAt = nil, 0; work > 0 {
		l.matcher.StopAt = start + work
	}
	var next uint64
	match.InPageOrder(l.g, l.roots, func(v uint32) bool {
		if !l.matcher.From(l.root, v, l.keep) {
			return false
		}
		l.rootsDone, next = l.rootsDone+1, uint64(v)+1
		return true
	})
	l.roots.RemoveRange(0, next)
	l.rootWork += l.g.Work() - start
}

// listThrough lists the matches that hold v and no node that skip names, unless the budget's work reaches stopAt first.
func (l *listing) listThrough(v uint32, skip func(uint32) bool, stopAt int) bool {
	l.matcher.Skip, l.matcher.StopAt = skip, stopAt
	return l.matcher.Through(v, l.keep)
}
