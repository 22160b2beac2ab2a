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
	tableBytes = 16 << 20
	lastLevel  = 6
)

func options(fs vfs.FS, cacheBytes int64) *pebble.Options {
	o := &pebble.Options{
		FS:                    unlockedFS{fs},
		FormatMajorVersion:    pebbleFormat,
		CacheSize:             cacheBytes,
		Logger:                quietLogger{},
		DisableWAL:            true,
		DisableTableStats:     true,
		MemTableSize:          256 << 10,
		L0CompactionThreshold: 2,
		// Small upper levels keep the compaction that follows a small change small.
		LBaseMaxBytes: 2 << 20,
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
		o.TargetFileSizes[level] = min(tableBytes, int64(2<<20)<<level)
	}
	o.Levels[lastLevel].FilterPolicy = pebble.NoFilterPolicy
	o.EnsureDefaults()
	return o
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
