package load

import (
	"context"

	"github.com/panda-db/panda-db/storage/internal/extsort"
	"github.com/panda-db/panda-db/storage/internal/kv"
	"github.com/panda-db/panda-db/storage/internal/schema"
)

// indexBuilder sorts the entries of one index.
type indexBuilder struct {
	index   *schema.Index
	entries *extsort.Strings
	add     func(entry []byte)
}

func (l *Loader) newIndexBuilders(budget int, wanted func(*schema.Index) bool) []*indexBuilder {
	var builders []*indexBuilder
	for _, index := range l.Indexes {
		if wanted(index) {
			builders = append(builders, &indexBuilder{index: index})
		}
	}
	for _, b := range builders {
		b.entries = extsort.NewStrings(l.newSpill(), budget/len(builders))
		b.add = b.entries.Add
	}
	return builders
}

func (l *Loader) writeIndexes(ctx context.Context, builders []*indexBuilder) error {
	for _, b := range builders {
		if err := b.write(ctx, l.newTables()); err != nil {
			return err
		}
	}
	return nil
}

func (b *indexBuilder) write(ctx context.Context, tables *kv.Tables) error {
	var entries [][]byte
	var text, key []byte
	flush := func() error {
		if len(entries) == 0 {
			return nil
		}
		value, err := b.index.Encode(entries)
		if err != nil {
			return err
		}
		key = append(append(key[:0], b.index.Space), entries[0]...)
		entries, text = entries[:0], text[:0]
		if err := tables.Put(key, value); err != nil {
			return err
		}
		return ctx.Err()
	}
	err := b.entries.Each(func(entry []byte) error {
		if len(entries) == b.index.BlockEntries || len(entries) > 0 && !schema.SameGroup(b.index, entries[0], entry) {
			if err := flush(); err != nil {
				return err
			}
		}
		text = append(text, entry...)
		entries = append(entries, text[len(text)-len(entry):])
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
