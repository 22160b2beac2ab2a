package main

import (
	"fmt"
	"math"
	"os"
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
