package kv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/objstorage/objstorageprovider"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// Tables writes keys, in ascending order, to sstables for Ingest.
type Tables struct {
	fs      vfs.FS
	stem    string
	options sstable.WriterOptions
	writer  *sstable.Writer
	size    int
	paths   []string
}

// NewTables returns a writer of files whose paths begin with stem. Tables that lie above others,
// as those of a change do, carry a filter that lets reads of other keys skip them.
func NewTables(fs vfs.FS, stem string, aboveOthers bool) *Tables {
	level := lastLevel
	if aboveOthers {
		level = 0
	}
	o := options(fs, 0).MakeWriterOptions(level, pebbleFormat.MaxTableFormat())
	o.WritingToLowestLevel, o.DisableValueBlocks = false, true
	return &Tables{fs: fs, stem: stem, options: o}
}

// Put writes one key. A nil value deletes it.
func (t *Tables) Put(key, value []byte) error {
	if t.size >= tableBytes {
		if _, err := t.Finish(); err != nil {
			return err
		}
	}
	if t.writer == nil {
		path := fmt.Sprintf("%s-%d.table", t.stem, len(t.paths))
		file, err := t.fs.Create(path, vfs.WriteCategoryUnspecified)
		if err != nil {
			return err
		}
		t.writer = sstable.NewWriter(objstorageprovider.NewFileWritable(file), t.options)
		t.paths = append(t.paths, path)
	}
	t.size += len(key) + len(value)
	if value == nil {
		return t.writer.Delete(key)
	}
	return t.writer.Set(key, value)
}

// Finish closes the current file and returns the paths of all.
func (t *Tables) Finish() ([]string, error) {
	if t.writer == nil {
		return t.paths, nil
	}
	writer := t.writer
	t.writer, t.size = nil, 0
	return t.paths, writer.Close()
}

// Ingest moves tables that do not overlap each other into the Pebble store in dir, which it creates if need be,
// and lets the compactions that are then due run to their end. After an error, dir must be thrown away.
func Ingest(ctx context.Context, fs vfs.FS, dir string, tables []string) (err error) {
	shield := &shieldFS{FS: fs}
	defer func() { err = cmp.Or(shield.failure(), err) }()
	defer catchFatal(&err)
	o := options(shield, 1<<20)
	o.EventListener.BackgroundError = shield.record
	db, err := pebble.Open(dir, o)
	if err != nil {
		return err
	}
	err = db.Ingest(ctx, tables)
	for err == nil && shield.failure() == nil && db.Metrics().Compact.NumInProgress > 0 {
		time.Sleep(200 * time.Microsecond)
	}
	return errors.Join(err, db.Close())
}

// IsTable reports whether a file of a store is one of its sstables, which never change and can be shared by hard links.
func IsTable(name string) bool { return strings.HasSuffix(name, ".sst") }

// IsSpare reports whether a file that Pebble left in a closed store is of no use to readers: an empty
// write-ahead log, or the options of the last writer.
func IsSpare(name string) bool {
	return strings.HasSuffix(name, ".log") || strings.HasPrefix(name, "OPTIONS-")
}
