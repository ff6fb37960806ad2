// Package memo keeps results that are costly to work out, and works each out once however many ask.
package memo

import (
	"context"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"
)

// Table holds the results most recently used. They are shared, and must not be changed.
type Table[K comparable, V any] struct {
	known   *lru.Cache[K, V]
	mu      sync.Mutex
	working map[K]chan struct{}
}

// New makes a table of at most size results.
func New[K comparable, V any](size int) *Table[K, V] {
	known, _ := lru.New[K, V](max(size, 1)) // only a size below 1 is refused
	return &Table[K, V]{known: known, working: map[K]chan struct{}{}}
}

// Peek returns a result only if it is at hand.
func (t *Table[K, V]) Peek(key K) (V, bool) { return t.known.Get(key) }

// Get returns a result, and calls compute if it is not at hand and nobody else is at work on it.
// An error is not kept: if one caller's request is dropped, the next in line takes the work over.
func (t *Table[K, V]) Get(ctx context.Context, key K, compute func() (V, error)) (V, error) {
	for {
		t.mu.Lock()
		value, found := t.known.Get(key)
		done, busy := t.working[key]
		if !found && !busy {
			t.working[key] = make(chan struct{})
		}
		t.mu.Unlock()
		if found {
			return value, nil
		}
		if !busy {
			return t.work(key, compute)
		}
		select {
		case <-done:
		case <-ctx.Done():
			return value, ctx.Err()
		}
	}
}

func (t *Table[K, V]) work(key K, compute func() (V, error)) (V, error) {
	defer func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		close(t.working[key])
		delete(t.working, key)
	}()
	value, err := compute()
	if err == nil {
		t.known.Add(key, value)
	}
	return value, err
}
