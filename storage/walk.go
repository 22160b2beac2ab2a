package storage

import (
	"context"

	"github.com/panda-db/panda-db/storage/internal/schema"
)

// Walk gives rows the whole graph: each node, and then each edge once.
func (r *Reader) Walk(ctx context.Context, rows Rows) error {
	meta := r.Meta()
	if err := r.eachNode(ctx, func(_ uint32, node *Node) error { return rows.AddNode(node) }); err != nil {
		return err
	}
	var list Edges
	var source, target, edgeType []byte
	return r.eachNode(ctx, func(v uint32, node *Node) error {
		if err := r.Edges(v, &list); err != nil {
			return err
		}
		source = append(source[:0], node.ID...)
		for i, u := range list.To {
			if !schema.Owns(meta.Directed, v, u, list.Kind(i)) {
				continue
			}
			far, err := r.Node(u)
			if err != nil {
				return err
			}
			target, edgeType = append(target[:0], far.ID...), append(edgeType[:0], meta.Types[list.Kind(i)>>1].Name...)
			if err := rows.AddEdge(source, target, edgeType, list.Weight(i), false, 0); err != nil {
				return err
			}
		}
		return nil
	})
}

// eachSlot visits every node number in order, with the pages ahead prefetched.
func (r *Reader) eachSlot(ctx context.Context, prefetch func([]uint32), visit func(v uint32) error) error {
	const window = 1 << 14
	var ahead []uint32
	for start := uint64(0); start < uint64(r.Meta().Slots); start += window {
		ahead = ahead[:0]
		for v := start; v < min(start+window, uint64(r.Meta().Slots)); v++ {
			ahead = append(ahead, uint32(v))
		}
		prefetch(ahead)
		for _, v := range ahead {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := visit(v); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Reader) eachNode(ctx context.Context, visit func(v uint32, node *Node) error) error {
	return r.eachSlot(ctx, r.PrefetchNodes, func(v uint32) error {
		node, err := r.Node(v)
		if err != nil || node.ID == "" {
			return err
		}
		return visit(v, &node)
	})
}
