package kv

import (
	"bufio"
	"cmp"
	"errors"
	"strings"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// shieldFS hides from Pebble the errors of writing its manifest and markers.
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
		if err != nil {
			return nil, err
		}
		return newDraftFile(file), nil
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

// Link fails in a way that makes Pebble copy instead. It would not on the "permission denied" of a file system without links.
func (s *shieldFS) Link(from, to string) error {
	if s.FS.Link(from, to) != nil {
		return errors.ErrUnsupported
	}
	return nil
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

func (f shieldedFile) Sync() error     { return nil }
func (f shieldedFile) SyncData() error { return nil }
func (f shieldedFile) Close() error    { return f.hide(f.File.Close()) }

// Preallocate does nothing: the files are tiny, and reserving space for each would cost more than writing it.
func (f shieldedFile) Preallocate(_, _ int64) error { return nil }

// draftFile writes in large pieces, and leaves syncing to whoever commits the directory: most of
// what Pebble would sync is gone again by then.
type draftFile struct {
	vfs.File
	out *bufio.Writer
}

func newDraftFile(file vfs.File) draftFile {
	return draftFile{file, bufio.NewWriterSize(file, 128<<10)}
}

func (f draftFile) Write(data []byte) (int, error) { return f.out.Write(data) }
func (f draftFile) Sync() error                    { return f.out.Flush() }
func (f draftFile) SyncData() error                { return f.out.Flush() }
func (f draftFile) SyncTo(int64) (bool, error)     { return false, nil }
func (f draftFile) Preallocate(_, _ int64) error   { return nil }
func (f draftFile) Close() error                   { return cmp.Or(f.out.Flush(), f.File.Close()) }
