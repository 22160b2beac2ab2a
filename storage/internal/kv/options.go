package kv

import (
	"fmt"
	"io"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"
)

const (
	// pebbleFormat is part of format 1.
	pebbleFormat = pebble.FormatTableFormatV6
	// A block is about one page, so that reading a page reads little else.
	blockBytes = 2 << 10
	lastLevel  = 6
)

// tableBytes is the size of the tables in a store. A compaction rewrites whole tables, which calls
// for small ones, but every change links them all, which calls for few.
func tableBytes(storeBytes int64) int64 { return max(4<<20, storeBytes/128) }

// IndexRoom is the cache that holds the table indexes of a store. More would only fill with second copies of pages.
func IndexRoom(storeBytes int64) int64 { return 512<<10 + storeBytes/128 }

func options(fs vfs.FS, cacheBytes int64) *pebble.Options {
	o := &pebble.Options{
		FS:                 unlockedFS{fs},
		FormatMajorVersion: pebbleFormat,
		CacheSize:          cacheBytes,
		Logger:             quietLogger{},
		DisableWAL:         true,
		DisableTableStats:  true,
		MemTableSize:       256 << 10,
		// Without a listener, Pebble ends the process. With one, the read returns an error.
		EventListener: &pebble.EventListener{DataCorruption: func(pebble.DataCorruptionInfo) {}},
	}
	o.Experimental.ReadSamplingMultiplier = -1
	for level := range o.Levels {
		o.Levels[level] = pebble.LevelOptions{
			BlockSize:      blockBytes,
			IndexBlockSize: 16 << 10,
			// The blocks are compressed by their own codecs, and are cached that way.
			Compression:  func() *sstable.CompressionProfile { return sstable.NoCompression },
			FilterPolicy: bloom.FilterPolicy(10),
		}
	}
	o.Levels[lastLevel].FilterPolicy = pebble.NoFilterPolicy
	o.EnsureDefaults()
	return o
}

// shapeLevels fits the levels to a store and to the tables that it is about to take. The levels above
// the last then hold about a seventh of it, and the compaction that follows a small change is small.
func shapeLevels(o *pebble.Options, storeBytes, newBytes int64) {
	const ratio = 8
	o.Experimental.LevelMultiplier = ratio
	o.LBaseMaxBytes = min(1<<20, storeBytes/ratio+1)
	// The threshold counts each layer of level 0 twice. Only small changes wait there for others.
	o.L0CompactionThreshold = 6
	if newBytes > o.LBaseMaxBytes/2 {
		o.L0CompactionThreshold = 2
	}
	for level := range o.TargetFileSizes {
		o.TargetFileSizes[level] = min(tableBytes(storeBytes), int64(512<<10)<<level+storeBytes/256)
	}
}

// unlockedFS skips Pebble's directory lock, which would keep readers apart. A version has
// one writer before it is committed and none after, so the lock has nothing to protect.
type unlockedFS struct{ vfs.FS }

func (unlockedFS) Lock(string) (io.Closer, error) { return io.NopCloser(nil), nil }

type quietLogger struct{}

func (quietLogger) Infof(string, ...any)  {}
func (quietLogger) Errorf(string, ...any) {}

// Fatalf must not return. catchFatal turns its panic into an error.
func (quietLogger) Fatalf(format string, args ...any) { panic(fmt.Sprintf(format, args...)) }

// catchFatal is deferred around calls in which Pebble gives up on an I/O error by panicking.
func catchFatal(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("pebble: %v", cause)
	}
}
