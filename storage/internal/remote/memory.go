package remote

import (
	"container/list"
	"sync"
	"unsafe"
)

// memoryCache drops the block that was used longest ago. The page cache would not do here:
// it may turn away what is new to it, and a block that was fetched ahead is just that.
type memoryCache struct {
	mu     sync.Mutex
	room   int64
	byHash map[hash]*list.Element
	byUse  list.List
}

type heldBlock struct {
	hash  hash
	block *block
}

func newMemoryCache(bytes int64) *memoryCache {
	return &memoryCache{room: bytes, byHash: map[hash]*list.Element{}}
}

func (b *block) footprint() int64 {
	const overhead = 256
	return int64(overhead + cap(b.data) + 4*cap(b.starts) + int(unsafe.Sizeof(ref{}))*cap(b.children))
}

func (c *memoryCache) get(h hash) *block {
	c.mu.Lock()
	defer c.mu.Unlock()
	element := c.byHash[h]
	if element == nil {
		return nil
	}
	c.byUse.MoveToFront(element)
	return element.Value.(heldBlock).block
}

func (c *memoryCache) put(h hash, b *block) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byHash[h] != nil {
		return
	}
	c.byHash[h] = c.byUse.PushFront(heldBlock{h, b})
	for c.room -= b.footprint(); c.room < 0; {
		oldest := c.byUse.Remove(c.byUse.Back()).(heldBlock)
		delete(c.byHash, oldest.hash)
		c.room += oldest.block.footprint()
	}
}
