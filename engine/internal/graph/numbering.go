package graph

// Numbering gives the nodes that a search touches small numbers of its own, from 0 up, so that
// its state lies in slices that grow with the search and not with the graph.
type Numbering struct {
	account *Account
	// slots is an open-addressing table of node<<32 | number+1.
	slots []uint64
	shift uint
	// Nodes lists the nodes by number.
	Nodes []uint32
}

// NewNumbering returns an empty numbering, charged to an account.
func NewNumbering(account *Account) *Numbering {
	const bits = 8
	return &Numbering{account: account, slots: Make[uint64](account, 1<<bits), shift: 32 - bits}
}

func (n *Numbering) slot(v uint32) *uint64 {
	mask := uint32(len(n.slots) - 1)
	for i := v * 0x9e3779b1 >> (n.shift & 31); ; i = (i + 1) & mask {
		if slot := &n.slots[i]; *slot == 0 || uint32(*slot>>32) == v {
			return slot
		}
	}
}

// Get returns a node's number, or -1.
func (n *Numbering) Get(v uint32) int32 { return int32(*n.slot(v)) - 1 }

// Add returns a node's number, and whether it has just been given.
func (n *Numbering) Add(v uint32) (number int32, isNew bool) {
	slot := n.slot(v)
	if *slot != 0 {
		return int32(*slot) - 1, false
	}
	n.Nodes = Append(n.account, n.Nodes, v)
	*slot = uint64(v)<<32 | uint64(len(n.Nodes))
	if 2*len(n.Nodes) > len(n.slots) {
		n.grow()
	}
	return int32(len(n.Nodes) - 1), true
}

func (n *Numbering) grow() {
	old := n.slots
	n.account.Reserve(8 * len(old))
	n.slots, n.shift = allocate[uint64](n.account.Budget, 2*len(old)), n.shift-1
	for _, entry := range old {
		if entry != 0 {
			n.account.Budget.Spend(1)
			*n.slot(uint32(entry >> 32)) = entry
		}
	}
}

// Reset forgets every node, in time proportional to their number.
func (n *Numbering) Reset() {
	if 16*len(n.Nodes) > len(n.slots) {
		clear(n.slots)
	} else {
		mask := uint32(len(n.slots) - 1)
		for _, v := range n.Nodes {
			for i := v * 0x9e3779b1 >> (n.shift & 31); n.slots[i] != 0; i = (i + 1) & mask {
				n.slots[i] = 0
			}
		}
	}
	n.Nodes = n.Nodes[:0]
}
