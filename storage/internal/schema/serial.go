package schema

import (
	"strconv"

	"github.com/panda-db/panda-db/storage/internal/block"
)

// Serial records that the first nodes have ids that count up in decimal, as they do in many files.
// Those ids follow from the numbers, and the numbers from the ids, without a read. They are stored all the same.
type Serial struct {
	First uint32 `json:"first"`
	Nodes uint32 `json:"nodes"`
}

// SerialID returns the id of a node, if the series holds it.
func SerialID(s Serial, v uint32) (id string, isHeld bool) {
	if v >= s.Nodes {
		return "", false
	}
	return strconv.FormatUint(uint64(s.First)+uint64(v), 10), true
}

// SerialNumber returns the number of the node with an id, if the series holds it.
func SerialNumber(s Serial, id string) (v uint32, isHeld bool) {
	n, isDecimal := decimal(id)
	if !isDecimal || n < uint64(s.First) || n-uint64(s.First) >= uint64(s.Nodes) {
		return 0, false
	}
	return uint32(n - uint64(s.First)), true
}

// decimal accepts only the way that FormatUint writes a number: "007" is another id than "7".
func decimal(id string) (n uint64, isDecimal bool) {
	if id == "" || id[0] == '0' && len(id) > 1 {
		return 0, false
	}
	n, err := strconv.ParseUint(id, 10, 64)
	return n, err == nil
}

// NameKey is the property that holds a node's name.
const NameKey = "name"

// NoteNode keeps Serial and Named true of a node's new state. A removed node has no id.
func NoteNode(meta *Meta, v uint32, node *block.Node) {
	if name, _ := node.Property(NameKey); name != "" {
		meta.Named = true
	}
	s := &meta.Serial
	if v > s.Nodes {
		return
	}
	n, isDecimal := decimal(node.ID)
	if s.Nodes == 0 {
		s.First = uint32(n)
	}
	if !isDecimal || n != uint64(s.First)+uint64(v) {
		s.Nodes = v
	} else if v == s.Nodes {
		s.Nodes++
	}
}
