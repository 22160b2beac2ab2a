package server

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"
)

// gate bounds one kind of work: how many requests run, how many wait, and for how long they do either.
type gate struct {
	name             string
	running          chan struct{}
	waiting          atomic.Int64
	maxWaiting       int64
	maxWait, maxTime time.Duration
}

func newGate(name string, maxRunning int, maxWaiting int64, maxTime time.Duration) *gate {
	return &gate{name: name, running: make(chan struct{}, maxRunning), maxWaiting: maxWaiting, maxWait: patience, maxTime: maxTime}
}

// run waits for a turn, and gives work a context that ends when its time is up.
func (g *gate) run(ctx context.Context, work func(context.Context) error) error {
	if err := g.enter(ctx); err != nil {
		return err
	}
	defer func() { <-g.running }()
	ctx, cancel := context.WithTimeout(ctx, g.maxTime)
	defer cancel()
	return work(ctx)
}

func (g *gate) enter(ctx context.Context) error {
	select {
	case g.running <- struct{}{}:
		return nil
	default:
	}
	defer g.waiting.Add(-1)
	if g.waiting.Add(1) > g.maxWaiting {
		return refuse(http.StatusTooManyRequests, "too many %s are waiting; try again shortly", g.name)
	}
	select {
	case g.running <- struct{}{}:
		return nil
	case <-time.After(g.maxWait):
		return refuse(http.StatusServiceUnavailable, "the server was busy with other %s for %s; try again shortly", g.name, g.maxWait)
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g *gate) admit(next handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		return g.run(r.Context(), func(ctx context.Context) error { return next(w, r.WithContext(ctx)) })
	}
}
