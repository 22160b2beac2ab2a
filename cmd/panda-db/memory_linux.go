package main

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"syscall"
)

func freeAddressSpace() (bytes int64, isLimited bool) {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return 0, false
	}
	usage, err := os.ReadFile("/proc/self/statm")
	var pages int64
	if err == nil {
		_, err = fmt.Sscan(string(usage), &pages)
	}
	return int64(limit.Cur) - pages*int64(os.Getpagesize()), err == nil
}

// preferHugePages asks for huge pages under the start of the heap. A query that reads new pages spends a third of
// its time on page faults otherwise. The advice stays with the addresses when the untouched slice has been collected.
func preferHugePages(bytes int) {
	// Where the kernel has no huge pages, nothing changes.
	_ = syscall.Madvise(make([]byte, bytes), syscall.MADV_HUGEPAGE)
	runtime.GC()
}
