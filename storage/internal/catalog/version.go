package catalog

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/panda-db/panda-db/storage/internal/kv"
)

// file is one line of a version's inventory. Pebble checks its tables as it reads them, but it would take
// a truncated manifest for an older state; the inventory rules that out.
type file struct {
	Name     string `json:"name"`
	Size     int64  `json:"size"`
	Checksum uint32 `json:"crc32c"`
}

const versionIDLength = 16

func isVersionID(name string) bool {
	return len(name) == versionIDLength && strings.Trim(name, "0123456789abcdef") == ""
}

// Version is a committed version. While it is open, no writer removes it.
type Version struct {
	fs     vfs.FS
	dir    string
	files  []file
	pin    io.Closer
	pebble *kv.Pebble
}

// Open pins a version, and checks that its files are all there.
func (d *Directory) Open(ctx context.Context, version kv.Version) (kv.Store, error) {
	v := &Version{fs: d.FS, dir: d.join(versionsName, version.ID)}
	inventory := v.path(filesName)
	var err error
	if v.pin, err = d.Lock(inventory, false); err != nil {
		return nil, describeMissing(inventory, err)
	} else if v.pin == nil {
		return nil, fmt.Errorf("%s is being removed", v.dir)
	}
	if err = v.checkInventory(ctx); err == nil {
		v.pebble, err = kv.OpenPebble(d.FS, v.dir, d.TableCacheBytes)
	}
	if err != nil {
		return nil, errors.Join(err, v.pin.Close())
	}
	return v, nil
}

func (v *Version) path(name string) string { return v.fs.PathJoin(v.dir, name) }

func describeMissing(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the database is damaged: %s is missing", path)
	}
	return err
}

func (v *Version) checkInventory(ctx context.Context) error {
	text, err := readFile(v.fs, v.path(filesName))
	if err != nil {
		return describeMissing(v.path(filesName), err)
	}
	if err := unseal(v.path(filesName), text, &v.files); err != nil {
		return err
	}
	for _, f := range v.files {
		if f.Name != v.fs.PathBase(f.Name) {
			return fmt.Errorf("%s is damaged: it lists %q", v.path(filesName), f.Name)
		}
		info, err := v.fs.Stat(v.path(f.Name))
		switch {
		case err != nil:
			return describeMissing(v.path(f.Name), err)
		case info.Size() != f.Size:
			return fmt.Errorf("%s is damaged: it has %d bytes, not %d", v.path(f.Name), info.Size(), f.Size)
		case !kv.IsTable(f.Name):
			if err := verifyFile(ctx, v.fs, v.dir, f); err != nil {
				return err
			}
		}
	}
	return nil
}

func verifyFile(ctx context.Context, fs vfs.FS, dir string, want file) error {
	path := fs.PathJoin(dir, want.Name)
	got, err := measure(ctx, fs, path)
	if err == nil && got != want {
		return fmt.Errorf("%s is damaged: its checksum does not match", path)
	}
	return describeMissing(path, err)
}

func measure(ctx context.Context, fs vfs.FS, path string) (file, error) {
	if err := ctx.Err(); err != nil {
		return file{}, err
	}
	in, err := fs.Open(path)
	if err != nil {
		return file{}, err
	}
	hash := crc32.New(castagnoli)
	size, err := io.Copy(hash, in)
	return file{fs.PathBase(path), size, hash.Sum32()}, errors.Join(err, in.Close())
}

// NewCursor implements kv.Store.
func (v *Version) NewCursor(context.Context) kv.Cursor { return v.pebble.Cursor() }

// Size implements kv.Store.
func (v *Version) Size() int64 {
	var size int64
	for _, f := range v.files {
		size += f.Size
	}
	return size
}

// Verify implements kv.Store.
func (v *Version) Verify(ctx context.Context) error {
	for _, f := range v.files {
		if err := verifyFile(ctx, v.fs, v.dir, f); err != nil {
			return err
		}
	}
	return nil
}

// Close implements kv.Store.
func (v *Version) Close() error { return errors.Join(v.pebble.Close(), v.pin.Close()) }
