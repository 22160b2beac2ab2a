package hugepages

import (
	"runtime"
	"syscall"
)

func init() {
	// The advice stays with the addresses when the untouched slice has been collected.
	// Where the kernel has no huge pages, nothing changes.
	_ = syscall.Madvise(make([]byte, 48<<20), syscall.MADV_HUGEPAGE)
	runtime.GC()
}
