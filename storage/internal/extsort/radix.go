// Package extsort sorts more data than fits in memory, by spilling sorted runs to a file and merging them.
package extsort

import "math/bits"

// Record is a value that sorts by its key. P holds no pointers: records go to disk as they lie in memory.
type Record[P any] struct {
	Payload P
	Key     uint64
}

const (
	maxDigitBits    = 11
	insertionCutoff = 40
)

// radixSort sorts records stably, most significant digit first, so that all but the first pass
// work inside the processor's cache. scratch is as long as records.
func radixSort[P any](records, scratch []Record[P]) {
	if len(records) <= insertionCutoff {
		insertionSort(records)
		return
	}
	var varying uint64
	sorted := true
	for i := 1; i < len(records); i++ {
		varying |= records[i].Key ^ records[0].Key
		sorted = sorted && records[i-1].Key <= records[i].Key
	}
	if sorted {
		return
	}
	width := min(maxDigitBits, bits.Len(uint(len(records)))-1)
	shift, mask := uint(max(0, bits.Len64(varying)-width)), uint64(1)<<width-1
	var small [256]uint32
	next := small[:]
	if width > 8 {
		next = make([]uint32, 1<<width)
	}
	next = next[:mask+1]
	for i := range records {
		next[records[i].Key>>shift&mask]++
	}
	var total uint32
	for digit, count := range next {
		next[digit], total = total, total+count
	}
	for _, r := range records {
		digit := r.Key >> shift & mask
		scratch[next[digit]] = r
		next[digit]++
	}
	var start uint32
	for _, end := range next {
		if end-start > 1 {
			radixSort(scratch[start:end], records[start:end])
		}
		start = end
	}
	copy(records, scratch)
}

func insertionSort[P any](records []Record[P]) {
	for i := 1; i < len(records); i++ {
		r, j := records[i], i
		for ; j > 0 && records[j-1].Key > r.Key; j-- {
			records[j] = records[j-1]
		}
		records[j] = r
	}
}

// siftDown restores the order of a binary heap after its item at i has grown.
func siftDown[T any](heap []T, i int, less func(a, b T) bool) {
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && less(heap[child+1], heap[child]) {
			child++
		}
		if !less(heap[child], heap[i]) {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}

func heapify[T any](heap []T, less func(a, b T) bool) {
	for i := len(heap)/2 - 1; i >= 0; i-- {
		siftDown(heap, i, less)
	}
}
