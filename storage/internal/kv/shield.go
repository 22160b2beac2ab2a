package kv

import (
	"strings"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// shieldFS hides from Pebble the errors of writing its manifest and markers and of syncing its directory.
// Pebble treats those as fatal, even on goroutines of its own, where nothing could catch the panic.
// Hiding them is safe because the first one is kept, and the directory is then never committed.
type shieldFS struct {
	vfs.FS
	first atomic.Pointer[error]
}

func (s *shieldFS) record(err error) {
	if err != nil {
		s.first.CompareAndSwap(nil, &err)
	}
}

func (s *shieldFS) failure() error {
	if err := s.first.Load(); err != nil {
		return *err
	}
	return nil
}

func (s *shieldFS) isVital(path string) bool {
	name := s.PathBase(path)
	return strings.HasPrefix(name, "MANIFEST-") || strings.HasPrefix(name, "marker.") || strings.HasSuffix(name, ".log")
}

func (s *shieldFS) Create(path string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := s.FS.Create(path, category)
	if !s.isVital(path) {
		return file, err
	}
	if err != nil {
		s.record(err)
		if file, err = vfs.NewMem().Create("discarded", category); err != nil {
			return nil, err
		}
	}
	return shieldedFile{file, s}, nil
}

func (s *shieldFS) OpenDir(path string) (vfs.File, error) {
	dir, err := s.FS.OpenDir(path)
	if err != nil {
		return nil, err
	}
	return shieldedFile{dir, s}, nil
}

func (s *shieldFS) Remove(path string) error {
	err := s.FS.Remove(path)
	if !s.isVital(path) {
		return err
	}
	s.record(err)
	return nil
}

type shieldedFile struct {
	vfs.File
	fs *shieldFS
}

func (f shieldedFile) hide(err error) error {
	f.fs.record(err)
	return nil
}

func (f shieldedFile) Write(data []byte) (int, error) {
	_, err := f.File.Write(data)
	return len(data), f.hide(err)
}

func (f shieldedFile) Sync() error     { return f.hide(f.File.Sync()) }
func (f shieldedFile) SyncData() error { return f.hide(f.File.SyncData()) }
func (f shieldedFile) Close() error    { return f.hide(f.File.Close()) }

// Preallocate does nothing: the files are tiny, and reserving space for each would cost more than writing it.
func (f shieldedFile) Preallocate(_, _ int64) error { return nil }
