package connect

import (
	"math/bits"

	"github.com/panda-db/panda-db/engine/internal/graph"
)

// bitset is a set of columns.
type bitset []uint64

func newBitset(account *graph.Account, size int) bitset {
	return graph.Make[uint64](account, (size+63)/64)
}

func (b bitset) has(i uint32) bool { return b[i>>6]>>(i&63)&1 == 1 }

func (b bitset) add(i uint32) { b[i>>6] |= 1 << (i & 63) }

func (b bitset) each(yield func(i uint32) bool) {
	for w, word := range b {
		for ; word != 0; word &= word - 1 {
			if !yield(uint32(w<<6 | bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}

// row holds a cost for some of the columns. It takes little memory when pruning leaves few,
// and two rows still intersect a word at a time. A nil row is empty.
type row struct {
	present bitset
	// before counts the costs that precede each word of present.
	before []uint32
	costs  []float64
}

func packRow(account *graph.Account, present bitset, costs []float64) *row {
	count := 0
	for _, word := range present {
		count += bits.OnesCount64(word)
	}
	if count == 0 {
		return nil
	}
	account.Budget.Spend(count + len(present))
	r := &row{graph.Make[uint64](account, len(present)), graph.Make[uint32](account, len(present)), graph.Make[float64](account, count)[:0]}
	copy(r.present, present)
	for w, word := range present {
		for r.before[w] = uint32(len(r.costs)); word != 0; word &= word - 1 {
			r.costs = append(r.costs, costs[w<<6|bits.TrailingZeros64(word)])
		}
	}
	return r
}

// at returns the cost of a column, or infinity.
func (r *row) at(column uint32) float64 {
	if r == nil || !r.present.has(column) {
		return infinity
	}
	return r.costs[int(r.before[column>>6])+bits.OnesCount64(r.present[column>>6]&(1<<(column&63)-1))]
}

// lowerToSum lowers sums to a plus b wherever both have a cost, marks those columns, and returns the work done.
func lowerToSum(sums []float64, marked bitset, a, b *row) (work int) {
	for w, wordA := range a.present {
		wordB := b.present[w]
		both := wordA & wordB
		if both == 0 {
			continue
		}
		marked[w] |= both
		work += bits.OnesCount64(both)
		costsA, costsB, out := a.costs[a.before[w]:], b.costs[b.before[w]:], sums[w<<6:]
		if both == ^uint64(0) {
			costsA, costsB, out := costsA[:64], costsB[:64], out[:64]
			for i := range out {
				if sum := costsA[i] + costsB[i]; sum < out[i] {
					out[i] = sum
				}
			}
			continue
		}
		for ; both != 0; both &= both - 1 {
			lower, i := (both-1)&^both, bits.TrailingZeros64(both)
			if sum := costsA[bits.OnesCount64(wordA&lower)] + costsB[bits.OnesCount64(wordB&lower)]; sum < out[i] {
				out[i] = sum
			}
		}
	}
	return (work + len(a.present)) / 2
}
