package catalog

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"slices"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/panda-db/panda-db/storage/internal/kv"
)

// Draft is a version that is being built. No reader sees it before it is committed.
type Draft struct {
	FS vfs.FS
	// Dir holds the store and, until Seal, any scratch files.
	Dir     string
	version kv.Version
	// inherited lists the tables taken over from another version, whose checksums are known.
	inherited []file
}

// NewDraft starts an empty version of a graph.
func (w *Writer) NewDraft(graph string) (*Draft, error) {
	id := make([]byte, versionIDLength/2)
	_, _ = rand.Read(id)
	draft := &Draft{FS: w.dir.FS, version: kv.Version{Graph: graph, ID: hex.EncodeToString(id)}}
	draft.Dir = w.dir.join(versionsName, draft.version.ID)
	if _, err := draft.FS.Stat(w.dir.join(versionsName)); err != nil {
		if err := draft.FS.MkdirAll(w.dir.join(versionsName), 0o755); err != nil {
			return nil, err
		}
	}
	return draft, errors.Join(draft.FS.MkdirAll(draft.Dir, 0o755), syncDir(draft.FS, w.dir.Path))
}

// Inherit starts the draft from a committed version, and shares its tables by hard links where the file system can.
func (d *Draft) Inherit(base *Version) error {
	for _, f := range base.files {
		place := vfs.Copy
		if kv.IsTable(f.Name) {
			place, d.inherited = vfs.LinkOrCopy, append(d.inherited, f)
		}
		if err := place(d.FS, base.path(f.Name), d.FS.PathJoin(d.Dir, f.Name)); err != nil {
			return err
		}
	}
	return nil
}

// Copy fills the draft with a verified copy of a committed version, which shares nothing with it.
func (d *Draft) Copy(ctx context.Context, base *Version) error {
	for _, f := range base.files {
		if err := vfs.CopyAcrossFS(base.fs, base.path(f.Name), d.FS, d.FS.PathJoin(d.Dir, f.Name)); err != nil {
			return err
		}
		if err := verifyFile(ctx, d.FS, d.Dir, f); err != nil {
			return errors.Join(verifyFile(ctx, base.fs, base.dir, f), err)
		}
	}
	d.inherited = base.files
	return nil
}

// Seal writes the inventory and makes the draft durable. Its files must have been synced by their writers.
func (d *Draft) Seal(ctx context.Context) error {
	names, err := d.FS.List(d.Dir)
	if err != nil {
		return err
	}
	slices.Sort(names)
	var files []file
	for _, name := range names {
		path := d.FS.PathJoin(d.Dir, name)
		if i := slices.IndexFunc(d.inherited, func(f file) bool { return f.Name == name }); i >= 0 {
			files = append(files, d.inherited[i])
		} else if kv.IsSpare(name) {
			err = d.FS.Remove(path)
		} else {
			var f file
			f, err = measure(ctx, d.FS, path)
			files = append(files, f)
		}
		if err != nil {
			return err
		}
	}
	if err := writeSealed(d.FS, d.FS.PathJoin(d.Dir, filesName), files); err != nil {
		return err
	}
	return errors.Join(syncDir(d.FS, d.Dir), syncDir(d.FS, d.FS.PathDir(d.Dir)))
}
