package graph

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"unsafe"
)

// ErrMemory halts a search that would outgrow its memory.
var ErrMemory = errors.New("the search needs more memory than it may use")

type halt struct{ err error }

// Halt unwinds the search to the nearest Run, which returns err.
func Halt(err error) { panic(halt{err}) }

// Run calls search, and returns what halted it, if anything did.
func Run(search func()) (err error) {
	finished := false
	defer func() {
		if finished {
			return
		}
		switch cause := recover().(type) {
		case nil:
		case halt:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	search()
	finished = true
	return nil
}

// Budget meters a search. Work is counted in steps of about the time to look at one edge. It does not
// depend on the clock or the cache, so a plan that adapts to it still gives the same answers on every run.
type Budget struct {
	ctx             context.Context
	work, nextCheck int
	// room is the memory left, shared with forks.
	room *atomic.Int64
	// Observer, unless nil, is told of the plan and the phases.
	Observer Observer
}

// Observer records a search for its explanation.
type Observer interface {
	Note(line string)
	Phase(name string)
}

const checkEvery = 1 << 12

// NewBudget returns a budget that lasts until ctx ends.
func NewBudget(ctx context.Context, memoryBytes int64) *Budget {
	b := &Budget{ctx: ctx, room: new(atomic.Int64)}
	b.room.Store(memoryBytes)
	return b
}

func (b *Budget) fork() *Budget { return &Budget{ctx: b.ctx, room: b.room} }

// Spend counts work, and halts with the context's error once that has ended.
func (b *Budget) Spend(work int) {
	if b.work += work; b.work >= b.nextCheck {
		b.Check()
	}
}

// Check halts with the context's error if that has ended.
func (b *Budget) Check() {
	if err := b.ctx.Err(); err != nil {
		Halt(err)
	}
	b.nextCheck = b.work + checkEvery
}

// Work returns the work done so far.
func (b *Budget) Work() int { return b.work }

// Reserve is called before memory is taken. It halts with ErrMemory if there is not that much left.
func (b *Budget) Reserve(bytes int) {
	if b.room.Add(-int64(bytes)) < 0 {
		b.Release(bytes)
		Halt(ErrMemory)
	}
}

// Release gives back reserved memory.
func (b *Budget) Release(bytes int) { b.room.Add(int64(bytes)) }

// Room returns the memory that is left.
func (b *Budget) Room() int { return int(b.room.Load()) }

// Note adds a line to the plan.
func (b *Budget) Note(format string, args ...any) {
	if b.Observer != nil {
		b.Observer.Note(fmt.Sprintf(format, args...))
	}
}

// Phase names the work that follows.
func (b *Budget) Phase(name string) {
	if b.Observer != nil {
		b.Observer.Phase(name)
	}
}

// Account is the memory of one structure, which is given back all at once.
type Account struct {
	Budget *Budget
	bytes  int
}

// Reserve is Budget.Reserve.
func (a *Account) Reserve(bytes int) {
	a.Budget.Reserve(bytes)
	a.bytes += bytes
}

// Close gives back all that was reserved. The account may be used again.
func (a *Account) Close() {
	a.Budget.Release(a.bytes)
	a.bytes = 0
}

// Make returns a new slice, charged to an account.
func Make[T any](a *Account, length int) []T {
	a.Reserve(length * int(unsafe.Sizeof(*new(T))))
	a.Budget.Spend(length / 16)
	return make([]T, length)
}

// Filled is Make with every element set to value.
func Filled[T any](a *Account, length int, value T) []T {
	slice := Make[T](a, length)
	for i := range slice {
		slice[i] = value
	}
	return slice
}

// Grow makes room to append more elements, and charges the growth to an account.
func Grow[T any](a *Account, slice []T, more int) []T {
	if len(slice)+more <= cap(slice) {
		return slice
	}
	return regrow(a, slice, more)
}

func regrow[T any](a *Account, slice []T, more int) []T {
	more = max(more, len(slice), 8)
	a.Reserve((len(slice) + more - cap(slice)) * int(unsafe.Sizeof(*new(T))))
	return slices.Grow(slice[:len(slice):len(slice)], more)
}

// Append is append, charged to an account.
func Append[T any](a *Account, slice []T, item T) []T { return append(Grow(a, slice, 1), item) }

// IsLimit reports whether a search was halted by time, memory or its caller, and not by a failure.
func IsLimit(err error) bool {
	return errors.Is(err, ErrMemory) || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled)
}

// Ended reports whether the budget's context has ended.
func (b *Budget) Ended() bool { return b.ctx.Err() != nil }
