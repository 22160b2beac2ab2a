package main

import (
	"fmt"
	"os"
	"runtime/debug"
)

func (d *database) wantedBytes() float64 {
	return float64(d.memory)*float64(max(1, d.concurrency)) + float64(d.cache)
}

// fitAddressSpace lowers the caps to what ulimit -v leaves, since Go cannot recover from a failed allocation.
func (d *database) fitAddressSpace() {
	const leastBytes = 8 << 20
	// Garbage and new threads take address space too.
	if room, isLimited := freeAddressSpace(); isLimited && d.wantedBytes() > float64(room/3) {
		share := float64(room/3) / d.wantedBytes()
		shrink := func(s size) size { return min(s, max(leastBytes, size(float64(s)*share)>>20<<20)) }
		d.memory, d.cache = shrink(d.memory), shrink(d.cache)
		fmt.Fprintf(os.Stderr, "The limit on address space (ulimit -v) leaves --memory %v and --cache %v.\n", &d.memory, &d.cache)
	}
}

// limitMemory makes the collector work harder as the process nears what its flags allow.
func limitMemory(bytes float64) {
	const runtimeBytes = 24 << 20
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(min(bytes, 1<<62)) + runtimeBytes)
	}
}
