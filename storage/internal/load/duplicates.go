package load

import (
	"encoding/binary"
	"errors"

	"github.com/panda-db/panda-db/storage/internal/block"
	"github.com/panda-db/panda-db/storage/internal/schema"
)

// duplicateError is a repeated edge that could not be merged, while its ends are known only by number.
type duplicateError struct {
	source, target uint32
	origin         uint64
	cause          error
}

func (e *duplicateError) Error() string { return e.cause.Error() }

// mergeCanFail reports whether rows must carry their origin through the sort.
func (l *Loader) mergeCanFail() bool {
	return l.Duplicates == schema.RefuseDuplicates || l.Duplicates == schema.SumDuplicates
}

// describe gives a duplicateError its file, line and ids. It uses up the node records.
func (l *Loader) describe(err error) error {
	duplicate, ok := errors.AsType[*duplicateError](err)
	if !ok {
		return err
	}
	ids := map[uint32]string{}
	if err := l.numbering.records.Each(func(entry []byte) (err error) {
		if v := binary.BigEndian.Uint32(entry); v == duplicate.source || v == duplicate.target {
			var node block.Node
			err = block.DecodeNode(entry[recordPrefix:], &node)
			ids[v] = node.ID
		}
		return err
	}); err != nil {
		return err
	}
	file := ""
	if number := duplicate.origin >> lineBits; number > 0 {
		file = l.files[number-1]
	}
	return schema.MergeError(file, int(duplicate.origin&(1<<lineBits-1)), ids[duplicate.source], ids[duplicate.target], duplicate.cause)
}
