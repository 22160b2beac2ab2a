package index

import (
	"math/bits"

	"github.com/RoaringBitmap/roaring/v2"
)

// Set is an immutable set of nodes: a roaring bitmap behind a plain table of bits, because a matcher
// tests far more nodes than it keeps. The table is exact for a dense set; for a sparse one it is
// indexed by a node's low bits, and turns away all but about one in 64 of the nodes outside.
type Set struct {
	bitmap *roaring.Bitmap
	table  []uint64
	count  int
	last   uint32
	exact  bool
}

// NewSet takes over a bitmap, which must not change afterwards.
func NewSet(bitmap *roaring.Bitmap) *Set {
	s := &Set{bitmap: bitmap, count: int(bitmap.GetCardinality())}
	if s.count > 0 {
		s.last = bitmap.Maximum()
	}
	needed := 1 << bits.Len32(s.last>>6)
	words := 1 << bits.Len(uint(s.count))
	words = min(needed, max(words, min(256, 8*words)))
	s.table, s.exact = make([]uint64, words), words == needed
	var batch [256]uint32
	for nodes, n := bitmap.ManyIterator(), 1; n > 0; {
		n = nodes.NextMany(batch[:])
		for _, v := range batch[:n] {
			s.table[int(v>>6)&(words-1)] |= 1 << (v & 63)
		}
	}
	return s
}

// Has reports whether v is in the set.
func (s *Set) Has(v uint32) bool {
	return s.table[int(v>>6)&(len(s.table)-1)]>>(v&63)&1 != 0 && s.confirms(v)
}

func (s *Set) confirms(v uint32) bool { return v <= s.last && (s.exact || s.bitmap.Contains(v)) }

// Len returns the number of nodes.
func (s *Set) Len() int { return s.count }

// Bitmap returns the nodes. The caller must not change it.
func (s *Set) Bitmap() *roaring.Bitmap { return s.bitmap }

func (s *Set) size() int64 {
	const perContainer = 64
	return int64(s.bitmap.GetSizeInBytes()) + 8*int64(len(s.table)) + perContainer*min(int64(s.count), int64(s.last>>16)+1)
}
