package remote

import (
	"encoding/hex"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

// diskCache keeps each block's frame in a file named by its hash, in one of 256 shelves that share the room equally.
// A file is checked whenever it is read, so nothing is locked or synced, any number of processes and databases
// may use one directory, and a failure to keep a block is no error.
type diskCache struct {
	dir        string
	shelfBytes int64
	shelves    [256]shelf
}

type shelf struct {
	sync.Mutex
	// allowance is what may be written before the shelf is measured again.
	allowance int64
}

const (
	minDiskCacheBytes = 16 << 20
	fileSystemBlock   = 4 << 10
)

func openDiskCache(dir string, bytes int64) (*diskCache, error) {
	if bytes < minDiskCacheBytes {
		return nil, fmt.Errorf("a disk cache needs at least %d MiB", minDiskCacheBytes>>20)
	}
	c := &diskCache{dir: filepath.Join(dir, "panda-db-blocks")}
	c.shelfBytes = bytes / int64(len(c.shelves))
	if err := os.MkdirAll(c.dir, 0o700); err != nil {
		return nil, fmt.Errorf("cannot make the disk cache: %w", err)
	}
	return c, nil
}

func (c *diskCache) path(h hash) string {
	return filepath.Join(c.dir, hex.EncodeToString(h[:1]), hex.EncodeToString(h[1:]))
}

// get returns nil for a block that is absent or damaged.
func (c *diskCache) get(r ref) *block {
	path := c.path(r.hash)
	frame, err := os.ReadFile(path)
	if err != nil {
		return nil
	}
	b, _ := r.unpack(frame)
	_ = os.Chtimes(path, time.Time{}, time.Now())
	return b
}

func onDisk(size int64) int64 { return (size + fileSystemBlock - 1) &^ (fileSystemBlock - 1) }

func (c *diskCache) put(h hash, frame []byte) {
	path, size, s := c.path(h), onDisk(int64(len(frame))), &c.shelves[h[0]]
	if size > c.shelfBytes {
		return
	}
	s.Lock()
	defer s.Unlock()
	if s.allowance < size {
		// Measuring after each eighth of the room bounds what processes that share the shelf can add unseen.
		wanted := max(size, c.shelfBytes/8)
		if !shrink(filepath.Dir(path), c.shelfBytes-wanted) {
			return
		}
		s.allowance = wanted
	}
	s.allowance -= size
	_ = os.WriteFile(path, frame, 0o600)
}

// shrink removes the files that were used longest ago, and reports whether the rest fit in room.
func shrink(dir string, room int64) bool {
	if os.MkdirAll(dir, 0o700) != nil {
		return false
	}
	entries, err := os.ReadDir(dir)
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			files, room = append(files, info), room-onDisk(info.Size())
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return a.ModTime().Compare(b.ModTime()) })
	for i := 0; i < len(files) && room < 0; i++ {
		if os.Remove(filepath.Join(dir, files[i].Name())) == nil {
			room += onDisk(files[i].Size())
		}
	}
	return err == nil && room >= 0
}
