package graph

// Queue hands out numbered items cheapest first. Items that arrive in order of cost, as all do when
// edges cost alike, pass through a plain list; only the others pay for the heap.
type Queue struct {
	account     *Account
	heap, aside []Item
	taken       int
}

// Item is an entry of a Queue.
type Item struct {
	Cost float64
	At   int32
}

// NewQueue returns an empty queue, charged to an account.
func NewQueue(account *Account) *Queue { return &Queue{account: account} }

// Len returns the number of items.
func (q *Queue) Len() int { return len(q.heap) + len(q.aside) - q.taken }

// Reset empties the queue.
func (q *Queue) Reset() { q.heap, q.aside, q.taken = q.heap[:0], q.aside[:0], 0 }

// Push adds an item.
func (q *Queue) Push(cost float64, at int32) {
	if q.taken == len(q.aside) {
		q.aside, q.taken = q.aside[:0], 0
	}
	if n := len(q.aside); n == 0 || q.aside[n-1].Cost <= cost {
		q.aside = Append(q.account, q.aside, Item{cost, at})
		return
	}
	q.heap = Append(q.account, q.heap, Item{})
	heap, i := q.heap, len(q.heap)-1
	for ; i > 0 && heap[(i-1)/2].Cost > cost; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = Item{cost, at}
}

func (q *Queue) asideIsNext() bool {
	return q.taken < len(q.aside) && (len(q.heap) == 0 || q.aside[q.taken].Cost <= q.heap[0].Cost)
}

// Peek returns the cheapest item. The queue must not be empty.
func (q *Queue) Peek() Item {
	if q.asideIsNext() {
		return q.aside[q.taken]
	}
	return q.heap[0]
}

// Pop removes and returns the cheapest item. The queue must not be empty.
func (q *Queue) Pop() Item {
	if q.asideIsNext() {
		q.taken++
		return q.aside[q.taken-1]
	}
	top, last := q.heap[0], q.heap[len(q.heap)-1]
	q.heap = q.heap[:len(q.heap)-1]
	heap, i := q.heap, 0
	for child := 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) {
			child += oneIf(heap[child+1].Cost < heap[child].Cost)
		}
		if last.Cost <= heap[child].Cost {
			break
		}
		heap[i] = heap[child]
	}
	if len(heap) > 0 {
		heap[i] = last
	}
	return top
}

// oneIf compiles to no branch. Which child is cheaper cannot be predicted.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
